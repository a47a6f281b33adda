"""Wu's method. "Separate" values come from an independent program."""

import math

import numpy as np
import pytest

from mudline import InputError, MudlineWarning, analytic
from mudline.analytic import PlaneLoad

# Wu, Table 1.
YANGTZE = [
    {"bottom": bottom, "effective_unit_weight": weight, "su": su}
    for bottom, weight, su in ((5.5, 6.0, 10.7), (9.5, 6.6, 17.0), (13.8, 6.9, 23.3), (30, 6.9, 23.3))
]
WAVE = PlaneLoad(horizontal=7066.2, moment=32858, downward=3561.3)
STORM = [WAVE, PlaneLoad(downward=5586)]


def cylinder(length=13.8, loads=STORM, soil=YANGTZE, **keys):
    return analytic.wu_cylinder(soil, **{"diameter": 12, "wall": 0.21} | keys, length=length, loads=loads)


@pytest.mark.parametrize(
    ("length", "separate"),
    [
        (13.8, (3784.4, 11.366, 6033.7, 11.911, 15028.0, 9573.8)),
        (16, (5034.7, 12.954, 7586.7, 13.511, 18813.7, 11818.3)),
        (28, (15043.0, 21.908, 18192.7, 22.365, 39526.2, 24098.1)),
    ],
)
def test_capacities_match_a_separate_implementation(length, separate):
    found = cylinder(length)
    assert (
        found.horizontal_capacity_unshared,
        found.rotation_depth_unshared,
        found.horizontal_capacity,
        found.rotation_depth,
        found.vertical_capacity,
        found.uplift_capacity,
    ) == pytest.approx(separate, 1e-3)


@pytest.mark.parametrize(
    ("keys", "separate"),
    [
        ({"tip_shear_factor": 0.5, "reverse_friction": "both"}, (3566, 5723)),
        ({"loads": [WAVE, PlaneLoad(downward=5586, constant=True)]}, (3784.4, 5867)),
        ({"row": True}, (3016, 5390)),
    ],
)
def test_other_readings_match_a_separate_implementation(keys, separate):
    found = cylinder(**keys)
    assert (found.horizontal_capacity_unshared, found.horizontal_capacity) == pytest.approx(separate, 1e-3)


def test_the_back_calculated_embedment_is_consistent_with_both_published_figures():
    found = cylinder(13.9)
    assert (found.horizontal_capacity_unshared, found.horizontal_capacity) == pytest.approx((3842, 6112), 3e-3)


def test_equivalent_depths_match_a_separate_implementation():
    assert cylinder(16).equivalent_depths == pytest.approx((0, 3.7836, 6.1071, 10.4071), 1e-4)


def test_a_boundary_across_one_gradient_changes_nothing():
    one = [{"bottom": 30, "su": [0, 45], "effective_unit_weight": 6}]
    two = [one[0] | {"bottom": 6, "su": [0, 9]}, one[0] | {"su": [9, 45]}]
    assert cylinder(soil=two).load_factor == pytest.approx(cylinder(soil=one).load_factor, 1e-6)


def test_the_spacing_factor_scales_the_whole_capacity():
    assert cylinder(row=True, spacing_factor=0.8).load_factor == pytest.approx(0.8 * cylinder(row=True).load_factor)


@pytest.mark.parametrize(("downward", "separate"), [(1, 15028.0), (-1, 9573.8)])
def test_a_vertical_load_alone_fails_at_the_vertical_capacity(downward, separate):
    with pytest.warns(MudlineWarning, match="vertical failure governs"):
        found = cylinder(loads=PlaneLoad(downward=downward))
    assert (found.governs, found.load_factor) == ("vertical", pytest.approx(separate, 1e-3))


@pytest.mark.parametrize("seed", range(8))
def test_the_reactions_balance_the_factored_loads(seed):
    random = np.random.default_rng(seed)
    soil = [{"bottom": z, "su": list(random.uniform(5, 40, 2)), "effective_unit_weight": 6} for z in (4, 8, 12, 40)]
    load = PlaneLoad(horizontal=1, depth=random.uniform(-30, 0), downward=random.uniform(-0.5, 1))
    found = cylinder(16, load, soil)
    forces = found.reactions * 16 / len(found.depths)
    # Moments are taken about the tip, whose shear is whatever the forces leave.
    tip = -found.load_factor - forces.sum()
    assert abs(tip) < 1.02 * found.tip_shear
    resisting = forces @ (found.depths - 16) + found.shared_moment
    assert resisting == pytest.approx(found.load_factor * (16 - load.depth), 5e-3)


def test_held_against_turning_it_mobilises_the_whole_side_and_the_tip():
    su, weight, length, rate = 20, 7, 12, 0.55 / 12
    side = su * (9 * length - 7 / rate * (1 - math.exp(-rate * length))) + weight * length**2 / 2
    soil = [{"bottom": 40, "su": su, "effective_unit_weight": weight}]
    found = cylinder(length, PlaneLoad(horizontal=1, moment=50), soil, translation=True)
    assert (found.load_factor, found.rotation_depth) == (pytest.approx(12 * side + su * math.pi * 36, 1e-5), None)


@pytest.mark.parametrize("held", [{"downward": 16_000}, {"downward": -10_000}, {"horizontal": 20_000}])
def test_constant_loads_beyond_the_capacity_have_no_load_factor(held):
    with pytest.raises(analytic.Overloaded):
        cylinder(loads=[WAVE, PlaneLoad(**held, constant=True)])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"length": 3}, "L/D from 0.5 to 4"),
        ({"row": True}, "spacing_factor is not given"),
        ({"soil": [{"bottom": 40, "su": 90, "effective_unit_weight": 9}]}, "soft clay"),
        ({"diameter": 4, "length": 15}, "end bearing of the plug"),
    ],
)
def test_outside_its_range_it_warns(keys, words):
    with pytest.warns(MudlineWarning, match=words):
        cylinder(**keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wall": 7}, "wall"),
        ({"reverse_friction": "inner"}, "reverse_friction"),
        ({"loads": []}, "nothing to scale"),
        ({"soil": [{"bottom": 40, "phi": 30, "effective_unit_weight": 9}]}, "undrained clay"),
    ],
)
def test_bad_input_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        cylinder(**keys)
