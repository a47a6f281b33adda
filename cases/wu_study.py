"""Wu's Yangtze cylinder in typhoon Rammasun: capacity against embedment (script; seconds)

The paper gives no embedment. Its 3842 kN is met at 13.9 m, so its two figures are drawn there.
"""

from pathlib import Path

import numpy as np
import pandas
from matplotlib.figure import Figure

from mudline import analytic

OUT = Path("results/wu_study")
# The paper's Table 1, whose last two layers are alike.
CLAY = [
    {"bottom": 5.5, "effective_unit_weight": 6.0, "su": 10.7},
    {"bottom": 9.5, "effective_unit_weight": 6.6, "su": 17.0},
    {"bottom": 30, "effective_unit_weight": 6.9, "su": 23.3},
]
STORM = analytic.PlaneLoad(horizontal=7066.2, moment=32858, downward=2764 + 2822 + 3561.3)


def capacities(length):
    cylinder = {"diameter": 12, "wall": 0.21, "length": length, "loads": STORM}
    chinese = analytic.wu_cylinder(CLAY, **cylinder)
    english = analytic.wu_cylinder(CLAY, **cylinder, tip_shear_factor=0.5, reverse_friction="both")
    # The paper names a spacing factor and gives no value, so none is applied.
    row = analytic.wu_cylinder(CLAY, **cylinder, row=True, spacing_factor=1)
    return {
        "Chinese text": chinese.horizontal_capacity,
        "English text": english.horizontal_capacity,
        "in a row": row.horizontal_capacity,
        "moment not shared": chinese.horizontal_capacity_unshared,
    }


lengths = pandas.Index(np.arange(10, 24.1, 0.5), name="embedment (m)")
table = pandas.DataFrame([capacities(length) for length in lengths], lengths)
print("Horizontal capacity in kN", table.iloc[::4].round().astype(int).to_string(), "", sep="\n")
for name, column in table.items():
    print(f"{name}: a safety factor of 1 needs {np.interp(STORM.horizontal, column, lengths):.1f} m")

figure = Figure(figsize=(7, 5), layout="constrained")
axes = figure.subplots()
axes.plot(lengths, table.to_numpy(), label=list(table))
axes.plot([13.9, 13.9], [3842, 6112], "ko", label="published")
axes.axhline(STORM.horizontal, color="black", linestyle=":", label="the typhoon's load")
axes.set(xlabel="embedment (m)", ylabel="horizontal capacity (kN)")
axes.grid(alpha=0.3)
axes.legend()
OUT.mkdir(parents=True, exist_ok=True)
table.to_csv(OUT / "embedment.csv")
figure.savefig(OUT / "embedment.png", dpi=110)
print(f"\nThe table and its plot are in {OUT}")
