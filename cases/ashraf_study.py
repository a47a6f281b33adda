"""Ashraf's studies of suction caissons in two layers of clay, by both methods (script; about half a minute)

Eight diameters against L/D, the first layer's thickness, the ratio of the gradients, and the load's depth with and
without a gap. The thesis states no adhesion, so a rough wall is assumed.
"""

from pathlib import Path

import pandas
from matplotlib.figure import Figure

from mudline import analytic

OUT = Path("results/ashraf_study")
DIAMETERS = (1.83, 2.13, 2.44, 2.74, 3.05, 3.35, 3.66, 3.96)
LOAD_DEPTHS = {"mudline": 0, "2L/3": 2 / 3, "translation": None}


def maine(thickness=5.0, lower_gradient=1.61):
    """The Gulf of Maine clay of the thesis's Table 3.4, in simple shear."""
    boundary = 1.4 + 0.92 * thickness
    return [
        {"bottom": thickness, "su": [1.4, boundary], "effective_unit_weight": 4.2},
        {"bottom": thickness + 50, "su": [boundary, boundary + 50 * lower_gradient], "effective_unit_weight": 7.3},
    ]


def capacities(soil, diameter, slenderness=6, share=None, gap=False, adhesion=1.0, criterion="tresca"):
    """Each method's capacity over D L times the mean su. With no `share` of L for the load's depth, it translates."""
    length = slenderness * diameter
    load = analytic.PlaneLoad(horizontal=1, depth=(share or 0) * length)
    caisson = {"diameter": diameter, "length": length, "loads": load, "translation": share is None}
    simplified = analytic.aubeny(soil, **caisson, adhesion=adhesion, gap=gap)
    bound = analytic.murff_hamilton(soil, **caisson, adhesion=adhesion, gap=gap, criterion=criterion)
    unit = diameter * length * (1.4 + simplified.equivalent_gradient * length / 2)
    return {
        "murff_hamilton": bound.horizontal_capacity / unit,
        "aubeny": simplified.horizontal_capacity / unit,
        "as_published": simplified.as_published / unit,
    }


def by_slenderness(diameter, slenderness, **reading):
    # The thesis thins the first layer for its three smallest caissons, so that they reach the second.
    return capacities(maine(3.0 if slenderness == 2 and diameter < 2.5 else 5.0), diameter, slenderness, **reading)


STUDIES = {
    "slenderness": ("L / D", range(2, 9), by_slenderness),
    "thickness": ("first layer / L", [n / 10 for n in range(2, 9)], lambda d, x: capacities(maine(6 * d * x), d)),
    "gradient": ("k1 / k2", (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 2, 3), lambda d, x: capacities(maine(5, 0.92 / x), d)),
    "load_depth": ("load, no gap", LOAD_DEPTHS, lambda d, x: capacities(maine(), d, share=LOAD_DEPTHS[x])),
    "gap": ("load, with a gap", LOAD_DEPTHS, lambda d, x: capacities(maine(), d, share=LOAD_DEPTHS[x], gap=True)),
}


def plot(table, label):
    figure = Figure(figsize=(12, 6.5), layout="constrained")
    panels = figure.subplots(2, 4, sharex=True, sharey=True)
    for axes, (diameter, rows) in zip(panels.flat, table.groupby("diameter"), strict=True):
        for method, style in (("murff_hamilton", "o-"), ("aubeny", "s--"), ("as_published", "^:")):
            axes.plot(rows[label], rows[method], style, markersize=4, label=method)
        axes.set_title(f"D = {diameter} m")
        axes.grid(alpha=0.3)
    panels[0, 0].legend()
    figure.supxlabel(label)
    figure.supylabel("capacity / (mean su D L)")
    return figure


def spread(table, method):
    above = 100 * (table["murff_hamilton"] / table[method] - 1)
    return f"{above.min():+.1f} to {above.max():+.1f}%"


OUT.mkdir(parents=True, exist_ok=True)
print(f"{'murff_hamilton above':32}{'aubeny':18}as_published")
for name, (label, values, solve) in STUDIES.items():
    table = pandas.DataFrame({"diameter": d, label: x, **solve(d, x)} for d in DIAMETERS for x in values)
    table.to_csv(OUT / f"{name}.csv", index=False)
    plot(table, label).savefig(OUT / f"{name}.png", dpi=110)
    print(f"{name:32}{spread(table, 'aubeny'):18}{spread(table, 'as_published')}")

print("\nAt L/D = 2, where the thesis reports at most +3.6%:")
for adhesion in (0, 1):
    for criterion in ("tresca", "von_mises"):
        table = pandas.DataFrame(by_slenderness(d, 2, adhesion=adhesion, criterion=criterion) for d in DIAMETERS)
        print(f"{f'adhesion {adhesion}, {criterion}':32}{spread(table, 'aubeny'):18}{spread(table, 'as_published')}")
print(f"\nTables and plots are in {OUT}")
