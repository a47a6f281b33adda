"""Compiled loops for large matrices: the upper triangle of G.T @ K @ G in a fixed pattern, and K @ x.

K is in block rows. A sparse matrix is passed as its (row starts, columns, values); `scatter` is G.T and `gather` is G.
"""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.runtime.compiling import kernel
from mudline.solvers.linear.block_rows import row_product

Sparse = tuple[Ints, Ints, Floats]

# An unsigned index spares the test for a negative one.
_u = np.uint64


@kernel
def multiply_blocks(start: int, stop: int, matrix: Sparse, vector: Floats, out: Floats) -> None:
    """For 3 x 3 blocks."""
    starts, columns, blocks = matrix
    numbers = blocks.ravel()
    for row in range(start, stop):
        out[3 * row], out[3 * row + 1], out[3 * row + 2] = row_product(starts, columns, numbers, row, vector)


@kernel
def triple_pattern(
    start: int, stop: int, scatter: Sparse, matrix: Sparse, gather: Sparse, starts: Ints, columns: Ints
) -> None:
    """With no `columns`, count each row's entries into starts[row + 1]; otherwise list them, unsorted."""
    size = matrix[2].shape[1]
    seen = np.full(len(scatter[0]), -1, np.int64)
    for row in range(start, stop):
        count = 0
        for i in range(scatter[0][row], scatter[0][row + 1]):
            block_row = scatter[1][i] // size
            for block in range(matrix[0][block_row], matrix[0][block_row + 1]):
                first = size * matrix[1][block]
                for j in range(gather[0][first], gather[0][first + size]):
                    column = gather[1][j]
                    if seen[column] != row and column >= row:
                        seen[column] = row
                        if len(columns):
                            columns[starts[row] + count] = column
                        count += 1
        if not len(columns):
            starts[row + 1] = count


@kernel
def add_triple(start: int, stop: int, scatter: Sparse, matrix: Sparse, gather: Sparse, out: Sparse) -> None:
    """Add to rows `start : stop` of `out`, which has the pattern already."""
    scatter_starts, scatter_columns, scatter_values = scatter
    block_starts, block_columns, blocks = matrix
    gather_starts, gather_columns, gather_values = gather
    out_starts, out_columns, out_values = out
    size, numbers = blocks.shape[1], blocks.ravel()
    dense_row = np.zeros(len(scatter_starts))
    for row in range(start, stop):
        if scatter_starts[row] == scatter_starts[row + 1]:
            continue
        for i in range(scatter_starts[row], scatter_starts[row + 1]):
            block_row, within = divmod(scatter_columns[i], size)
            weight = scatter_values[i]
            for block in range(block_starts[block_row], block_starts[block_row + 1]):
                first_own, first_number = size * block_columns[_u(block)], size * (size * block + within)
                for across in range(size):
                    own, value = first_own + across, weight * numbers[_u(first_number + across)]
                    j, end = gather_starts[_u(own)], gather_starts[_u(own + 1)]
                    while j < end:
                        column = gather_columns[_u(j)]
                        if column >= row:
                            dense_row[_u(column)] += value * gather_values[_u(j)]
                        j += 1
        for at in range(out_starts[row], out_starts[row + 1]):
            column = out_columns[_u(at)]
            out_values[_u(at)] += dense_row[_u(column)]
            dense_row[_u(column)] = 0.0
