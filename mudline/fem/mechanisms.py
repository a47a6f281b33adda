"""Finding a movement that nothing resists, before any solver meets it."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mudline.arrays import Floats, Ints
from mudline.fem.constraints import Constraints
from mudline.fem.group import gather_blocks


def connected_parts(nodes: int, links: list[Ints]) -> Ints:
    """A label for each node. Each array of `links` is (n, m): rows of nodes that are joined."""
    pairs = np.vstack([np.empty((0, 2), int), *(np.c_[np.repeat(a[:, 0], a.shape[1]), a.ravel()] for a in links)])
    graph = sparse.coo_array((np.ones(len(pairs), bool), pairs.T), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1]


def free_movements(constraints: Constraints, parts: Ints, springs: sparse.csr_array) -> Floats:
    """(model size, m): rigid movements of the `parts` that no support or tie stops and that stretch no spring.

    Frames and bricks resist all but rigid movement, so these are all the mechanisms. `springs` has a row for each
    relative movement that meets some stiffness.
    """
    layout = constraints.layout
    count = parts.max() + 1
    everything = np.arange(layout.size)
    # About the model's middle, with rotations scaled by its size, so that one threshold serves both kinds.
    extent = np.linalg.norm(np.ptp(layout.positions, axis=0))
    motion = layout.rigid_motion(everything, layout.positions.mean(axis=0)) / np.repeat([1, extent], 3)
    owners = parts[layout.node_and_direction(everything)[0]]
    movements = gather_blocks(motion[:, None], 6 * owners[:, None] + np.arange(6), 6 * count)

    resisted = [movements[np.flatnonzero(constraints.held)].toarray(), (springs @ movements).toarray()]
    for body in constraints.bodies:
        tied = movements[body.dofs].toarray()
        resisted.append(tied - body.motion @ np.linalg.lstsq(body.motion, tied, rcond=1e-9)[0])
    rows = np.linalg.qr(np.vstack([*resisted, np.zeros((6 * count, 6 * count))]), mode="r")
    _, strengths, directions = np.linalg.svd(rows)
    return movements @ directions[strengths < 1e-8].T
