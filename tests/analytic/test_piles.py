"""Closed forms for a laterally loaded pile."""

import doctest

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from mudline import InputError, MudlineWarning, analytic

# Both back-calculated from Ali and Kadim's tables: EI, and Es = 500 su with a Poisson's ratio of 0.4.
EI = 2.23e6


def springs(su):
    return analytic.subgrade_modulus(E=500 * su, poisson=0.4)


def test_the_formulas_give_ali_and_kadims_tables():
    proposed = [analytic.ali_kadim_length(EI=EI, su=su) for su in (24, 48, 72, 96)]
    assert proposed == pytest.approx([15.89, 13.35, 12.08, 11.23], 1e-3)
    assert [analytic.reese_length(EI=EI, k=springs(su)) for su in (24, 48, 96)] == pytest.approx(
        [14.15, 11.89, 10.00], 1e-3
    )


def test_hetenyi_and_equation_3_match_a_separate_implementation():
    given = {"EI": EI, "k": springs(48), "horizontal": 400, "moment": 200}
    found = analytic.hetenyi([0, 5], **given)
    assert [*found.deflection, found.moment[1]] == pytest.approx([7.4535e-3, 0.6204e-3, 554.18], 1e-4)
    assert analytic.reese_deflection(**given) == pytest.approx(7.4535e-3, 1e-4)


def test_matlock_and_reese_gives_their_coefficients_as_commonly_quoted():
    pushed, turned = (analytic.matlock_reese(0, EI=1, nh=1, horizontal=h, moment=1 - h) for h in (1, 0))
    assert [pushed.deflection, pushed.slope, turned.deflection, turned.slope] == pytest.approx(
        [2.435, -1.623, 1.623, -1.750], 3e-3
    )


def test_a_short_pile_moves_as_statics_says_a_rigid_one_does():
    given = {"EI": 1e9, "horizontal": 10, "length": 2}
    assert analytic.hetenyi(0, k=1000, **given).deflection == pytest.approx(4 * 10 / (1000 * 2), 1e-5)
    assert analytic.matlock_reese(0, nh=1000, **given).deflection == pytest.approx(18 * 10 / (1000 * 2**2), 1e-5)


@pytest.mark.parametrize("power", [0, 1])
@pytest.mark.parametrize("seed", range(3))
def test_any_length_solves_the_beam_equation_as_scipy_does(seed, power):
    length, force, moment = np.random.default_rng(seed).uniform([1, -2, -2], [14, 2, 2])
    z = np.linspace(0, length, 60)
    numerical = solve_bvp(
        lambda x, y: np.vstack([y[1:], -(x**power) * y[0]]),
        lambda top, tip: [top[2] - moment, top[3] - force, tip[2], tip[3]],
        z,
        np.zeros((4, len(z))),
        tol=1e-6,
    ).sol(z)
    method, soil = (analytic.matlock_reese, {"nh": 1}) if power else (analytic.hetenyi, {"k": 1})
    found = method(z, EI=1, **soil, horizontal=force, moment=moment, length=length)
    assert np.array([found.deflection, found.slope, found.moment, found.shear]) == pytest.approx(numerical, abs=2e-3)


def test_ali_kadim_warns_outside_the_strengths_that_it_was_fitted_to():
    with pytest.warns(MudlineWarning, match="24 to 96"):
        analytic.ali_kadim_length(EI=EI, su=10)


def test_a_depth_off_the_pile_is_refused():
    with pytest.raises(InputError, match="depth"):
        analytic.hetenyi([0, 11], EI=1, k=1, horizontal=1, length=10)


def test_the_packages_example_runs():
    assert doctest.testmod(analytic) == (0, 4)
