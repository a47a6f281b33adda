"""A sweep of caissons by Murff and Hamilton's method, on one worker and on two.

Each is timed as a whole process, into an empty folder, and the two tables must be the same. The rows are assumed.
"""

import argparse
import csv
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 1.6
CASE = Path(__file__).resolve().parent.parent / "cases" / "wind_farm.toml"


def write_table(file: Path, rows: int) -> None:
    draw = random.Random(1).uniform
    lines = ["location,foundations.C1.diameter,foundations.C1.tip.z,soil.layers.firm clay.su_top"]
    lines += [f"L{row},{draw(4, 7):.3f},{draw(-24, -15):.3f},{draw(10, 20):.3f}" for row in range(1, rows + 1)]
    file.write_text("\n".join(lines) + "\n")


def timed(table: Path, workers: int) -> tuple[float, list[dict[str, str]]]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "mudline", "sweep", CASE, table, "--out", out, "--workers", str(workers)]
        start = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if run.returncode:
            sys.exit(run.stderr)
        with Path(out, "sweep.csv").open(newline="", encoding="utf-8") as file:
            return seconds, list(csv.DictReader(file))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=200)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "rows.csv")
        write_table(table, options.rows)
        runs = [timed(table, workers) for _ in range(options.repeats) for workers in (1, 2)]
    one, two = (statistics.median(seconds for seconds, _ in runs[start::2]) for start in (0, 1))
    first = runs[0][1]
    solved = sum(float(row["holding.horizontal_capacity (kN)"]) > 0 for row in first)
    same = solved == options.rows and all(rows == first for _, rows in runs)
    print(f"{options.rows} rows, median of {options.repeats}; the answers {'are the same' if same else 'DIFFER'}")
    print(f"One worker   {one:6.1f} s\nTwo workers  {two:6.1f} s")
    print(f"Two are {one / two:.2f} times as fast; the target is {TARGET:g}")
    return int(not same or one < TARGET * two)


if __name__ == "__main__":
    sys.exit(main())
