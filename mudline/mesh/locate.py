"""Finding the brick that holds a point."""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.mesh.bricks import BrickMesh, invert, shape_derivatives, shape_functions

_BATCH = 256


class OutsideMesh(ValueError):
    def __init__(self, point: Floats) -> None:
        super().__init__(f"({', '.join(f'{x + 0:.4g}' for x in point)})")


class Locator:
    def __init__(self, mesh: BrickMesh) -> None:
        self._corners = mesh.points[mesh.cells]
        slack = 1e-6 * np.ptp(self._corners, axis=1)
        self._low, self._high = self._corners.min(axis=1) - slack, self._corners.max(axis=1) + slack

    def locate(self, points: Floats) -> tuple[Ints, Floats]:
        """Each point's brick, and its shape functions (n, 8) there. Fastest when neighbours in the list are close."""
        batches = [self._candidates(points[at : at + _BATCH], at) for at in range(0, len(points), _BATCH)]
        which, bricks = (np.concatenate(part) for part in zip(*batches, strict=True))
        corners = self._corners[bricks] - points[which, None]
        natural = np.zeros((len(which), 3))
        for _ in range(25):
            miss = np.einsum("na,nai->ni", shape_functions(natural), corners)
            adjugates, determinants = invert(shape_derivatives(natural) @ corners)
            step = np.einsum("nji,nj->ni", adjugates, miss) / np.where(determinants > 0, determinants, 1e-300)[:, None]
            before, natural = natural, np.clip(natural - step, -1.2, 1.2)
            if np.abs(natural - before).max(initial=0) < 1e-12:
                break
        inside = np.flatnonzero((np.abs(natural).max(axis=1) < 1 + 1e-5) & (np.abs(step).max(axis=1) < 1e-6))
        found, first = np.unique(which[inside], return_index=True)
        if len(found) < len(points):
            raise OutsideMesh(points[np.setdiff1d(np.arange(len(points)), found)[0]])
        return bricks[inside[first]], shape_functions(natural[inside[first]])

    def _candidates(self, points: Floats, offset: int) -> tuple[Ints, Ints]:
        near = np.flatnonzero(np.all((self._low <= points.max(axis=0)) & (self._high >= points.min(axis=0)), axis=1))
        boxed = np.all((self._low[near] <= points[:, None]) & (self._high[near] >= points[:, None]), axis=2)
        which, brick = np.nonzero(boxed)
        return which + offset, near[brick]
