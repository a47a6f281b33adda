"""Two-node 3D frame elements: Euler or Timoshenko, with optional P-delta, end releases and plastic hinges.

An element's own coordinates are the six-vectors of its start and end in its axes: z from start to end, and x along
the web.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints, rigid_motion
from mudline.fem.elements.hinges import BASIC, Hinges
from mudline.fem.elements.support_springs import principal_springs
from mudline.fem.group import block_diagonal
from mudline.fem.layout import Layout
from mudline.solvers.gather import gather_blocks

# Each bending plane's coordinates, and the sign that turns its rotations into slopes.
PLANES = (([0, 4, 6, 10], 1.0), ([1, 3, 7, 9], -1.0))
_AXIAL_AT_END = 8


@dataclass(frozen=True)
class Rigidities:
    """EA and GJ (n,); EI and GAs (n, 2), for deflection along x and along y. GAs is infinite for an Euler beam."""

    axial: Floats
    torsional: Floats
    bending: Floats
    shear: Floats

    def shear_flexibility(self, lengths: Floats) -> Floats:
        """(n, 2): phi = 12 EI / (GAs L^2), in each bending plane."""
        return 12 * self.bending / (self.shear * lengths[:, None] ** 2)


@dataclass(frozen=True)
class FrameGeometry:
    """Where the elements lie.

    Attributes:
        ends: (n, 2), the nodes of each element.
        axes: (n, 3, 3), whose rows are its x, y and z.
        offsets: (n, 2, 3), the rigid offset in m from each node to the element's end.
    """

    ends: Ints
    axes: Floats
    offsets: Floats

    def spans(self, positions: Floats) -> Floats:
        """(n, 3): from each element's start to its end."""
        at_ends = positions[self.ends] + self.offsets
        return at_ends[:, 1] - at_ends[:, 0]

    def to_own(self) -> Floats:
        """(n, 2, 6, 6): from the six-vector of each node to that of the element's end, in its axes."""
        turn = np.zeros((len(self.axes), 1, 6, 6))
        turn[:, 0, :3, :3] = turn[:, 0, 3:, 3:] = self.axes
        return turn @ rigid_motion(self.offsets.reshape(-1, 3)).reshape(-1, 2, 6, 6)


