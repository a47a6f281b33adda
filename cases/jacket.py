"""A case built in Python: a braced frame on four raked piles, on springs, loaded from several headings.

Soil, structure and loads are assumed, and describe no real site.
"""

import math

import mudline

soil = mudline.Soil(
    layers=[
        mudline.Layer(name="clay", bottom=12, effective_unit_weight=7, su=(10, 50), curves="api_clay", eps50=0.01),
        mudline.Layer(name="sand", bottom=50, effective_unit_weight=10, phi=35, delta=30, k=22_000, curves="api_sand"),
    ]
)

corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
piles, nodes, members = [], [mudline.Node(name="deck", position=(0, 0, 17))], []
for number, (x, y) in enumerate(corners, 1):
    name, beside = f"P{number}", f"P{number % 4 + 1}"
    piles.append(
        mudline.Foundation(
            name=name, kind="pile", diameter=1.2, wall=0.035, head=(4 * x, 4 * y, 16), tip=(8.8 * x, 8.8 * y, -32)
        )
    )
    # A node on a pile's axis is a point of that pile.
    nodes.append(mudline.Node(name=f"{name}_brace", position=(5.5 * x, 5.5 * y, 1)))
    for end in (f"{beside}_brace", f"{beside}.head"):
        members.append(mudline.Member(start=f"{name}_brace", end=end, diameter=0.5, wall=0.016))

case = mudline.Case(
    title="Four-leg jacket",
    model=mudline.Model(soil="springs", geometry="p_delta", self_weight=True),
    soil=soil,
    foundations=piles,
    nodes=nodes,
    members=members,
    caps=[mudline.Cap(points=["deck", *(f"{pile.name}.head" for pile in piles)])],
    masses=[mudline.Mass(at="deck", mass=400)],
    analyses=[mudline.Static(name="storm")],
)

print("heading  deck sway mm  max moment kN m  max compression kN")
for heading in (0, 15, 30, 45):
    angle = math.radians(heading)
    case.loads = [mudline.Load(at="deck", force=(2000 * math.cos(angle), 2000 * math.sin(angle), 0))]
    storm = case.run(f"results/jacket/heading_{heading}")["storm"]
    if storm["status"] != "converged":
        raise SystemExit(storm["message"])
    sway = math.hypot(*storm["points"]["deck"]["displacement"][:2])
    moment, thrust = (
        max(pile[key] for pile in storm["foundations"].values()) for key in ("max_moment", "max_compression")
    )
    print(f"{heading:7}  {1e3 * sway:12.1f}  {moment:15.0f}  {thrust:18.0f}")
