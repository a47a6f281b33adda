"""Stated errors in continuum soil, and static loads that are near the capacity."""

import numpy as np
import pytest
from builders import ELASTIC, block_case, box, rollers, solve, write_msh

import mudline
from mudline.analyses.capacity import collapse_study
from mudline.discretise.continuum import soil_grid
from mudline.discretise.model import discretise
from mudline.discretise.soil_grid import Fineness
from mudline.discretise.stability import constrain_for_statics
from mudline.model.soil import Profile
from mudline.results.result import Result

CLAY = {"bottom": 30, "effective_unit_weight": 7, "material": "tresca", "su": 20, "E": 1e4, "poisson": 0.49}
HALF_SPACE = {"bottom": 5000, "effective_unit_weight": 0, "material": "elastic", "E": 2998, "poisson": 0.499}
# Of a rough circle 2 m across on that clay: Cox, Eason and Hopkins 1961.
CAPACITY = 6.05 * 20 * np.pi


def footing(loads, analysis, layers=(CLAY,), refinement=0.5, **keys):
    return mudline.Case(
        soil={"layers": list(layers)},
        foundations=[{"name": "F", "kind": "footing", "diameter": 2} | keys],
        loads=[{"at": "F.head"} | load for load in loads],
        mesh={"refinement": refinement},
        analyses=[{"name": "a"} | analysis],
    )


def codes(result: Result):
    return [diagnostic["code"] for diagnostic in result["diagnostics"]]


def test_a_thin_seam_is_squeezed_out_within_the_stated_error():
    """A disc of clay between rough plates bears about (5 + D / 3 t) su: Meyerhof and Chaplin 1953, good to 3%."""
    layers = [CLAY | {"bottom": 0.02, "su": 2, "E": 1000}, CLAY | {"su": 200, "E": 1e5}]
    result = solve(footing([{"force": (0, 0, -2 * np.pi)}], {"type": "capacity"}, layers, refinement=1))
    assert result["error_estimate"] < 0.03
    assert result["load_factor"] == pytest.approx(5 + 2 / 0.06, rel=0.03 + result["error_estimate"])


def test_the_meshes_honour_max_unknowns():
    result = solve(footing([{"force": (0, 0, -1)}], {"type": "capacity", "max_unknowns": 2000}, refinement=1))
    assert max(mesh["unknowns"] for mesh in result["meshes"]) == result["unknowns"] <= 2000
    assert result["curve_unknowns"] <= 2000
    assert result["load_factor"] == pytest.approx(CAPACITY, rel=result["error_estimate"])
    assert "max-unknowns-exceeded" not in codes(result)


@pytest.mark.parametrize(
    ("symmetry", "loads"),
    [
        ("quarter", [{"force": (1, 0, 0)}]),
        ("half", [{"force": (1, 0, -1)}]),
        ("none", [{"force": (1, 0, -1), "moment": (0, 0, 1)}]),
    ],
)
def test_the_count_that_is_set_against_max_unknowns_is_only_a_little_above_the_real_one(symmetry, loads):
    case = footing(loads, {"type": "capacity"}, refinement=1)
    grid = soil_grid(case, Profile(case.soil), for_collapse=True).with_elements(120)
    assert grid.symmetry.kind == symmetry
    mesh = Fineness(4, 8)
    real = constrain_for_statics(discretise(case, grid.mesh(mesh))).unknowns
    assert real <= grid.unknowns(mesh) < 1.1 * real


def test_a_limit_that_no_mesh_meets_is_named():
    result = solve(footing([{"force": (0, 0, -1)}], {"type": "capacity", "max_unknowns": 10}, refinement=0.3))
    assert "max-unknowns-exceeded" in codes(result)


def test_a_base_that_lifts_slides_on_what_still_touches_whatever_the_sectors():
    """The edge of the gap runs between the nodes, and must not make the load jump with their number."""
    loads = [{"force": (0, 0, -0.3 * CAPACITY), "constant": True}, {"force": (10, 0, 0), "moment": (0, 20, 0)}]
    result = solve(footing(loads, {"type": "capacity", "tolerance": 0.1}, refinement=1, interface={"gap": True}))
    round_the_circle = [mesh["load_factor"] for mesh in result["meshes"] if mesh["level"] == 1]
    assert len(round_the_circle) == 3
    assert np.ptp(round_the_circle) < 0.02 * result["load_factor"]


