"""Plots of failure envelopes."""

import numpy as np
from matplotlib.figure import Figure

from mudline.analyses.result import Result

_LABELS = {"V": "V, downward (kN)", "H": "H (kN)", "M": "M (kN m)"}


def figures(result: Result) -> dict[str, Figure]:
    drawn = {}
    for plane, points in result["planes"].items():
        if not points:
            continue
        drawn[plane] = Figure(figsize=(6.4, 4.4), layout="constrained")
        axes, (first, second) = drawn[plane].subplots(), plane.split("-")
        x, y, error = np.array([(point[first], point[second], point["error_estimate"] or 0) for point in points]).T
        axes.plot(x, y, "o-", color="#1f5f8b", label="best estimate")
        origin = (result["constant_loads"][axis] for axis in (first, second))
        spreads = ((values, (values - start) * error) for values, start in zip((x, y), origin, strict=True))
        band = (np.append(values + spread, (values - spread)[::-1]) for values, spread in spreads)
        axes.fill(*band, color="#1f5f8b", alpha=0.2, linewidth=0, label="error estimate")
        axes.set(xlabel=_LABELS[first], ylabel=_LABELS[second], title=f"{plane} envelope at {result['at']}")
        axes.grid(alpha=0.3)
        axes.legend(fontsize=9)
    return drawn
