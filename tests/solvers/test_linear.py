import numpy as np
import pytest
from builders import ELASTIC, LINEAR, moved, pile_case, solve
from scipy import sparse

from mudline.discretise.model import discretise
from mudline.discretise.stability import constrain
from mudline.fem.assembly import Assembler
from mudline.runtime.statistics import SolverStatistics
from mudline.solvers.linear.factors import Banded, NotPositiveDefinite, SuperLU
from mudline.solvers.linear.krylov import conjugate_gradients, conjugate_residuals
from mudline.solvers.linear.solver import LinearSolver

FACTORS = [Banded, SuperLU]
RIGHT = np.random.default_rng(0).normal(size=60)


def chain(diagonal=2.1, lower=-1.0):
    return sparse.diags_array([lower, diagonal, -1.0], offsets=[-1, 0, 1], shape=(60, 60), format="csr")


@pytest.mark.parametrize("make", FACTORS)
def test_each_factor_agrees_with_lapack_and_takes_new_values(make):
    factor = make()
    for diagonal in (2.1, 3.0):
        matrix = chain(diagonal)
        factor.factorise(matrix)
        assert factor.solve(RIGHT) == pytest.approx(np.linalg.solve(matrix.toarray(), RIGHT))


@pytest.mark.parametrize("make", FACTORS)
def test_each_factor_refuses_an_indefinite_matrix_and_recovers(make):
    factor = make()
    with pytest.raises(NotPositiveDefinite):
        factor.factorise(chain(1.9))
    factor.factorise(chain())
    assert chain() @ factor.solve(RIGHT) == pytest.approx(RIGHT)


@pytest.mark.parametrize("library", ["pardiso", "cholmod"])
def test_naming_a_library_for_the_factor_changes_nothing(monkeypatch, library):
    plain = solve(pile_case())
    monkeypatch.setenv("MUDLINE_FACTOR", library)
    named = solve(pile_case())
    assert np.array_equal(moved(named), moved(plain))
    assert "key-has-no-effect" in [entry["code"] for entry in named["diagnostics"]]


@pytest.mark.parametrize(("method", "lower"), [(conjugate_gradients, -1.0), (conjugate_residuals, -0.3)])
def test_a_rank_two_change_to_the_preconditioner_costs_three_iterations(method, lower):
    """Krylov theory: one iteration for each distinct eigenvalue."""
    old = chain(lower=lower).toarray()
    new = old + np.diag(np.isin(np.arange(60), [7, 30]) * 5.0)
    solution, iterations, converged = method(new.dot, np.linalg.inv(old).dot, RIGHT, 1e-9, 50)
    assert (iterations, converged) == (3, True)
    assert new @ solution == pytest.approx(RIGHT)


def test_the_residual_of_cgs_answer_meets_every_target_however_loose():
    matrix = chain()
    for share in (0.9, 0.5, 0.1, 1e-3):
        target = share * np.linalg.norm(RIGHT)
        solution, _, converged = conjugate_gradients(matrix.dot, np.copy, RIGHT, target, 200)
        assert converged
        assert np.linalg.norm(RIGHT - matrix @ solution) <= target * (1 + 1e-9)


def test_cg_notices_negative_curvature():
    with pytest.raises(NotPositiveDefinite):
        conjugate_gradients(chain(1.9).dot, np.copy, RIGHT, 1e-9, 100)


def test_the_compiled_assembly_equals_scipys_product_and_its_factor_is_reused():
    model = discretise(pile_case(LINEAR | ELASTIC, {"rigid": True}, model={"soil": "hybrid"}, mesh={"refinement": 0.6}))
    constraints = constrain(model, model.actions.supports, 2)
    assembler = Assembler(model.groups, constraints)
    tangent = assembler.tangent()
    whole = sum(group.gather.T @ group.tangent(False).tocsr() @ group.gather for group in model.groups)
    expected = constraints.reduce @ whole @ constraints.expand
    assert not tangent.small
    assert abs(tangent.assemble() - sparse.triu(expected)).max() < 1e-12 * expected.max()

    solver, right = LinearSolver(SolverStatistics()), np.ones(constraints.unknowns)
    for operator in (tangent, assembler.tangent()):
        assert expected @ solver.solve(operator, right, 1e-9) == pytest.approx(right)
    assert solver.statistics.counts["factorisations"] == 1
