"""A case as finite elements."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Ints
from mudline.discretise.actions import CONSTANT, Actions, apply_actions, rigid_bodies
from mudline.discretise.piles import PileContacts, join_piles
from mudline.discretise.places import Place, Places
from mudline.discretise.structure import Structure, frame_structure
from mudline.errors import InputError, warn
from mudline.fem.constraints import Hold, Layout
from mudline.fem.group import ElementGroup
from mudline.mesh.block import soil_block
from mudline.mesh.bricks import BrickMesh
from mudline.mesh.frame import FrameMesh, mesh_frame
from mudline.model.case import Case
from mudline.model.soil import Profile

if TYPE_CHECKING:
    from mudline.discretise.soil import SoilBricks


@dataclass(frozen=True)
class Discretised:
    """The element groups hold state, so each analysis needs a model of its own."""

    case: Case
    profile: Profile
    layout: Layout
    frame: FrameMesh
    places: Places
    bodies: list[Ints]
    actions: Actions
    soil: "SoilBricks | None"
    structure: Structure | None
    contacts: PileContacts | None

    @property
    def groups(self) -> list[ElementGroup]:
        groups: list[ElementGroup] = [part.elements for part in (self.soil, self.structure) if part]
        return [*groups, self.contacts.interfaces, self.contacts.tips] if self.contacts else groups


def discretise(case: Case) -> Discretised:
    _check_available(case)
    profile = Profile(case.soil)
    mesh = _soil_mesh(case, profile)
    groups = mesh.groups if mesh and case.mesh.file else {}
    soil_points = mesh.points if mesh else np.empty((0, 3))
    centres = {name: np.average(soil_points[g.nodes], axis=0, weights=g.weights) for name, g in groups.items()}
    frame = mesh_frame(case, profile, centres)
    layout = Layout(np.vstack([soil_points, *frame.positions]), len(soil_points))

    places = Places(
        {n: Place(layout, np.array([layout.soil_nodes + node]), np.ones(1)) for n, node in frame.names.items()}
    )
    places.update({name: Place(layout, group.nodes, group.weights) for name, group in groups.items()})
    actions = apply_actions(case, places, layout)
    bodies = rigid_bodies(case, frame, places, layout)

    structure = frame_structure(frame.lines, layout, case.model) if frame.lines else None
    if structure:
        actions.forces[:, CONSTANT] += structure.elements.gather.T @ structure.weight.ravel()
    contacts = join_piles(case, frame.piles, profile, layout, mesh) if frame.piles else None
    soil = None
    if mesh:
        # Only bricks need Numba, which is slow to import.
        from mudline.discretise.soil import soil_bricks

        soil = soil_bricks(mesh, profile, layout.size)
        if not case.mesh.file:
            actions.supports.extend(_block_supports(mesh))
    for line in frame.members if profile.strata else ():
        if min(frame.positions[node][2] for node in line.nodes) < -1e-3:
            warn(f"{line.name} goes below the mudline, and the soil acts only on foundations")
    return Discretised(case, profile, layout, frame, places, bodies, actions, soil, structure, contacts)


def _check_available(case: Case) -> None:
    for foundation in case.foundations:
        if foundation.kind != "pile":
            raise InputError(
                f"foundations.{foundation.name}.kind",
                f'"{foundation.kind}" is not available in this release, which has "pile"',
            )
    if case.foundations and case.model.soil is None:
        raise InputError("model.soil", 'is required for piles: "springs" or "hybrid"')
    if case.foundations and case.model.soil == "continuum":
        raise InputError("model.soil", '"continuum" is not available for piles in this release; use "hybrid"')
    if case.model.geometry == "large":
        raise InputError("model.geometry", '"large" is not available in this release, which has "linear" and "p_delta"')


def _soil_mesh(case: Case, profile: Profile) -> BrickMesh | None:
    settings = case.mesh
    if case.model.soil == "springs":
        if settings.file:
            warn('mesh.file has no effect: soil = "springs" has no bricks')
        return None
    if settings.file:
        from mudline.mesh.importer import read_mesh

        if settings.half_width or settings.depth:
            warn("mesh.half_width and mesh.depth have no effect on the mesh in mesh.file")
        if settings.refinement != 1 and not settings.file.lower().endswith(".geo"):
            warn("mesh.refinement has no effect on the bricks in mesh.file")
        return read_mesh(case._folder / settings.file, settings.refinement)
    return soil_block(case.foundations, profile, settings) if case.foundations else None


def _block_supports(mesh: BrickMesh) -> list[Hold]:
    """Rollers on the sides, and a fixed base."""
    holds = []
    for name, directions in (("x_sides", [0]), ("y_sides", [1]), ("base", [0, 1, 2])):
        dofs = (3 * mesh.groups[name].nodes[:, None] + directions).ravel()
        holds.append(Hold(dofs, np.zeros((len(dofs), 2)), "the soil block's supports"))
    return holds
