"""Compiled loops of the multigrid preconditioner, on a matrix of 3 x 3 blocks with one block row for each point.

A patch's Cholesky factor is stored by its profile: each point has three rows, from its `first` neighbour to itself.
Smoothing waits on memory, which is several times faster if read straight through. So from the point's entry in
`offsets` come tiles of three rows by eight columns, padded with zeros, and then its own block's inverted triangle.
"""

import math

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.runtime.compiling import inlined, kernel
from mudline.runtime.simd import load_from, spread, store_from, total
from mudline.solvers.linear.block_rows import row_product

Sparse = tuple[Ints, Ints, Floats]
Profile = tuple[Ints, Ints, Ints, Ints, Ints]
"""The patches' starts, points, first, ascending and offsets."""

# Unsigned indices spare a test for negative ones, which would stop a loop being vectorised.
_u = np.uint64
# How many numbers a tile has, and the triangle of a block.
_TILE, _TRIANGLE = 24, 6


def factor_offsets(earlier: Ints) -> Ints:
    """Where each point's numbers start, from how many `earlier` points its rows span; and the end."""
    tiles = (3 * earlier + 7) // 8
    return np.append(0, np.cumsum(_TILE * tiles + _TRIANGLE))


@kernel
def fill_upper(start: int, stop: int, upper: Sparse, slots: Ints, rows: Ints, matrix: Sparse) -> None:
    """Copy an upper triangle, whose unknown i is component slots[i] and whose `rows` start each point, into blocks."""
    starts, columns, blocks = matrix
    place = np.empty(len(starts), np.int32)
    for point in range(start, stop):
        for at in range(starts[point], starts[point + 1]):
            place[columns[at]] = at
        for row in range(rows[point], rows[point + 1]):
            i = slots[row] % 3
            for at in range(_u(upper[0][row]), _u(upper[0][row + 1])):
                slot = _u(slots[_u(upper[1][at])])
                blocks[_u(place[slot // _u(3)]), i, slot % _u(3)] = upper[2][at]


@kernel
def fill_lower(start: int, stop: int, mirror: Ints, matrix: Sparse) -> None:
    starts, columns, blocks = matrix
    for point in range(start, stop):
        for at in range(starts[point], starts[point + 1]):
            if columns[at] <= point:
                for i in range(3):
                    for j in range(3 if columns[at] < point else i):
                        blocks[at, i, j] = blocks[mirror[at], j, i]


@kernel
def round_blocks(start: int, stop: int, matrix: Sparse, rounded: Floats, changed: np.ndarray) -> None:
    """Copy the blocks in single precision, and mark the points whose rows then differ from what was there."""
    starts, numbers = matrix[0], matrix[2].ravel()
    for point in range(start, stop):
        differences = 0
        for at in range(_u(9 * starts[point]), _u(9 * starts[point + 1])):
            number = np.float32(numbers[at])
            differences += number != rounded[at]
            rounded[at] = number
        changed[point] = differences > 0


@kernel
def factor_patches(
    start: int, stop: int, patches: Ints, matrix: Sparse, profile: Profile, factors: Floats, definite: np.ndarray
) -> None:
    """Computed in double precision and stored in single: rounding a factor leaves its product definite."""
    starts, points, first, _, offsets = profile
    place = np.full(len(matrix[0]), -1, np.int64)
    for patch in patches[start:stop]:
        low, high = starts[patch], starts[patch + 1]
        # In `work` a point's three rows follow one another whole, from its entry in `rows`.
        rows = np.zeros(high - low + 1, np.int64)
        for i in range(high - low):
            place[points[low + i]] = low + i
            rows[i + 1] = rows[i] + 9 * (i - first[low + i] + 1)
        work = np.zeros(rows[-1])
        for entry in range(low, high):
            at, width = rows[entry - low], 3 * (entry - low - first[entry] + 1)
            for block in range(matrix[0][points[entry]], matrix[0][points[entry] + 1]):
                other = place[matrix[1][block]]
                if low <= other <= entry:
                    for i in range(3):
                        for j in range(3):
                            work[at + i * width + 3 * (other - low - first[entry]) + j] = matrix[2][block, i, j]
        definite[patch] = _cholesky(first[low:high], rows, work)
        for i in range(high - low):
            _store_tiles(work[rows[i] : rows[i + 1]], factors[offsets[low + i] : offsets[low + i + 1]])


@inlined
def _store_tiles(rows: Floats, tiles: Floats) -> None:
    """From one point's three rows. The padding is left as it is."""
    width, in_triangle = len(rows) // 3, len(tiles) - _TRIANGLE
    for row in range(3):
        for column in range(width - 3):
            tiles[_u(_TILE * (column // 8) + 8 * row + column % 8)] = rows[_u(row * width + column)]
        for column in range(row + 1):
            tiles[in_triangle] = rows[row * width + width - 3 + column]
            in_triangle += 1


@kernel
def _cholesky(first: Ints, offsets: Ints, w: Floats) -> bool:
    for i in range(len(first)):
        wide = 3 * (i - first[i] + 1)
        for j in range(first[i], i + 1):
            common, other = max(first[i], first[j]), 3 * (j - first[j] + 1)
            a0 = _u(offsets[i] + 3 * (common - first[i]))
            b0 = _u(offsets[j] + 3 * (common - first[j]))
            a1, a2, b1, b2 = a0 + _u(wide), a0 + _u(2 * wide), b0 + _u(other), b0 + _u(2 * other)
            s00 = s01 = s02 = s10 = s11 = s12 = s20 = s21 = s22 = 0.0
            k0 = _u(3 * (j - common))
            for k in range(k0):
                x0, x1, x2, y0, y1, y2 = w[a0 + k], w[a1 + k], w[a2 + k], w[b0 + k], w[b1 + k], w[b2 + k]
                s00, s01, s02 = s00 + x0 * y0, s01 + x0 * y1, s02 + x0 * y2
                s10, s11, s12 = s10 + x1 * y0, s11 + x1 * y1, s12 + x1 * y2
                s20, s21, s22 = s20 + x2 * y0, s21 + x2 * y1, s22 + x2 * y2
            k1, k2 = k0 + _u(1), k0 + _u(2)
            if j < i:
                for a, s0, s1, s2 in ((a0, s00, s01, s02), (a1, s10, s11, s12), (a2, s20, s21, s22)):
                    x0, x1, x2 = w[a + k0] - s0, w[a + k1] - s1, w[a + k2] - s2
                    w[a + k0] = x0 * w[b0 + k0]
                    w[a + k1] = x0 * w[b1 + k0] + x1 * w[b1 + k1]
                    w[a + k2] = x0 * w[b2 + k0] + x1 * w[b2 + k1] + x2 * w[b2 + k2]
                continue
            # A held component has an empty row, and gets a zero inverse.
            i0 = 1 / math.sqrt(w[a0 + k0] - s00) if w[a0 + k0] else 0.0
            l10, l20 = (w[a1 + k0] - s10) * i0, (w[a2 + k0] - s20) * i0
            i1 = 1 / math.sqrt(w[a1 + k1] - s11 - l10**2) if w[a1 + k1] else 0.0
            l21 = (w[a2 + k1] - s21 - l20 * l10) * i1
            i2 = 1 / math.sqrt(w[a2 + k2] - s22 - l20**2 - l21**2) if w[a2 + k2] else 0.0
            if not math.isfinite(i0 + i1 + i2):
                return False
            w[a0 + k0], w[a0 + k1], w[a0 + k2] = i0, 0.0, 0.0
            w[a1 + k0], w[a1 + k1], w[a1 + k2] = -l10 * i0 * i1, i1, 0.0
            w[a2 + k0], w[a2 + k1], w[a2 + k2] = (l10 * l21 * i1 - l20) * i0 * i2, -l21 * i1 * i2, i2
    return True


@kernel
def smooth(
    start: int, stop: int, patches: Ints, matrix: Sparse, profile: Profile, f: Floats, right: Floats, x: Floats
) -> None:
    """Correct `x` so that it balances `right` on each of these patches, given its values round them.

    The blocks of this `matrix` are flattened.
    """
    starts, points, first, ascending, offsets = profile
    block_starts, columns, numbers = matrix
    for patch in patches[start:stop]:
        low, count = starts[patch], starts[patch + 1] - starts[patch]
        y = np.zeros(3 * count + 8)  # the last tile may overhang
        for i in ascending[low : low + count]:
            at = 3 * points[low + i]
            r0, r1, r2 = row_product(block_starts, columns, numbers, points[low + i], x)
            y[3 * i], y[3 * i + 1], y[3 * i + 2] = right[at] - r0, right[at + 1] - r1, right[at + 2] - r2
        for i in range(count):
            column, own = 3 * first[low + i], offsets[low + i + 1] - _TRIANGLE
            s0 = s1 = s2 = spread(0.0)
            for tile in range(offsets[low + i], own, _TILE):
                known = load_from(y, column)
                s0 += load_from(f, tile) * known
                s1 += load_from(f, tile + 8) * known
                s2 += load_from(f, tile + 16) * known
                column += 8
            r0, r1, r2 = y[3 * i] - total(s0), y[3 * i + 1] - total(s1), y[3 * i + 2] - total(s2)
            y[3 * i] = f[own] * r0
            y[3 * i + 1] = f[own + 1] * r0 + f[own + 2] * r1
            y[3 * i + 2] = f[own + 3] * r0 + f[own + 4] * r1 + f[own + 5] * r2
        for i in range(count - 1, -1, -1):
            own = offsets[low + i + 1] - _TRIANGLE
            r0 = f[own] * y[3 * i] + f[own + 1] * y[3 * i + 1] + f[own + 3] * y[3 * i + 2]
            r1 = f[own + 2] * y[3 * i + 1] + f[own + 4] * y[3 * i + 2]
            r2 = f[own + 5] * y[3 * i + 2]
            for number in range((own - offsets[low + i]) // _TILE - 1, -1, -1):
                tile, column = offsets[low + i] + _TILE * number, 3 * first[low + i] + 8 * number
                change = load_from(f, tile) * r0 + load_from(f, tile + 8) * r1 + load_from(f, tile + 16) * r2
                store_from(y, column, load_from(y, column) - change)
            at = 3 * points[low + i]
            x[at], x[at + 1], x[at + 2] = x[at] + r0, x[at + 1] + r1, x[at + 2] + r2


@kernel
def coarsen(
    start: int, stop: int, matrix: Sparse, members: tuple[Ints, Ints], labels: Ints, basis: Floats, out: Sparse
) -> None:
    """Galerkin's product, on and above the diagonal, in blocks (3, 4, 3, 4). `basis` is (points, 3, 4)."""
    starts, columns, blocks = matrix
    place, summed = np.empty(len(out[0]), np.int64), np.zeros((len(out[0]), 3, 3, 4))
    added_for = np.full(len(out[0]), -1, np.int64)
    for own in range(start, stop):
        for at in range(out[0][own], out[0][own + 1]):
            place[out[1][at]] = at
        for point in members[1][members[0][own] : members[0][own + 1]]:
            for block in range(starts[point], starts[point + 1]):
                other = columns[block]
                if labels[other] >= own:
                    for i in range(3):
                        for j in range(3):
                            for b in range(4):
                                summed[labels[other], i, j, b] += blocks[block, i, j] * basis[other, j, b]
            for block in range(starts[point], starts[point + 1]):
                label = labels[columns[block]]
                if label >= own and added_for[label] != point:
                    added_for[label] = point
                    for i in range(3):
                        for a in range(4):
                            for j in range(3):
                                for b in range(4):
                                    out[2][place[label], i, a, j, b] += basis[point, i, a] * summed[label, i, j, b]
                    summed[label] = 0.0


@kernel
def restrict(labels: Ints, basis: Floats, forces: Floats, out: Floats) -> None:
    """Add the work of these forces on the functions (aggregates, 3, 4)."""
    for point in range(len(labels)):
        for i in range(3):
            for a in range(4):
                out[_u(labels[point]), i, a] += basis[point, i, a] * forces[3 * point + i]


@kernel
def prolong(labels: Ints, basis: Floats, amounts: Floats, out: Floats) -> None:
    """The displacements of these amounts of the functions."""
    for point in range(len(labels)):
        for i in range(3):
            moved = 0.0
            for a in range(4):
                moved += basis[point, i, a] * amounts[_u(labels[point]), i, a]
            out[3 * point + i] = moved
