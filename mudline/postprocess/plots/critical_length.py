"""Plots of a critical length: head deflection against embedment, and the deflected shape."""

from matplotlib.figure import Figure

from mudline.analyses.result import Result

_LINE = "#1f5f8b"
_MARKS = {
    "length_study": ("length study", "#b23b2e", "-"),
    "ali_kadim": ("Ali and Kadim", "#c98a2c", "--"),
    "reese": ("Reese", "#3d8b5f", "-."),
    "first_zero": ("first zero", "#55606b", ":"),
}


def figures(result: Result) -> dict[str, Figure]:
    drawn = {}
    for name, table in result._tables.items():
        length, deflection = table.values()
        if not len(length):
            continue
        drawn[name] = Figure(figsize=(6.4, 4.8), layout="constrained")
        axes = drawn[name].subplots()
        if name == "length_study":
            axes.plot(length, 1e3 * deflection, "o-", color=_LINE, markersize=3, label="finite elements")
            axes.set(xlabel="embedment (m)", ylabel="head deflection (mm)")
            axes.set_title(f"{result['foundation']}: head deflection against embedment")
            # A pile near collapse would flatten the part of the curve that matters.
            axes.set_ylim(0, 1e3 * min(1.1 * deflection.max(), 2.5 * deflection.min()))
        else:
            axes.plot(1e3 * deflection, length, color=_LINE, label="finite elements")
            axes.set(xlabel="deflection (mm)", ylabel="depth (m)", ylim=(length.max(), length.min()))
            axes.set_title(f"{result['foundation']}: deflected shape")
        mark = axes.axvline if name == "length_study" else axes.axhline
        for key, (label, colour, style) in _MARKS.items():
            if result[key] is not None:
                mark(result[key], color=colour, linestyle=style, linewidth=1.2, label=f"{label}, {result[key]:.3g} m")
        axes.grid(alpha=0.3)
        axes.legend(fontsize=9)
    return drawn
