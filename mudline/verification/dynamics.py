"""Modes and time histories against closed forms and OpenSees."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from mudline.mesh.block import grid
from mudline.verification.comparison import Comparison
from mudline.verification.solving import solve

TITLE = "Dynamics"

_OPENSEES = "OpenSees 3.7.1, 12 elements a member, consistent mass"


def comparisons(full: bool) -> Iterator[Comparison]:
    yield from _tripod()
    yield from _cantilever()
    yield from _column()


def _tripod() -> Iterator[Comparison]:
    feet = {"a": ((0, 0, 0), 1.0, 0.03), "b": ((6, 3, 0), 0.8, 0.02), "c": ((5, -4, 0), 0.8, 0.02)}
    tables = {
        "model": {"beam": "euler"},
        "nodes": [
            {"name": "deck", "position": (0, 0, 20)},
            *({"name": n, "position": foot[0]} for n, foot in feet.items()),
        ],
        "members": [{"start": name, "end": "deck", "diameter": d, "wall": t} for name, (_, d, t) in feet.items()],
        "masses": [{"at": "deck", "mass": 150}],
        "supports": [{"at": name, "fix": "all"} for name in feet],
        "loads": [{"at": "deck", "force": (800, 200, 0), "history": [(0, 0), (0.2, 1), (0.5, 0)]}],
    }
    found = solve({"type": "modal", "modes": 4}, **tables)["frequencies"]
    for mode, reference in enumerate((2.1473, 2.4083, 9.0177, 9.092)):
        yield Comparison(f"Tripod, frequency {mode + 1}, Hz", found[mode], reference, 0.005, _OPENSEES)
    peak = solve({"type": "transient", "dt": 0.005, "duration": 2, "frames": 0}, **tables)["points"]["deck"][
        "peak_displacement"
    ]
    for axis, reference in enumerate((33.675, 10.18)):
        yield Comparison(f"Tripod under impact, peak u{'xy'[axis]}, mm", 1e3 * peak[axis], reference, 0.015, _OPENSEES)


def _cantilever() -> Iterator[Comparison]:
    """A solid steel rod, 0.5 m across and 20 m long."""
    rigidity, mass = 2.1e8 * math.pi * 0.5**4 / 64, 7.85 * math.pi * 0.5**2 / 4

    def rod(member: dict[str, Any] | None = None, model: dict[str, Any] | None = None, **more: Any) -> dict[str, Any]:
        return {
            "model": {"beam": "euler"} | (model or {}),
            "nodes": [{"name": "foot", "position": (0, 0, 0)}, {"name": "top", "position": (0, 0, 20)}],
            "members": [{"start": "foot", "end": "top", "diameter": 0.5} | (member or {})],
            "supports": [{"at": "foot", "fix": "all"}],
            **more,
        }

    unit = math.sqrt(rigidity / mass) / 400 / (2 * math.pi)
    found = solve({"type": "modal", "modes": 4}, **rod())["frequencies"]
    for mode, root in ((0, 1.875104), (2, 4.694091)):
        yield Comparison(
            f"Cantilever, bending mode {mode // 2 + 1}, Hz",
            found[mode],
            root**2 * unit,
            0.001,
            "exact: Euler and Bernoulli",
        )
    wet = solve({"type": "modal", "modes": 1}, **rod(model={"water_depth": 20}))["frequencies"][0]
    yield Comparison(
        "The same under water, Hz",
        wet,
        1.875104**2 * unit * math.sqrt(7.85 / 8.875),
        0.001,
        "exact, with the displaced water's mass added",
    )
    # With a heavy top mass the rod is a spring: the turbine's usual first estimate.
    top = solve({"type": "modal", "modes": 1}, **rod(masses=[{"at": "top", "mass": 100}]))["frequencies"][0]
    rayleigh = math.sqrt(3 * rigidity / 8000 / (100 + 33 / 140 * 20 * mass)) / (2 * math.pi)
    yield Comparison("Cantilever with a top mass, Hz", top, rayleigh, 0.001, "Rayleigh, with 33/140 of the beam's mass")

    vessel = {"name": "V", "at": "top", "mass": 500, "velocity": (0.1, 0, 0), "fender": [(1, 400)]}
    impact = solve(
        {"type": "transient", "dt": 0.02, "duration": 3.2, "frames": 0}, **rod({"density": 0}, vessels=[vessel])
    )
    stiffness = 1 / (1 / 400 + 8000 / (3 * rigidity))
    yield Comparison(
        "Vessel on a fender and a spring, peak force, kN",
        impact["vessels"]["V"]["peak_force"],
        0.1 * math.sqrt(500 * stiffness),
        0.002,
        "exact: v sqrt(m k)",
    )


def _column() -> Iterator[Comparison]:
    """10 m of soil with G = 1e5 kPa, Poisson's ratio 0.25 and density 2, in 40 bricks."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = grid(np.array([0.0, 1]), np.array([0.0, 1]), np.linspace(-10, 0, 41))
        z = mesh.points[:, 2]
        sets = {"base": np.flatnonzero(z == -10), "top": np.flatnonzero(z == 0), "soil": np.arange(len(z))}
        meshio.Mesh(mesh.points, [("hexahedron", mesh.cells)], point_sets=sets).write(
            file := Path(folder, "column.inp")
        )
        layer = {
            "bottom": 10,
            "effective_unit_weight": 0,
            "material": "elastic",
            "E": 2.5e5,
            "poisson": 0.25,
            "density": 2,
        }
        tables: dict[str, Any] = {"soil": {"layers": [layer]}, "mesh": {"file": file}}
        base = {"at": "base", "fix": "all"}
        shear = solve({"type": "modal", "modes": 1}, supports=[base, {"at": "soil", "fix": ["uy", "uz"]}], **tables)
        yield Comparison(
            "Soil column in shear, first period, s", 1 / shear["frequencies"][0], 0.178885, 0.001, "exact: 4 H / Vs"
        )
        pressed = solve(
            {"type": "transient", "dt": 5e-4, "duration": 0.2, "absorbing": ["base"], "frames": 0},
            supports=[base, {"at": "soil", "fix": ["ux", "uy"]}],
            loads=[{"at": "top", "force": (0, 0, -100)}],
            **tables,
        )
    speed = -pressed["points"]["top"]["displacement"][2] / 0.2
    yield Comparison(
        "Column on dashpots under a step pressure, speed, m/s",
        speed,
        100 / math.sqrt(2 * 3e5),
        0.005,
        "exact: q / (density Vp)",
    )
