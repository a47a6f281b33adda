"""Footings on top of sand under shear, moment and torque, whose collapse loads are found with dilating soil."""

import numpy as np
import pytest

import mudline
from mudline.analyses.capacity.collapse_study import CollapseStudy, collapse_of, warn_about
from mudline.runtime.diagnostics import collect_diagnostics
from mudline.runtime.statistics import SolverStatistics

RADIUS, WEIGHT, UNIT_WEIGHT = 5, 4000, 10
SAND = {"effective_unit_weight": UNIT_WEIGHT, "material": "mohr_coulomb", "E": (2e4, 8e4), "poisson": 0.3}


def footing(load, interface, phi, psi, weight=WEIGHT, supports=()):
    return mudline.Case(
        soil={"layers": [SAND | {"bottom": 60, "phi": phi, "psi": psi}]},
        foundations=[{"name": "F", "kind": "footing", "diameter": 2 * RADIUS, "interface": interface}],
        loads=[{"at": "F.head", "force": (0, 0, -weight), "constant": True}, {"at": "F.head"} | load],
        supports=list(supports),
        mesh={"refinement": 0.5},
        analyses=[{"name": "collapse", "type": "capacity", "tolerance": 0.1}],
    )


def collapse(*arguments, **keys):
    return footing(*arguments, **keys).run()["collapse"]


def test_a_light_footing_under_shear_and_moment_slides_by_coulombs_law():
    """It bears under 1% of its vertical capacity, so the sand does not fail."""
    weight, friction = 300, 0.49
    load = {"force": (friction * weight, 0, 0), "moment": (0, 5 * friction * weight, 0)}
    result = collapse(load, {"friction": friction}, phi=40, psi=10, weight=weight)
    assert result["load_factor"] == pytest.approx(1, rel=0.005)
    assert result["error_estimate"] < 0.02


@pytest.mark.parametrize(("support", "warns"), [({"fix": ["ry"]}, False), ({"stiffness": {"uz": 1000}}, True)])
def test_a_footing_that_is_held_down_warns(support, warns):
    case = footing({"force": (100, 0, 0)}, {"friction": 0.3}, 35, 35, supports=[{"at": "F.head"} | support])
    solved = collapse_of(CollapseStudy(case, case.analyses[0]).trial_model(), SolverStatistics(), lambda *_: None)
    with collect_diagnostics() as found:
        warn_about(solved)
    assert ("footing-on-sand-held-down" in [each.code for each in found]) == warns


def test_a_twisted_footing_slides_under_the_pressure_that_its_weight_left():
    """T = mu W times the pressure's mean radius: R/2 for a cone of pressure, and pi R/4 for Boussinesq's punch.

    Sand lies between those. A contact that dilated would put all the weight on the rim.
    """
    friction = 0.3
    result = collapse({"moment": (0, 0, friction * WEIGHT * RADIUS)}, {"friction": friction}, phi=35, psi=5)
    assert 1 / 2 < result["load_factor"] < np.pi / 4


def test_a_rough_footing_under_shear_and_moment_is_near_brinch_hansens_formula():
    """Brinch Hansen (1970), on Meyerhof's effective area. The formula is good to about a tenth in H."""
    phi, height = 32, 3
    shear = collapse({"force": (1, 0, 0), "moment": (0, height, 0)}, {}, phi, psi=phi)["load_factor"]

    def bearing_capacity(shear):
        e = shear * height / WEIGHT
        area = 2 * (RADIUS**2 * np.arccos(e / RADIUS) - e * np.sqrt(RADIUS**2 - e**2))
        aspect = np.sqrt((RADIUS - e) / (RADIUS + e))
        tan_phi = np.tan(np.radians(phi))
        n_q = np.exp(np.pi * tan_phi) * np.tan(np.radians(45 + phi / 2)) ** 2
        n_gamma = 1.5 * (n_q - 1) * tan_phi
        i_gamma = (1 - 0.7 * shear / WEIGHT) ** 5
        s_gamma = 1 - 0.4 * aspect * i_gamma
        return UNIT_WEIGHT * np.sqrt(area * aspect) / 2 * n_gamma * i_gamma * s_gamma * area

    assert bearing_capacity(1.1 * shear) < WEIGHT < bearing_capacity(0.9 * shear)
