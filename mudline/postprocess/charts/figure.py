"""A chart as a matplotlib figure, which needs no display."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.postprocess.charts.chart import Area, Chart, Line, Mark, Note, limits
from mudline.postprocess.charts.svg import plain

_POINTS = 0.75  # to a pixel


def _literal(text: str) -> str:
    """matplotlib reads what stands between dollar signs as mathematics."""
    return plain(text).replace("$", r"\$")


def to_figure(chart: Chart) -> Figure:
    figure = Figure(figsize=(chart.size[0] / 85, chart.size[1] / 85 + 0.4), layout="constrained")
    figure.suptitle(_literal(chart.title), fontsize=11)
    shape = (len(chart.panels), 1) if chart.stacked else (1, len(chart.panels))
    legend = {}
    for axes, panel in zip(figure.subplots(*shape, squeeze=False).flat, chart.panels, strict=True):
        for mark in panel.marks:
            artist = _draw(axes, mark)
            if not isinstance(mark, Note) and mark.label:
                artist.set_label(_literal(mark.label))
                legend[_literal(mark.label)] = artist
        if panel.xticks:
            axes.set_xscale("log" if panel.log_x else "linear")
            axes.set_xticks(list(panel.xticks), list(panel.xticks.values()))
            axes.minorticks_off()
        axes.set(xlabel=_literal(panel.xlabel), ylabel=_literal(panel.ylabel), title=_literal(panel.title))
        axes.set(xlim=limits(panel, "x"), ylim=limits(panel, "y")[:: -1 if panel.downward else 1])
        if panel.to_scale:
            axes.set_aspect("equal")
        else:
            axes.grid(alpha=0.3)
    if legend:
        # With a space, since some releases leave out a label that starts with an underscore.
        labels = [f" {label}" for label in legend]
        figure.legend(legend.values(), labels, loc="outside lower center", ncols=3, fontsize=9)
    return figure


def _draw(axes: Axes, mark: Mark) -> Artist:
    if isinstance(mark, Note):
        side = {"start": "left", "middle": "center", "end": "right"}[mark.anchor]
        return axes.text(mark.x, mark.y, _literal(mark.text), color=mark.colour, ha=side, va="center", fontsize=9)
    if isinstance(mark, Line):
        pen = {"linewidth": _POINTS * mark.width, "markersize": 2 * _POINTS * mark.dots}
        return axes.plot(mark.x, mark.y, mark.style + "o" * bool(mark.dots), color=mark.colour, **pen)[0]  # type: ignore[arg-type]
    if isinstance(mark, Area):
        x, y = np.transpose(mark.x), np.transpose(mark.y)
        return axes.fill(x, y, facecolor=mark.colour, alpha=mark.opacity, edgecolor=mark.edge or "none")[0]
    line, band = (axes.axvline, axes.axvspan) if mark.axis == "x" else (axes.axhline, axes.axhspan)
    if mark.spread:
        band(mark.at - mark.spread, mark.at + mark.spread, color=mark.colour, alpha=0.15, linewidth=0)
    return line(mark.at, color=mark.colour, linestyle=mark.style, linewidth=1)
