"""A foundation: its shape, its segments and its contact with the soil."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mudline.model.bars import Bar, ShearFactor, Tapering
from mudline.model.base import (
    Flag,
    KeyFault,
    Name,
    NonNegative,
    Number,
    Position,
    Positive,
    Size,
    Table,
)
from mudline.model.sections import (
    Section,
    SectionProperties,
    box_properties,
)

SAME_PLACE = 1e-6
"""Points closer than this, in m, are one point."""

_STEPS_IN_A_TAPER = 32
_ONLY_IF_ROUND = ("section", "web_direction", "segments", "end_wall", "yield_strength", "plastic_moment", "row_spacing")


class Segment(Tapering):
    """A stretch of a pile, with the keys that differ from the pile's own. List segments from the head down.

    Args:
        bottom: The depth at which it ends, m.
        diameter, wall: In m. Either may be (top, bottom), for a taper.
        end_diameter, end_wall: The second of such a pair, given by itself.
        section: A `WideFlange` or `GeneralSection`.
        E, density: In kPa and t/m³.
        shear_factor, yield_strength, plastic_moment: As for a `Foundation`.

    Example:
        >>> Segment(bottom=12, wall="40 mm").wall
        0.04
    """

    bottom: Number
    section: Section | None = None
    E: Positive | None = None
    density: NonNegative | None = None
    shear_factor: ShearFactor | None = None
    yield_strength: Positive | None = None
    plastic_moment: Positive | None = None


class Interface(Table):
    """The contact between a wall and continuum soil.

    Args:
        adhesion: The wall's shear strength as a share of the soil's, from 0 for smooth to 1 for rough.
        friction: A Coulomb coefficient, in place of `adhesion`.
        max_shear: A cap on the shear stress, kPa.
        gap: Whether the soil may part from the wall.
        stiffness_factor: Multiplies the contact's penalty stiffness.

    Example:
        >>> Interface(adhesion=0.65, gap=True).gap
        True
    """

    adhesion: Annotated[Number, Field(ge=0, le=1)] = 1.0
    friction: NonNegative | None = None
    max_shear: NonNegative | None = None
    gap: Flag = False
    stiffness_factor: Annotated[Number, Field(ge=0.01, le=100)] = 1.0

    @model_validator(mode="after")
    def _adhesion_or_friction(self) -> Self:
        if self.friction is not None and self.adhesion != 1:
            raise KeyFault("friction", "give either adhesion or friction, not both")
        return self


class Foundation(Bar):
    """A pile, cylinder, caisson or footing. Its points are `NAME.head`, `NAME.mudline` and `NAME.tip`.

    Args:
        name: Unique among the foundations.
        kind: "pile", "cylinder", "caisson" or "footing".
        diameter: The width that the soil sees, m. It and `wall` may be (head, tip), for a taper.
        shape: "circle"; or "rectangle", for a footing or a caisson.
        width, length: A rectangle's sides along x and along y, m, in place of `diameter`. Read from a round
            foundation, `length` is the distance from its head to its tip.
        row_spacing: Makes it one of an endless row along y, with this distance between the axes, m.
        head, tip: Positions (x, y, z) in m, with z up from the mudline. A footing has no tip.
        segments: Stretches with other sections.
        closed_end: Whether a tube's tip is closed.
        p_multiplier: Multiplies the resistance of its p-y curves.
        y_multiplier: Multiplies their deflection.
        rigid: Whether it moves as a rigid body.
        interface: Its contact with continuum soil.
        wall: The tube's thickness, m. Without it the bar is solid.
        section: A `WideFlange` or `GeneralSection`, in place of a round one.
        web_direction: Where that section's web points, as (x, y, z).
        E, poisson, density: Young's modulus in kPa, Poisson's ratio, and t/m³. The defaults are steel's.
        added_mass: The coefficient of the water that moves with it.
        flooded: Whether the water inside moves with it too.
        end_diameter, end_wall: The second of a taper's pair, given by itself.
        shear_factor: The share of the area that carries shear. Without it, the section's own.
        yield_strength: In kPa. It gives a utilisation, and lets plastic hinges form.
        plastic_moment: That of a hinge, kN m, in place of the one that follows from `yield_strength`.
        buckling_length, Cm: For `model.steel_code`: the effective length K L in m, and the moment reduction factor.

    Example:
        >>> Foundation(name="P1", kind="pile", diameter=2, wall=0.04, head=(0, 0, 5), tip=(0, 0, -30)).length
        35.0
    """

    name: Name
    kind: Literal["pile", "cylinder", "caisson", "footing"]
    shape: Literal["circle", "rectangle"] = "circle"
    if TYPE_CHECKING:
        # A rectangle's diameter is None, so that a formula for round foundations cannot take it for one.
        diameter: float = 0.0
        length: float = 0.0
    else:
        diameter: Size | None = None
        length: Size | None = None
    width: Size | None = None
    row_spacing: Size | None = None
    head: Position = (0.0, 0.0, 0.0)
    tip: Position | None = None
    segments: list[Segment] = Field(default_factory=list)
    closed_end: Flag = False
    p_multiplier: Positive = 1.0
    y_multiplier: Positive = 1.0
    rigid: Flag | None = None
    interface: Interface | None = None

    def _check_size(self) -> None:
        sides = {key: self.__dict__[key] for key in ("width", "length")}
        if self.is_rectangle:
            self._check_rectangle(sides)
            return
        if given := [key for key, side in sides.items() if side is not None]:
            raise KeyFault(given[0], 'is a side of shape = "rectangle"; a round foundation has a diameter and a tip')
        if self.diameter is None:
            raise KeyFault("diameter", "is required")

    def _check_rectangle(self, sides: dict[str, float | None]) -> None:
        if self.kind not in ("footing", "caisson"):
            raise KeyFault("shape", f'a {self.kind} is round; a mat is a "footing", or with skirts a "caisson"')
        if self.diameter is not None:
            raise KeyFault("diameter", "a rectangle has a width and a length in its place")
        if missing := [key for key, side in sides.items() if side is None]:
            raise KeyFault(missing[0], "is required for a rectangle")
        if unusable := [key for key in _ONLY_IF_ROUND if getattr(self, key)]:
            raise KeyFault(unusable[0], "is for a round foundation, and not a rectangle")
        if self.wall is not None and 2 * self.wall >= self.breadth:
            raise KeyFault("wall", f"two skirts {self.wall:g} m thick fill a side of {self.breadth:g} m")

    def _properties_of_shape(self) -> SectionProperties:
        return box_properties(*self.sides, self.wall) if self.is_rectangle else super()._properties_of_shape()

    @model_validator(mode="after")
    def _stands_in_the_soil(self) -> Self:
        if self.kind == "footing":
            if self.tip is not None:
                raise KeyFault("tip", 'a footing is a plate on the mudline and has none; a skirted one is a "caisson"')
            if self.is_tapered:
                raise KeyFault("diameter", "a footing is a plate on the mudline, and has no length to taper along")
            return self
        if self.tip is None:
            raise KeyFault("tip", f"is required for a {self.kind}")
        if self.tip[2] > -1e-3:
            raise KeyFault("tip", f"z = {self.tip[2]:g} is not below the mudline; z points up, so a tip has z < 0")
        if self.tip[2] > self.head[2] - 1e-3:
            raise KeyFault("tip", f"z = {self.tip[2]:g} is not below the head, at z = {self.head[2]:g}")
        if self.axis_length > 5000 * self.breadth:
            key = "width" if self.is_rectangle else "diameter"
            raise KeyFault(key, f"{self.breadth:g} m is too slender for a length of {self.axis_length:g} m")
        above = -self.head[2]
        for segment in self.segments:
            if not above < segment.bottom <= -self.tip[2] + SAME_PLACE:
                raise KeyFault(
                    "segments",
                    f"bottom = {segment.bottom:g} must lie below depth {above + 0:g} and not below the tip at "
                    f"{-self.tip[2]:g}; list the segments from the head down, each with the depth of its bottom",
                )
            for depth in (above, segment.bottom):
                self.at_depth(depth, beside=segment.bottom)._check_section()
            has_own_section = segment.diameter or segment.wall or segment.section
            if self.plastic_moment and has_own_section and not segment.plastic_moment:
                raise KeyFault("segments", f"the one down to {segment.bottom:g} m needs a plastic_moment of its own")
            above = segment.bottom
        return self

    @property
    def head_depth(self) -> float:
        return -self.head[2]

    @property
    def tip_depth(self) -> float:
        return -(self.tip or self.head)[2]

    @property
    def axis_length(self) -> float:
        return math.dist(self.head, self.tip or self.head)

    @property
    def is_rectangle(self) -> bool:
        return self.shape == "rectangle"

    @property
    def sides(self) -> tuple[float, float]:
        """Its extent along x and along y, in m."""
        return (self.width, self.length) if self.width else (self.diameter, self.diameter)

    @property
    def breadth(self) -> float:
        """The diameter, or a rectangle's shorter side."""
        return min(self.sides)

    def position_at(self, depth: float) -> tuple[float, float, float]:
        assert self.tip is not None
        share = (depth - self.head_depth) / (self.tip_depth - self.head_depth)
        x, y = (head + share * (tip - head) for head, tip in zip(self.head[:2], self.tip[:2], strict=True))
        return x, y, 0.0 - depth

    def at_depth(self, depth: float, beside: float | None = None) -> Self:
        """This foundation with the section that it has at `depth`, in the segment that holds the depth `beside`."""
        if not (self.is_tapered or self.segments):
            return self
        top = self.head_depth
        whole = self.at_share((depth - top) / (self.tip_depth - top)) if self.tip else self
        for segment in self.segments:
            if (depth if beside is None else beside) <= segment.bottom:
                here = segment.at_share((depth - top) / (segment.bottom - top))
                changes = {key: value for key, value in here if value is not None and key != "bottom"}
                return whole.model_copy(update={"section": None} | changes if segment.wall else changes)
            top = segment.bottom
        return whole

    def section_levels(self) -> list[float]:
        """The depths from head to tip between which the section is constant. A taper is divided into short steps."""
        levels = {self.head_depth, self.tip_depth}
        ends = [self.head_depth, *(segment.bottom for segment in self.segments), self.tip_depth]
        for (top, bottom), part in zip(pairwise(ends), [*self.segments, self], strict=True):
            steps = _STEPS_IN_A_TAPER if self.is_tapered or part.is_tapered else 1
            levels.update(np.linspace(top, bottom, steps + 1).tolist())
        return sorted(levels)


class _Length:
    """`Foundation.length` is a rectangle's key, and programs also read it from a pile, which has no such key."""

    def __get__(self, foundation: Foundation | None, owner: type) -> float:
        if foundation is None:
            raise AttributeError("length")
        return foundation.__dict__["length"] or foundation.axis_length

    def __set__(self, foundation: Foundation, length: float) -> None:
        foundation.__dict__["length"] = length


Foundation.length = _Length()  # type: ignore[assignment]
