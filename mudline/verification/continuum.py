"""Collapse loads and stiffnesses of `continuum` soil against exact solutions."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ellipe

from mudline.analyses.capacity.collapse_study import as_solution, collapse_of
from mudline.analyses.extrapolation import Convergence
from mudline.analyses.mesh_study import MeshStudy, Solution
from mudline.discretise.continuum import soil_grid
from mudline.discretise.model import Discretised, discretise
from mudline.discretise.soil_grid import Fineness
from mudline.fem.constraints import BoundaryCondition
from mudline.mesh.block import grid
from mudline.mesh.bricks import Group
from mudline.mesh.section import Shape, grid_section
from mudline.mesh.sector import Sector
from mudline.model.case import Case
from mudline.model.soil import Profile
from mudline.runtime.statistics import SolverStatistics
from mudline.verification.comparison import Comparison, within_estimate
from mudline.verification.solving import solve

TITLE = "Continuum soil: exact collapse loads and stiffnesses"

_CLAY = {"bottom": 20, "effective_unit_weight": 0, "material": "tresca", "su": 10, "E": 5000, "poisson": 0.49}
_SAND = {
    "bottom": 20,
    "effective_unit_weight": 10,
    "material": "mohr_coulomb",
    "phi": 30,
    "psi": 30,
    "E": 3e4,
    "poisson": 0.3,
}


def comparisons(full: bool) -> Iterator[Comparison]:
    houlsby = "Randolph and Houlsby 1984"
    yield within_estimate("Rough circle, Nc", *_circle(_CLAY, 1), 6.05, 0.02, "exact: Cox, Eason and Hopkins 1961")
    rough = _study(partial(_deep_section, 1), sectors=8)
    yield within_estimate("Deep pile section, rough, Np", *rough, 11.94, 0.02, f"exact: {houlsby}")
    yield _anisotropic_strip(20, 12, 10)
    if not full:
        return
    yield _anisotropic_strip(13, 12, 4)
    smooth = _study(partial(_deep_section, 0), sectors=8)
    yield within_estimate(
        "Deep pile section, smooth, Np", *smooth, 9.14, 0.02, f"lower bound: {houlsby}; the upper is 9.20"
    )
    yield within_estimate("Smooth circle, Nc", *_circle(_CLAY, 0), 5.69, 0.02, "exact: Shield 1955")
    yield within_estimate(
        "Strip, Nc", *_study(partial(_strip, [_CLAY], 0)), 2 + math.pi, 0.02, "exact: Prandtl, 2 + pi"
    )

    seam = _study(partial(_strip, [_CLAY | {"bottom": 0.2}, _CLAY | {"su": 1000, "E": 5e5}], 0))
    yield within_estimate(
        "Strip on a seam a tenth as thick, Nc", *seam, 9.26, 0.03, "Mandel and Salencon 1969, as commonly quoted"
    )
    from_zero = _circle(_CLAY | {"su": (0, 600), "E": (1, 3e5)}, 1)
    yield within_estimate(
        "Circle on su = k z, over k D / 6", *from_zero, 1, 0.05, "exact: the squeezing of a thin disc"
    )

    factor, error = _study(partial(_strip, [_SAND | {"effective_unit_weight": 0}], 10))
    nq = 3 * math.exp(math.pi / math.sqrt(3))
    yield within_estimate("Strip, Nq at 30 degrees", factor + 1, error, nq, 0.02, "exact: Prandtl and Reissner")
    for phi, exact in ((30, 15.5), (45, 418)):
        found = _circle(_SAND | {"phi": phi, "psi": phi}, 1)
        what = f"Rough circle, N-gamma at {phi} degrees"
        yield within_estimate(what, *found, exact, 0.05, "Martin 2004, as commonly quoted")
    yield from _rigid_disc()


def anisotropic_strip_pressure(compression: float, shear: float, extension: float) -> float:
    """Along a slip line, the mean stress changes by the arc that the stress travels on the yield ellipse.

    From beside the strip to under it, that is half of the perimeter, from extension to compression.
    """
    mean = (compression + extension) / 2
    half_perimeter = 2 * mean * ellipe(1 - (shear / mean) ** 2)
    return extension + half_perimeter + compression


def _anisotropic_strip(compression: float, shear: float, extension: float) -> Comparison:
    pressure = anisotropic_strip_pressure(compression, shear, extension)
    strengths = {"su_compression": compression, "su": shear, "su_extension": extension}
    factor, error = _study(partial(_strip, [_CLAY | {"material": "anisotropic"} | strengths], 0))
    what = f"Strip on anisotropic clay of {compression:g}, {shear:g} and {extension:g} kPa, Nc on su"
    source = "exact: slip lines, with Davis and Christian's ellipse"
    return within_estimate(what, 10 * factor / shear, error, pressure / shear, 0.02, source)


def _footing(layer: dict[str, Any], adhesion: float) -> dict[str, Any]:
    footing = {"name": "F", "kind": "footing", "diameter": 2, "interface": {"adhesion": adhesion}}
    return {"soil": {"layers": [layer]}, "foundations": [footing]}


def _circle(layer: dict[str, Any], adhesion: float) -> tuple[float, float]:
    """The load is 10 kPa, which is su, and half of unit weight times diameter."""
    result = solve(
        {"type": "capacity"}, loads=[{"at": "F.head", "force": (0, 0, -10 * math.pi)}], **_footing(layer, adhesion)
    )
    return result["load_factor"], result["error_estimate"]


def _study(model_on: Callable[[Fineness], Discretised], sectors: int = 0) -> tuple[float, float]:
    """Plane strain, which no case file describes, through the solver and the extrapolation of `capacity`."""

    def solve_on(mesh: Fineness) -> Solution:
        return as_solution(collapse_of(model_on(mesh), SolverStatistics(), lambda *_: None))

    estimate = MeshStudy(solve_on, sectors, convergence=Convergence.SLOWING).refine(0.02)
    return float(estimate.values[0]), estimate.error


def _strip(layers: list[dict[str, Any]], surcharge: float, fineness: Fineness) -> Discretised:
    """Half of a rigid strip 2 m wide, on the grid of the circle of that diameter."""
    circle = Case(**_footing(_CLAY, 1) | {"soil": {"layers": layers}})
    polar = soil_grid(circle, Profile(circle.soil), for_collapse=True).with_elements(100)
    radii, z = polar.radials[0].lines(fineness.level), 0.0 - polar.vertical.lines(fineness.level)[::-1]
    mesh = grid(radii, np.array([0.0, 1.0]), z)
    x, on_top = mesh.points[:, 0], mesh.points[:, 2] == 0
    for name, lines in (("strip", radii[radii <= 1]), ("beside", radii[radii >= 1])):
        nodes = np.flatnonzero(on_top & np.isin(x, lines))
        widths = np.diff(np.concatenate([lines[:1], (lines[1:] + lines[:-1]) / 2, lines[-1:]]))
        mesh.groups[name] = Group(nodes, widths[np.searchsorted(lines, x[nodes])])
    areas = {"strip": 1.0, "beside": radii[-1] - 1}
    tables: dict[str, Any] = {
        "nodes": [{"name": "plate", "position": (0, 0.5, 0)}],
        "caps": [{"points": ["plate", "strip"]}],
        "supports": [
            {"at": at, "fix": fix}
            for at, fix in (("base", "all"), ("x_sides", ["ux"]), ("y_sides", ["uy"]), ("plate", ["rx", "ry"]))
        ],
        "loads": [
            {"at": "plate", "force": (0, 0, -10)},
            *({"at": at, "force": (0, 0, -surcharge * area), "constant": True} for at, area in areas.items()),
        ],
    }
    return discretise(Case(soil=circle.soil, **tables), mesh)


def _deep_section(adhesion: float, fineness: Fineness) -> Discretised:
    """A slice 1 m thick of a rigid pile 1 m across, held level, on the plan of a long pile's mesh."""
    pile = {
        "name": "P",
        "kind": "pile",
        "diameter": 1,
        "tip": (0, 0, -10),
        "rigid": True,
        "interface": {"adhesion": adhesion},
    }
    tables: dict[str, Any] = {
        "model": {"soil": "continuum"},
        "soil": {"layers": [_CLAY]},
        "foundations": [pile],
        "supports": [{"at": "P.head", "fix": ["rx", "ry", "rz"]}],
        "loads": [{"at": "P.head", "force": (10, 0, 0)}],
    }
    case = Case(**tables)
    long = soil_grid(case, Profile(case.soil), for_collapse=True).mesh(fineness)
    assert isinstance(long, Sector)
    section = grid_section(Shape(0.5, 0.0, 1.0, False), np.unique(long.section.points[:, 0]), np.array([0.0, 1.0]))
    case.foundations[0].tip = (0, 0, -1)
    model = discretise(case, Sector(section, long.symmetry, long.around))
    # In place of the fixed base: every node held vertically, and otherwise as the slice's top is.
    held, z = model.actions.supports.pop().dofs, model.layout.positions[: model.layout.soil_nodes, 2]
    on_top = held[z[held // 3] == 0]
    dofs = np.unique(np.concatenate([on_top, on_top + 3 * len(long.angles), 3 * np.arange(len(z)) + 2]))
    model.actions.supports.append(BoundaryCondition(dofs, np.zeros((len(dofs), 2)), "plane strain"))
    return model


def _rigid_disc() -> Iterator[Comparison]:
    """Radius 1 and shear modulus 1000. Near incompressibility, bonded and smooth contact give the same."""
    layer = {"bottom": 5000, "effective_unit_weight": 0, "material": "elastic", "E": 2998, "poisson": 0.499}
    result = solve({"type": "stiffness", "at": "F.head", "tolerance": 0.02}, **_footing(layer, 1))
    matrix, error = result["matrix"], result["error_estimate"]
    for what, at, exact, source in (
        ("vertical, kN/m", 2, 4000 / 0.501, "Boussinesq, 4 G R / (1 - nu)"),
        ("horizontal, kN/m", 0, 8000 / 1.501, "Mindlin, 8 G R / (2 - nu)"),
        ("rocking, kN m/rad", 4, 8000 / 3 / 0.501, "Borowicka, 8 G R^3 / 3 (1 - nu)"),
        ("torsion, kN m/rad", 5, 16000 / 3, "Reissner and Sagoci, 16 G R^3 / 3"),
    ):
        yield within_estimate(f"Rigid disc's stiffness, {what}", matrix[at][at], error, exact, 0.02, f"exact: {source}")
