"""A rigid foundation on fully plastic reactions.

A motion is a mudline `speed` and a `spin`: the wall moves at speed - spin * depth, and turns about speed / spin.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mudline.analytic.clay import Clay
from mudline.analytic.loads import Resultant
from mudline.arrays import Floats

Dissipation = Callable[[Floats, Floats], Floats]
"""The rate of plastic work in each of several motions, from their speeds and spins."""

# A centre of rotation this many lengths away is a translation.
_FAR = 1e4


@dataclass(frozen=True)
class Motion:
    speed: float
    spin: float

    def centre(self, length: float) -> float | None:
        """The depth of the centre of rotation; None for a translation."""
        return self.speed / self.spin if abs(self.speed) < _FAR * length * abs(self.spin) else None

    def opposed(self, depths: Floats, resistance: Floats) -> Floats:
        """The soil's reaction on the wall, which acts against the motion."""
        return -np.sign(self.speed - self.spin * depths) * resistance


class SideResistance:
    """A limiting force per length on each slice of the wall."""

    def __init__(self, clay: Clay, per_length: Floats) -> None:
        self.per_length, self._edges, self._length = per_length, clay.edges, clay.length
        self._force, self._moment = clay.running(per_length), clay.running(per_length * clay.depths)

    def work(self, speed: Floats, spin: Floats, top: Floats | float = 0.0, bottom: Floats | None = None) -> Floats:
        """The dissipation between two depths; by default, on the whole wall."""
        end = self._length if bottom is None else bottom
        turn = np.clip(speed / np.where(spin == 0, 1e-30, spin), top, end)
        at_top, at_turn, at_end = (
            speed * np.interp(z, self._edges, self._force) - spin * np.interp(z, self._edges, self._moment)
            for z in (top, turn, end)
        )
        return np.abs(at_turn - at_top) + np.abs(at_end - at_turn)


def least(function: Callable[[Floats], Floats], low: float, high: float) -> tuple[float, float]:
    """Where a function is least, and its value. A grid that closes in copes with kinks, jumps and several minima."""
    for count in (721, 41, 41, 41, 41, 41):
        grid = np.linspace(low, high, count)
        values = function(grid)
        best = int(values.argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, count - 1)]
    return float(grid[best]), float(values[best])


def load_factors(dissipated: Floats, speed: Floats, spin: Floats, scaled: Resultant, constant: Resultant) -> Floats:
    """The work equation of each motion, taken in the sense in which the scaled loads do work."""
    work = scaled.horizontal * speed + scaled.moment * spin
    spare = dissipated - np.sign(work) * (constant.horizontal * speed + constant.moment * spin)
    return np.divide(spare, np.abs(work), out=np.full_like(spare, np.inf), where=work != 0)


def driven(speed: float, spin: float, scaled: Resultant) -> Motion:
    sense = 1 if scaled.horizontal * speed + scaled.moment * spin >= 0 else -1
    return Motion(sense * speed, sense * spin)


def collapse(
    dissipation: Dissipation, length: float, scaled: Resultant, constant: Resultant, translation: bool
) -> tuple[float, Motion]:
    """The least load factor over all motions, and its motion."""

    def factors(angle: Floats) -> Floats:
        speed, spin = np.cos(angle), np.sin(angle) / length
        return load_factors(dissipation(speed, spin), speed, spin, scaled, constant)

    angle, factor = (0.0, float(factors(np.zeros(1))[0])) if translation else least(factors, -np.pi / 2, np.pi / 2)
    return factor, driven(float(np.cos(angle)), float(np.sin(angle)) / length, scaled)
