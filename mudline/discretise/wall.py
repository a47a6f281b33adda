"""Joining a foundation to continuum soil: rigid rings on its axis, and surface interfaces on every face."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints, rigid_motion
from mudline.fem.elements.surfaces import Contact, SurfaceInterfaces
from mudline.fem.group import LinearSprings
from mudline.fem.layout import Layout
from mudline.mesh.section import FACES
from mudline.mesh.sector import about_z
from mudline.mesh.wall_faces import WallFaces
from mudline.model.foundation import Foundation, Interface
from mudline.model.soil import Profile
from mudline.runtime.diagnostics import warn_assumption
from mudline.solvers.gather import gather_blocks

if TYPE_CHECKING:
    from mudline.discretise.soil import SoilBricks

# Times the soil's shear modulus over the wall's breadth. The interface then adds some 0.1% to the soil's movement.
_STIFFNESS = 2000.0


class Wall:
    """An interface point for each point of the `contact_faces`, in their order.

    `axis` are the foundation's frame nodes from the bottom up; a ring between two of them follows both.
    """

    def __init__(
        self,
        foundation: Foundation,
        profile: Profile,
        contact_faces: WallFaces,
        soil: "SoilBricks",
        layout: Layout,
        axis: Ints,
    ) -> None:
        self.foundation = foundation
        self.name = foundation.name
        self.contact_faces = contact_faces
        self.axis = axis
        self._bricks = soil.elements
        self.section = section = contact_faces.section
        self.shape = contact_faces.nodes.shape
        self._nodes = contact_faces.nodes.ravel()
        self._mirrors = contact_faces.mirrors.reshape(-1, 3)
        self.faces = self._per_point(section.edge_faces)
        self.origin = np.array([*foundation.head[:2], 0.0])
        self._turn = about_z(contact_faces.heading)
        self._is_mode = np.isin(np.arange(6), contact_faces.modes)

        heights = layout.positions[axis, 2]
        place = np.interp(self._points()[:, 2], heights, np.arange(len(axis)))
        below = np.minimum(place.astype(int), max(len(axis) - 2, 0))
        above = np.minimum(below + 1, len(axis) - 1)
        share_above = place - below
        self._rings = np.column_stack([below, above])
        self._shares = np.column_stack([1 - share_above, share_above])
        self._tilts = np.tile(np.eye(3), (len(axis), 1, 1))

        brick = contact_faces.bricks
        depths = -section.points[section.edges, 1]
        contact, sticks = _contact(foundation, profile, soil, brick, depths.mean(axis=1))
        contact = Contact(*(self._per_point(values) for values in vars(contact).values()))
        horizontal = -self._bricks.stress[brick, 0, 0]
        vertical = profile.overburden(depths[:, 0])
        is_upright = section.edge_faces < FACES.index("tip")
        pressure = self._per_point(np.where(is_upright, horizontal, vertical))
        areas = contact_faces.areas.ravel()
        # Points on one node of one face move together, so they are one place.
        image = (self._mirrors[:, :2] < 0) @ [1, 2]
        places = np.unique((4 * self._nodes + image) * len(FACES) + self.faces, return_inverse=True)[1]
        contact = _with_one_friction_at_each(places, contact, areas)
        neighbours = _neighbours(places.reshape(self.shape))
        self.surfaces = SurfaceInterfaces(
            self._gather(layout), areas, contact, pressure, self._per_point(sticks), neighbours
        )
        self._at_rest = self._on_soil()

        self.symmetry_springs = self._hold_other_modes(layout, float(contact.stiffness @ self.surfaces.areas))

    @property
    def may_slide_on_sand(self) -> bool:
        """Whether it stands on top of sand, and symmetry leaves it free to move sideways."""
        return bool(self._is_mode[:2].any() and self.surfaces.contact.on_top_of_sand.any())

    def _hold_other_modes(self, layout: Layout, stiffness: float) -> LinearSprings | None:
        """The soil does not see the movements that symmetry rules out. Nothing loads them, so any spring holds them."""
        to_mesh_axes = np.kron(np.eye(2), self._turn).T
        others = np.delete(to_mesh_axes, self.contact_faces.modes, axis=0)
        if not len(others):
            return None
        top = layout.dofs(self.axis[-1:])
        return LinearSprings(gather_blocks(others[None], top[None], layout.size), stiffness)

    def move(self, layout: Layout, turns: Floats) -> None:
        """Follow the bricks and the frame to their new places; `turns` (frame nodes, 3, 3) are the step's rotations."""
        self._tilts = self._turn.T @ turns[self.axis - layout.soil_nodes] @ self._turn @ self._tilts
        self.surfaces.gather = self._gather(layout)
        self.surfaces.movement = np.zeros_like(self.surfaces.movement)

    def resultants(self) -> Floats:
        """(n, 6): what each point has added to the soil's load, in the case's axes about the mudline's centre."""
        return self._on_soil() - self._at_rest

    def _on_soil(self) -> Floats:
        local = self.surfaces.traction * self.surfaces.areas[:, None]
        force = np.einsum("nij,ni->nj", self._directions, local)
        moment = np.cross(self._points(), force)
        # The mirror images cancel the rest.
        in_modes = np.where(self._is_mode, np.hstack([force, moment]), 0.0)
        return in_modes @ np.kron(np.eye(2), self._turn).T

    def _per_point(self, per_edge: Floats) -> Floats:
        return np.repeat(per_edge, self.shape[1] * self.shape[2])

    def _points(self) -> Floats:
        """(n, 3): where they are now, in the mesh's axes from the mudline's centre."""
        return self._mirrors * self._bricks.mesh.points[self._nodes] - self.contact_faces.centre

    def _gather(self, layout: Layout) -> sparse.csr_array:
        """The wall's movement relative to the soil's, in each point's own directions, which it brings up to date."""
        points = self._points()
        centres = (layout.positions[self.axis] - self.origin) @ self._turn
        self._directions = self._local_directions(points, centres)

        to_modes = np.where(self._is_mode[:, None], np.kron(np.eye(2), self._turn.T), 0.0)
        arms = (points[:, None] - centres[self._rings]).reshape(-1, 3)
        with_each_ring = rigid_motion(arms)[:, :3].reshape(-1, 2, 3, 6) @ to_modes
        follows = with_each_ring * self._shares[..., None, None]
        blocks = (self._directions[:, None] @ follows).swapaxes(1, 2).reshape(-1, 3, 12)
        ring_dofs = layout.dofs(self.axis[self._rings].ravel()).reshape(-1, 12)
        wall = gather_blocks(blocks, ring_dofs, layout.size)

        soil_dofs = 3 * self._nodes[:, None] + np.arange(3)
        soil = gather_blocks(self._directions * self._mirrors[:, None], soil_dofs, self._bricks.gather.shape[0])
        return wall - soil @ self._bricks.gather

    def _local_directions(self, points: Floats, centres: Floats) -> Floats:
        """(n, 3, 3): the normal into the soil, the tangent in the section's plane, and the tangent round the axis."""
        tilts = np.einsum("nk,nkij->nij", self._shares, self._tilts[self._rings])
        up = tilts[..., 2] / np.linalg.norm(tilts[..., 2], axis=1, keepdims=True)

        at_rest = np.resize(self.contact_faces.outward, up.shape)
        if self.foundation.is_rectangle:
            of_wall = np.einsum("nij,nj->ni", tilts, at_rest)
        else:
            # The circle's own normal, not a facet's, so that a smooth wall turns freely.
            of_wall = points - np.einsum("nk,nki->ni", self._shares, centres[self._rings])
        is_upright = (self.faces < FACES.index("tip"))[:, None]
        out = np.where(is_upright, of_wall, at_rest)
        out -= np.einsum("ni,ni->n", out, up)[:, None] * up
        out /= np.linalg.norm(out, axis=1, keepdims=True)

        is_inside = (self.faces == FACES.index("inside"))[:, None]
        sideways = np.where(is_inside, -out, out)
        normal = np.where(is_upright, sideways, -up)
        tangent = np.where(is_upright, up, out)
        return np.stack([normal, tangent, np.cross(up, out)], axis=1)