class Frames:
    """The elements of the piles and members, as one element group.

    The group has a block of twelve own coordinates for each element, and then a second one for each stiff link. In
    that one the start stands still and the end moves by the link's deformation. It carries the link's elastic
    stiffness, which leaves only mass and geometric stiffness to the first.

    Args:
        geometry: Where the elements lie.
        rigidities: Their sections.
        layout: The numbering of the model's vector.
        p_delta: Whether the axial force changes the bending stiffness.
        releases: (n, 12), whether each end force is released.
        hinges: Those of the elements that can yield.

    Attributes:
        end_gather: Takes the model's vector to the first block of each element.
        end_forces: (n, 12), what the nodes apply to each element in the trial state, in its axes.
        hinged_blocks: The block that holds the elastic stiffness of each element with hinges.
    """

    def __init__(
        self,
        geometry: FrameGeometry,
        rigidities: Rigidities,
        layout: Layout,
        p_delta: bool = False,
        releases: Ints | None = None,
        hinges: Hinges | None = None,
    ) -> None:
        self._rigidities, self._links, self._p_delta = rigidities, layout.link_elements, p_delta
        count = len(geometry.ends)
        self.end_forces = self._carried = np.zeros((count, 12))
        self._releases = np.zeros((count, 12), bool) if releases is None else releases
        self.released = np.flatnonzero(self._releases.any(axis=1))
        self.hinges = hinges
        elastic_blocks = np.arange(count)
        elastic_blocks[self._links] = count + np.arange(len(self._links))
        self.hinged_blocks = elastic_blocks[hinges.elements if hinges else []]
        self._place(geometry, layout)

    def _place(self, geometry: FrameGeometry, layout: Layout) -> None:
        self._geometry, links = geometry, self._links
        self.lengths = np.linalg.norm(geometry.spans(layout.positions), axis=1)
        to_own = geometry.to_own()
        end_dofs = layout.dofs(geometry.ends.ravel()).reshape(-1, 6)
        self.gather = self.end_gather = gather_blocks(to_own.reshape(-1, 6, 6), end_dofs, layout.size)
        if len(links):
            end_only = np.concatenate([np.zeros((len(links), 6, 6)), to_own[links, 1]], axis=1)
            link_gather = gather_blocks(end_only, layout.link_dofs, layout.size)
            self.gather = sparse.vstack([self.end_gather, link_gather], format="csr")

        elastic = elastic_stiffness(self.lengths, self._rigidities)
        self._condensation = condensation(elastic[self.released], self._releases[self.released])
        elastic = self.condensed(elastic)
        self._elastic = np.concatenate([elastic, elastic[links]])
        self._elastic[links] = 0.0
        if self._p_delta:
            self._geometric = self.padded(self.condensed(geometric_stiffness(self.lengths, self._rigidities)))
        self._current = self._elastic

    def condensed(self, matrices: Floats) -> Floats:
        """These matrices (n, 12, 12), for elements whose released ends do not follow their nodes."""
        matrices = matrices.copy()
        matrices[self.released] = self._condensation.swapaxes(1, 2) @ matrices[self.released] @ self._condensation
        return matrices

    def resisted_movements(self) -> sparse.csr_array:
        """A row for each movement of its nodes that strains an element with a release."""
        whole = elastic_stiffness(self.lengths, self._rigidities)
        rows = [sparse.csr_array((0, self.gather.shape[1]))]
        for element, matrix in zip(self.released, self.condensed(whole)[self.released], strict=True):
            straining, _ = principal_springs(matrix, whole[element].diagonal())
            rows.append(sparse.csr_array(straining) @ self.end_gather[12 * element : 12 * element + 12])
        return sparse.vstack(rows, format="csr")

    def padded(self, per_element: Floats) -> Floats:
        """These values for the first blocks, followed by zeros for the stiff links' second blocks."""
        return np.concatenate([per_element, np.zeros_like(per_element[self._links])])

    def per_element(self, per_block: Floats) -> Floats:
        """The sum over the blocks of each element."""
        count = len(self.lengths)
        summed = per_block[:count].copy()
        summed[self._links] += per_block[count:]
        return summed

    def forces(self, own: Floats) -> Floats:
        own = own.reshape(-1, 12)
        self._current, forces = self.elastic_trial(own)
        if self.hinges:
            forces = self._returned(forces)
            if self._p_delta and self.hinges.flow[:, 0].any():
                # Flow has changed the axial force, and so the geometric stiffness.
                self._current, forces = self.elastic_trial(own, forces[self.hinged_blocks, _AXIAL_AT_END])
                forces = self._returned(forces)
        self.end_forces = self.per_element(forces)
        return forces.ravel()

    def elastic_trial(self, own: Floats, hinged_tension: Floats | None = None) -> tuple[Floats, Floats]:
        """The stiffness and the forces of each block, if no hinge flows any further.

        P-delta acts with `hinged_tension`, if it is given, in the elements with hinges.
        """
        if self.hinges:
            own = own.copy()
            own[np.ix_(self.hinged_blocks, BASIC)] -= self.hinges.plastic
        stiffness = self._elastic
        if self._p_delta:
            stretch = own[:, _AXIAL_AT_END] - own[:, _AXIAL_AT_END - 6]
            tension = self.per_element(self._elastic[:, _AXIAL_AT_END, _AXIAL_AT_END] * stretch)
            if self.hinges and hinged_tension is not None:
                tension[self.hinges.elements] = hinged_tension
            stiffness = self._elastic + self.padded(tension)[:, None, None] * self._geometric
        forces = np.einsum("nij,nj->ni", stiffness, own)
        forces[: len(self._carried)] += self._carried
        return stiffness, forces

    def _returned(self, trial: Floats) -> Floats:
        """These trial forces, less what the hinges' flow takes from them."""
        assert self.hinges
        columns = self._current[self.hinged_blocks][:, :, BASIC]
        basic = self.per_element(trial)[self.hinges.elements][:, BASIC]
        flow = self.hinges.return_map(columns[:, BASIC], basic)
        trial[self.hinged_blocks] -= np.einsum("nij,nj->ni", columns, flow)
        return trial

    def first_hinge(self, displacements: Floats) -> float:
        """Roughly, the factor on these displacements at which the first hinge would form; infinite with none."""
        if not self.hinges:
            return np.inf
        own = (self.gather @ displacements).reshape(-1, 12)[self.hinged_blocks]
        basic = np.einsum("nij,nj->ni", self._elastic[self.hinged_blocks][:, BASIC], own)
        surfaces = self.hinges.surfaces
        share = np.abs(basic[:, :1]) * surfaces.per_Np + np.linalg.norm(surfaces.relative_moments(basic), axis=2)
        return float(1 / share.max()) if share.any() else np.inf

    def take_trial(self, forces: Floats, flow: Floats, is_yielding: Ints) -> None:
        """Adopt a trial state that another method has found."""
        assert self.hinges
        self.end_forces = self.per_element(forces.reshape(-1, 12))
        self.hinges.take_trial(flow, is_yielding)

    @property
    def shear_flexibility(self) -> Floats:
        return self._rigidities.shear_flexibility(self.lengths)

    def move(self, layout: Layout, turns: Floats) -> None:
        """Follow the nodes to their new `layout`, turned as `turns` (n, 3, 3) say, and carry the end forces along."""
        old = self._geometry
        offsets = old.offsets @ turns.swapaxes(1, 2)
        spans = FrameGeometry(old.ends, old.axes, offsets).spans(layout.positions)
        z = spans / np.linalg.norm(spans, axis=1, keepdims=True)
        y = np.cross(z, np.einsum("nij,nj->ni", turns, old.axes[:, 0]))
        y /= np.linalg.norm(y, axis=1, keepdims=True)
        self._carried = self.end_forces
        if self.hinges:
            self.hinges.plastic = np.zeros_like(self.hinges.plastic)
        self._place(FrameGeometry(old.ends, np.stack([np.cross(y, z), y, z], axis=1), offsets), layout)

    def tangent(self, no_softening: bool) -> sparse.bsr_array:
        # The axial force is held constant here: its own derivative is small, and would make the matrix unsymmetric.
        # From a committed state a hinge unloads elastically.
        if not self.hinges or not self.hinges.flow.any():
            return block_diagonal(self._current)
        return block_diagonal(self._softened(self.hinges.kept_stiffness()))

    def material_tangent(self) -> Floats:
        """(blocks, 12, 12): the elastic stiffness, or the tangent where a hinge flows."""
        assert self.hinges
        flowing = self.hinged_blocks[self.hinges.is_yielding.any(axis=1)]
        matrices = self._elastic.copy()
        # Compression can leave such a tangent with a negative part.
        values, vectors = np.linalg.eigh(self._softened()[flowing])
        matrices[flowing] = vectors * np.maximum(values, 0)[:, None, :] @ vectors.swapaxes(1, 2)
        return matrices

    def _softened(self, kept: float = 0.0) -> Floats:
        assert self.hinges
        flowing, rates = self.hinges.flow_rates()
        blocks = self.hinged_blocks[flowing]
        matrices = self._current.copy()
        columns = matrices[blocks][:, :, BASIC]
        matrices[blocks] -= (1 - kept) * columns @ rates @ columns.swapaxes(1, 2)
        return matrices

    def commit(self) -> None:
        if self.hinges:
            self.hinges.commit()

    def uniform_load(self, load: Floats) -> Floats:
        """(n, 12): the consistent end loads, in own coordinates, of a global force per length (n, 3)."""
        own = np.einsum("nij,nj->ni", self._geometry.axes, load)
        force = own * self.lengths[:, None] / 2
        moment = np.cross([0.0, 0.0, 1.0], own) * self.lengths[:, None] ** 2 / 12
        loads = np.hstack([force, moment, force, -moment])
        loads[self.released] = np.einsum("nij,ni->nj", self._condensation, loads[self.released])
        return loads


