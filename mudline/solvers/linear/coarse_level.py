"""The multigrid's coarse level: every linear displacement field, the rigid ones among them, on each aggregate."""

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints
from mudline.runtime.threads import in_parallel
from mudline.solvers.linear import multigrid_kernels as kernels
from mudline.solvers.linear.cholesky import Cholesky
from mudline.solvers.linear.points import Points


class CoarseLevel:
    """Each component on each aggregate has up to four orthonormal functions, which span 1, x, y and z."""

    def __init__(self, graph: sparse.csr_array, labels: Ints, positions: Floats, slots: Ints, placed: int) -> None:
        count = len(labels)
        members = sparse.csr_array((np.ones(count), (labels, np.arange(count))))
        self._labels = labels.astype(np.intp)
        self._members = (members.indptr.astype(np.intp), members.indices.astype(np.intp))
        centres = members @ positions / np.diff(members.indptr)[:, None]
        self._basis, self._active = _orthonormal_basis(members, labels, positions - centres[labels], slots)
        kept = np.flatnonzero(self._active)

        # The Galerkin matrix has a 12 x 12 block for each pair of aggregates that touch.
        touching = sparse.triu(members @ graph @ members.T, format="csr")
        self._pattern = touching.indptr.astype(np.int32), touching.indices.astype(np.int32)
        # Numbered from 1, since a sparse matrix may drop a zero.
        numbered = np.arange(1, 144 * touching.nnz + 1, dtype=np.int32).reshape(-1, 12, 12)
        entries = sparse.bsr_array((numbered, touching.indices, touching.indptr)).tocsr()[kept][:, kept]
        self._entries = sparse.triu(entries, format="csr").sorted_indices()
        solid_aggregates = labels[:placed].max() + 1
        solid = kept[kept < 12 * solid_aggregates]
        owners = kept // 12
        components = solid // 4 % 3
        self._factor = Cholesky(Points(centres, owners, components))

    def factorise(self, matrix: kernels.Sparse) -> None:
        entries = self._entries
        blocks = np.zeros((len(self._pattern[1]), 3, 4, 3, 4))
        arguments = (matrix, self._members, self._labels, self._basis, (*self._pattern, blocks))
        in_parallel(kernels.coarsen, len(self._pattern[0]) - 1, *arguments, grain=8)
        values = blocks.ravel()[entries.data - 1]
        self._factor.factorise(sparse.csr_array((values, entries.indices, entries.indptr)))

    def solve(self, right: Floats) -> Floats:
        """Both have three slots for each point."""
        amounts, x = np.zeros(self._active.shape), np.empty_like(right)
        kernels.restrict(self._labels, self._basis, right, amounts)
        amounts[self._active] = self._factor.solve(amounts[self._active])
        kernels.prolong(self._labels, self._basis, amounts, x)
        return x


def _orthonormal_basis(members: sparse.csr_array, labels: Ints, offsets: Floats, slots: Ints) -> tuple[Floats, Floats]:
    """The functions' values (points, 3, 4), and which of them exist (aggregates, 3, 4).

    `offsets` are from each point's aggregate's centre. An aggregate that is flat, or held, has fewer functions.
    """
    count = len(labels)
    extents = np.sqrt(members @ (offsets**2).sum(axis=1))
    constant = np.diff(members.indptr)[labels] ** -0.5
    polynomials = np.column_stack([constant, offsets / (extents[labels, None] + 1e-300)])
    free = np.zeros(3 * count)
    free[slots] = 1
    linear = free.reshape(-1, 3, 1) * polynomials[:, None]

    gram = members @ (linear[..., None] * linear[..., None, :]).reshape(count, -1)
    sizes, directions = np.linalg.eigh(gram.reshape(-1, 3, 4, 4))
    active = sizes > 1e-10
    scales = np.where(active, 1 / np.sqrt(np.maximum(sizes, 1e-10)), 0.0)
    directions *= scales[..., None, :]
    return np.einsum("pia,piab->pib", linear, directions[labels]), active
