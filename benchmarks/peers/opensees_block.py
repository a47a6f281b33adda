"""The block of blocks.py in OpenSeesPy. Run in its folder, with pushed SOLVER ALGORITHM, or shaken SOLVER."""

import json
import math
import sys
from pathlib import Path

import openseespy.opensees as ops


def read_mesh() -> dict[str, list[list[str]]]:
    """The rows under each keyword line of block.inp, by the line's last word."""
    parts: dict[str, list[list[str]]] = {}
    for line in Path("block.inp").read_text().splitlines():
        if line.startswith("*"):
            rows = parts[line.split("=")[-1]] = []
        else:
            rows.append(line.split(","))
    return parts


def build(solver: str, rough: bool) -> list[int]:
    """With material 1. Returns the footing's nodes."""
    mesh = read_mesh()
    base, x_sides, y_sides, footing = (
        {int(row[0]) for row in mesh[name]} for name in ("base", "x_sides", "y_sides", "footing")
    )
    for number, *position in mesh["*NODE"]:
        ops.node(node := int(number), *map(float, position))
        sideways = node in base or (rough and node in footing)
        if any(held := (sideways or node in x_sides, sideways or node in y_sides, node in base)):
            ops.fix(node, *map(int, held))
    for row in mesh["soil"]:
        ops.element("bbarBrick", *map(int, row), 1)
    ops.constraints("Transformation" if rough else "Plain")
    ops.numberer("RCM")
    ops.system(*solver.split())
    return sorted(footing)


def pushed(
    solver: str, algorithm: str, su: float, E: float, poisson: float, settlement: float, steps: int
) -> dict[str, float]:
    strength = math.sqrt(3) * su
    ops.nDMaterial("J2Plasticity", 1, E / (3 - 6 * poisson), E / (2 + 2 * poisson), strength, strength, 0.0, 0.0)
    footing = build(solver, rough=True)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node in footing:
        ops.sp(node, 3, -settlement)
    ops.test("NormUnbalance", 1e-4, 50)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    if ops.analyze(steps):
        sys.exit("OpenSees did not converge")
    ops.reactions()
    return {"reaction": -sum(ops.nodeReaction(node, 3) for node in footing) / su}


def shaken(
    solver: str, E: float, poisson: float, density: float, force: float, pulse: float, dt: float, steps: int
) -> dict[str, object]:
    ops.nDMaterial("ElasticIsotropic", 1, E, poisson, density)
    footing = build(solver, rough=False)
    ops.timeSeries("Path", 1, "-time", 0.0, pulse, 2 * pulse, "-values", 0.0, 1.0, 0.0)
    ops.pattern("Plain", 1, 1)
    for node in footing:
        ops.load(node, 0.0, 0.0, -force / len(footing))
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    frequencies, peak = [math.sqrt(value) / (2 * math.pi) for value in ops.eigen(10)], 0.0
    for _ in range(steps):
        if ops.analyze(1, dt):
            sys.exit("OpenSees did not converge")
        peak = max(peak, abs(sum(ops.nodeDisp(node, 3) for node in footing)) / len(footing))
    return {"frequencies": frequencies, "peak": peak}


if __name__ == "__main__":
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    numbers = json.loads(Path("numbers.json").read_text())
    print(json.dumps({"pushed": pushed, "shaken": shaken}[sys.argv[1]](*sys.argv[2:], **numbers)), flush=True)
