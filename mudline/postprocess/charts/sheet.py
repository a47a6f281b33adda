"""A chart laid out as strokes, fills and words in pixels from the top left, for the SVG and the PNG alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.postprocess.charts.chart import BLACK, GREY, Area, Chart, Line, Mark, Note, Panel, Rule, box, limits

FONT = 11
_LETTER = 0.62 * FONT
_DASHES = {"-": (), "--": (7, 4), ":": (2, 3), "-.": (8, 3, 2, 3)}
_MOST_POINTS = 4000


@dataclass(frozen=True)
class Stroke:
    points: Floats
    colour: str
    width: float = 1.0
    dashes: tuple[int, ...] = ()


@dataclass(frozen=True)
class Fill:
    """`polygons` is (polygons, corners, 2)."""

    polygons: Floats
    colour: str
    opacity: float = 1.0
    edge: str | None = None


@dataclass(frozen=True)
class Words:
    """Centred in height on `y`. `upright` words read from bottom to top."""

    x: float
    y: float
    text: str
    anchor: str = "middle"
    colour: str = BLACK
    size: int = FONT
    upright: bool = False


Shape = Stroke | Fill | Words


@dataclass(frozen=True)
class Window:
    """Shapes that are cut off at its edges, and placed from its own top left."""

    left: int
    top: int
    width: int
    height: int
    shapes: list[Shape]


@dataclass
class Sheet:
    width: int
    height: int
    shapes: list[Shape | Window] = field(default_factory=list)


def lay_out(chart: Chart) -> Sheet:
    (width, height), count = chart.size, len(chart.panels)
    sheet, top = Sheet(width, height), 28 if chart.title else 0
    if chart.title:
        sheet.shapes.append(Words(width / 2, 14, _cut(chart.title, width / 1.15), size=FONT + 2))
    # Side by side, only the first panel needs room for the title of a shared axis.
    margins = [20 * bool(chart.stacked or panel.ylabel) for panel in chart.panels]
    left = 0.0
    for index, panel in enumerate(chart.panels):
        if chart.stacked:
            share = (height - top) / count
            sheet.shapes += _panel(panel, 0, top + index * share, width, share)
        else:
            share = (width - sum(margins)) / count + margins[index]
            sheet.shapes += _panel(panel, left, top, share, height - top)
            left += share
    # A panel that is to scale may not need all its height.
    sheet.height = max(
        (shape.top + shape.height + 42 for shape in sheet.shapes if isinstance(shape, Window)), default=0
    )
    _add_legend(sheet, chart)
    return sheet


def _cut(text: str, room: float) -> str:
    letters = int(room / _LETTER)
    return text if len(text) <= letters else f"{text[: letters - 1]}…"


def _ticks(low: float, high: float, most: float) -> dict[float, str]:
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * (1 - 1e-9))
    values = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return {value: f"{value:.10g}".replace("e-0", "e-") for value in values}


def _panel(panel: Panel, left: float, top: float, width: float, height: float) -> list[Shape | Window]:
    (x0, x1), (y0, y1) = limits(panel, "x"), limits(panel, "y")
    above = 22 if panel.title else 8
    high = int(height - above - 42)
    widest = max(map(len, _ticks(y0, y1, high / 42).values()), default=0)
    inset = 20 * bool(panel.ylabel) + _LETTER * max(widest, 3 + panel.to_scale) + 10
    wide, x, y = int(width - inset - 14), int(left + inset), int(top + above)
    if panel.to_scale:
        scale = max((x1 - x0) / wide, (y1 - y0) / high)
        full, wide, high = wide, max(round((x1 - x0) / scale), 1), max(round((y1 - y0) / scale), 1)
        x += (full - wide) // 2
    stretch: Callable = np.log if panel.log_x else np.asarray

    def place(xs: ArrayLike, ys: ArrayLike) -> Floats:
        across = (stretch(np.asarray(xs, float)) - stretch(x0)) / (stretch(x1) - stretch(x0))
        up = (np.asarray(ys, float) - y0) / (y1 - y0)
        return np.stack([wide * across, high * (up if panel.downward else 1 - up)], axis=-1)

    longest = max(map(len, _ticks(x0, x1, 6).values()), default=0)
    xticks = panel.xticks or _ticks(x0, x1, wide / max(_LETTER * longest + 12, 36))
    grid: list[Shape] = []
    outside: list[Shape] = []
    for value, label in xticks.items():
        at = place(value, y0)[0]
        grid.append(Stroke(np.array([[at, 0], [at, high]]), "#e4e7ea"))
        outside += [Stroke(np.array([[x + at, y + high], [x + at, y + high + 4]]), GREY)]
        outside += [Words(x + at, y + high + 13, label)]
    for value, label in _ticks(y0, y1, high / 42).items():
        at = place(x0, value)[1]
        grid.append(Stroke(np.array([[0, at], [wide, at]]), "#e4e7ea"))
        outside += [Stroke(np.array([[x - 4, y + at], [x, y + at]]), GREY), Words(x - 7, y + at, label, "end")]
    outside += [
        Stroke(np.column_stack(box((x, x + wide), (y, y + high)))[[0, 1, 2, 3, 0]], GREY),
        Words(x + wide / 2, y + high + 30, _cut(panel.xlabel, width)),
        Words(x + wide / 2, y - 11, _cut(panel.title, width)),
        Words(x - inset + 9, y + high / 2, _cut(panel.ylabel, height), upright=True),
    ]
    marks = [shape for mark in panel.marks for shape in _shapes(mark, place, (x0, x1), (y0, y1))]
    return [Window(x, y, wide, high, marks if panel.to_scale else grid + marks), *outside]


def _shapes(mark: Mark, place: Callable, xs: tuple[float, float], ys: tuple[float, float]) -> list[Shape]:
    if isinstance(mark, Note):
        x, y = place(mark.x, mark.y)
        return [Words(x, y, mark.text, mark.anchor, mark.colour)]
    if isinstance(mark, Rule):
        band = (mark.at - mark.spread, mark.at + mark.spread)
        corners = box(band, ys) if mark.axis == "x" else box(xs, band)
        ends = ([mark.at] * 2, ys) if mark.axis == "x" else (xs, [mark.at] * 2)
        line = Stroke(place(*ends), mark.colour, 1.2, _DASHES[mark.style])
        return [Fill(place(*corners)[None], mark.colour, 0.15), line] if mark.spread else [line]
    points = place(mark.x, mark.y)
    if not points.size:
        return []
    if isinstance(mark, Area):
        return [Fill(points.reshape(-1, *points.shape[-2:]), mark.colour, mark.opacity, mark.edge)]
    points = _thinned(points.reshape(-1, 2))
    shapes: list[Shape] = []
    if mark.style and len(points) > 1:
        shapes.append(Stroke(points, mark.colour, mark.width, _DASHES[mark.style]))
    if mark.dots:
        turn = np.arange(12) * np.pi / 6
        shapes.append(Fill(points[:, None] + mark.dots * np.c_[np.cos(turn), np.sin(turn)], mark.colour))
    return shapes


def _thinned(points: Floats) -> Floats:
    """A long record keeps the extremes of each stretch, so that no peak is lost."""
    if len(points) <= _MOST_POINTS:
        return points
    size = math.ceil(4 * len(points) / _MOST_POINTS)
    stretches = np.pad(points, ((0, -len(points) % size), (0, 0)), "edge").reshape(-1, size, 2)
    kept = np.hstack([stretches.argmin(axis=1), stretches.argmax(axis=1)]) + size * np.arange(len(stretches))[:, None]
    return points[np.union1d(np.minimum(kept, len(points) - 1), [0, len(points) - 1])]


def _add_legend(sheet: Sheet, chart: Chart) -> None:
    rows: list[list[tuple[float, str, Line | Area | Rule]]] = []
    used: list[float] = []
    for label, mark in chart.legend.items():
        text = _cut(label, sheet.width - 60)
        room = 40 + _LETTER * len(text)
        if not rows or used[-1] + room > sheet.width - 10:
            rows.append([])
            used.append(0.0)
        rows[-1].append((used[-1], text, mark))
        used[-1] += room
    for row, total in zip(rows, used, strict=True):
        y = sheet.height + 10
        for offset, text, mark in row:
            x = (sheet.width - total) / 2 + offset + 6
            if isinstance(mark, Area):
                swatch = np.column_stack(box((x + 6, x + 22), (y - 5, y + 5)))[None]
                sheet.shapes.append(Fill(swatch, mark.colour, mark.opacity, GREY))
            else:
                dots = mark.dots if isinstance(mark, Line) else 0
                line = Line([x, x + 22], [y, y], colour=mark.colour, style=mark.style)
                for sample in (line, Line(x + 11, y, colour=mark.colour, dots=dots)):
                    sheet.shapes += _shapes(sample, lambda *xy: np.stack(xy, axis=-1), (0, 0), (0, 0))
            sheet.shapes.append(Words(x + 27, y, text, "start"))
        sheet.height += 19
    sheet.height += 3
