"""Finding a movement that nothing resists, before any solver meets it."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints
from mudline.fem.constraints import Constraints
from mudline.solvers.gather import gather_blocks

# A movement of unit size that stretches and strains less than this is free.
_FREE = 1e-8


def free_movements(constraints: Constraints, parts: Ints, springs: list[sparse.csr_array]) -> Floats:
    """(model size, m): rigid movements of the parts that no support or tie stops and that stretch no spring.

    Frames and bricks resist all but rigid movement, so these are all the mechanisms. No stiffness enters the test, so
    no contrast of stiffness can mislead it.

    Args:
        constraints: The supports and rigid bodies.
        parts: For each node, the label of the part that frames and bricks join it to.
        springs: Between them, a row for each relative movement that meets some stiffness. Other rows are zero.
    """
    layout = constraints.layout
    count = 6 * (parts.max() + 1)
    dofs = np.arange(layout.nodal_size)
    # About the model's middle, with rotations scaled by its size, so that one threshold serves both kinds.
    extent = np.linalg.norm(np.ptp(layout.positions, axis=0))
    motion = layout.rigid_motion(dofs, layout.positions.mean(axis=0)) / np.repeat([1, extent], 3)
    owners = parts[layout.node_and_direction(dofs)[0]]
    movements = gather_blocks(motion[:, None], 6 * owners[:, None] + np.arange(6), count)
    movements.resize(layout.size, count)  # a rigid movement deforms no link

    if count == 6:
        # One part needs no condensing, and is spared SciPy's overhead.
        dense = movements.toarray()
        resisted = [rows @ dense for rows in springs]
    else:
        resisted = [condensed for rows in springs for condensed in _condensed(rows @ movements)]
    if constraints.held.any():
        resisted.append(movements[np.flatnonzero(constraints.held)].toarray())
    for body in constraints.bodies:
        tied = movements[body.dofs].toarray()
        nearest_rigid = body.motion @ np.linalg.lstsq(body.motion, tied, rcond=1e-9)[0]
        resisted.append(tied - nearest_rigid)
    triangle = np.linalg.qr(np.vstack([*resisted, np.zeros((count, count))]), mode="r")
    # The directions cost several times as much as the values, and most models have no mechanism.
    if np.linalg.svd(triangle, compute_uv=False).min() >= _FREE:
        return np.empty((layout.size, 0))
    _, singular_values, directions = np.linalg.svd(triangle)
    return movements @ directions[singular_values < _FREE].T


def _condensed(stretches: sparse.csr_array) -> Iterator[Floats]:
    """Far fewer rows with the same singular values, since each pile's many springs touch only one part or two."""
    rows = np.flatnonzero(np.diff(stretches.indptr))
    if not len(rows):
        return
    last_part = np.maximum.reduceat(stretches.indices, stretches.indptr[rows]) // 6
    for part in np.unique(last_part):
        own = stretches[rows[last_part == part]]
        columns = np.unique(own.indices)
        triangle = np.linalg.qr(own[:, columns].toarray(), mode="r")
        condensed = np.zeros((len(triangle), stretches.shape[1]))
        condensed[:, columns] = triangle
        yield condensed
