"""Large deformation."""

import numpy as np
import pytest
from builders import ELASTIC, STEEL, block_case, box, cantilever, moved, rollers, solve, tube, write_msh

import mudline

LARGE = {"geometry": "large"}
WEIGHTLESS = ELASTIC | {"effective_unit_weight": 0}


def test_simple_shear_follows_the_jaumann_solution_at_first_order(tmp_path):
    """Dienes (1979): shear stress G sin(g), normal stress G (1 - cos(g))."""
    mesh, errors = write_msh(tmp_path / "a.msh", box((1, 1, 1))), []
    for steps in (40, 80):
        loads = [{"at": "top", "displacement": {"ux": 1, "uy": 0, "uz": 0}}]
        result = solve(
            block_case(mesh, WEIGHTLESS, steps, model=LARGE, loads=loads, supports=[{"at": "base", "fix": "all"}])
        )
        stress = result._fields[max(result._fields)]()["soil"].cell_data["stress"][0] / (2e4 / 2.6)
        errors.append(np.abs(stress - [1 - np.cos(1), 0, np.cos(1) - 1, 0, 0, np.sin(1)]).max())
    assert errors[1] < 0.01
    assert errors[0] / errors[1] == pytest.approx(2, rel=0.1)


def test_a_squashed_block_of_clay_hardens_as_it_spreads(tmp_path):
    """Constant volume: the force is 2 su A0 / (1 - strain)."""
    layer = WEIGHTLESS | {"material": "tresca", "su": 20, "poisson": 0.49}
    tables = {
        "model": LARGE,
        "loads": [{"at": "top", "displacement": {"uz": -0.3}}],
        "supports": rollers("west", "south", "base"),
    }
    result = solve(block_case(write_msh(tmp_path / "a.msh", box()), layer, 60, **tables))
    assert result["points"]["top"]["reaction"][2] == pytest.approx(-40 / 0.7, rel=0.015)


def test_an_inverting_brick_stops_the_analysis_cleanly(tmp_path):
    mesh = write_msh(tmp_path / "a.msh", box((1, 1, 1)), points={"corner": (1, 1, 0)})
    supports = [{"at": face, "fix": "all"} for face in ("base", "west", "south")]
    loads = [{"at": "corner", "displacement": {"ux": -2, "uy": -2, "uz": -2}}]
    result = block_case(mesh, WEIGHTLESS, model=LARGE, loads=loads, supports=supports).run()["a"]
    assert result["status"] == "failed"
    assert "inside out" in result["message"]
    assert 0.1 < result["load_factor"] < 0.5


def test_an_end_moment_bends_a_cantilever_into_an_arc():
    moment = 0.03 * STEEL * tube(1, 0.025)[1]
    top = moved(
        cantilever(load={"moment": (0, moment, 0)}, model=LARGE, analyses=[mudline.Static(name="a", steps=75)]), "top"
    )
    assert top[[0, 2, 4]] == pytest.approx([(1 - np.cos(0.3)) / 0.03, np.sin(0.3) / 0.03 - 10, 0.3], rel=0.02)


def test_a_weight_on_a_mast_leans_a_footing_as_p_delta_says():
    """On a rotational spring k, a weight W at height h multiplies the lean by 1 / (1 - W h / k)."""

    def lean(geometry, weight):
        loads = [{"at": "F.head", "force": (0, 0, -weight), "constant": True}, {"at": "F.head", "force": (0.2, 0, 0)}]
        case = mudline.Case(
            model={"geometry": geometry},
            soil={"layers": [{"bottom": 30} | ELASTIC]},
            foundations=[{"name": "F", "kind": "footing", "diameter": 2, "head": (0, 0, 200)}],
            loads=loads,
            mesh={"refinement": 0.35},
            analyses=[{"name": "a", "type": "static", "steps": 40}],
        )
        return moved(case, "F.head")[4]

    for geometry in ("p_delta", "large"):
        alone = lean(geometry, 0)
        assert lean(geometry, 40) / alone == pytest.approx(1 / (1 - 8000 / (40 / alone)), rel=0.015)