def _neighbours(places: Ints) -> Ints:
    """(2, m): each point, paired with one point of every place beside its own. `places` is (edges, 2, stations)."""
    along = np.stack([places[:, 0].ravel(), places[:, 1].ravel()])
    around = np.stack([places[:, :, :-1].ravel(), places[:, :, 1:].ravel()])
    pairs = np.hstack([along, along[::-1], around, around[::-1]])
    first_point = np.unique(places.ravel(), return_index=True)[1]
    beside = sparse.csr_array((np.ones(pairs.shape[1], bool), (pairs[0], first_point[pairs[1]])))
    return np.array(beside[places.ravel()].nonzero())


def _with_one_friction_at_each(places: Ints, contact: Contact, areas: Floats) -> Contact:
    """On a layer boundary, the mean of the two frictions, weighted as the two points share the pressure.

    That changes no resultant. But the contact is so stiff that the least error in the rougher point's dilation would
    hand it all the pressure.
    """
    weights = contact.stiffness * areas
    friction = np.bincount(places, weights * contact.friction) / np.bincount(places, weights)
    return replace(contact, friction=friction[places])


def _contact(
    foundation: Foundation, profile: Profile, soil: "SoilBricks", bricks: Ints, depths: Floats
) -> tuple[Contact, Floats]:
    """For each edge, from the brick beside it: the contact, and whether it is stiff in shear."""
    from mudline.soil.materials.return_mapping import COHESION, SHEAR, SIN_PHI  # imports Numba

    interface = foundation.interface or Interface()
    rows = soil.elements.materials[bricks]
    adhesion = interface.adhesion
    cohesion, friction = np.zeros((2, len(bricks)))
    sand = rows[:, SIN_PHI] > 0
    if interface.friction is not None:
        friction += interface.friction
    elif adhesion:
        friction = adhesion * np.tan(np.arcsin(rows[:, SIN_PHI]))
        for index in np.unique(soil.layers[bricks]):
            stratum = profile.strata[index]
            inside = soil.layers[bricks] == index
            if stratum.layer.has_drained_material:
                cohesion[inside] = adhesion * rows[inside, COHESION]
            elif stratum.has("su"):
                cohesion[inside] = adhesion * stratum.at("su", depths[inside])
            else:
                cohesion[inside] = np.inf
                if adhesion < 1:
                    warn_assumption(
                        "bonded-to-elastic-soil",
                        f"{stratum.key} is elastic and has no su, so {foundation.name} is bonded to it "
                        "whatever its adhesion",
                        f"{stratum.key}.su",
                    )
    cap = np.full(len(bricks), np.inf if interface.max_shear is None else interface.max_shear)
    modulus = np.maximum(rows[:, SHEAR], rows[:, SHEAR].mean())
    stiffness = _STIFFNESS * interface.stiffness_factor * modulus / foundation.breadth
    roughness = adhesion if interface.friction is None else interface.friction
    rough = bool(roughness) & (cap > 0)
    # Sand with no cohesion carries no tension itself, so suction cannot act through it.
    opens = interface.gap | (sand & (rows[:, COHESION] == 0))
    return Contact(stiffness, cohesion, friction, cap, opens, on_top_of_sand=sand & ~depths.any()), rough
