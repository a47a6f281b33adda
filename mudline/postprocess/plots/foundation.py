"""Plots of a foundation: load against displacement, the meshes, and the soil's reactions on wall and base."""

import numpy as np
from matplotlib.figure import Figure

from mudline.analyses.result import Columns, Result

_FRONT, _BACK, _GREY = "#1f5f8b", "#b23b2e", "#55606b"


def figures(result: Result) -> dict[str, Figure]:
    tables, drawn = result._tables, {}
    if len(tables.get("load_steps", {}).get("step", ())) > 1:
        drawn["load_displacement"] = _load_displacement(result)
    if len(result.get("meshes", ())) > 1:
        drawn["meshes"] = _meshes(result)
    for name, foundation in result.get("foundations", {}).items():
        if f"wall_{name}" in tables:
            drawn[f"wall_{name}"] = _wall(tables[f"wall_{name}"], foundation)
        if base := {part: tables[f"{part}_{name}"] for part in ("tip", "lid") if f"{part}_{name}" in tables}:
            drawn[f"base_{name}"] = _base(base)
    for figure in drawn.values():
        for axes in figure.axes:
            axes.grid(alpha=0.3)
    return drawn


def _load_displacement(result: Result) -> Figure:
    table = result._tables["load_steps"]
    scaled = table["load_factor (-)"].any()
    factor = table["load_factor (-)" if scaled else "constant_load_factor (-)"]
    start = int(np.flatnonzero(factor)[0]) - 1 if factor.any() else 0
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    columns = {h: c for h, c in table.items() if " at " in h and h.endswith(("(m)", "(rad)"))}
    largest = [max((h for h in columns if h[0] == letter), key=lambda h: np.ptp(columns[h][start:])) for letter in "ur"]
    headings = [heading for heading in largest if np.ptp(columns[heading][start:]) > 1e-12] or largest[:1]
    for axes, heading in zip(figure.subplots(1, len(headings), sharey=True, squeeze=False)[0], headings, strict=True):
        mesh = f", {result['curve_unknowns']:,} unknowns" if "curve_unknowns" in result else ""
        axes.plot(
            columns[heading][start:].round(12),
            factor[start:],
            "o-",
            color=_FRONT,
            markersize=3,
            label=f"load path{mesh}",
        )
        if result["type"] == "capacity" and "load_factor" in result:
            best, error = result["load_factor"], result["error_estimate"] or 0
            axes.axhline(best, color=_BACK, linestyle="--", label=f"capacity, {best:.4g}")
            axes.axhspan(best * (1 - error), best * (1 + error), color=_BACK, alpha=0.15, linewidth=0)
        axes.set(xlabel=heading)
    figure.axes[0].set(ylabel="load factor" if scaled else "share of the constant loads", ylim=0)
    figure.axes[0].legend(fontsize=9)
    return figure


def _meshes(result: Result) -> Figure:
    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    axes = figure.subplots()
    unknowns, factors = result._tables["meshes"].values()
    axes.semilogx(unknowns, factors, "o-", color=_FRONT, label="each mesh")
    axes.set_xticks(unknowns, [f"{count:,}" for count in unknowns])
    axes.minorticks_off()
    if "load_factor" in result:
        best, error = result["load_factor"], result["error_estimate"] or 0
        axes.axhline(best, color=_BACK, linestyle="--", label=f"best estimate, {best:.4g} ± {100 * error:.1f}%")
        axes.axhspan(best * (1 - error), best * (1 + error), color=_BACK, alpha=0.15, linewidth=0)
    axes.set(xlabel="unknowns", ylabel="load factor at collapse")
    axes.legend(fontsize=9)
    return figure


def _wall(table: Columns, foundation: dict) -> Figure:
    figure = Figure(figsize=(12, 5.6), layout="constrained")
    reaction, pressure, friction, gap = panels = figure.subplots(1, 4, sharey=True)
    depth = table["depth (m)"]
    for side, style in (("outside", "-"), ("inside", "--")):
        if f"gap_{side} (m)" not in table:
            continue
        reaction.plot(table[f"horizontal_reaction_{side} (kN/m)"], depth, style, color=_GREY, label=side)
        gap.plot(table[f"gap_{side} (m)"], depth, style, color=_GREY, label=side)
        for where, colour in (("front", _FRONT), ("back", _BACK)):
            for axes, kind in ((pressure, "pressure"), (friction, "friction")):
                axes.plot(table[f"{kind}_{side}_{where} (kPa)"], depth, style, color=colour, label=f"{side}, {where}")
    labels = ("horizontal reaction (kN/m)", "pressure (kPa)", "upward friction on the wall (kPa)", "widest gap (m)")
    bottom = depth[-1] + table["height (m)"][-1] / 2
    for axes, label in zip(panels, labels, strict=True):
        # The stress at the tip's very edge is singular, and would set the scale.
        clear = np.concatenate([np.asarray(line.get_xdata())[depth < 0.98 * bottom] for line in axes.lines] + [[0.0]])
        margin = 0.15 * np.ptp(clear) + 1e-6
        axes.set(xlabel=label, xlim=(clear.min() - margin, clear.max() + margin))
        if 0 < foundation.get("rotation_depth", -1) < bottom:
            axes.axhline(
                foundation["rotation_depth"],
                color="k",
                linestyle=":",
                linewidth=1,
                label="rotation centre" if axes is reaction else None,
            )
    reaction.set(ylabel="depth (m)", ylim=(bottom, 0))
    for axes in (reaction, pressure):
        axes.legend(fontsize=8)
    return figure


def _base(tables: dict[str, Columns]) -> Figure:
    figure = Figure(figsize=(5.4 * len(tables), 4.2), layout="constrained")
    for axes, (part, table) in zip(figure.subplots(1, len(tables), squeeze=False)[0], tables.items(), strict=True):
        across = next(iter(table.values()))
        axes.plot(across, table["pressure (kPa)"], color=_FRONT, label="pressure")
        axes.plot(across, table["shear (kPa)"], color=_BACK, label="forward shear on the soil")
        axes.set(ylabel="kPa", title=f"under the {part}")
        axes.set_xlabel("angle from the front (deg)" if part == "tip" else "distance forward of the axis (m)")
        axes.legend(fontsize=9)
    return figure
