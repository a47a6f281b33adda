"""Ibsen, Barari and Larsen's equations. "Separate" values come from an independent program."""

import math

import numpy as np
import pytest

from mudline import InputError, MudlineWarning, analytic

SAND = {"bottom": 60, "effective_unit_weight": 10, "phi": 38}


@pytest.mark.parametrize(
    ("phi", "separate"),
    [
        (20, (6.3994, 3.5374, 2.8572, 7.3963, 1.0863, 9.0683, 2.3671)),
        (30, (18.401, 18.084, 14.625, 28.183, 6.6764, 36.458, 15.211)),
        (40, (64.195, 95.449, 84.207, 138.88, 49.159, 191.87, 121.22)),
        (48, (222.3, 442.4, 450.48, 688.13, 347.69, 1017.8, 936.89)),
    ],
)
def test_factors_match_a_separate_implementation(phi, separate):
    smooth, rough = (analytic.bearing_factors(phi, rough=rough) for rough in (False, True))
    strip = (analytic.prandtl_nq(phi), analytic.hansen_n_gamma(phi), analytic.danish_n_gamma(phi))
    assert (*strip, smooth.nq, smooth.n_gamma, rough.nq, rough.n_gamma) == pytest.approx(separate, 1e-4)
    assert analytic.bearing_factors(phi, shape="strip").n_gamma == pytest.approx(separate[2], 1e-4)


def test_the_papers_example_sand_matches_a_separate_implementation():
    phi = analytic.triaxial_friction_angle(relative_density=0.6, uniformity=3)
    assert (phi, analytic.reduced_friction_angle(phi, phi - 30)) == pytest.approx((36.600, 32.450), 1e-4)


def test_associated_flow_needs_no_reduction_and_no_dilation_gives_tan_equal_to_sin():
    assert analytic.reduced_friction_angle(35, 35) == pytest.approx(35)
    assert analytic.reduced_friction_angle(30, 0) == pytest.approx(math.degrees(math.atan(0.5)))


@pytest.mark.parametrize(
    ("call", "published", "words"),
    [
        (lambda: analytic.byrne_houlsby_ratio(1), 1.89, "Eq. 4"),
        (lambda: analytic.ibsen_ratio(1), 3.1, "Eq. 6"),
        (lambda: analytic.aalborg_reduced_angle(relative_density_percent=100), 44.26, "Sand No. 1"),
    ],
)
def test_fits_to_the_model_tests_give_their_published_constants_and_warn(call, published, words):
    with pytest.warns(MudlineWarning, match=words):
        assert call() == pytest.approx(published)


def test_a_bucket_matches_a_separate_implementation():
    found = analytic.ibsen([SAND], diameter=8, length=4)
    assert (found.surface_capacity, found.vertical_capacity) == pytest.approx((155_829, 424_368), 1e-5)
    assert analytic.bucket_ratio(1, phi=48) == pytest.approx(3.173, 1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_in_uniform_sand_the_profile_gives_equation_5(seed):
    random = np.random.default_rng(seed)
    phi, ratio = random.uniform(25, 45), random.uniform(0, 1)
    skirt = {"K": random.uniform(0.3, 2), "delta": random.uniform(15, 30), "rough": bool(seed % 2)}
    found = analytic.ibsen([SAND | {"phi": phi}], diameter=6, length=6 * ratio, **skirt)
    assert found.vertical_capacity / found.surface_capacity == pytest.approx(
        analytic.bucket_ratio(ratio, phi=phi, **skirt)
    )


def test_the_back_calculation_recovers_the_angle_of_a_known_test():
    # Eq. 8 by hand, with the separate factors for 40 degrees.
    area = math.pi / 4 * 0.2**2
    surface, settled = 10 * 0.1 * 121.22 * area, 10 * 0.015 * 191.87 * area
    found = analytic.back_calculate(load=surface + settled, settlement=0.015, diameter=0.2, effective_unit_weight=10)
    assert (found.reduced_phi, found.corrected_capacity) == pytest.approx((40, surface), 1e-4)


def test_psi_reduces_the_angle():
    found = analytic.ibsen([SAND | {"phi": 36.6, "psi": 6.6}], diameter=8)
    assert found.reduced_phi == pytest.approx(32.450, 1e-4)
    assert found.vertical_capacity == pytest.approx(
        analytic.ibsen([SAND | {"phi": 32.45}], diameter=8).vertical_capacity, 1e-4
    )


def test_looser_sand_under_the_base_governs_and_looser_sand_beside_the_skirt_does_not():
    with pytest.warns(MudlineWarning, match="the least is used"):
        assert analytic.ibsen([SAND | {"bottom": 9}, SAND | {"phi": 30}], diameter=8, length=4).phi == 30
    found = analytic.ibsen([SAND | {"bottom": 4, "phi": 30}, SAND], diameter=8, length=4)
    assert found.vertical_capacity == pytest.approx(424_368, 1e-5)


def test_clay_is_refused_near_the_base_and_warned_of_further_down():
    clay = {"name": "clay", "bottom": 60, "effective_unit_weight": 7, "su": 40}
    with pytest.raises(InputError, match=r"layers\.clay\.phi.*drained sand"):
        analytic.ibsen([SAND | {"bottom": 10}, clay], diameter=8, length=4)
    with pytest.warns(MudlineWarning, match="punch through"):
        analytic.ibsen([SAND | {"bottom": 20}, clay], diameter=8, length=4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analytic.bearing_factors(1), "too small"),
        (lambda: analytic.ibsen([SAND | {"phi": 0.6}], diameter=8), r"layers\[#1\]\.phi"),
        (lambda: analytic.ibsen([SAND], diameter=8, K=1), "delta"),
        (lambda: analytic.ibsen([SAND | {"effective_unit_weight": 0}], diameter=8), "weightless"),
        (lambda: analytic.triaxial_friction_angle(relative_density=60, uniformity=3), "relative_density"),
        (lambda: analytic.reduced_friction_angle(30, 31), "psi"),
        (lambda: analytic.back_calculate(load=1e-9, settlement=0, diameter=1, effective_unit_weight=10), "units"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
