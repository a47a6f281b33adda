"""Both caisson methods against the finite element collapse load, at L/D = 2, 4 and 6, with and without a gap.

    python benchmarks/caisson_methods.py [--load translation|mudline] [--slenderness 2 4 6] [--tolerance 0.03]

A rough, rigid caisson 3.05 m across in the Gulf of Maine clay of Ashraf (2018), Table 3.4; E = 500 su is assumed.
Prints a Markdown table, a row at a time. Exits non-zero if a finite element analysis does not converge.
"""

import argparse
import sys
import warnings

import mudline

DIAMETER, LOAD = 3.05, 1000.0
HEADINGS = (
    "L/D",
    "Gap",
    "Finite elements, kN",
    "Their error",
    "`murff_hamilton`",
    "`aubeny`",
    "`as_published`",
    "Time, s",
)


def caisson(slenderness: float, gap: bool, translation: bool, tolerance: float) -> mudline.Case:
    clay = {"material": "tresca", "poisson": 0.49}
    layers = [
        clay | {"bottom": 5, "effective_unit_weight": 4.2, "su": [1.4, 6.0], "E": [700, 3000]},
        clay | {"bottom": 45, "effective_unit_weight": 7.3, "su": [6.0, 70.4], "E": [3000, 35_200]},
    ]
    shape = {"diameter": DIAMETER, "wall": 0.02, "tip": [0, 0, -slenderness * DIAMETER], "rigid": True}
    return mudline.Case(
        soil={"layers": layers},
        foundations=[{"name": "C", "kind": "caisson", "interface": {"adhesion": 1.0, "gap": gap}, **shape}],
        supports=[{"at": "C.head", "fix": ["rx", "ry", "rz"]}] * translation,
        loads=[{"at": "C.head", "force": [LOAD, 0, 0]}],
        analyses=[
            {"name": "collapse", "type": "capacity", "tolerance": tolerance},
            *({"name": method, "type": "limit", "method": method} for method in ("murff_hamilton", "aubeny")),
        ],
    )


def figures(results: mudline.Results) -> list[str]:
    collapse, simplified = results["collapse"], results["aubeny"]
    methods = (
        results["murff_hamilton"]["horizontal_capacity"],
        simplified["horizontal_capacity"],
        simplified["as_published"],
    )
    seconds = f"{collapse['timings']['total']:.0f}"
    if collapse["status"] != "converged":
        return ["did not converge", "", *(f"{value:.0f}" for value in methods), seconds]
    computed = LOAD * collapse["load_factor"]
    beside = (f"{value:.0f} ({value / computed - 1:+.1%})" for value in methods)
    return [f"{computed:.0f}", f"{collapse['error_estimate']:.1%}", *beside, seconds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--load", choices=("translation", "mudline"), default="translation", help="held against turning, or free"
    )
    parser.add_argument("--slenderness", type=float, nargs="+", default=(2, 4, 6), metavar="L/D")
    parser.add_argument("--tolerance", type=float, default=0.03, help="of the finite element capacity")
    options = parser.parse_args()
    warnings.simplefilter("always", mudline.MudlineWarning)
    print(f"| {' | '.join(HEADINGS)} |\n|{'---|' * len(HEADINGS)}")
    failed = False
    for slenderness in options.slenderness:
        for gap in (False, True):
            results = caisson(slenderness, gap, options.load == "translation", options.tolerance).run()
            failed |= results["collapse"]["status"] != "converged"
            print(f"| {' | '.join([f'{slenderness:g}', 'yes' if gap else 'no', *figures(results)])} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
