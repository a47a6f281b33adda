"""A chart as SVG, with no ids or styles, so that many can stand in one page."""

import html
import re

from mudline.arrays import Floats
from mudline.postprocess.charts.chart import Chart
from mudline.postprocess.charts.sheet import Fill, Shape, Stroke, Window, lay_out


def plain(text: str) -> str:
    """Without the characters that XML and fonts have no place for."""
    return re.sub("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


def to_svg(chart: Chart) -> str:
    sheet = lay_out(chart)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{sheet.width}" height="{sheet.height}" '
        f'viewBox="0 0 {sheet.width} {sheet.height}" role="img" aria-label="{html.escape(plain(chart.title))}" '
        'font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">'
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(map(_element, sheet.shapes))}</svg>'
    )


def _points(points: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


def _element(shape: Shape | Window) -> str:
    if isinstance(shape, Window):
        inside = "".join(map(_element, shape.shapes))
        return f'<svg x="{shape.left}" y="{shape.top}" width="{shape.width}" height="{shape.height}">{inside}</svg>'
    if isinstance(shape, Stroke):
        dashes = f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"' * bool(shape.dashes)
        pen = f'stroke="{shape.colour}" stroke-width="{shape.width:.3g}"{dashes}'
        return f'<path d="M{_points(shape.points)}" fill="none" {pen}/>'
    if isinstance(shape, Fill):
        path = "".join(f"M{_points(polygon)}z" for polygon in shape.polygons)
        edge = f' stroke="{shape.edge}" stroke-width="0.5"' * bool(shape.edge)
        return f'<path d="{path}" fill="{shape.colour}" fill-opacity="{shape.opacity}"{edge}/>'
    if not shape.text:
        return ""
    turn = f' transform="rotate(-90 {shape.x:.1f} {shape.y:.1f})"' * shape.upright
    return (
        f'<text x="{shape.x:.1f}" y="{shape.y:.1f}" dy="0.35em" text-anchor="{shape.anchor}" font-size="{shape.size}" '
        f'fill="{shape.colour}"{turn}>{html.escape(plain(shape.text))}</text>'
    )
