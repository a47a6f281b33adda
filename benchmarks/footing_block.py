"""The footing block against CalculiX: whole processes, a warm kernel cache, two threads each.

    python benchmarks/footing_block.py [--bricks 18] [--repeats 3]

Needs `ccx` on the PATH (Debian: calculix-ccx). Exits non-zero if Mudline's answer is wrong or it is under four times
as fast.
"""

import argparse
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mudline.verification.footing_block import write_mesh

SU, E, POISSON, SETTLEMENT, STEPS = 20.0, 10_000.0, 0.49, 0.1, 10
# Reaction / su at the last step: OpenSees 3.7.1 (bbarBrick, J2Plasticity) for 12, an independent B-bar code otherwise.
REFERENCE = {12: 6.02022, 18: 5.76071, 24: 5.65746}
TARGET = 4.0

CASE = f"""
mesh.file = "block.inp"
soil.layers = [
  {{ bottom = 5, effective_unit_weight = 0, material = "von_mises", E = {E}, poisson = {POISSON}, su = {SU} }},
]
supports = [
  {{ at = "base", fix = "all" }},
  {{ at = "x_sides", fix = ["ux"] }},
  {{ at = "y_sides", fix = ["uy"] }},
  {{ at = "footing", fix = ["ux", "uy"] }},
]
loads = [{{ at = "footing", displacement = {{ uz = {-SETTLEMENT} }} }}]
analyses = [{{ name = "load", type = "static", steps = {STEPS} }}]
"""


def write_inputs(folder: Path, bricks: int) -> None:
    """A quarter of a 2 m square footing on a 5 m block. Both programs read one mesh file."""
    write_mesh(folder / "block.inp", bricks)
    (folder / "case.toml").write_text(CASE)
    deck = [
        *("*INCLUDE,INPUT=block.inp", "*MATERIAL,NAME=clay", "*ELASTIC", f"{E},{POISSON}"),
        *("*PLASTIC", f"{math.sqrt(3) * SU:.10g},0.", "*SOLID SECTION,ELSET=soil,MATERIAL=clay"),
        *("*BOUNDARY", "base,1,3", "x_sides,1,1", "y_sides,2,2", "footing,1,2"),
        *("*STEP,INC=1000", "*STATIC", f"{1 / STEPS},1.,1e-5,{1 / STEPS}", "*BOUNDARY", f"footing,3,3,{-SETTLEMENT}"),
        *("*NODE PRINT,NSET=footing,TOTALS=ONLY", "RF", "*NODE FILE", "U", "*EL FILE", "S,PEEQ", "*END STEP"),
    ]
    (folder / "peer.inp").write_text("\n".join(deck) + "\n")


def timed(command: list[str], folder: Path) -> float:
    threads = dict.fromkeys(("OMP_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER", "NUMBA_NUM_THREADS"), "2")
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=os.environ | threads, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--bricks", type=int, choices=sorted(REFERENCE), default=18, help="bricks a side")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if not shutil.which("ccx"):
        sys.exit("ccx is not on the PATH; on Debian, install calculix-ccx")
    ours = [sys.executable, "-m", "mudline", "run", "case.toml", "--out", "out"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, options.bricks)
        timed(ours, folder)  # warms the kernel cache
        times = [(timed(ours, folder), timed(["ccx", "peer"], folder)) for _ in range(options.repeats)]
        result = json.loads((folder / "out/summary.json").read_text())["analyses"]["load"]
        peer = -float(re.findall(r"\S+", (folder / "peer.dat").read_text())[-1]) / SU
    answer, reference = -result["points"]["footing"]["reaction"][2] / SU, REFERENCE[options.bricks]
    seconds, peer_seconds = map(statistics.median, zip(*times, strict=True))
    print(f"{options.bricks} bricks a side, {result['unknowns']:,} unknowns, median of {options.repeats}")
    print(f"Mudline   {seconds:6.1f} s   reaction {answer:.4f} su (reference {reference})   {result['timings']}")
    print(f"CalculiX  {peer_seconds:6.1f} s   reaction {peer:.4f} su (C3D8 locks)")
    print(f"Mudline is {peer_seconds / seconds:.1f} times as fast; the target is {TARGET:g}")
    return int(abs(answer / reference - 1) > 1e-3 or peer_seconds < TARGET * seconds)


if __name__ == "__main__":
    sys.exit(main())
