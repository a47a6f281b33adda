"""Plain text for the terminal: what a model is, and what an analysis found."""

import textwrap
from collections.abc import Sequence

import numpy as np

from mudline.analyses.result import Result
from mudline.arrays import DIRECTIONS
from mudline.discretise.model import Discretised
from mudline.discretise.piles import axial_capacity

_FORCES = ("Fx kN", "Fy kN", "Fz kN", "Mx kN m", "My kN m", "Mz kN m")
_MOVEMENTS = ("ux mm", "uy mm", "uz mm", "rx mrad", "ry mrad", "rz mrad")


def _number(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0:.4g}"


def _table(headings: Sequence[str], rows: dict[str, Sequence[float]], noise: float = 0.0) -> list[str]:
    """Values below `noise` times the largest are round-off, and shown as zero."""
    if not rows:
        return []
    values = np.array(list(rows.values()), float)
    values[np.abs(values) < noise * np.abs(values).max()] = 0
    cells = [list(headings), *([name, *map(_number, row)] for name, row in zip(rows, values, strict=True))]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(c.rjust(w) for c, w in zip(row[1:], widths[1:], strict=True)) for row in cells]
    return ["", *(f"  {row[0].ljust(widths[0])}  {line}" for row, line in zip(cells, lines, strict=True))]


def _warnings(warnings: Sequence[str]) -> list[str]:
    lines = [textwrap.fill(w, 110, initial_indent="  warning: ", subsequent_indent=" " * 11) for w in warnings]
    return ["", *lines] if lines else []


def describe_result(name: str, result: Result) -> str:
    status = "converged" if result["status"] == "converged" else "FAILED"
    if "load_factor" in result:
        status += f" at load factor {result['load_factor']:.4g}"
    lines = [
        f"{name} ({result['type']}): {status}; {result['unknowns']:,} unknowns, {result['timings']['total']:.1f} s"
    ]
    if "matrix" in result:
        matrix = np.array(result["matrix"])
        matrix[np.abs(matrix) < 1e-6 * np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal())))] = 0
        headings = [f"per {d} {'m' if d[0] == 'u' else 'rad'}" for d in DIRECTIONS]
        lines += _table(["", *headings], dict(zip(_FORCES, matrix, strict=True)))
    points = result.get("points", {})
    # The short table leaves out the points along each pile; summary.json has them all.
    shown = {n: p for n, p in points.items() if len(points) <= 6 or not n.endswith((".mudline", ".tip"))}
    lines += _table(["point", *_MOVEMENTS], {n: 1e3 * np.array(p["displacement"]) for n, p in shown.items()}, 1e-6)
    lines += _table(["reaction", *_FORCES], {n: p["reaction"] for n, p in points.items() if any(p["reaction"])}, 1e-6)
    piles = result.get("foundations", {})
    keys = ("max_moment", "max_shear", "max_compression", "max_tension")
    headings = ["max moment kN m", "shear kN", "compression kN", "tension kN"]
    rows = {name: [pile[key] for key in (*keys, "max_moment_depth")] for name, pile in piles.items()}
    lines += _table(["pile", *headings, "moment's depth m"], rows, 1e-7)
    lines += _table(
        ["member", *headings], {n: [m[key] for key in keys] for n, m in result.get("members", {}).items()}, 1e-7
    )
    parts = {
        name: [1e3 * float(np.linalg.norm(part)) for part in pile["head_movement"].values()]
        for name, pile in piles.items()
        if "head_movement" in pile
    }
    lines += _table(["head movement", "interface mm", "continuum mm", "free length mm"], parts)
    if "soil" in result:
        lines += ["", f"  {result['soil']['yielded_bricks']:,} of {result['soil']['bricks']:,} bricks have yielded"]
    return "\n".join(lines + _warnings(result["warnings"]))


def describe_model(model: Discretised, unknowns: dict[str, int], warnings: Sequence[str]) -> str:
    case = model.case
    lines = [case.title] if case.title else []
    if model.contacts:
        coupling = f", {case.model.coupling} coupling" if model.soil else ""
        lines.append(f"Soil model: {case.model.soil}{coupling}")
    for stratum in model.profile.strata:
        uses = [stratum.layer.curves if model.contacts else None, stratum.layer.material if model.soil else None]
        name = f"Layer {stratum.index + 1} {stratum.layer.name or ''}".strip()
        lines.append(", ".join([f"  {name}: {stratum.top:g} to {stratum.bottom:g} m", *filter(None, uses)]))
    if model.soil:
        size = " x ".join(f"{length:.4g}" for length in np.ptp(model.soil.mesh.points, axis=0))
        lines.append(f"Soil mesh: {len(model.soil.mesh.cells):,} bricks, {size} m")
    if model.structure:
        lines.append(
            f"Frame: {len(model.structure.ends):,} {case.model.beam} elements, {case.model.geometry} geometry; "
            f"piles {len(case.foundations)}, members {len(case.members)}, rigid bodies {len(model.bodies)}"
        )
    for index, pile in enumerate(case.foundations):
        assert model.contacts
        rake = np.degrees(np.arccos(min((pile.tip_depth - pile.head_depth) / pile.length, 1)))
        line = (
            f"  {pile.name}: diameter {pile.diameter:g} m, tip at depth {pile.tip_depth:g} m, rake {rake:.3g} degrees"
        )
        if capacity := axial_capacity(model.contacts, index):
            line += f"; peak resistance {capacity['shaft']:.0f} kN shaft, {capacity['tip']:.0f} kN tip"
        lines.append(line)
    lines.append(f"Points: {', '.join(model.places) or 'none'}")
    lines.append(f"Loads: {len(case.loads)}; supports: {len(case.supports)}")
    lines += [f"Analysis {a.name}: {a.type}, {unknowns[a.name]:,} unknowns" for a in case.analyses]
    return "\n".join(lines + _warnings(warnings))
