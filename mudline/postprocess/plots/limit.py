"""Plots of a limit analysis: reactions, mechanism, and capacity against load depth or skirt length."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.analyses.result import Result
from mudline.postprocess.layout import number

_SOIL, _WALL, _FAILING, _LINE = "#f1ead9", "#55606b", "#e2a85c", "#1f5f8b"


def figures(result: Result) -> dict[str, Figure]:
    drawers = {"reactions": _reactions, "load_depth": _load_depth, "skirt_length": _skirt_length}
    wanted = {name: draw for name, draw in drawers.items() if name in result._tables}
    if result.get("governs") == "vertical" and result["method"] == "wu_cylinder":
        del wanted["reactions"]
    if "wedge_depth" in result:
        wanted["mechanism"] = _mechanism
    drawn = {}
    for name, draw in wanted.items():
        drawn[name] = Figure(figsize=(6.4, 5.6), layout="constrained")
        axes = drawn[name].subplots()
        axes.set_title(f"{result['foundation']} by {result['method']}: {draw(axes, result)}", fontsize=11)
        drawn[name].legend(loc="outside lower center", ncols=3, fontsize=9, facecolor=_SOIL)
    return drawn


def _reactions(axes: Axes, result: Result) -> str:
    depth, reaction = result._tables["reactions"].values()
    label = "reaction (its mean in the wedge)" if "wedge_depth" in result else "reaction"
    axes.fill_betweenx(depth, reaction, color=_LINE, alpha=0.15, linewidth=0)
    axes.plot(reaction, depth, color=_LINE, label=label)
    axes.axvline(0, color=_WALL)
    centre = result["rotation_depth"]
    if centre is not None and 0 <= centre <= result["length"]:
        axes.axhline(centre, color=_WALL, linestyle=":", label=f"centre of rotation, {centre:.3g} m")
    axes.set(
        xlabel="soil reaction on the wall, positive along the load (kN/m)",
        ylabel="depth (m)",
        ylim=(result["length"], 0),
    )
    axes.grid(alpha=0.3)
    return "reactions at failure"


def _load_depth(axes: Axes, result: Result) -> str:
    depth, capacity = result._tables["load_depth"].values()
    best = result["best_capacity"], result["best_load_depth"]
    axes.plot(capacity, depth, color=_LINE, label="free to turn")
    axes.plot(*best, "o", color=_FAILING, label=f"best: {number(best[0])} kN at {best[1]:.3g} m")
    axes.set(xlabel="horizontal capacity (kN)", ylabel="depth of the load (m)", ylim=(result["length"], 0))
    axes.set_xlim(left=0)
    axes.grid(alpha=0.3)
    return "capacity against load depth"


def _skirt_length(axes: Axes, result: Result) -> str:
    axes.plot(*result._tables["skirt_length"].values(), color=_LINE, label="same diameter and soil")
    axes.plot(result["length"], result["vertical_capacity"], "o", color=_FAILING, label="this case")
    axes.set(xlabel="skirt length (m)", ylabel="vertical capacity (kN)")
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    return "capacity against skirt length"


def _mechanism(axes: Axes, result: Result) -> str:
    radius, length, centre = result["diameter"] / 2, result["length"], result["rotation_depth"]
    depth, outer = result["wedge_depth"], result["wedge_radius"]
    hinged = result["dissipation"]["tip"] == 0 and result["hinges"] > 0
    moving = centre if hinged else length
    # The wedge lies ahead of the wall's top, which a deep load drives backwards.
    ahead = -np.sign(result._tables["reactions"]["soil_reaction (kN/m)"][0]) or 1.0
    axes.set_facecolor(_SOIL)
    for side in (ahead,) if result["gap"] else (ahead, -ahead):
        label = f"wedge, {depth:.3g} m deep" if side == ahead else None
        axes.fill(side * np.array([radius, outer, radius]), [0, 0, depth], color=_FAILING, label=label)
    if result["gap"]:
        axes.plot([-1.06 * ahead * radius] * 2, [0, depth], color="white", linewidth=4, label="gap")
    if moving > 1.001 * depth:
        axes.fill_betweenx(
            [depth, moving], -2 * radius, 2 * radius, color=_LINE, alpha=0.2, linewidth=0, label="flow round the wall"
        )
    axes.fill_betweenx([0, length], -radius, radius, facecolor="#d5d9dd", edgecolor=_WALL)
    if not hinged:
        x = np.linspace(-radius, radius, 61)
        arm = None if centre is None else length - centre
        sag = 0 * x if arm is None else np.copysign(np.sqrt(arm**2 + radius**2 - x**2), arm) - arm
        axes.plot(x, length + sag, color="#b23b2e", linewidth=2, label="slip at the tip")
    bottom = length + 2 * radius
    if centre is not None:
        label = f"{'hinge' if hinged else 'centre of rotation'}, depth {centre:.3g} m"
        axes.plot(0, centre, "o", color="black", label=label)

    z = np.linspace(0, moving, 9)
    speed = np.ones_like(z) if centre is None else np.sign(centre) * (centre - z)
    speed = ahead * radius * speed / np.abs(speed).max()
    axes.quiver(0 * z, z, speed, 0 * z, angles="xy", scale_units="xy", scale=1.1, width=0.004, color=_WALL)
    reach = max(1.1 * outer, 3 * radius, 0.6 * bottom)
    axes.axhspan(-0.04 * bottom, 0, color="white", zorder=0)
    axes.set(xlim=(-reach, reach), ylim=(bottom, -0.04 * bottom), aspect="equal")
    axes.set(xlabel="distance along the load (m)", ylabel="depth (m)")
    return "the least mechanism"
