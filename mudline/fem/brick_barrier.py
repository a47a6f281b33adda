"""The bricks' part of an interior-point step."""

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.fem import materials
from mudline.fem import pyramid_kernels as pyramid
from mudline.fem.bricks import Bricks
from mudline.fem.cones import Discs
from mudline.solvers.interior import Room
from mudline.solvers.threads import in_parallel

_UNIT = np.array([1.0, 1, 1, 0, 0, 0])
_DEVIATOR = np.eye(6) - np.outer(_UNIT, _UNIT) / 3
# A Mandel stress times this is a stress, and an engineering strain times this is a Mandel strain.
_MANDEL = np.sqrt([1, 1, 1, 0.5, 0.5, 0.5])


class BrickBarrier:
    """Mohr-Coulomb and Tresca bricks are pyramids, von Mises ones discs, and elastic ones keep their trial stress."""

    def __init__(self, bricks: Bricks) -> None:
        self._bricks = bricks
        kinds = bricks.materials[:, materials.KIND]
        chosen = kinds == materials.MOHR_COULOMB
        self._pyramids = slice(None) if chosen.all() else np.flatnonzero(chosen)
        self._circles = np.flatnonzero(kinds == materials.VON_MISES)
        self.pairs = 48 * int(chosen.sum()) + 8 * len(self._circles)
        self._shear, self._bulk = (bricks.materials[:, column] for column in (materials.SHEAR, materials.BULK))
        self._volumes = np.ascontiguousarray(bricks.volumes[self._pyramids])

    def start(self, own: Floats, gap: float) -> None:
        """From the middle of each yield surface, with every pair's product at `gap`."""
        bricks, chosen = self._bricks, self._pyramids
        self._trial = bricks.stress / _MANDEL + self._elastic(own - bricks.displacement.ravel())
        strength = bricks.strength()
        typical = max(float(np.median(strength)), 1e-6 * float(np.median(self._shear)))
        sine = bricks.materials[chosen, materials.SIN_PHI]
        # Sand at the surface has no room inside its surface, so it starts under some pressure.
        radius = np.maximum(strength[chosen], np.where(sine > 0.01, 0.3, 1e-6) * typical)
        mean = bricks.stress[chosen, 0, :3].mean(axis=1) - (radius - strength[chosen]) * (sine > 0.01) / np.maximum(
            sine, 0.01
        )
        self._numbers = np.zeros((len(sine), pyramid.NUMBERS))
        self._numbers[:, pyramid.Q], self._numbers[:, pyramid.MEAN] = 2 * sine / (1 - sine), mean
        self._numbers[:, pyramid.SHEAR] = self._shear[chosen]
        self._numbers[:, pyramid.VOLUMETRIC] = self._volumes.sum(axis=1) / self._bulk[chosen]
        self._points = np.zeros((len(sine), 8, pyramid.ROWS, 6))
        for cone, slack in enumerate((radius / (1 + sine), radius / (1 - sine))):
            self._points[:, :, pyramid.FIRST + cone, :3] = slack[:, None, None]
            self._points[:, :, pyramid.FIRST_FLOW + cone, :3] = gap / slack[:, None, None]

        circles = self._circles
        limit = np.repeat(np.sqrt(2) * np.maximum(strength[circles], 1e-6 * typical), 8)
        compliance = (bricks.volumes[circles] / (2 * self._shear[circles, None])).ravel()
        self._discs = Discs(limit, compliance, self._trial[circles].reshape(-1, 6) @ _DEVIATOR, gap)

    def tangent(self) -> sparse.bsr_array:
        count = len(self._volumes)
        parts = np.empty((count, 8, 6, 6)), np.empty((count, 8, 6)), np.empty(count)
        in_parallel(pyramid.linearise, count, self._points, self._numbers, self._volumes, *parts)
        tangents, by_mean, bulk = parts
        if count < len(self._shear):
            tangents = np.repeat(2 * self._shear[:, None, None, None] * _DEVIATOR, 8, axis=1)
            by_mean, bulk = np.zeros_like(self._trial), self._bulk.copy()
            tangents[self._pyramids], by_mean[self._pyramids], bulk[self._pyramids] = parts
            tangents[self._circles] = self._discs.tangent().reshape(-1, 8, 6, 6) @ tangents[self._circles]
        tangents *= np.outer(_MANDEL, _MANDEL)
        return self._bricks.stiffness_of(tangents, by_mean * _MANDEL, bulk)

    def aim(self, target: float, corrected: bool) -> Floats:
        aimed = np.empty((len(self._volumes), 8, 6))
        arguments = (self._points, self._numbers, self._volumes, self._trial[self._pyramids], target, corrected, aimed)
        in_parallel(pyramid.aim, len(aimed), *arguments)
        deviators = self._discs.aim(target, corrected) if len(self._circles) else self._discs.stress
        return self._bricks.forces_of(self._stress(aimed, deviators))

    def follow(self, change: Floats) -> Room:
        self._d_trial = self._elastic(change)
        rooms = np.empty((len(self._volumes), 4))
        in_parallel(
            pyramid.follow, len(rooms), self._points, self._numbers, self._volumes, self._d_trial[self._pyramids], rooms
        )
        room = Room(1 / rooms[:, 0].max(initial=1e-30), rooms[:, 1:].sum(axis=0))
        if len(self._circles):
            room += self._discs.follow(self._d_trial[self._circles].reshape(-1, 6) @ _DEVIATOR)
        return room

    def advance(self, step: float) -> None:
        self._trial += step * self._d_trial
        self._points[:, :, :4] += step * self._points[:, :, pyramid.CHANGES : pyramid.CHANGES + 4]
        self._numbers[:, pyramid.MEAN] += step * self._numbers[:, pyramid.MEAN_CHANGE]
        if len(self._circles):
            self._discs.advance(step)

    def forces(self) -> Floats:
        return self._bricks.forces_of(self._current())

    def lag(self, work: float) -> float:
        return 0.0

    def update_limits(self) -> None:
        """A brick's strength never lags."""

    def accept(self, own: Floats) -> None:
        stress = self._current()
        lost = self._trial - stress / _MANDEL
        plastic = lost @ _DEVIATOR / (2 * self._shear[:, None, None])
        plastic += lost[..., :3].mean(axis=-1, keepdims=True) * _UNIT / (3 * self._bulk[:, None, None])
        self._bricks.take_trial(own, stress, np.sqrt(2 / 3) * np.linalg.norm(plastic, axis=-1))

    def _elastic(self, displacements: Floats) -> Floats:
        """The stress that these displacements add if nothing yields."""
        strains = self._bricks.strains(displacements) * _MANDEL
        stress = (strains.reshape(-1, 6) @ _DEVIATOR).reshape(strains.shape) * (2 * self._shear[:, None, None])
        stress[..., :3] += (self._bulk * self._bricks.mean(strains @ _UNIT))[:, None, None]
        return stress

    def _current(self) -> Floats:
        first = self._points[:, :, pyramid.FIRST]
        return self._stress(self._numbers[:, pyramid.MEAN, None, None] * _UNIT - first @ _DEVIATOR, self._discs.stress)

    def _stress(self, of_pyramids: Floats, deviators: Floats) -> Floats:
        stress = self._trial.copy()
        stress[self._pyramids] = of_pyramids
        stress[self._circles] += deviators.reshape(-1, 8, 6) - stress[self._circles] @ _DEVIATOR
        return stress * _MANDEL
