"""Extrapolation and the study of meshes, on made-up results whose limit is 1."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import Capacity
from mudline.analyses.extrapolation import Convergence, extrapolate, extrapolate_two_terms
from mudline.analyses.mesh_study import SOLVER_ERROR, MeshStudy, Solution, warn_of_shortfalls
from mudline.discretise.soil_grid import Fineness
from mudline.runtime.diagnostics import collect_diagnostics
from mudline.solvers.newton import NoEquilibrium

LEVELS = st.sampled_from([(1, 2, 3), (2, 3, 4), (2, 3, 4, 5, 6)])


@given(st.floats(0.8, 2.5), st.floats(0.01, 0.6), st.floats(0, 0.5), LEVELS)
def test_the_estimate_covers_any_power_law_less_the_facets_term(order, excess, facets, levels):
    sizes = levels[0] / np.array(levels)
    limit = extrapolate(levels, 1 + excess * (sizes**order - facets * (order <= 1) * sizes**2))
    assert abs(1 - limit.value) <= limit.error + SOLVER_ERROR * limit.value


def test_the_estimate_covers_a_law_as_slow_as_the_square_root():
    limit = extrapolate((1, 2, 3), 1 + 0.1 / np.sqrt([1, 2, 3]))
    assert abs(1 - limit.value) <= limit.error * (1 + 1e-9)


@given(st.floats(0.01, 0.1), st.floats(0, 1.5))
def test_a_first_mesh_that_is_far_too_strong_does_not_hide_first_order_convergence(slip, coarse):
    """Its excess makes the three meshes look nearly second order."""
    h = 1 / np.array([1, 2, 3])
    limit = extrapolate((1, 2, 3), 1 + slip * (h + coarse * (h == 1)), convergence=Convergence.SLOWING)
    assert abs(1 - limit.value) <= limit.error * (1 + 1e-9)


@given(st.floats(0.01, 0.1), st.floats(0, 0.05))
def test_a_first_circle_that_is_far_too_weak_does_not_feign_a_fall(facets, coarse):
    h = 8 / np.array([8, 16, 32])
    limit = extrapolate_two_terms((8, 16, 32), 1 - facets * h**2 - coarse * (h == 1))
    assert abs(1 - limit.value) <= limit.error * (1 + 1e-9)


def test_a_circle_whose_changes_do_not_shrink_has_all_of_its_correction_in_doubt():
    limit = extrapolate_two_terms((8, 16, 32), (1.02, 1.01, 0.999))
    assert limit.error >= abs(limit.value - 0.999)


def test_meshes_that_agree_by_luck_are_not_trusted():
    """A first-order sequence towards 1, whose middle mesh happens to be 2.5% low."""
    limit = extrapolate((2, 3, 4), (1.2, 1.105, 1.1))
    assert abs(1 - limit.value) <= limit.error


def made_up(excess=0.1, order=1.5, slip=0.02, facets=0.08, hidden=0.0):
    """A coarse section hides a share of the circle's first-order error."""

    def solve(mesh):
        h, arc = 1 / mesh.level, 8 / mesh.sectors
        circle = 1 + slip * arc - facets * arc**2 - hidden * slip * (arc - 1) * h**2
        return Solution(np.array([(1 + excess * h**order) * circle]))

    return solve


@given(st.floats(0.02, 0.4), st.floats(1, 2), st.floats(0, 0.08), st.floats(0, 0.15), st.floats(0, 1))
def test_a_study_reaches_its_tolerance_and_its_error_holds(excess, order, slip, facets, hidden):
    estimate = MeshStudy(made_up(excess, order, slip, facets, hidden), 8).refine(0.03)
    assert abs(1 / estimate.values[0] - 1) <= estimate.error <= 0.03


def test_a_study_takes_a_cheap_mesh_before_a_costly_one_that_would_remove_little_more():
    study = MeshStudy(made_up(excess=0.13, order=1.3, slip=0.03, facets=0.02, hidden=0.6), 8)
    first = study.refine(1).errors
    assert first["section"] > first["cross"] > first["section"] / 3
    study.refine(0.001)
    order = list(study.solved)
    assert order.index(Fineness(2, 32)) < order.index(Fineness(6, 8))


