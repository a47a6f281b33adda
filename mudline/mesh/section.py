"""The soil round one upright foundation, as quadrilaterals in radius and depth.

A `level` multiplies the number of divisions in every direction while their grading stays the same, so that results
at several levels can be extrapolated.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.mesh.grading import Size, distinct

FACES = ("outside", "inside", "tip", "lid")

# At level 1, an element at distance d from an edge has the size _SIZE x scale x (d / scale)^_POWER. Stress is singular
# at the edges, and this grading brings the collapse load's error near to second order.
_SIZE = 0.75
_POWER = 0.65


@dataclass(frozen=True)
class Shape:
    """`bore` is the inner radius, zero if solid. `reach` is how far from the wall a failure may be expected.

    The grading stops at `bluntness` times the foundation's size from an edge. Beyond the reach, sizes gain
    `far_growth` times the distance.
    """

    radius: float
    bore: float
    embedment: float
    lid: bool
    reach: float = 0.0
    bluntness: float = 1e-4
    far_growth: float = 3.0


@dataclass(frozen=True)
class Section:
    """`points` are (radius, z). `edges` (n, 2) touch the wall, each in one of FACES and beside one of the `quads`."""

    points: Floats
    quads: Ints
    edges: Ints
    edge_faces: Ints
    edge_quads: Ints


def mesh_section(shape: Shape, outer: float, base: float, boundaries: Iterable[float], level: float) -> Section:
    radius, bore, tip = shape.radius, shape.bore, shape.embedment
    scale = float(np.clip(4 * tip, radius / 2, 2 * radius)) if tip else 2 * radius

    def graded(distance: Floats, bluntness: float = shape.bluntness) -> Floats:
        return _SIZE * scale * (np.abs(distance) / scale + bluntness) ** _POWER

    def far(distance: Floats) -> Floats:
        return shape.far_growth * np.maximum(distance - shape.reach, 0)

    def radial(r: Floats) -> Floats:
        nearest = np.minimum(np.abs(r - radius), np.abs(r - bore) if bore else np.inf)
        return graded(nearest) + far(r - radius)

    def vertical(depth: Floats) -> Floats:
        size = graded(depth - tip) + far(depth - tip + shape.reach - min(shape.reach, 3 * radius))
        # The wall meets the mudline at a milder corner than its tip's.
        return np.minimum(size, np.where(depth < tip, 1.5 * graded(depth, max(shape.bluntness, 0.03)), np.inf))

    radii = _lines(distinct([0.0, radius, bore, outer], 0.0), radial, level, [])
    depths = _lines(distinct([0.0, tip, base], 1e-9), vertical, level, list(boundaries))
    return grid_section(shape, radii, depths)


def _lines(stops: list[float], size: Size, level: float, through: list[float]) -> Floats:
    """Grid lines between the stops. The nearest line moves onto each of `through`, which keeps the count."""
    stops = sorted(stops)
    lines = [np.zeros(1)]
    for start, end in pairwise(stops):
        # Samples crowd towards both ends, where the size is least.
        x = start + (end - start) * np.sin(np.pi / 2 * np.sin(np.linspace(0, np.pi / 2, 3001)) ** 2) ** 2
        measure = np.append(0, np.cumsum(np.diff(x) / size((x[1:] + x[:-1]) / 2)))
        # Whole divisions at level 1 keep the levels in proportion; a wall's thin tip may need fewer.
        count = max(round((round(measure[-1]) or measure[-1]) * level), 1)
        inner = sorted(depth for depth in through if start + 1e-4 < depth < end - 1e-4)
        marks = np.interp([start, *inner, end], x, measure)
        counts = np.maximum(np.diff(np.round(marks / measure[-1] * count)), 1).astype(int)
        for low, high, stop, pieces in zip(marks, marks[1:], [*inner, end], counts, strict=False):
            lines.append(np.append(np.interp(np.linspace(low, high, pieces + 1)[1:-1], measure, x), stop))
    return np.concatenate(lines)


def grid_section(shape: Shape, radii: Floats, depths: Floats) -> Section:
    """The grid with the wall cut out of it."""
    index = np.arange(len(radii) * len(depths)).reshape(len(radii), len(depths))
    # Anticlockwise in (r, z), from the lower inner corner.
    corners = np.stack([index[:-1, 1:], index[1:, 1:], index[1:, :-1], index[:-1, :-1]], axis=-1)
    outer, inner = np.searchsorted(radii, [shape.radius, shape.bore])
    tip = int(np.searchsorted(depths, shape.embedment - 1e-9))
    soil = np.ones(corners.shape[:2], bool)
    soil[inner:outer, :tip] = False
    number = np.cumsum(soil).reshape(soil.shape) - 1

    touching: dict[str, tuple[Any, list[int]]] = {"outside": (np.s_[outer, :tip], [0, 3])}
    if inner:
        touching["inside"] = (np.s_[inner - 1, :tip], [1, 2])
    if 0 < tip < len(depths) - 1:
        touching["tip"] = (np.s_[inner:outer, tip], [3, 2])
    if shape.lid and (inner or not tip):
        touching["lid"] = (np.s_[: inner or outer, 0], [3, 2])
    used, quads = np.unique(corners[soil].ravel(), return_inverse=True)
    return Section(
        np.stack(np.meshgrid(radii, 0.0 - depths, indexing="ij"), axis=-1).reshape(-1, 2)[used],
        quads.reshape(-1, 4),
        np.searchsorted(used, np.vstack([corners[cells][:, ends] for cells, ends in touching.values()])),
        np.concatenate([np.full(len(number[cells]), FACES.index(face)) for face, (cells, _) in touching.items()]),
        np.concatenate([number[cells] for cells, _ in touching.values()]),
    )
