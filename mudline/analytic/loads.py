"""Loads on one foundation, in one vertical plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mudline.analytic.arguments import check_finite
from mudline.errors import InputError


@dataclass(frozen=True, kw_only=True)
class PlaneLoad:
    """A load on the axis at `depth`, which is negative above the mudline.

    `downward` is positive in compression. A positive `moment` tips the head towards a positive `horizontal`.
    A `constant` load is not multiplied by the load factor.
    """

    horizontal: float = 0.0
    downward: float = 0.0
    moment: float = 0.0
    depth: float = 0.0
    constant: bool = False

    def __post_init__(self) -> None:
        check_finite(horizontal=self.horizontal, downward=self.downward, moment=self.moment, depth=self.depth)


class Overloaded(ValueError):
    """The constant loads alone exceed the capacity, so that there is no load factor."""


class Resultant(NamedTuple):
    """Loads summed at the mudline."""

    horizontal: float = 0.0
    moment: float = 0.0
    downward: float = 0.0

    @property
    def lateral(self) -> bool:
        return bool(self.horizontal or self.moment)

    def plus(self, factor: float, other: "Resultant") -> "Resultant":
        return Resultant(*(mine + factor * theirs for mine, theirs in zip(self, other, strict=True)))


def listed(loads: PlaneLoad | Sequence[PlaneLoad], length: float) -> list[PlaneLoad]:
    found = list(loads) if isinstance(loads, Sequence) else [loads]
    for load in found:
        if not isinstance(load, PlaneLoad):
            raise InputError("loads", f"must be a PlaneLoad or a list of them, not {load!r}")
        if load.depth > length * (1 + 1e-9):
            raise InputError("loads", f"depth = {load.depth:g} m is below the tip, at {length:g} m")
    return found


def resultants(loads: Sequence[PlaneLoad], translation: bool = False) -> tuple[Resultant, Resultant]:
    """The scaled loads and the constant ones. In `translation` a support takes every moment."""
    totals = [Resultant(), Resultant()]
    for load in loads:
        moment = 0.0 if translation else load.moment - load.horizontal * load.depth
        totals[bool(load.constant)] = totals[bool(load.constant)].plus(
            1, Resultant(load.horizontal, moment, load.downward)
        )
    return totals[0], totals[1]
