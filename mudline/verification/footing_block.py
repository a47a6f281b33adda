"""Plastic bricks: a quarter of a rough 2 m square footing, pushed 0.1 m into a 5 m block of von Mises clay."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.mesh.block import grid
from mudline.verification.comparison import Comparison
from mudline.verification.solving import solve

TITLE = "Plastic bricks under a square footing"

_SU = 20
# By step, on the same mesh of 12 bricks a side.
_OPENSEES = {1: 4.17922, 2: 5.11699, 5: 5.87254, 10: 6.02022}


def write_mesh(file: Path, bricks: int) -> None:
    """Graded quadratically towards the footing's edge and the mudline."""
    under = 1 - np.linspace(1, 0, bricks // 3 + 1) ** 2
    plan = np.append(under[:-1], 1 + 4 * np.linspace(0, 1, bricks - bricks // 3 + 1) ** 2)
    mesh = grid(plan, plan, -5 * np.linspace(1, 0, bricks + 1) ** 2)
    sets = {name: group.nodes for name, group in mesh.groups.items()}
    sets["footing"] = np.flatnonzero((mesh.points[:, :2].max(axis=1) <= 1) & (mesh.points[:, 2] == 0))
    with file.open("w", encoding="ascii") as out:
        for heading, rows, form in (
            ("*NODE", mesh.points, "%.12g"),
            ("*ELEMENT,TYPE=C3D8,ELSET=soil", mesh.cells + 1, "%d"),
        ):
            np.savetxt(out, np.c_[1 : len(rows) + 1, rows], form, ",", header=heading, comments="")
        for name, nodes in sets.items():
            np.savetxt(out, nodes + 1, "%d", header=f"*NSET,NSET={name}", comments="")


def _pressures(bricks: int) -> Floats:
    """The mean pressure over su at each tenth of the settlement."""
    clay = {"bottom": 5, "effective_unit_weight": 0, "material": "von_mises", "E": 10_000, "poisson": 0.49, "su": _SU}
    held = {"base": "all", "x_sides": ["ux"], "y_sides": ["uy"], "footing": ["ux", "uy"]}
    with tempfile.TemporaryDirectory() as folder:
        write_mesh(file := Path(folder, "block.inp"), bricks)
        steps = solve(
            {"type": "static", "steps": 10},
            soil={"layers": [clay]},
            mesh={"file": file},
            supports=[{"at": name, "fix": fix} for name, fix in held.items()],
            loads=[{"at": "footing", "displacement": {"uz": -0.1}}],
        )._tables["load_steps"]
    return np.interp(np.linspace(0, 1, 11), steps["load_factor (-)"], -steps["Fz at footing (kN)"] / _SU)


def comparisons(full: bool) -> Iterator[Comparison]:
    pressures, source = _pressures(12), "OpenSees 3.7.1, bbarBrick and J2Plasticity"
    for step, reference in _OPENSEES.items():
        yield Comparison(
            f"12 bricks a side, at {10 * step} mm: pressure / su", pressures[step], reference, 1e-3, source
        )
    for bricks, reference in ((18, 5.76071), (24, 5.65746)) if full else ():
        what = f"{bricks} bricks a side, at 100 mm: pressure / su"
        yield Comparison(what, _pressures(bricks)[-1], reference, 1e-3, "separate implementation")
