"""What a plot shows, in the units of its axes."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats

BLUE, RED, ORANGE, GREEN, GREY, BLACK = "#1f5f8b", "#b23b2e", "#c98a2c", "#3d8b5f", "#55606b", "#1c2329"
_SERIES = (BLUE, RED, ORANGE, GREEN, "#7a4fa3", GREY, "#2aa1b3", "#c2569b")

Style = Literal["-", "--", ":", "-.", ""]
_STYLES: tuple[Style, ...] = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Line:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = BLUE
    style: Style = "-"
    width: float = 1.8
    dots: float = 0.0
    """The radius of a dot on each point, in pixels."""


@dataclass(frozen=True)
class Area:
    """A polygon; or, with a row of `x` and `y` for each, many."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = BLUE
    opacity: float = 1.0
    edge: str | None = None


@dataclass(frozen=True)
class Rule:
    """A line right across the panel where `axis` has the value `at`, in a band `spread` wide on each side."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    colour: str = GREY
    style: Style = "-"
    spread: float = 0.0


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: str
    colour: str = BLACK
    anchor: Literal["start", "middle", "end"] = "start"


Mark = Line | Area | Rule | Note
Limits = tuple[float | None, float | None]


@dataclass
class Panel:
    """Limits are (least, greatest), and None follows the data. With `downward`, y grows down the page."""

    xlabel: str
    ylabel: str
    marks: list[Mark]
    title: str = ""
    xlim: Limits = (None, None)
    ylim: Limits = (None, None)
    downward: bool = False
    to_scale: bool = False
    log_x: bool = False
    xticks: dict[float, str] = field(default_factory=dict)


@dataclass
class Chart:
    """Panels side by side, or `stacked`, above one legend. `size` is in pixels of a screen."""

    title: str
    panels: list[Panel]
    size: tuple[int, int] = (640, 400)
    stacked: bool = False
    keys: list[Mark] = field(default_factory=list)
    """For the legend alone."""

    @property
    def legend(self) -> dict[str, Line | Area | Rule]:
        marks = [mark for panel in self.panels for mark in panel.marks] + self.keys
        return {mark.label: mark for mark in marks if not isinstance(mark, Note) and mark.label}


def series(index: int, x: ArrayLike, y: ArrayLike, label: str) -> Line:
    """One of several lines that must be told apart."""
    turn, colour = divmod(index, len(_SERIES))
    return Line(x, y, label, _SERIES[colour], _STYLES[turn % len(_STYLES)])


def box(x: tuple[float, float], y: tuple[float, float]) -> tuple[Floats, Floats]:
    return np.array(x)[[0, 1, 1, 0]], np.array(y)[[0, 0, 1, 1]]


def arrow(start: ArrayLike, end: ArrayLike, head: float, colour: str, label: str = "") -> Line:
    """For a panel that is to scale."""
    tail, tip = (complex(*np.asarray(point, float)) for point in (start, end))
    back = head * (tail - tip) / (abs(tail - tip) or 1)
    path = np.array([tail, tip, tip + back * np.exp(0.4j), tip, tip + back * np.exp(-0.4j)])
    return Line(path.real, path.imag, label, colour, width=1.6)


def limits(panel: Panel, axis: Literal["x", "y"]) -> tuple[float, float]:
    found = [np.ravel(getattr(mark, axis)) for mark in panel.marks if isinstance(mark, Line | Area)]
    found += [np.array([-m.spread, m.spread]) + m.at for m in panel.marks if isinstance(m, Rule) and m.axis == axis]
    low, high = panel.xlim if axis == "x" else panel.ylim
    values = np.concatenate([*found, [end for end in (low, high) if end is not None]]).astype(float)
    values = values[np.isfinite(values)]
    least, most = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    if axis == "x" and panel.log_x:
        return least / 1.3, most * 1.3
    # Values that differ only by round-off are drawn as the constant that they are.
    flat = most - least <= 1e-9 * max(abs(least), abs(most)) + 1e-14
    margin = (0.1 * abs(most) if abs(most) > 1e-13 else 1.0) if flat else 0.05 * (most - least)
    low, high = least - margin if low is None else low, most + margin if high is None else high
    return low, high if high > low else low + margin
