"""A two-level aggregation multigrid for flexible CG, whose memory grows in step with the unknowns.

Smoothing point by point fails on stretched bricks, on nearly incompressible soil and along slip surfaces, where the
soft movements involve many points at once. So the smoother solves exactly on overlapping patches of some hundreds of
points, one after another. The coarse level has every linear displacement field, the rigid ones among them, on each of
a set of small aggregates.
"""

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.runtime.threads import in_parallel
from mudline.solvers.linear import multigrid_kernels as kernels
from mudline.solvers.linear.coarse_level import CoarseLevel
from mudline.solvers.linear.factors import NotPositiveDefinite
from mudline.solvers.linear.patches import aggregates, overlapping_patches
from mudline.solvers.linear.points import Points, point_graph

_PATCH = 1000
_AGGREGATE = 100
# Beyond this the aggregates grow instead, or the coarse factor would come to dominate.
_MOST_AGGREGATES = 2000


class Multigrid:
    """Stands in for a factor. Unknowns that are not the solid's, such as a frame's, go to the coarse level whole."""

    kind = "multigrid"

    def __init__(self, points: Points) -> None:
        self._given = points
        self._coarse: CoarseLevel | None = None

    def _analyse(self, upper: sparse.csr_array) -> CoarseLevel:
        """Each unknown gets one of a point's three slots. Those that are not the solid's fill extra points."""
        given = self._given
        solid = len(given.components)
        used, owners = np.unique(given.owners[:solid], return_inverse=True)
        placed = len(used)
        others = given.owners[solid:]
        solid_slots = 3 * owners + given.components
        other_slots = 3 * placed + np.arange(len(others))
        self._slots = np.append(solid_slots, other_slots).astype(np.int32)
        positions = given.positions[np.append(used, others[::3])]
        self._points = len(positions)
        self._rows = np.searchsorted(self._slots, 3 * np.arange(self._points + 1))

        # The matrix in 3 x 3 blocks, and for each block the place of its transpose.
        graph = point_graph(upper, self._slots // 3)
        numbered = sparse.csr_array((np.arange(graph.nnz, dtype=np.int32), graph.indices, graph.indptr))
        self._mirror = numbered.tocsc().data
        self._matrix = graph.indptr.astype(np.int32), graph.indices.astype(np.int32), np.zeros((graph.nnz, 3, 3))

        # Smoothing waits on memory, so it reads a copy in single precision.
        self._rounded = *self._matrix[:2], np.zeros(9 * graph.nnz, np.float32)

        among_placed = graph[:placed, :placed]
        patches = overlapping_patches(positions[:placed], among_placed, _PATCH)
        # Each row of a patch's factor holds the blocks from its earliest neighbour to the diagonal.
        patch_start = np.repeat(patches.starts[:-1], np.diff(patches.starts))
        place_in_patch = np.arange(len(patches.points)) - patch_start
        offsets = kernels.factor_offsets(place_in_patch - patches.first)
        self._profile = (patches.starts, patches.points, patches.first, patches.ascending, offsets)
        self._colours = patches.colours
        self._factors = np.zeros(offsets[-1], np.float32)
        self._is_factorised = np.zeros(len(patches.starts) - 1, bool)

        aggregate_size = max(_AGGREGATE, placed // _MOST_AGGREGATES)
        labels = aggregates(positions[:placed], among_placed, aggregate_size)
        # Each extra point is an aggregate by itself.
        extra_labels = labels.max() + 1 + np.arange(self._points - placed)
        labels = np.append(labels, extra_labels)
        return CoarseLevel(graph, labels, positions, self._slots, placed)

    def factorise(self, matrix: sparse.csr_array) -> None:
        """From the upper triangle, always with one pattern."""
        self._coarse = self._coarse or self._analyse(matrix)
        upper = (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32, copy=False), matrix.data)
        in_parallel(kernels.fill_upper, self._points, upper, self._slots, self._rows, self._matrix)
        in_parallel(kernels.fill_lower, self._points, self._mirror, self._matrix)
        self._factorise_patches()
        self._coarse.factorise(self._matrix)

    def _factorise_patches(self) -> None:
        """Those in soil that has stayed elastic keep their factors."""
        changed = np.empty(self._points, bool)
        in_parallel(kernels.round_blocks, self._points, self._matrix, self._rounded[2], changed)
        starts, points = self._profile[:2]
        self._is_factorised &= ~np.logical_or.reduceat(changed[points], starts[:-1])
        stale = np.flatnonzero(~self._is_factorised)
        arguments = (stale, self._matrix, self._profile, self._factors, self._is_factorised)
        in_parallel(kernels.factor_patches, len(stale), *arguments, grain=1)
        if not self._is_factorised.all():
            raise NotPositiveDefinite

    def solve(self, right: Floats) -> Floats:
        """One cycle: the coarse correction, and one sweep over the patches.

        A sweep before it too would make the cycle symmetric, but doubles its cost and saves only a sixth of the cycles.
        """
        assert self._coarse
        padded = np.zeros(3 * self._points)
        padded[self._slots] = right
        x = self._coarse.solve(padded)
        for patches in self._colours:
            arguments = (patches, self._rounded, self._profile, self._factors, padded, x)
            in_parallel(kernels.smooth, len(patches), *arguments, grain=1)
        return x[self._slots]
