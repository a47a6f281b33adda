"""The product of one row of a sparse matrix of 3 x 3 blocks with a vector, for other kernels."""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.runtime.compiling import inlined

# An unsigned index spares the test for a negative one.
_u = np.uint64


@inlined
def row_product(starts: Ints, columns: Ints, numbers: Floats, row: int, vector: Floats) -> tuple[float, float, float]:
    """`numbers` are all the blocks, flattened."""
    x = y = z = 0.0
    for block in range(starts[row], starts[row + 1]):
        column = 3 * columns[_u(block)]
        if column < 0:
            break  # never, but an exit stops the compiler from vectorising this with slow gathers
        a, b, c = vector[_u(column)], vector[_u(column + 1)], vector[_u(column + 2)]
        at = 9 * block
        x += numbers[_u(at)] * a + numbers[_u(at + 1)] * b + numbers[_u(at + 2)] * c
        y += numbers[_u(at + 3)] * a + numbers[_u(at + 4)] * b + numbers[_u(at + 5)] * c
        z += numbers[_u(at + 6)] * a + numbers[_u(at + 7)] * b + numbers[_u(at + 8)] * c
    return x, y, z
