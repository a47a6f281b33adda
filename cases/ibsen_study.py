"""Ibsen's bearing factors, bucket ratios and reduced friction angles on sand (script; seconds)

The paper gives its load tests only as figures, so the curves are drawn without them.
"""

import warnings
from pathlib import Path

import numpy as np
import pandas
from matplotlib.figure import Figure

from mudline import MudlineWarning, analytic

OUT = Path("results/ibsen_study")
FITS = [(shape, base) for shape in ("circle", "strip") for base in ("rough", "smooth")]


def tabulate(label, values, curves):
    return pandas.DataFrame(
        {name: [curve(x) for x in values] for name, curve in curves.items()}, pandas.Index(values, name=label)
    )


def fits(factor):
    def curve(shape, base):
        return lambda phi: getattr(analytic.bearing_factors(phi, shape=shape, rough=base == "rough"), factor)

    return {f"Eq. 7, {base} {shape}": curve(shape, base) for shape, base in FITS}


def triaxial(percent):
    return analytic.triaxial_friction_angle(relative_density=percent / 100, uniformity=3)


def reduced(percent):
    """The paper's example: sand that dilates above a characteristic angle of 30 degrees."""
    return analytic.reduced_friction_angle(triaxial(percent), triaxial(percent) - 30)


def aalborg(percent):
    return analytic.aalborg_reduced_angle(relative_density_percent=percent)


def model_footing(percent):
    return analytic.footing_capacity(diameter=1, effective_unit_weight=1, phi=aalborg(percent))


# Eq. 4, 6 and 10 warn that they hold only for the model tests, which are the subject here.
warnings.simplefilter("ignore", MudlineWarning)
angles, ratios, densities = np.arange(20, 49), np.linspace(0, 1, 11), np.arange(10, 101, 10)
buckets = {f"Eq. 5, {phi} degrees": lambda x, phi=phi: analytic.bucket_ratio(x, phi=phi) for phi in (40, 42, 44)}
slopes = {
    base: lambda phi, base=base: analytic.bucket_ratio(1, phi=phi, rough=base == "rough") - 1
    for base in ("rough", "smooth")
}
tables = {
    "Nq": tabulate("phi (degrees)", angles, {"Eq. 1": analytic.prandtl_nq, **fits("nq")}),
    "N-gamma": tabulate(
        "phi (degrees)", angles, {"Eq. 2": analytic.hansen_n_gamma, "Eq. 3": analytic.danish_n_gamma, **fits("n_gamma")}
    ),
    "slope of Eq. 5": tabulate("phi (degrees)", angles, slopes),
    "bucket over footing": tabulate(
        "skirt / D", ratios, {"Eq. 4": analytic.byrne_houlsby_ratio, "Eq. 6": analytic.ibsen_ratio, **buckets}
    ),
    "angle in degrees": tabulate(
        "relative density (%)", densities, {"Eq. 11": triaxial, "Eq. 11 and 9": reduced, "Eq. 10": aalborg}
    ),
    "V0 over weight D^3": tabulate("relative density (%)", densities, {"Eq. 8 and 10": model_footing}),
}

OUT.mkdir(parents=True, exist_ok=True)
figure = Figure(figsize=(13, 8), layout="constrained")
for axes, (name, table) in zip(figure.subplots(2, 3).flat, tables.items(), strict=True):
    axes.plot(table.index, table.to_numpy(), label=list(table) if table.shape[1] > 1 else table.columns[0])
    axes.set(xlabel=table.index.name, ylabel=name, yscale="log" if name.startswith("N") else "linear")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    table.to_csv(OUT / f"{name.replace('.', '').replace('^', '').replace(' ', '_')}.csv")
figure.savefig(OUT / "factors.png", dpi=110)
for name in ("Nq", "N-gamma"):
    print(name, tables[name].loc[[20, 30, 40, 48]].round(2).to_string(), "", sep="\n")
print("Bucket over footing", tables["bucket over footing"].iloc[::5].round(2).to_string(), sep="\n")
print(f"\nTables and plots are in {OUT}")
