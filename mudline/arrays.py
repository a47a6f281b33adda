"""Names for array types, and the one piece of rigid-body geometry that every layer needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names are for the reader: NumPy's stubs lose track of exact dtypes in ordinary arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]

DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")

# A Mandel stress times this is a stress, and an engineering strain times this is a Mandel strain.
MANDEL = np.sqrt([1, 1, 1, 0.5, 0.5, 0.5])
# Indices that turn a stress XX YY ZZ XY YZ XZ into a 3 x 3 tensor, and back.
TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
VOIGT = ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])


def rigid_motion(offsets: Floats) -> Floats:
    """(n, 6, 6): the six-vectors of points at `offsets` (n, 3) from the six-vector of their rigid body's origin."""
    motion = np.tile(np.eye(6), (len(offsets), 1, 1))
    motion[:, [1, 2, 0], [5, 3, 4]], motion[:, [2, 0, 1], [4, 5, 3]] = offsets, -offsets
    return motion


def best_fit_motion(offsets: Floats, weights: Floats) -> Floats:
    """(6, n, 3): the rigid motion nearest to the translations of points at `offsets` from their weighted centre.

    Its transpose spreads a force and a moment over the points.
    """
    motion = rigid_motion(offsets)[:, :3]
    weighted = np.einsum("n,nij->jni", weights / weights.sum(), motion)
    return np.einsum("ij,jnk->ink", np.linalg.pinv(np.einsum("ink,nkj->ij", weighted, motion), 1e-12), weighted)
