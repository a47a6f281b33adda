"""How soon a command answers, and how long the kernels take to compile.

python benchmarks/start_up.py [--repeats 5]
"""

import sys
import tempfile
from pathlib import Path

from timing import MUDLINE, median, options, run_mudline, timed, verdict

CASES = Path(__file__).resolve().parent.parent / "cases"
# Between them these call every kernel: of yielding bricks with piles, of collapse, and of multigrid.
COMPILING = (("pile_group.toml", "auto"), ("monopile.toml", "auto"), ("footing_mesh.toml", "always"))


def main() -> int:
    repeats = options(__doc__, repeats=5).repeats
    run = median([timed([*MUDLINE, "--help"], CASES) for _ in range(repeats)])
    met = [verdict(f"--help: {run}", run.seconds < 0.5)]
    for case in ("sabine_river.toml", "anchor_padeye.toml"):
        run = median([run_mudline(CASES, case)[0] for _ in range(repeats)])
        met.append(verdict(f"{case}: {run}", run.seconds < 2))
    for case, multigrid in COMPILING:
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (run_mudline(CASES, case, NUMBA_CACHE_DIR=cache, MUDLINE_MULTIGRID=multigrid)[0] for _ in "12")
        said = "Compiling" in cold.output and "Compiling" not in warm.output
        seconds = cold.seconds - warm.seconds
        met.append(verdict(f"{case}: {warm}, and {seconds:.0f} s more to compile", said and seconds < 60))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
