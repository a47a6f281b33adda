"""A chart as PNG."""

import io
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from mudline.arrays import Floats
from mudline.postprocess.charts.chart import Chart
from mudline.postprocess.charts.sheet import Fill, Shape, Stroke, Window, Words, lay_out
from mudline.postprocess.charts.svg import plain

SHARPNESS = 1.5
"""Pixels of the file to one of the chart."""

# Pillow does not smooth lines, so they are drawn twice as large and then reduced.
_SCALE = 3


def to_image(chart: Chart) -> Image.Image:
    sheet = lay_out(chart)
    return _painted(sheet.width, sheet.height, sheet.shapes).reduce(round(_SCALE / SHARPNESS))


def to_png(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return file.getvalue()


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """matplotlib's, which has Greek and Cyrillic, found without importing it."""
    spec = find_spec("matplotlib")
    file = Path(spec.origin if spec and spec.origin else "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    if file.is_file():
        return ImageFont.truetype(str(file), size, layout_engine=ImageFont.Layout.BASIC)
    return ImageFont.load_default(size)


def _painted(width: int, height: int, shapes: list[Shape] | list[Shape | Window]) -> Image.Image:
    image = Image.new("RGB", (_SCALE * width, _SCALE * height), "white")
    pen = ImageDraw.Draw(image, "RGBA")
    for shape in shapes:
        if isinstance(shape, Window):
            image.paste(_painted(shape.width, shape.height, shape.shapes), (_SCALE * shape.left, _SCALE * shape.top))
        elif isinstance(shape, Stroke):
            for piece in _dashed(shape):
                pen.line(_pixels(piece), shape.colour, round(_SCALE * shape.width))
        elif isinstance(shape, Fill):
            colour = (*ImageColor.getrgb(shape.colour), round(255 * shape.opacity))
            for polygon in shape.polygons:
                pen.polygon(_pixels(polygon), colour, shape.edge)
        elif shape.text:
            _write(image, pen, shape)
    return image


def _pixels(points: Floats) -> list[float]:
    return np.clip(_SCALE * points, -1e6, 1e6).ravel().tolist()


def _dashed(stroke: Stroke) -> list[Floats]:
    along = np.append(0, np.cumsum(np.hypot(*np.diff(stroke.points, axis=0).T)))
    if not stroke.dashes or along[-1] > 2e4:
        return [stroke.points]
    cuts = np.append(0, np.cumsum(np.tile(stroke.dashes, int(along[-1] / sum(stroke.dashes)) + 1)))
    pieces = []
    for start, end in list(pairwise(cuts))[::2]:
        at = [start, *along[(along > start) & (along < end)], end]
        pieces.append(np.column_stack([np.interp(at, along, column) for column in stroke.points.T]))
    return pieces


def _write(image: Image.Image, pen: ImageDraw.ImageDraw, words: Words) -> None:
    font, text, x, y = _font(_SCALE * words.size), plain(words.text), _SCALE * words.x, _SCALE * words.y
    if not words.upright:
        pen.text((x, y), text, words.colour, font, {"start": "lm", "middle": "mm", "end": "rm"}[words.anchor])
        return
    length, depth = int(font.getlength(text)) + 4, 2 * _SCALE * words.size
    mask = Image.new("L", (length, depth))
    ImageDraw.Draw(mask).text((length / 2, depth / 2), text, 255, font, "mm")
    image.paste(words.colour, (int(x - depth / 2), int(y - length / 2)), mask.transpose(Image.Transpose.ROTATE_90))
