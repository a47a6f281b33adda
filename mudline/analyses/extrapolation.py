"""Richardson extrapolation: the result of an infinitely fine mesh from those of three meshes, and its error."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats

# Slip lines and edges make bricks converge at first order, and smooth fields at second. Any other is not trusted.
_TRUSTED_ORDERS = (1.0, 2.0)
_SLOWEST_ORDER = 0.5
# A correction of this share of the result comes from meshes too coarse to follow any law, so all of it is in doubt.
_WHOLLY_IN_DOUBT = 0.15


class Convergence(Enum):
    """What is known, before any mesh is solved, of the order at which a result converges."""

    STEADY = "the observed order holds for finer meshes"
    SLOWING = "slip lines take over as the mesh is refined, so the order falls from the observed one towards the first"
    FIRST_ORDER = "slip lines rule, whatever coarse meshes seem to show"


class Limit(NamedTuple):
    """`error` is in the units of `value`."""

    value: float
    error: float


def extrapolate(
    levels: Sequence[float],
    results: Sequence[float],
    scale: float | None = None,
    convergence: Convergence = Convergence.STEADY,
) -> Limit:
    """From meshes whose element sizes are h = 1 / level. `scale` is a typical size of the result.

    The last three serve. But the edge of a gap puts noise into each, which meshes of nearly one size magnify; so of
    four or more, three that lie further apart are tried too, and the closer estimate is kept.
    """
    h, f = 1 / np.array(levels, float), np.array(results, float)
    finest_three = _from_three(h[-3:], f[-3:], scale, convergence)
    if len(h) < 4:
        return finest_three
    apart = [-4, -3, -1]
    further_apart = _from_three(h[apart], f[apart], scale, convergence)
    if finest_three.error <= further_apart.error:
        return finest_three
    # The mesh that was left out must not be contradicted.
    return Limit(further_apart.value, max(further_apart.error, abs(f[-2] - f[-1])))


def _from_three(h: Floats, f: Floats, scale: float | None, convergence: Convergence) -> Limit:
    """The value follows result = limit + c h^order, at the observed order. The error is the largest of three doubts."""
    order = _observed_order(h, f)
    at_first_order = _richardson(h, f, 1)
    is_first_order = convergence is Convergence.FIRST_ORDER or order < _TRUSTED_ORDERS[0]
    value = at_first_order if is_first_order else _richardson(h, f, order)
    correction = abs(value - f[-1])

    # The order may still change.
    changing_order = doubt_of(correction, scale or f[-1])
    # The meshes may go on converging more slowly than is trusted.
    slow_convergence = abs(_richardson(h, f, order) - value) if order < _TRUSTED_ORDERS[0] else 0.0
    # Errors a h and b h^2 of opposite signs cancel on coarse meshes, and feign convergence.
    cancelling_terms = abs(_two_terms(h, f) - value)
    error = float(max(changing_order, slow_convergence, cancelling_terms))
    if convergence is not Convergence.SLOWING:
        return Limit(value, error)
    # The limit lies between those of the two orders.
    return Limit((value + at_first_order) / 2, max(error, abs(value - at_first_order) / 2))


def doubt_of(correction: float, scale: float, least_share: float = 0.5) -> float:
    """The error of a correction to a result of this size: a share of it, which rises to all of a large one."""
    size = abs(correction)
    return size * float(np.clip(size / (_WHOLLY_IN_DOUBT * (abs(scale) or 1.0)), least_share, 1.0))


def extrapolate_two_terms(levels: Sequence[float], results: Sequence[float], scale: float | None = None) -> Limit:
    """The same by result = limit + a h + b h^2, which is the law round a circle.

    Slip lines that cross the sectors add strength at first order, and the facets of the wall take some away at second.
    The error is the doubt of the correction, or half or all of the difference from a plain second-order law.
    """
    h, f = 1 / np.array(levels[-3:], float), np.array(results[-3:], float)
    value, at_second_order = _two_terms(h, f), _richardson(h, f, 2)
    # Results that rise and then level off need not fall as the terms foretell: the first mesh may follow no law.
    foretells_a_fall = f[1] > f[0] and value < at_second_order
    other_law = abs(value - at_second_order) * (1 if foretells_a_fall else 0.5)
    # Changes that do not shrink show no convergence, so all of the correction is in doubt.
    first_change, second_change = np.abs(np.diff(f))
    least_share = 1.0 if second_change >= first_change else 0.5
    return Limit(value, max(doubt_of(value - f[-1], scale or f[-1], least_share), other_law))


def _observed_order(h: Floats, f: Floats) -> float:
    """The power of h that fits three results; the fastest that is trusted, if they do not move one way."""
    first_change, second_change = np.diff(f)
    if first_change * second_change <= 0:
        return _TRUSTED_ORDERS[1]
    orders = np.linspace(_SLOWEST_ORDER, _TRUSTED_ORDERS[1], 301)
    ratios = (h[0] ** orders - h[1] ** orders) / (h[1] ** orders - h[2] ** orders)
    return float(np.interp(first_change / second_change, ratios, orders))


def _richardson(h: Floats, f: Floats, order: float) -> float:
    return float(f[2] + (f[2] - f[1]) / ((h[1] / h[2]) ** order - 1))


def _two_terms(h: Floats, f: Floats) -> float:
    return float(f[-1] + np.polyfit(h / h[0], f - f[-1], 2)[-1])
