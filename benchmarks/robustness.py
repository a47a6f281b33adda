"""Seeded random foundations to collapse on coarse meshes, with no solver setting touched.

    python benchmarks/robustness.py [FIRST_SEED LAST_SEED]

Prints a Markdown table, and exits non-zero unless every one reaches a plateau.
"""

import math
import sys
import warnings

import numpy as np

import mudline

SOILS = ("uniform clay", "clay from su = 0", "layered clay", "sand")


def clay(bottom: float, su: tuple[float, float]) -> mudline.Layer:
    stiffness = tuple(400 * max(strength, 1) for strength in su)
    return mudline.Layer(bottom=bottom, effective_unit_weight=6, material="tresca", su=su, E=stiffness, poisson=0.49)


def random_case(seed: int) -> tuple[str, mudline.Case]:
    random = np.random.default_rng(seed)
    soil, gap = SOILS[seed % 4], bool(seed // 4 % 2)
    diameter = random.uniform(2, 12)
    slenderness = 0.25 * 32 ** (seed * 5 % 24 / 23)
    length = slenderness * diameter
    base = 1.5 * length + 6 * diameter
    interface = {"adhesion": round(random.uniform(0.3, 1), 2), "gap": gap}
    if soil == "uniform clay":
        layers = [clay(base, (30, 30))]
    elif soil == "clay from su = 0":
        layers = [clay(base, (0, 1.5 * base))]
    elif soil == "layered clay":
        bottoms = [*np.sort(random.uniform(0.1, 1.4, 2)) * length, base]
        layers = [clay(bottom, tuple(np.sort(random.uniform(5, 70, 2)))) for bottom in bottoms]
    else:
        phi = random.uniform(28, 40)
        sand = {"material": "mohr_coulomb", "phi": phi, "psi": max(phi - 30, 0), "E": (2e4, 1e5), "poisson": 0.3}
        layers = [mudline.Layer(bottom=base, effective_unit_weight=10, **sand)]
        interface = {"friction": round(random.uniform(0.3, 0.55), 2), "gap": gap}
    kind = str(
        random.choice(["caisson", "cylinder", "pile"] if slenderness > 2 else ["caisson", "caisson", "cylinder"])
    )
    heading, dip, height = random.uniform(0, 2 * math.pi), random.uniform(-40, 75), random.uniform(0, 2) * diameter
    x, y = 1000 * math.cos(math.radians(dip)) * np.array([math.cos(heading), math.sin(heading)])
    force = (x, y, -1000 * math.sin(math.radians(dip)))
    # One in six has its moment out of the plane of its force, and so no symmetry.
    moment = (-y * height, x * height, 0) if seed % 6 else (x * height, y * height, 100 * diameter)
    case = mudline.Case(
        model=mudline.Model(soil="continuum"),
        soil=mudline.Soil(layers=layers),
        foundations=[
            mudline.Foundation(
                name="F",
                kind=kind,
                diameter=diameter,
                wall=diameter / 100,
                tip=(0, 0, -length),
                rigid=slenderness < 3,
                interface=interface,
            )
        ],
        loads=[mudline.Load(at="F.head", force=force, moment=moment)],
        mesh=mudline.Mesh(refinement=0.5),
        analyses=[mudline.Capacity(name="collapse", max_unknowns=1)],
    )
    return f"{kind} | {slenderness:.2f} | {soil} | {'gap' if gap else 'none'} | {dip:.0f}", case


def main(first: int = 0, last: int = 23) -> int:
    warnings.simplefilter("ignore", mudline.MudlineWarning)
    print("| Seed | Kind | L/D | Soil | Gap | Load's dip, deg | Unknowns | Load factor | Error | Time, s | Plateau |")
    print("|---" * 11 + "|")
    misses = 0
    for seed in range(first, last + 1):
        description, case = random_case(seed)
        result = case.run()["collapse"]
        trouble = result.get("message") or "; ".join(w for w in result["warnings"] if "level" in w or "not solved" in w)
        misses += bool(trouble)
        found = (
            f"{result['load_factor']:.4g} | {100 * result['error_estimate']:.0f}%" if "load_factor" in result else " | "
        )
        print(
            f"| {seed} | {description} | {result['unknowns']:,} | {found} | {result['timings']['total']:.0f} "
            f"| {trouble or 'yes'} |",
            flush=True,
        )
    print(f"\n{last + 1 - first - misses} of {last + 1 - first} reach a plateau")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
