"""The surface interfaces' part of an interior-point step.

Each point's traction (pressure, shear, shear) lies within up to three cones: no tension, Coulomb's, and a cap on the
shear. Two things are not convex, and so lag behind the iterations:

- Sliding on Coulomb's cone would open the contact by friction x slip. The wall is drawn back by as much, so that it
  does not dilate (De Saxce's correction). Slip settles far sooner than pressure does, so this converges even at a
  friction of 1, where a lagging shear limit does not.
- A point that opens loses its adhesion.

A collapse load is found with sand that dilates at its whole friction angle. Under a footing that did not, a wedge at
the toe would jack it off the rest of its base, at a load far below that on the real sand. So a footing that is free to
rise may dilate. It is drawn back only for its twist, which would otherwise lift its middle and load its rim.
"""

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.fem.elements.surfaces import SurfaceInterfaces
from mudline.fem.procedures.cones import SecondOrderCones
from mudline.solvers.interior import StepLimit

# Times the typical strength: a limit too low to matter, and one too high to be reached, which stands for a bond.
_NEGLIGIBLE, _UNREACHED = 1e-5, 1e7
# In one update: the least that a shear limit may be scaled by, and the most that its shear follows it up by.
_LEAST_SCALE, _MOST_SHEAR_SCALE = 0.3, 2.0
# A point has its whole adhesion from a pressure of this share of the soil's strength, or of the mean pressure.
_TOUCHING_STRENGTH, _TOUCHING_PRESSURE = 0.05, 0.1
# After so many updates that the pressures have answered, adhesion that still moves is under-relaxed, by this
# factor more at each.
_FREE_UPDATES, _DAMPING = 25, 0.85
# From this share of a whole step of the iterations, the pressures have caught up with the limits.
_LONG_STEP = 0.4
# A footing twists if its slip varies by this share over its base.
_UNEVEN = 0.01