def condensation(stiffness: Floats, releases: Ints) -> Floats:
    """(n, 12, 12): how each element's ends follow its nodes, when those that are released move to carry no force."""
    maps = np.tile(np.eye(12), (len(stiffness), 1, 1))
    for follows, matrix, free in zip(maps, stiffness, releases, strict=True):
        follows[free] = 0.0
        follows[np.ix_(free, ~free)] = -np.linalg.solve(matrix[np.ix_(free, free)], matrix[np.ix_(free, ~free)])
    return maps


def elastic_stiffness(lengths: Floats, rigidities: Rigidities) -> Floats:
    """(n, 12, 12) in own coordinates, exact in shear (Przemieniecki 1968)."""
    stiffness = np.zeros((len(lengths), 12, 12))
    bar = np.array([[1, -1], [-1, 1]])
    stiffness[:, 2::6, 2::6] = (rigidities.axial / lengths)[:, None, None] * bar
    stiffness[:, 5::6, 5::6] = (rigidities.torsional / lengths)[:, None, None] * bar
    for (coordinates, sign), EI, phi in zip(
        PLANES, rigidities.bending.T, rigidities.shear_flexibility(lengths).T, strict=True
    ):
        rows, columns = np.ix_(coordinates, coordinates)
        scale = EI / (lengths**3 * (1 + phi))
        stiffness[:, rows, columns] = _bending(scale, sign * lengths, sway=12, coupled=6, near=4 + phi, far=2 - phi)
    return stiffness


def geometric_stiffness(lengths: Floats, rigidities: Rigidities) -> Floats:
    """(n, 12, 12) in own coordinates, for a unit tension (Przemieniecki 1968)."""
    stiffness = np.zeros((len(lengths), 12, 12))
    for (coordinates, sign), phi in zip(PLANES, rigidities.shear_flexibility(lengths).T, strict=True):
        rows, columns = np.ix_(coordinates, coordinates)
        scale = 1 / (lengths * (1 + phi) ** 2)
        shear = phi / 6 + phi**2 / 12
        stiffness[:, rows, columns] = _bending(
            scale, sign * lengths, sway=6 / 5 + 12 * shear, coupled=1 / 10, near=2 / 15 + shear, far=-1 / 30 - shear
        )
    return stiffness


def _bending(scale: Floats, arm: Floats, sway: Floats | float, coupled: float, near: Floats, far: Floats) -> Floats:
    """(n, 4, 4): one plane's matrix, on the deflection and rotation of the start and then of the end."""
    s = scale * sway
    c = scale * coupled * arm
    n = scale * near * arm**2
    f = scale * far * arm**2
    matrix = [
        [s, c, -s, c],
        [c, n, -c, f],
        [-s, -c, s, -c],
        [c, f, -c, n],
    ]
    return np.array(matrix).transpose(2, 0, 1)
