"""Ali and Kadim's Table 2, and how the factor in their critical length grows with load (script; half a minute)

The paper gives neither its pile nor its load. EI is back-calculated from Table 2; the diameter, the free head at the
mudline, the unit weight and eps50 are assumed.
"""

import math
import warnings
from pathlib import Path

import pandas
from matplotlib.figure import Figure

import mudline

OUT = Path("results/ali_kadim_study")
EI, DIAMETER = 2.23e6, 1.0
LOADS = (100, 200, 400, 800, 1600)
# su in kPa: the length from the paper's program, and from its Eq. 9.
TABLE_2 = {24: (15.70, 15.89), 48: (13.80, 13.35), 72: (12.01, 12.08), 96: (11.15, 11.23)}


def study(su, load):
    wall = (DIAMETER - (DIAMETER**4 - 64 * EI / 2.1e8 / math.pi) ** 0.25) / 2
    clay = mudline.Layer(bottom=70, effective_unit_weight=8, su=su, curves="matlock", eps50=0.01)
    found = mudline.Case(
        model=mudline.Model(soil="springs", beam="euler"),
        soil=mudline.Soil(layers=[clay]),
        foundations=[mudline.Foundation(name="P", kind="pile", diameter=DIAMETER, wall=wall, tip=(0, 0, -45))],
        loads=[mudline.Load(at="P.head", force=(load, 0, 0))],
        analyses=[mudline.CriticalLength(name="length")],
    ).run()["length"]
    return {
        "su (kPa)": su,
        "load (kN)": load,
        "deflection / D": found["head_deflection"] / DIAMETER,
        "length_study (m)": found["length_study"],
        **found["fitted_factors"],
    }


# Each heavy load would warn that Eq. 9 is too short, which is what this study is to show.
warnings.simplefilter("ignore", mudline.MudlineWarning)
table = pandas.DataFrame(study(su, load) for su in TABLE_2 for load in LOADS)

published = pandas.DataFrame(TABLE_2, index=["paper's program", "paper's Eq. 9"])
published.loc["Eq. 9 here"] = [mudline.analytic.ali_kadim_length(EI=EI, su=su) for su in TABLE_2]
lengths = table.pivot(index="load (kN)", columns="su (kPa)", values="length_study (m)")
print("Critical length in m, by su in kPa")
print(pandas.concat([published, lengths.rename(lambda load: f"length study, {load} kN")]).round(2).to_string())
print("\nThe factor in place of 0.91, averaged over the four clays as the paper does")
print(table.groupby("load (kN)")[["first_zero", "length_study"]].mean().round(3).to_string())

figure = Figure(figsize=(11, 4.6), layout="constrained")
for axes, against in zip(figure.subplots(1, 2, sharey=True), ("load (kN)", "deflection / D"), strict=True):
    for su, rows in table.groupby("su (kPa)"):
        (line,) = axes.semilogx(rows[against], rows["length_study"], "o-", label=f"su = {su} kPa")
        axes.semilogx(rows[against], rows["first_zero"], "s:", color=line.get_color(), markersize=4)
    axes.axhline(0.91, color="black", linewidth=1, label="published, 0.91")
    axes.set(xlabel=against, ylabel="critical length / (EI / su)^(1/4)")
    axes.grid(alpha=0.3, which="both")
axes.legend(title="solid: length study\ndotted: first zero")
OUT.mkdir(parents=True, exist_ok=True)
table.to_csv(OUT / "factors.csv", index=False)
figure.savefig(OUT / "factors.png", dpi=110)
print(f"\nThe table and its plot are in {OUT}")
