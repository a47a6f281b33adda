"""Plot the Sabine River pile against Matlock's measurements.

The curves give about twice the measured deflection, and so does LPILE with the same input. Nothing is tuned to
close that gap.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import mudline

KIP, INCH = 4.44822, 25.4  # in kN and mm
# The field test (Matlock 1970) and LPILE at 12 kip, the latter as quoted by asitha-sena/PY_Analysis.
measured_load = KIP * np.array([4.3, 7.9, 11.7, 15.8, 18.0])
measured_deflection = INCH * np.array([0.28, 0.67, 1.30, 2.13, 2.60])
lpile_load, lpile_deflection = 12 * KIP, 71.1

case = mudline.load(Path(__file__).with_suffix(".toml"))
case.loads[0].force = (measured_load[-1], 0, 0)
case.analyses = [mudline.Static(name="field_test", steps=36)]
out = Path("results/sabine_river_test")
result = case.run(out)["field_test"]
steps, pile = result.table("load_steps"), result.table("pile_P1")
load, deflection = measured_load[-1] * steps["load_factor (-)"], 1e3 * steps["ux at P1.head (m)"]

print("load kN  measured mm  computed mm")
for force, measured in zip(measured_load, measured_deflection, strict=True):
    print(f"{force:7.1f}  {measured:11.1f}  {np.interp(force, load, deflection):11.1f}")

figure = Figure(figsize=(9, 4), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[3, 2])
left.plot(deflection, load, label="Mudline, Matlock curves")
left.plot(lpile_deflection, lpile_load, "s", label="LPILE, same input")
left.plot(measured_deflection, measured_load, "ko", label="Field test")
left.set(xlabel="Head deflection (mm)", ylabel="Head load (kN)", xlim=0, ylim=0, title="Sabine River pile")
left.legend()
right.plot(pile["moment_y (kN m)"], pile["depth (m)"])
right.set(xlabel="Moment (kN m)", ylabel="Depth (m)", title=f"Computed at {measured_load[-1]:.0f} kN")
right.invert_yaxis()
for axes in (left, right):
    axes.grid(alpha=0.3)
figure.savefig(out / "sabine_river.png", dpi=110)
print(f"The plot is {out / 'sabine_river.png'}")
