"""The Yangtze cylinder in small and in large deformation, beside Wu's finite element result."""

from pathlib import Path

from matplotlib.figure import Figure

import mudline

WU = 6000  # kN: "a little over", from one ABAQUS mesh in large deformation

case = mudline.load(Path(__file__).with_suffix(".toml"))
wave = case.loads[0].force[0]
out = Path("results/yangtze_cylinder_study")
figure = Figure(figsize=(7, 4.6), layout="constrained")
axes = figure.subplots()
for geometry, label in (("linear", "small"), ("large", "large")):
    case.model.geometry = geometry
    result = case.run(out / label)["collapse"]
    if result["status"] != "converged":
        raise SystemExit(result["message"])
    capacity, steps = wave * result["load_factor"], result.table("load_steps")
    print(
        f"{label} deformation: {capacity:.0f} kN +- {100 * result['error_estimate']:.1f}%, {capacity / WU:.2f} of Wu's"
    )
    (line,) = axes.plot(
        steps["ux at C1.mudline (m)"], wave * steps["load_factor (-)"], ".-", label=f"{label} deformation, one mesh"
    )
    axes.axhline(capacity, color=line.get_color(), linestyle="--", label=f"its capacity, {capacity:.0f} kN")
axes.axhline(WU, color="k", linestyle=":", label="Wu, 6000 kN")
axes.set(xlabel="Movement at the mudline (m)", ylabel="Horizontal load (kN)", xlim=(0, 6), ylim=0, title=case.title)
axes.grid(alpha=0.3)
axes.legend(loc="lower right")
figure.savefig(out / "load_displacement.png", dpi=110)
print(f"The plot is {out / 'load_displacement.png'}")
