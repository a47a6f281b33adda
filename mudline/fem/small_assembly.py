"""Assembly of a small system as one product, since SciPy's overhead for each operation would otherwise dominate."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints
from mudline.fem.group import with_values

# Below these numbers of stored entries, and of terms that they add to, a run need not import Numba.
_MOST_ENTRIES = 300_000
_MOST_TERMS = 1_500_000
# Bricks import it anyway, and from about this many entries the compiled assembly and factor are the faster.
_MOST_BRICK_ENTRIES = 30_000


def _block_rows(matrix: sparse.bsr_array) -> Ints:
    return np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))


def _entries(matrix: sparse.bsr_array) -> tuple[Ints, Ints]:
    """The row and column of each stored number."""
    size = matrix.blocksize[0]
    down, across = np.divmod(np.arange(size**2), size)
    return (size * _block_rows(matrix)[:, None] + down).ravel(), (size * matrix.indices[:, None] + across).ravel()


def _distinct(places: Ints) -> tuple[Ints, Ints]:
    """As np.unique with its inverse, but by a merge sort, which is several times faster on runs that are in order."""
    order = np.argsort(places, kind="stable")
    ascending = places[order]
    is_new = np.diff(ascending, prepend=-1) > 0
    inverse = np.empty_like(order)
    inverse[order] = np.cumsum(is_new) - 1
    return ascending[is_new], inverse


def _count_terms(gather: sparse.csr_array, matrix: sparse.bsr_array) -> float:
    """How many products gather.T @ matrix @ gather sums."""
    entries_of_block = np.diff(gather.indptr[:: matrix.blocksize[0]]).astype(float)
    return float(entries_of_block[_block_rows(matrix)] @ entries_of_block[matrix.indices])


def is_small(gathers: Sequence[sparse.csr_array], matrices: Sequence[sparse.bsr_array], bricks: bool) -> bool:
    if sum(matrix.data.size for matrix in matrices) >= (_MOST_BRICK_ENTRIES if bricks else _MOST_ENTRIES):
        return False
    return sum(map(_count_terms, gathers, matrices)) < _MOST_TERMS


class SmallAssembly:
    """The linear map from the groups' stored numbers to those of the sum of gather.T @ matrix @ gather."""

    def __init__(self, gathers: Sequence[sparse.csr_array], matrices: Sequence[sparse.bsr_array]) -> None:
        gather, firsts = sparse.vstack(gathers, format="csr"), np.cumsum([0, *(g.shape[0] for g in gathers)])
        rows, columns = np.hstack([first + np.array(_entries(m)) for first, m in zip(firsts, matrices, strict=False)])
        lengths, size = np.diff(gather.indptr).astype(np.intp), gather.shape[1]
        counts = lengths[rows] * lengths[columns]
        starts, entry = np.append(0, np.cumsum(counts)), np.repeat(np.arange(len(counts)), counts)
        down, across = np.divmod(np.arange(len(entry)) - starts[entry], lengths[columns][entry])
        down, across = down + gather.indptr[rows][entry], across + gather.indptr[columns][entry]
        places, target = _distinct(gather.indices[down] * np.intp(size) + gather.indices[across])
        self._map = sparse.csc_array(
            (gather.data[down] * gather.data[across], target, starts), (len(places), len(rows))
        )
        pattern = (np.zeros(len(places)), places % max(size, 1), np.searchsorted(places, size * np.arange(size + 1)))
        self._pattern = sparse.csr_array(pattern, shape=(size, size))

    def assemble(self, matrices: Sequence[sparse.bsr_array]) -> sparse.csr_array:
        values: Floats = self._map @ np.concatenate([matrix.data.ravel() for matrix in matrices])
        return with_values(self._pattern, values)
