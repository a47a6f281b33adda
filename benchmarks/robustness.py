"""Random foundations to collapse at default settings, and whether their stated errors hold on much finer meshes.

    python benchmarks/robustness.py [--seeds 0 1 2 ...] [--finer 0 4 8 ...] [--workers 2] [--record FILE] [--limit S]

Prints a Markdown table. Exits non-zero unless all converge, nine in ten reach the tolerance, and every finer result
lies inside the stated error. For Linux.
"""

import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict, dataclass, field
from pathlib import Path

from foundations import random_foundation
from timing import verdict

import mudline
from mudline.analyses.capacity.analysis import CapacityAnalysis
from mudline.runtime.statistics import SolverStatistics

TOLERANCE = 0.03
# Every mesh has half as many bricks again each way, which is over three times the unknowns.
FINER = mudline.Mesh(refinement=1.5)
# A run of seeds, so that none is chosen for converging well, and none shaped the rules of extrapolation.
# It has each kind three times, and every soil.
FINER_SEEDS = range(30, 45)


@dataclass(frozen=True)
class Outcome:
    """One run. Each of its `meshes` is (level, sectors, unknowns, load factor)."""

    seed: int
    finer: bool
    commit: str
    seconds: float
    remarks: str
    load_factor: float | None = None
    error: float = 1.0
    meshes: list[list[float]] = field(default_factory=list)

    def __str__(self) -> str:
        found = f"{self.load_factor:.4g} ± {100 * self.error:.1f}%" if self.load_factor else "failed"
        unknowns = max((mesh[2] for mesh in self.meshes), default=0)
        return f"{unknowns:,} | {found} | {self.seconds:.0f} | {self.commit}"


def collapse(seed: int, finer: bool, limit: float, commit: str) -> Outcome:
    """After `limit` seconds of CPU time the run is interrupted, as by a user, and has then failed."""
    warnings.simplefilter("ignore", mudline.MudlineWarning)
    settings = mudline.Capacity(name="collapse", max_unknowns=400_000) if finer else mudline.Capacity(name="collapse")
    case = mudline.Case(**random_foundation(seed)[1], mesh=FINER if finer else mudline.Mesh(), analyses=[settings])
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    try:
        result = without_curve(case, settings) if finer else case.run()["collapse"]
    except KeyboardInterrupt:
        if time.process_time() - start < 0.99 * limit:
            raise
        return Outcome(seed, finer, commit, limit, "stopped at the limit of CPU time")
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)

    seconds = time.process_time() - start
    doubts = [each["code"] for each in result.get("diagnostics", []) if each["level"] != "assumption"]
    remarks = result.get("message") or ", ".join(doubts)
    meshes = [[mesh[key] for key in ("level", "sectors", "unknowns", "load_factor")] for mesh in result["meshes"]]
    load_factor, error = result.get("load_factor"), result.get("error_estimate", 1)
    return Outcome(seed, finer, commit, seconds, remarks, load_factor, error, meshes)


def without_curve(case: mudline.Case, settings: mudline.Capacity) -> mudline.Result:
    """The load-displacement curve does not change the load, and is costly on a fine mesh."""
    return CapacityAnalysis(case, settings, curve=False).solve(SolverStatistics(), lambda *_: None)


def run_study(seeds: Sequence[int], finer: bool, options: argparse.Namespace) -> list[Outcome]:
    """Those that the record has are not run again."""
    lines = options.record.read_text().splitlines() if options.record and options.record.exists() else []
    recorded = (Outcome(**json.loads(line)) for line in lines)
    done = {outcome.seed: outcome for outcome in recorded if outcome.finer == finer}
    describe = ["git", "describe", "--always", "--dirty", "--exclude=*"]
    commit = subprocess.run(describe, cwd=Path(__file__).parent, capture_output=True, text=True).stdout.strip()
    with ProcessPoolExecutor(options.workers) as pool:
        futures = [pool.submit(collapse, seed, finer, options.limit, commit) for seed in seeds if seed not in done]
        for future in as_completed(futures):
            outcome = future.result()
            done[outcome.seed] = outcome
            print(f"seed {outcome.seed}{', finer' * outcome.finer}: {outcome}", file=sys.stderr)
            if options.record:
                with options.record.open("a") as record:
                    print(json.dumps(asdict(outcome)), file=record)
    return [done[seed] for seed in seeds]


def report(default: dict[int, Outcome], finer: list[Outcome]) -> bool:
    print("| Seed | Kind | L/D | Soil | Gap | Unknowns | Load factor | CPU, s | Commit | Remarks |")
    print("|---" * 10 + "|")
    for seed, outcome in default.items():
        print(f"| {seed} | {random_foundation(seed)[0]} | {outcome} | {outcome.remarks} |")

    print("\n| Seed | Finer unknowns | Load factor | CPU, s | Commit | Difference | Stated error |")
    print("|---" * 7 + "|")
    inside = 0
    for second in finer:
        first = default[second.seed]
        difference = second.load_factor / first.load_factor - 1 if first.load_factor and second.load_factor else 1
        inside += abs(difference) <= first.error < 1
        print(f"| {second.seed} | {second} | {100 * difference:+.2f}% | {100 * first.error:.1f}% |")

    outcomes = default.values()
    converged = sum(outcome.load_factor is not None for outcome in outcomes)
    reached = sum(outcome.error <= TOLERANCE for outcome in outcomes)
    print(f"\nThe median run takes {statistics.median(outcome.seconds for outcome in outcomes):.0f} s of one core.")
    met = [
        verdict(f"{converged} of {len(outcomes)} converge", converged == len(outcomes)),
        verdict(f"{reached} of {len(outcomes)} reach the tolerance", reached >= 0.9 * len(outcomes)),
        verdict(f"{inside} of {len(finer)} finer results lie inside the stated error", inside == len(finer)),
    ]
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, nargs="+", default=range(60))
    parser.add_argument("--finer", type=int, nargs="*", default=FINER_SEEDS, help="the seeds to solve finer too")
    parser.add_argument("--workers", type=int, default=2, help="processes, of one thread each")
    parser.add_argument("--record", type=Path, help="a file that keeps each result as it comes, and resumes the study")
    parser.add_argument("--limit", type=float, default=1800, help="the seconds of CPU time after which a run fails")
    options = parser.parse_args()
    os.environ["NUMBA_NUM_THREADS"] = "1"

    default = {outcome.seed: outcome for outcome in run_study(options.seeds, False, options)}
    finer = run_study([seed for seed in options.finer if seed in default], True, options)
    return int(not report(default, finer))


if __name__ == "__main__":
    sys.exit(main())
