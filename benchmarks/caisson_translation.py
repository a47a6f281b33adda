"""A rough caisson with L/D = 4, translated to collapse and to an error estimate of 3%.

python benchmarks/caisson_translation.py [--repeats 3]
"""

import sys
import tempfile
from pathlib import Path

from timing import median, options, run_mudline, verdict

# The Gulf of Maine clay of Ashraf (2018), Table 3.4; E = 500 su is assumed.
CLAY = 'material = "tresca", poisson = 0.49'
CASE = f"""
soil.layers = [
  {{ bottom = 5, effective_unit_weight = 4.2, su = [1.4, 6.0], E = [700, 3000], {CLAY} }},
  {{ bottom = 45, effective_unit_weight = 7.3, su = [6.0, 70.4], E = [3000, 35200], {CLAY} }},
]
foundations = [{{ name = "C", kind = "caisson", diameter = 3.05, wall = 0.02, tip = [0, 0, -12.2], rigid = true }}]
supports = [{{ at = "C.head", fix = ["rx", "ry", "rz"] }}]
loads = [{{ at = "C.head", force = [1000, 0, 0] }}]
analyses = [{{ name = "collapse", type = "capacity" }}]
"""
# A separate implementation, extrapolated, and good to 4%.
REFERENCE = 3.765


def main() -> int:
    given = options(__doc__, repeats=3)
    with tempfile.TemporaryDirectory() as name:
        Path(name, "case.toml").write_text(CASE)
        runs = [run_mudline(Path(name)) for _ in range(given.repeats + 1)][1:]  # the first warms the kernel cache
    run, result = median([run for run, _ in runs]), runs[0][1]["collapse"]
    print(f"{result['meshes']}\n{result['timings']} {result['solver']}")
    factor, error = result["load_factor"], result["error_estimate"]
    met = [
        verdict(f"load factor {factor:.3f}, against {REFERENCE}", abs(factor / REFERENCE - 1) < 0.04),
        verdict(f"error estimate {error:.1%}", error <= 0.03),
        verdict(str(run), run.seconds < 30),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
