"""The soil's bricks as an element group. Their displacements come first in the model's vector, three to a node."""

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.fem.brick_kernels import add_stiffness, colour_bricks, integrate_stress, update_bricks
from mudline.fem.materials import SIN_PHI, SIN_PSI
from mudline.mesh.bricks import GAUSS_POINTS, BrickMesh, shape_functions
from mudline.solvers.threads import in_parallel


class Bricks:
    """`materials` and `initial_stress` are (bricks, 6); `size` is the length of the model's vector."""

    def __init__(self, mesh: BrickMesh, materials: Floats, initial_stress: Floats, size: int) -> None:
        self._cells = np.ascontiguousarray(mesh.cells, dtype=np.int32)
        self._nodes = len(mesh.points)
        self._gradients, self.volumes = mesh.gradients()
        self._materials = np.ascontiguousarray(materials)
        self.gather = sparse.eye_array(3 * self._nodes, size, format="csr")
        self.symmetric = bool(np.all(materials[..., SIN_PHI] == materials[..., SIN_PSI]))

        self.stress = np.repeat(initial_stress[:, None], 8, axis=1)
        self.plastic_strain = np.zeros_like(self.volumes)
        self._trial_stress = self.stress.copy()
        self._flow = np.zeros_like(self.volumes)
        self._displacement = np.zeros((self._nodes, 3))
        self._increment = np.zeros((self._nodes, 3))
        self._forces = np.empty((len(self._cells), 3, 8))
        self._dofs = (3 * self._cells[:, None, :].astype(np.intp) + np.arange(3)[:, None]).ravel()
        self._committed_forces = self._trial_forces = np.zeros(3 * self._nodes)
        self._elastic: sparse.bsr_array | None = None

    def forces(self, own: Floats) -> Floats:
        self._increment = own.reshape(-1, 3) - self._displacement
        in_parallel(
            update_bricks,
            len(self._cells),
            *(self._cells, self._gradients, self.volumes, self._materials, self.stress),
            *(self._increment, self._trial_stress, self._flow, self._forces),
        )
        # With no movement there is exactly no force, not the round-off of splitting and rejoining the stress.
        self._trial_forces = self._committed_forces + self._increment.any() * self._at_nodes(self._forces)
        return self._trial_forces

    def tangent(self, cautious: bool) -> sparse.bsr_array:
        if self._elastic is None:
            self._elastic = self._pattern()
            self._add(self._elastic, np.ones(len(self._cells), bool), plastic_part=False)
        yielding = self._flow.sum(axis=1) > 0
        if not yielding.any():
            return self._elastic
        matrix = sparse.bsr_array(
            (self._elastic.data.copy(), self._elastic.indices, self._elastic.indptr), shape=self._elastic.shape
        )
        self._add(matrix, yielding, plastic_part=True)
        return matrix

    def commit(self) -> None:
        self.stress[:] = self._trial_stress
        self._committed_forces = self._trial_forces
        self.plastic_strain += self._flow
        self._displacement += self._increment
        self._increment, self._flow = np.zeros_like(self._increment), np.zeros_like(self._flow)

    def holding_forces(self, stress: Floats) -> Floats:
        """The nodal forces that hold a stress given at the Gauss points."""
        forces = np.empty_like(self._forces)
        in_parallel(integrate_stress, len(self._cells), self._gradients, self.volumes, stress, forces)
        return self._at_nodes(forces)

    def weight(self, unit_weight: Floats) -> Floats:
        """The nodal forces of a unit weight given at the Gauss points."""
        forces = np.zeros_like(self._forces)
        forces[:, 2] = -(unit_weight * self.volumes) @ shape_functions(GAUSS_POINTS)
        return self._at_nodes(forces)

    def mean(self, values: Floats) -> Floats:
        """Each brick's volume average of values at its Gauss points."""
        return np.einsum("bp...,bp->b...", values, self.volumes / self.volumes.sum(axis=1, keepdims=True))

    def _at_nodes(self, forces: Floats) -> Floats:
        return np.bincount(self._dofs, forces.ravel(), 3 * self._nodes)

    def _pattern(self) -> sparse.bsr_array:
        """An empty matrix; also finds each brick's 64 blocks in it, and the colours that make adding them safe."""
        cells = self._cells.astype(np.int64)
        pairs, slots = np.unique((cells[:, :, None] * self._nodes + cells[:, None, :]).ravel(), return_inverse=True)
        self._slots = slots.astype(np.int32).reshape(-1, 8, 8)
        rows, columns = np.divmod(pairs, self._nodes)
        starts = np.searchsorted(rows, np.arange(self._nodes + 1)).astype(np.int32)

        most = int(np.bincount(cells.ravel())[cells].sum(axis=1).max()) + 1
        colours = np.empty(len(cells), np.int32)
        colour_bricks(self._cells, np.zeros((self._nodes, most), np.int8), colours)
        self._colours = [np.flatnonzero(colours == colour) for colour in range(colours.max() + 1)]
        shape = (3 * self._nodes, 3 * self._nodes)
        return sparse.bsr_array((np.zeros((len(pairs), 3, 3)), columns.astype(np.int32), starts), shape=shape)

    def _add(self, matrix: sparse.bsr_array, chosen: np.ndarray, plastic_part: bool) -> None:
        for colour in self._colours:
            bricks = colour[chosen[colour]]
            in_parallel(
                add_stiffness,
                len(bricks),
                *(bricks, plastic_part, self._cells, self._gradients, self.volumes, self._materials, self.stress),
                *(self._increment, self._slots, matrix.data),
                grain=16,
            )