def test_a_study_spends_its_meshes_on_the_larger_error():
    study = MeshStudy(made_up(excess=0.3, order=1, slip=0, facets=0), 8)
    study.refine(0.02)
    assert {mesh.sectors for mesh in set(study.solved) - set(study.first_set)} == {8}


def test_a_band_that_no_mesh_resolves_widens_the_error_only_where_refining_is_stopped():
    def solve(mesh):
        return Solution(np.ones(1), unresolved=0.12 / mesh.level)

    assert MeshStudy(solve, 0).refine(0.03).error <= 0.03
    assert MeshStudy(solve, 0, allows=lambda _: False).refine(0.03).error >= 0.04


def test_a_finer_mesh_that_fails_costs_only_accuracy():
    def solve(mesh):
        if mesh.level > 3:
            raise NoEquilibrium("made up")
        return made_up(excess=0.3, order=1)(mesh)

    with collect_diagnostics() as found:
        estimate = MeshStudy(solve, 8).refine(0.01)
    assert estimate.values[0] == pytest.approx(1, abs=estimate.error)
    assert [diagnostic.code for diagnostic in found] == ["finer-mesh-not-solved"]


def scattered(mesh):
    """Results that swing by a tenth, however fine the mesh."""
    return Solution(np.array([1 + 0.1 * np.cos(2.4 * mesh.level)]))


def test_a_study_whose_results_scatter_gives_up_before_its_largest_meshes():
    study = MeshStudy(scattered, 0, within_limit=lambda mesh: mesh.level <= 8, allows=lambda mesh: mesh.level <= 8)
    assert study.refine(0.03).error > 0.1
    assert max(mesh.level for mesh in study.solved) < 8


def test_a_tolerance_out_of_reach_still_gets_the_meshes_that_gain_much_and_no_others():
    def solve(mesh):
        return Solution(np.array([1 + 0.3 / mesh.level**2]), lag=0.002)

    study = MeshStudy(solve, 0)
    assert study.refine(0.005).error < 0.015
    assert 3 < max(mesh.level for mesh in study.solved) < 12


def test_each_large_part_gets_one_finer_mesh_even_with_no_prospect():
    def is_small(mesh):
        return mesh.level**2 * mesh.sectors <= 128

    study = MeshStudy(made_up(excess=0.6, order=1, slip=0.3, hidden=1), 8, is_small, within_limit=is_small)
    assert study.refine(0.01).error > 0.01
    assert set(study.solved) - set(study.first_set) == {(4, 8), (2, 32)}


@pytest.mark.parametrize(("of_meshes", "blames_the_limit"), [(0.07, True), (0.02, False)])
def test_a_missed_tolerance_blames_max_unknowns_only_if_finer_meshes_could_reach_it(of_meshes, blames_the_limit):
    with collect_diagnostics() as found:
        warn_of_shortfalls(Capacity(name="collapse"), [], 0.08, of_meshes)
    assert ("max_unknowns" in found[0].message) == blames_the_limit


@pytest.mark.parametrize("odd_one", [(1, 16), (1, 32), (2, 16)])
@pytest.mark.parametrize("other_load", [0.85, 1.15])
def test_one_mesh_that_finds_another_solution_cannot_carry_the_estimate_away_from_both(odd_one, other_load):
    study = MeshStudy(lambda mesh: Solution(np.array([other_load if mesh == odd_one else 1.0])), 8, lambda _: False)
    estimate = study.refine(0.03)
    (value,) = estimate.values
    assert min(abs(value - 1), abs(value - other_load)) <= estimate.error * value


def test_a_coarse_mesh_whose_limits_never_settled_widens_the_error():
    study = MeshStudy(lambda mesh: Solution(np.ones(1), lag=0.05 * (mesh == (1, 16))), 8, lambda _: False)
    assert study.refine(0.03).error >= 0.05
