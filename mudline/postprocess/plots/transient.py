"""Plots of a time history: movement and fender force, energy, and the piles' envelopes."""

import numpy as np
from matplotlib.figure import Figure

from mudline.analyses.result import Result


def figures(result: Result) -> dict[str, Figure]:
    if not result.get("steps"):
        return {}
    drawn = {"history": _history(result), "energy": _energy(result)}
    if piles := {name: result._tables[f"envelope_{name}"] for name in result["foundations"]}:
        drawn["envelopes"] = Figure(figsize=(9, 5), layout="constrained")
        for axes, heading in zip(
            drawn["envelopes"].subplots(1, 2, sharey=True), ("deflection (m)", "moment (kN m)"), strict=True
        ):
            for name, table in piles.items():
                axes.plot(table[heading], table["depth (m)"], label=f" {name}")
            axes.set(xlabel=f"greatest {heading}", xlim=0)
        drawn["envelopes"].axes[0].set(ylabel="depth (m)")
        drawn["envelopes"].axes[0].invert_yaxis()
    for figure in drawn.values():
        for axes in figure.axes:
            axes.grid(alpha=0.3)
            axes.legend(fontsize=9)
    return drawn


def _history(result: Result) -> Figure:
    table, vessels = result.table("history"), result["vessels"]
    figure = Figure(figsize=(8, 6.4 if vessels else 4.2), layout="constrained")
    panels = figure.subplots(1 + bool(vessels), sharex=True, squeeze=False)[:, 0]
    points = result["points"]
    for name in sorted(points, key=lambda name: np.linalg.norm(points[name]["peak_displacement"][:3]))[-1:]:
        for direction in ("ux", "uy", "uz"):
            panels[0].plot(table["time (s)"], table[f"{direction} at {name} (m)"], label=f"{direction} at {name}")
    panels[0].set(ylabel="displacement (m)")
    for name in vessels:
        panels[1].plot(table["time (s)"], table[f"force on {name} (kN)"], label=f" {name}")
        panels[1].set(ylabel="fender force (kN)")
    panels[-1].set(xlabel="time (s)")
    return figure


def _energy(result: Result) -> Figure:
    table = result.table("energy")
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for heading in table.columns[1:]:
        axes.plot(
            table["time (s)"],
            table[heading],
            "k:" if "imbalance" in heading else "-",
            label=heading.removesuffix(" (kJ)"),
        )
    axes.set(xlabel="time (s)", ylabel="energy (kJ)")
    return figure
