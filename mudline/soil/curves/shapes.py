"""What a reaction curve is, and the shapes that several curves share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.errors import InputError

Backbone = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Curve:
    """Resistance against displacement. Built from arrays of depths, it is one curve for each depth.

    `curve(y)` is the resistance, `curve.slope(y)` its derivative, and `curve.ultimate` the resistance that the
    method scales its shape by (pu, tmax or q), infinite for a linear curve.

    `Curve(backbone, ultimate, samples)` makes one from a formula. `backbone(y)` returns the resistance and its slope
    for displacements y >= 0, in m, and `samples` are the displacements that trace it in tables, along the last axis.

    >>> hyperbola = Curve(lambda y: (100 * y / (0.01 + y), 1 / (0.01 + y) ** 2), np.array(100), np.linspace(0, 1, 99))
    >>> float(hyperbola(-0.01))
    -50.0
    """

    _backbone: Backbone
    ultimate: Floats
    _samples: Floats
    _compression_only: bool = False

    def __call__(self, displacement: ArrayLike) -> Floats:
        return self._evaluate(displacement)[0]

    def slope(self, displacement: ArrayLike) -> Floats:
        """The resistance's derivative at a displacement in m."""
        return self._evaluate(displacement)[1]

    def points(self) -> tuple[Floats, Floats]:
        """Displacements and resistances that trace the curve, along the last axis."""
        samples = np.broadcast_to(self._samples, (*np.shape(self.ultimate), self._samples.shape[-1]))
        return samples, np.moveaxis(self(np.moveaxis(samples, -1, 0)), 0, -1)

    def _evaluate(self, displacement: ArrayLike) -> tuple[Floats, Floats]:
        y = np.asarray(displacement, dtype=float)
        resistance, slope = self._backbone(np.abs(y))
        if self._compression_only:
            return resistance * (y > 0), slope * (y >= 0)
        return resistance * np.sign(y), slope


def scaled(curve: Curve, factor: ArrayLike) -> Curve:
    scale = np.asarray(factor, dtype=float)
    if scale.shape in ((), np.shape(curve.ultimate)) and (scale == 1).all():
        return curve

    def backbone(y: Floats) -> tuple[Floats, Floats]:
        resistance, slope = curve._backbone(y)
        return scale * resistance, scale * slope

    return replace(curve, _backbone=backbone, ultimate=scale * curve.ultimate)


def stretched(curve: Curve, factor: Floats) -> Curve:
    """The curve that reaches each resistance at `factor` times the displacement."""
    if (factor == 1).all():
        return curve

    def backbone(y: Floats) -> tuple[Floats, Floats]:
        resistance, slope = curve._backbone(y / factor)
        return resistance, slope / factor

    return replace(curve, _backbone=backbone, _samples=factor[..., None] * curve._samples)


def no_stiffer_than(curve: Curve, stiffness: Floats) -> Curve:
    """The lesser of the curve and a straight line from the origin. Where `stiffness` is infinite, the curve."""
    has_limit = np.isfinite(stiffness)
    limit = np.where(has_limit, stiffness, 0.0)

    def backbone(y: Floats) -> tuple[Floats, Floats]:
        resistance, slope = curve._backbone(y)
        on_line = has_limit & np.where(y > 0, limit * y < resistance, limit < slope)
        return np.where(on_line, limit * y, resistance), np.where(on_line, limit, slope)

    return replace(curve, _backbone=backbone)


def compression_only(curve: Curve) -> Curve:
    return replace(curve, _compression_only=True)


def checked(*, positive: tuple[str, ...] = (), **arguments: ArrayLike) -> list[Floats]:
    """The arguments as arrays of one shape; none may be negative, and those in `positive` not zero either."""
    arrays = [np.asarray(value, dtype=float) for value in arguments.values()]
    for name, array in zip(arguments, arrays, strict=True):
        if not (np.isfinite(array) & (array > 0 if name in positive else array >= 0)).all():
            raise InputError(name, f"must be finite and {'above zero' if name in positive else 'not negative'}")
    return list(np.broadcast_arrays(*arrays))


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """A quotient that is zero where the denominator is, as at the mudline or in soil with no strength."""
    return np.where(denominator > 0, numerator, 0.0) / np.where(denominator > 0, denominator, 1.0)


def polyline(unit: ArrayLike, ultimate: ArrayLike, knots: ArrayLike, shares: Sequence[Floats | float]) -> Curve:
    """Straight lines through the points (knots x unit, shares x ultimate), level after the last.

    Args:
        unit: The displacement that the knots are multiples of, in m. It may be an array, with a value for each depth.
        ultimate: The resistance that the shares are parts of, likewise.
        knots: Rising numbers, from 0.
        shares: One for each knot, from 0. Each may be an array too.

    >>> float(polyline(0.01, 200, knots=[0, 1, 4], shares=[0, 0.5, 1])(0.025))
    150.0
    """
    unit, ultimate = np.broadcast_arrays(np.asarray(unit, dtype=float), np.asarray(ultimate, dtype=float))
    knots = np.asarray(knots, dtype=float)
    widths = knots[1:] - knots[:-1]
    if len(knots) != len(shares) or knots[0] != 0 or not (widths > 0).all():
        raise InputError("knots", "must rise from 0, with one for each share")
    heights = np.empty((*np.broadcast_shapes(ultimate.shape, *map(np.shape, shares)), len(knots)))
    for knot, share in enumerate(shares):
        heights[..., knot] = share
    slopes = np.zeros_like(heights)
    slopes[..., :-1] = (heights[..., 1:] - heights[..., :-1]) / widths
    # Where each depth's row starts in the flattened tables.
    rows = np.arange(0, heights.size, len(knots)).reshape(heights.shape[:-1])
    heights, slopes, slope_unit = heights.ravel(), slopes.ravel(), ratio(ultimate, unit)

    def backbone(y: Floats) -> tuple[Floats, Floats]:
        x = np.minimum(y / unit, knots[-1])
        piece = knots[1:].searchsorted(x, "right")
        entry = rows + piece
        slope = slopes[entry]
        return ultimate * (heights[entry] + slope * (x - knots[piece])), slope_unit * slope

    return Curve(backbone, ultimate, unit[..., None] * np.append(knots, 1.5 * knots[-1]))