class SurfaceBarrier:
    """`strength` is a typical strength of the soil. The pressures start from that, or from `bearing` if it is more."""

    def __init__(self, surfaces: SurfaceInterfaces, strength: float, bearing: float) -> None:
        self._surfaces, self._strength = surfaces, strength
        self._first_pressure = max(strength, bearing)
        contact = surfaces.contact
        self._compliance = (surfaces.areas / contact.stiffness)[:, None]
        # Coulomb's cone carries no tension beyond its apex. Where suction may pass that, the whole limit lags instead.
        self._cone_friction = np.where(contact.opens | (contact.cohesion > 0), contact.friction, 0.0)
        self._has_cap = bool(np.isfinite(contact.cap).any())
        self.pairs = (2 + self._has_cap) * len(surfaces.areas)
        self._dilation = np.zeros_like(surfaces.areas)
        self._relaxation = np.ones_like(surfaces.areas)
        self._last_change = np.zeros_like(surfaces.areas)
        self._updates = 0.0
        self._uneven_slip: Floats | None = None
        self.twists = False

    def start(self, own: Floats, gap: float) -> None:
        """With no shear, and under some pressure, which is well inside every cone."""
        surfaces, contact = self._surfaces, self._surfaces.contact
        self._trial = surfaces.trial(own)
        pressure = surfaces.traction[:, 0]
        needs_pressure = contact.opens | (contact.friction > 0)
        pressure = np.where(needs_pressure, np.maximum(pressure, self._first_pressure), pressure)
        zero, one = np.zeros_like(pressure), np.ones_like(pressure)
        self._traction = np.column_stack([pressure, zero, zero])

        suction = np.where(contact.opens, 0.0, _UNREACHED * self._strength)
        limit = self._bounded(contact.cohesion) + contact.friction * pressure
        self._no_tension = SecondOrderCones((pressure + suction)[:, None], gap)
        self._coulomb = SecondOrderCones(np.column_stack([limit, zero, zero]), gap)
        # Each cone, with the rate at which its slack follows the traction's first components.
        self._cones = [
            (self._no_tension, one[:, None]),
            (self._coulomb, np.column_stack([self._cone_friction, one, one])),
        ]
        if self._has_cap:
            cap = SecondOrderCones(np.column_stack([self._bounded(contact.cap), zero, zero]), gap)
            self._cones.append((cap, np.column_stack([zero, one, one])))

    def tangent(self) -> sparse.bsr_array:
        compliance = self._compliance[..., None] * np.eye(3)
        for cone, rates in self._cones:
            size = rates.shape[1]
            compliance[:, :size, :size] += rates[:, :, None] * cone.compliance() * rates[:, None, :]
        self._stiffness = np.linalg.inv(compliance)
        return self._surfaces.stiffness_of(self._stiffness * self._compliance[..., None])

    def aim(self, target: float, corrected: bool) -> Floats:
        self._misfit = self._compliance * (self._trial - self._traction)
        self._misfit[:, 0] -= self._dilation
        for cone, rates in self._cones:
            self._misfit[:, : rates.shape[1]] += rates * cone.aim(target, corrected)
        return self._surfaces.forces_of(self._traction + np.einsum("nij,nj->ni", self._stiffness, self._misfit))

    def follow(self, change: Floats) -> StepLimit:
        self._d_trial = self._surfaces.contact.stiffness[:, None] * change.reshape(-1, 3)
        self._d_traction = np.einsum("nij,nj->ni", self._stiffness, self._misfit + self._compliance * self._d_trial)
        first, *rest = (cone.follow(rates * self._d_traction[:, : rates.shape[1]]) for cone, rates in self._cones)
        return sum(rest, first)

    def advance(self, step: float) -> None:
        self._step = step
        self._traction = self._traction + step * self._d_traction
        self._trial = self._trial + step * self._d_trial
        for cone, _ in self._cones:
            cone.advance(step)

    def forces(self) -> Floats:
        return self._surfaces.forces_of(self._traction)

    def dilation_forces(self) -> Floats:
        """What drawing the wall back by its dilation once more would take off the forces."""
        return (self._stiffness[:, :, 0] * (self._dilation * self._surfaces.areas)[:, None]).ravel()

    def follow_footing(self, movement: Floats) -> None:
        """Before `lag`, for a footing that may dilate. The `movement` is its own, as if the soil stood still."""
        areas = self._surfaces.areas
        slip = np.linalg.norm(movement.reshape(-1, 3)[:, 1:], axis=1)
        self._uneven_slip = areas * (slip - np.average(slip, weights=areas))
        self.twists = bool(np.ptp(slip) > _UNEVEN * slip.max())

    def lag(self, work: float) -> float:
        """The work by which bringing the dilation and the limits up to date would change the step's."""
        surfaces, contact = self._surfaces, self._surfaces.contact
        pressure, limit = self._traction[:, 0], self._coulomb.slack[:, 0]
        shear = np.linalg.norm(self._traction[:, 1:], axis=1)
        typical_movement = work / (surfaces.areas @ np.maximum(np.abs(pressure), self._strength))

        # Flows are movements times areas.
        slip = np.linalg.norm(self._coulomb.flow[:, 1:], axis=1)
        self._next_dilation = self._cone_friction * (slip if self._uneven_slip is None else self._uneven_slip)
        parting = self._no_tension.flow[:, 0] + self._cone_friction * (self._coulomb.flow[:, 0] - slip)
        self._opening = contact.opens * parting / surfaces.areas
        self._closed = self._closedness()

        in_contact = surfaces.share_in_contact(pressure, self._closed, self._strength)
        adhesion = self._bounded(contact.cohesion) * in_contact
        self._next_limit = self._bounded(adhesion + contact.friction * pressure)
        change = np.where(shear > 0.9 * limit, self._next_limit - limit, np.minimum(self._next_limit - shear, 0))
        # A point that sticks under more than its limit has yet to slide, so it counts with a typical slip.
        slip = np.maximum(slip, 0.1 * typical_movement * surfaces.areas)
        works = np.minimum(change, limit + self._strength) * slip + pressure * (self._dilation - self._next_dilation)
        # The sum is the change of load, to first order; changes that cancel matter far less.
        return float(abs(works.sum()) + 0.1 * np.abs(works).sum())

    def update_limits(self) -> None:
        self._dilation = self._next_dilation
        limit = self._coulomb.slack[:, 0]
        change = self._next_limit - limit
        # A limit that swings to and fro is moved by less each time.
        swings = (change * self._last_change < 0) & (np.abs(change) > 1e-3 * limit)
        self._relaxation = np.where(swings, 0.5 * self._relaxation, np.minimum(1.3 * self._relaxation, 1))
        self._last_change = change
        # After a short step the pressures have yet to answer the last update.
        answered = min(self._step / _LONG_STEP, 1)
        self._updates += answered
        scale = np.maximum(1 + self._relaxation * change / limit, _LEAST_SCALE)
        if self._updates > _FREE_UPDATES:
            contact = self._surfaces.contact
            scale = np.where(contact.opens & (contact.cohesion > 0), self._damped(answered * change / limit), scale)
        self._coulomb.slack[:, 0] *= scale
        # The shear keeps its share of the limit, unless that would take it towards a cap.
        shear_scale = np.minimum(scale, np.where(np.isfinite(self._surfaces.contact.cap), 1, _MOST_SHEAR_SCALE))
        self._traction[:, 1:] *= shear_scale[:, None]
        for cone, _ in self._cones[1:]:
            cone.slack[:, 1:] = self._traction[:, 1:]

    def _damped(self, change: Floats) -> Floats:
        """The factor on an adhesion that is out by this share of itself.

        Where a wall barely touches, as round a plug that hangs on it, a small pressure gives twenty times as much
        adhesion. That swings for ever unless each update takes only a twentieth of the change.
        """
        damping = max(_DAMPING ** (self._updates - _FREE_UPDATES), _TOUCHING_STRENGTH)
        relaxation = damping * np.maximum(self._relaxation, _TOUCHING_STRENGTH)
        # A limit that outruns its shear widens the gap, whose pressure then makes more points seem closed.
        return np.clip(1 + relaxation * change, _LEAST_SCALE, _MOST_SHEAR_SCALE)

    def accept(self, own: Floats) -> None:
        self._surfaces.take_trial(own, self._traction, np.where(self._closed < 0.5, self._opening, 0.0))

    def _closedness(self) -> Floats:
        """From 0 to 1, by the pressure. The opening would not tell: under a light load it is tiny beside the slip."""
        surfaces = self._surfaces
        pressure, at_rest = self._no_tension.slack[:, 0], surfaces.initial[:, 0]
        mean_pressure = np.average(np.abs(self._traction[:, 0]), weights=surfaces.areas)
        touching = min(_TOUCHING_STRENGTH * self._strength, _TOUCHING_PRESSURE * mean_pressure)
        # Near the mudline even the pressure at rest is less than that, and the wall touches all the same.
        touching = np.where(at_rest > 0, np.clip(at_rest / 2, touching / 5, touching), touching)
        return np.minimum(pressure / touching, 1.0)

    def _bounded(self, limit: Floats) -> Floats:
        return np.clip(limit, _NEGLIGIBLE * self._strength, _UNREACHED * self._strength)
