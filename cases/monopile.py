"""One monopile on p-y springs and in continuum soil.

The springs come from slender piles. They leave out the shear on the wall and under the tip, which resist the rotation
of a stubby one, so they give the softer answer.
"""

from pathlib import Path

from matplotlib.figure import Figure

import mudline

case = mudline.load(Path(__file__).with_suffix(".toml"))
out = Path("results/monopile_study")
figure = Figure(figsize=(11, 4.6), layout="constrained")
curve, shape, moment = figure.subplots(1, 3)
for soil in ("continuum", "springs"):
    case.model.soil = soil
    storm = case.run(out / soil)["storm"]
    if storm["status"] != "converged":
        raise SystemExit(storm["message"])
    steps, pile = storm.table("load_steps"), storm.table("pile_P1")
    sway, peak = 1e3 * storm["points"]["P1.mudline"]["displacement"][0], storm["foundations"]["P1"]["max_moment"]
    print(f"{soil:10} {sway:6.1f} mm at the mudline, greatest moment {peak / 1e3:.0f} MN m")
    curve.plot(1e3 * steps["ux at P1.mudline (m)"], case.loads[0].force[0] * steps["load_factor (-)"], ".-", label=soil)
    shape.plot(1e3 * pile["ux (m)"], pile["z (m)"])
    moment.plot(pile["moment_y (kN m)"] / 1e3, pile["z (m)"])
curve.set(xlabel="Movement at the mudline (mm)", ylabel="Load (kN)")
shape.set(xlabel="Deflection (mm)", ylabel="z (m)")
moment.set(xlabel="Moment (MN m)", ylabel="z (m)")
curve.legend()
for axes in figure.axes:
    axes.grid(alpha=0.3)
figure.savefig(out / "monopile.png", dpi=110)
print(f"The plot is {out / 'monopile.png'}")
