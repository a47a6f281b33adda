"""The collapse load of an infinitely fine mesh, and how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

# Bricks with a slip plane through them converge at first order, and smooth fields at second.
_SLOWEST, _FASTEST = 1.0, 2.0
# What the solver's tolerances and an imperfect plateau may leave.
_FLOOR = 0.003


@dataclass(frozen=True)
class Estimate:
    """`error` is relative. `order` is None where the loads do not fall steadily, so that nothing is extrapolated."""

    value: float
    error: float | None
    order: float | None


def extrapolate(levels: Sequence[float], loads: Sequence[float]) -> Estimate:
    """Richardson's extrapolation of the last three meshes, whose element sizes are 1 / level.

    The error covers both the slowest and the fastest order, and is no less than half the correction itself.
    """
    sizes, values = 1 / np.array(levels[-3:], float), np.array(loads[-3:], float)
    first, second = np.diff(values)

    def limit(order: float) -> float:
        return float(values[2] + second / ((sizes[1] / sizes[2]) ** order - 1))

    def misfit(order: float) -> float:
        steps = np.diff(sizes**order)
        return float(steps[0] / steps[1] - first / second)

    if first >= 0 or second >= 0:
        spread = max(np.ptp(values), abs(limit(_SLOWEST) - values[2]))
        return Estimate(float(values[2]), float(spread / max(abs(values[2]), 1e-300)) + _FLOOR, None)
    order = (
        _SLOWEST if misfit(_SLOWEST) >= 0 else _FASTEST if misfit(_FASTEST) <= 0 else brentq(misfit, _SLOWEST, _FASTEST)
    )
    value = limit(order)
    if value < values[2] / 2:
        return Estimate(float(values[2]) / 2, 1.0, order)
    # Half an order either way, since three meshes do not pin it down.
    doubt = max(abs(limit(order - 0.4) - value), abs(value - values[2]) / 2)
    return Estimate(value, doubt / value + _FLOOR, float(order))
