"""The bricks' part of an interior-point step."""

import numpy as np
from scipy import sparse

from mudline.arrays import MANDEL, Floats
from mudline.fem.elements.brick_kernels import BY_MEAN_ROW, TANGENT_ROWS
from mudline.fem.elements.bricks import Bricks
from mudline.fem.procedures.cones import Discs
from mudline.fem.procedures.mohr_coulomb_barrier import MohrCoulombBarrier
from mudline.soil.materials import return_mapping as materials
from mudline.solvers.interior import StepLimit

_UNIT = np.array([1.0, 1, 1, 0, 0, 0])
_DEVIATOR = np.eye(6) - np.outer(_UNIT, _UNIT) / 3
_LOWER = np.tril_indices(6)


class BrickBarrier:
    """Von Mises bricks are discs, elastic ones keep their trial stress, and the others are Mohr-Coulomb's cones.

    The iterations start from stresses of the order of the soil's strength, or of a `bearing` pressure if that is more.
    """

    def __init__(self, bricks: Bricks, bearing: float) -> None:
        self._bricks, self._bearing = bricks, bearing
        kinds = bricks.materials[:, materials.KIND]
        is_cone = np.isin(kinds, (materials.MOHR_COULOMB, materials.ANISOTROPIC))
        self._cones = MohrCoulombBarrier(bricks, np.flatnonzero(is_cone))
        self._others = np.flatnonzero(~is_cone)
        self._von_mises = np.flatnonzero(kinds == materials.VON_MISES)
        self.pairs = self._cones.pairs + 8 * len(self._von_mises)
        self._shear, self._bulk = (bricks.materials[:, column] for column in (materials.SHEAR, materials.BULK))
        self._tangents = np.zeros((len(kinds), TANGENT_ROWS, 8))
        elastic = _packed(np.broadcast_to(_DEVIATOR, (1, 8, 6, 6)))
        self._tangents[self._others, :BY_MEAN_ROW] = 2 * self._shear[self._others, None, None] * elastic
        self._stress, self._aimed = np.empty((2, *bricks.stress.shape))
        self._stiffness: sparse.bsr_array | None = None
        self._forces: Floats | None = None

    def start(self, own: Floats, gap: float) -> None:
        """From the middle of each yield surface, with every pair's product at `gap`."""
        bricks, chosen = self._bricks, self._von_mises
        trial = self._trial(own)
        strength = bricks.strength()
        typical = max(float(np.median(strength)), self._bearing, 1e-6 * float(np.median(self._shear)))
        deviators = _mandel_deviators(trial).reshape(trial.shape)
        self._cones.start(trial, deviators, strength, typical, gap, self._stress)

        limit = np.repeat(np.sqrt(2) * np.maximum(strength[chosen], 1e-6 * typical), 8)
        compliance = (bricks.volumes[chosen] / (2 * self._shear[chosen, None])).ravel()
        self._discs = Discs(limit, compliance, deviators[chosen].reshape(-1, 6), gap)
        self._other_trial = trial[self._others]
        self._fill_others(self._stress, self._discs.stress)

    def tangent(self) -> sparse.bsr_array:
        bulk, chosen = self._bulk.copy(), self._von_mises
        self._cones.linearise(self._tangents, bulk)
        if len(chosen):
            kept = self._discs.tangent().reshape(-1, 8, 6, 6) @ _DEVIATOR
            self._tangents[chosen, :BY_MEAN_ROW] = 2 * self._shear[chosen, None, None] * _packed(kept)
        self._stiffness = self._bricks.stiffness_of(self._tangents, bulk, spent=self._stiffness)
        return self._stiffness

    def aim(self, target: float, corrected: bool) -> Floats:
        self._cones.aim(target, corrected, self._aimed)
        deviators = self._discs.aim(target, corrected) if len(self._von_mises) else self._discs.stress
        self._fill_others(self._aimed, deviators)
        return self._bricks.forces_of(self._aimed)

    def follow(self, change: Floats) -> StepLimit:
        d_trial = self._bricks.elastic_stress(change)
        self._d_other_trial = d_trial[self._others]
        limit = self._cones.follow(d_trial)
        if len(self._von_mises):
            limit += self._discs.follow(_mandel_deviators(d_trial[self._von_mises]))
        return limit

    def advance(self, step: float) -> None:
        self._cones.advance(step, self._stress)
        self._other_trial += step * self._d_other_trial
        if len(self._von_mises):
            self._discs.advance(step)
        self._fill_others(self._stress, self._discs.stress)
        self._forces = None

    def forces(self) -> Floats:
        if self._forces is None:
            self._forces = self._bricks.forces_of(self._stress)
        return self._forces

    def lag(self, work: float) -> float:
        """The work by which the strength of soil with psi < phi is out of date."""
        return self._cones.lag(self._stress, work)

    def update_limits(self) -> None:
        self._cones.update_limits()

    def accept(self, own: Floats) -> None:
        lost = (self._trial(own) - self._stress) / MANDEL
        plastic = lost @ _DEVIATOR / (2 * self._shear[:, None, None])
        plastic += lost[..., :3].mean(axis=-1, keepdims=True) * _UNIT / (3 * self._bulk[:, None, None])
        self._cones.keep_lagged()
        self._bricks.take_trial(own, self._stress, np.sqrt(2 / 3) * np.linalg.norm(plastic, axis=-1))

    def _trial(self, own: Floats) -> Floats:
        return self._bricks.stress + self._bricks.elastic_stress(own - self._bricks.displacement.ravel())

    def _fill_others(self, stress: Floats, deviators: Floats) -> None:
        """Fill in the elastic and the von Mises bricks, given the discs' `deviators`."""
        stress[self._others] = self._other_trial
        chosen = self._von_mises
        if len(chosen):
            stress[chosen] += MANDEL * (deviators - _mandel_deviators(stress[chosen])).reshape(-1, 8, 6)


def _mandel_deviators(stress: Floats) -> Floats:
    return stress.reshape(-1, 6) @ (_DEVIATOR / MANDEL[:, None])


def _packed(tangents: Floats) -> Floats:
    """Tangents (bricks, 8, 6, 6) in Mandel's notation, as `brick_kernels` takes them."""
    return (tangents * np.outer(MANDEL, MANDEL))[:, :, *_LOWER].swapaxes(1, 2)
