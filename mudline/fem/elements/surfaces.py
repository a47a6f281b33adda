"""Goodman surface interfaces between a wall and the soil, with a gap and slip.

The 8-node element joins a brick's face to the same four places on the wall. It is integrated at its nodes, so each
corner is one point here. A point's own coordinates are the wall's movement past the soil: into the soil, along the
wall's section, and round it. Its tractions are those on the soil, so pressure is positive.

The shear limit depends on the contact, which would make the tangent unsymmetric. So it lags, and the solver brings it
up to date between iterations.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Ints
from mudline.fem.group import block_diagonal

# The share of its stiffness that an open or sliding point keeps in the tangent, so that the matrix stays definite.
_LEAST = 1e-8
# Where the pressure falls linearly to a gap, the last closed node has this share of its neighbour's just as the next
# one touches. If its area did not count in full by then, the area in contact would jump as the edge passed each node.
_PRESSURE_AT_FULL_AREA = 0.5
# Times su: the pressure that the clay bears elastically, and its limit under a base that slides (Green 1954).
_YIELDING = (1.0, 1 + np.pi / 2)


@dataclass(frozen=True)
class Contact:
    """For each point, the shear limit is min(cohesion + friction x pressure, cap), and nothing while it is open.

    A point that `opens` carries no tension. An infinite cohesion is a bond. A point is `on_top_of_sand` if it is under
    a foundation with no embedment, on soil that has friction.
    """

    stiffness: Floats
    cohesion: Floats
    friction: Floats
    cap: Floats
    opens: Floats
    on_top_of_sand: Floats

    def limit(self, pressure: Floats) -> Floats:
        return np.clip(self.cohesion + self.friction * pressure, 0, self.cap)


class SurfaceInterfaces:
    """`traction` (n, 3) and `opening` are the committed state. `sticks` is false where the wall is smooth.

    `neighbours` (2, m) pairs each point with every point beside it on its face.
    """

    def __init__(
        self,
        gather: sparse.csr_array,
        areas: Floats,
        contact: Contact,
        pressure: Floats,
        sticks: Floats,
        neighbours: Ints,
    ) -> None:
        self.gather, self.areas, self.contact, self._sticks = gather, areas, contact, sticks
        self._neighbours = neighbours
        self.initial = np.column_stack([pressure, np.zeros((len(areas), 2))])
        self.traction, self.opening = self.initial.copy(), np.zeros(len(areas))
        self.movement = np.zeros_like(self.initial)
        self._limit = contact.limit(pressure)
        self._parted = np.zeros(len(areas), bool)
        self.forces(self.movement.ravel())

    def trial(self, own: Floats) -> Floats:
        """The tractions if nothing opened or slid."""
        change = own.reshape(-1, 3) - self.movement
        change[:, 0] -= self.opening
        return self.traction + self.contact.stiffness[:, None] * change

    def forces(self, own: Floats) -> Floats:
        self._tried = tried = self.trial(own)
        opening = np.maximum(-tried[:, 0], 0) * self.contact.opens / self.contact.stiffness
        shear = np.hypot(tried[:, 1], tried[:, 2])
        self._kept = np.divide(self._limit, shear, out=1.0 * self._sticks, where=shear > self._limit)
        traction = np.column_stack([np.where(opening > 0, 0.0, tried[:, 0]), self._kept[:, None] * tried[:, 1:]])
        self._next = own.reshape(-1, 3), traction, opening
        return self.forces_of(traction)

    def forces_of(self, traction: Floats) -> Floats:
        return ((traction - self.initial) * self.areas[:, None]).ravel()

    def tangent(self, no_softening: bool) -> sparse.bsr_array:
        shear = self._tried[:, 1:]
        along = shear * ((self._kept < 1) / np.maximum(np.hypot(*shear.T), 1e-300))[:, None]
        tangential = self._kept[:, None, None] * (np.eye(2) - along[:, :, None] * along[:, None, :])
        blocks = np.zeros((len(shear), 3, 3))
        blocks[:, 0, 0] = np.where(self._next[2] > 0, _LEAST, 1.0)
        blocks[:, 1:, 1:] = tangential + _LEAST * self._sticks[:, None, None] * np.eye(2)
        return self.stiffness_of(blocks)

    def stiffness_of(self, shares: Floats) -> sparse.bsr_array:
        """From each point's tangent (n, 3, 3) as a share of its elastic one."""
        return block_diagonal(shares * (self.contact.stiffness * self.areas)[:, None, None])

    def share_in_contact(self, pressure: Floats, closed: Floats, strength: float) -> Floats:
        """How much of each point's area touches the soil, given how `closed` each point is, from 0 to 1.

        The edge of a gap runs between the nodes. A point beside an open one is pressed over only part of its area, so
        its pressure falls short of its neighbours'. All or nothing would leave an error of first order.
        `strength` is a typical one of the soil.
        """
        point, beside = self._neighbours
        least_closed, greatest_pressure = closed.copy(), np.maximum(pressure, 1e-300)
        np.minimum.at(least_closed, point, closed[beside])
        np.maximum.at(greatest_pressure, point, pressure[beside])
        at_full_area = np.full_like(pressure, _PRESSURE_AT_FULL_AREA)
        is_on_surface = not self.initial.any()
        if is_on_surface:
            # Where the clay under a base yields, its pressure stays level right up to the gap.
            at_full_area = np.interp(greatest_pressure / strength, _YIELDING, (_PRESSURE_AT_FULL_AREA, 1))
        pressed = np.clip(pressure / (at_full_area * greatest_pressure), 0, 1)
        share = closed * (least_closed + (1 - least_closed) * pressed)
        return np.where(self.contact.opens, share, 1.0)

    def lag(self) -> float:
        """How far the nodal forces would change if the limits were brought up to date."""
        shear = np.hypot(self._tried[:, 1], self._tried[:, 2])
        return float(
            np.linalg.norm(self.areas * (np.minimum(shear, self._current_limit()) - np.minimum(shear, self._limit)))
        )

    def update_limits(self) -> None:
        self._limit = self._current_limit()
        # A point that parts keeps no adhesion until the step ends; otherwise it could part and close for ever.
        self._parted |= (self._next[2] > 0) & (self.opening == 0)

    def _current_limit(self) -> Floats:
        _, traction, opening = self._next
        limit = self.contact.limit(traction[:, 0])
        return np.where(
            opening > 0, 0.0, np.where(self._parted, np.minimum(self.contact.friction * traction[:, 0], limit), limit)
        )

    def take_trial(self, own: Floats, traction: Floats, opening: Floats) -> None:
        self._next = own.reshape(-1, 3), traction, opening

    def commit(self) -> None:
        self.movement, self.traction, self.opening = self._next
        self._parted[:] = False
        # Until it is moved again, a closed point is elastic, whichever method found this state.
        self._tried, self._kept = self.traction, self._sticks * (self.opening == 0) * 1.0
        # Never below the shear that a lagging limit allowed, so that the committed state is still in equilibrium.
        self._limit = np.maximum(self._current_limit(), np.hypot(self.traction[:, 1], self.traction[:, 2]))