def test_an_interrupted_capacity_keeps_the_meshes_that_it_had_solved(tmp_path, monkeypatch):
    solved, as_solution = [], collapse_study.as_solution

    def until_the_second(mesh):
        solved.append(mesh.collapse.factor)
        if len(solved) == 2:
            raise KeyboardInterrupt
        return as_solution(mesh)

    monkeypatch.setattr(collapse_study, "as_solution", until_the_second)
    with pytest.raises(KeyboardInterrupt):
        footing([{"force": (0, 0, -1)}], {"type": "capacity"}).run(tmp_path, report=False)
    result = mudline.read_results(tmp_path)["a"]
    assert result["status"] == "failed"
    assert [mesh["load_factor"] for mesh in result["meshes"]] == pytest.approx(solved)


@pytest.mark.parametrize(
    ("loads", "share", "code"),
    [
        ([{"force": (0, 0, -1.02 * CAPACITY)}], 1.02, "load-above-capacity"),
        ([{"force": (0, 0, -0.9 * CAPACITY)}], 0.9, "load-near-capacity"),
        (
            [{"force": (0, 0, -0.9 * CAPACITY), "constant": True}, {"force": (0, 0, -1e-3 * CAPACITY)}],
            0.901,
            "load-near-capacity",
        ),
    ],
)
def test_a_static_load_near_the_capacity_is_given_as_a_share_of_it(loads, share, code):
    result = solve(footing(loads, {"type": "static", "steps": 2}, refinement=0.25))
    assert code in codes(result)
    assert result.capacity.load_factor == pytest.approx(1 / share, rel=result.capacity.error_estimate)


def test_a_reaction_above_the_capacity_is_named_too():
    result = solve(footing([{"displacement": {"uz": -0.5}}], {"type": "static", "steps": 2}, refinement=0.25))
    reaction = -result["points"]["F.head"]["reaction"][2]
    assert "load-above-capacity" in codes(result)
    assert reaction * result.capacity.load_factor == pytest.approx(CAPACITY, rel=result.capacity.error_estimate)


def test_a_working_load_gets_no_such_warning():
    assert codes(solve(footing([{"force": (0, 0, -0.5 * CAPACITY)}], {"type": "static"}, refinement=0.25))) == []


def test_a_load_near_the_collapse_of_the_users_own_mesh_is_named(tmp_path):
    """An unconfined cube, pressed far beyond its yield."""
    clay = ELASTIC | {"material": "tresca", "su": 20, "effective_unit_weight": 0}
    tables = {"loads": [{"at": "top", "displacement": {"uz": -0.05}}], "supports": rollers("west", "south", "base")}
    result = solve(block_case(write_msh(tmp_path / "a.msh", box()), clay, **tables))
    assert "load-near-capacity" in codes(result)


@pytest.mark.parametrize(
    ("load", "direction", "stiffness"),
    [({"force": (0, 0, -1)}, 2, -4000 / 0.501), ({"moment": (0, 1, 0)}, 4, 8000 / 3 / 0.501)],
)
def test_a_static_tolerance_is_met_and_holds(load, direction, stiffness):
    """A rigid disc on a half-space: Boussinesq's settlement and Borowicka's rotation."""
    result = solve(footing([load], {"type": "static", "steps": 1, "tolerance": 0.02}, [HALF_SPACE], refinement=1))
    assert result["error_estimate"] <= 0.02
    assert result["points"]["F.head"]["displacement"][direction] == pytest.approx(
        1 / stiffness, rel=result["error_estimate"]
    )
    assert "meshes" in result.plots()


def test_a_tolerance_outside_continuum_soil_is_not_passed_over(tmp_path):
    tables = {"loads": [{"at": "top", "force": (0, 0, -1)}], "supports": rollers("west", "south", "base")}
    analyses = [{"name": "a", "type": "static", "tolerance": 0.01}]
    result = solve(block_case(write_msh(tmp_path / "a.msh", box()), ELASTIC, analyses=analyses, **tables))
    assert "mesh-error-unknown" in codes(result)
    assert "error_estimate" not in result
