"""Our Cholesky factor and multigrid, against LAPACK and SuperLU."""

import numpy as np
import pytest
from builders import ELASTIC, LINEAR, pile_case
from scipy import sparse
from scipy.sparse.linalg import spsolve

import mudline
from mudline.analyses import size
from mudline.fem.elements.bricks import Bricks
from mudline.mesh.block import grid
from mudline.runtime import memory
from mudline.runtime.cores import limit_threads
from mudline.soil.materials.return_mapping import ELASTIC as ELASTIC_KIND
from mudline.soil.materials.return_mapping import material_rows
from mudline.solvers.linear import multigrid
from mudline.solvers.linear import solver as linear
from mudline.solvers.linear.choice import SolveKind, wants_multigrid
from mudline.solvers.linear.cholesky import Cholesky
from mudline.solvers.linear.factors import Banded, NotPositiveDefinite
from mudline.solvers.linear.krylov import conjugate_gradients
from mudline.solvers.linear.points import Points
from mudline.verification.footing_block import comparisons


def block(bricks, poisson=0.49):
    """Graded in all three directions, so that bricks are up to 2 x bricks times as long as they are thin."""
    line = np.linspace(0, 1, bricks + 1) ** 2
    mesh = grid(line, line, -line[::-1])
    ones = np.ones(len(mesh.cells))
    rows = material_rows(ELASTIC_KIND, ones, poisson * ones, ones)
    stiffness = Bricks(mesh, rows, 0 * rows, sparse.eye_array(mesh.points.size, format="csr")).tangent(False).tocsr()
    free = np.flatnonzero(np.column_stack([mesh.points[:, :2] > 0, mesh.points[:, 2] > -1]))
    return stiffness[free][:, free], Points(mesh.points, free // 3, free % 3)


def upper(matrix):
    return sparse.triu(matrix, format="csr")


def scattered(seed):
    """Points joined to their neighbours in two separate clouds, and a few hubs that are joined to many."""
    random = np.random.default_rng(seed)
    positions = random.uniform(size=(count := random.integers(5, 700), 3)) + 3 * random.integers(2, size=(count, 1))
    owners = np.repeat(np.arange(count), random.integers(1, 4, count))
    near = np.linalg.norm(positions[owners, None] - positions[owners], axis=2) < random.uniform(0.1, 0.5)
    near[-3:] |= random.uniform(size=(3, len(owners))) < 0.3 * (seed % 2)
    matrix = near * random.normal(size=near.shape)
    matrix += matrix.T
    matrix += np.diag(np.abs(matrix).sum(axis=1) + 1)
    return matrix, Points(positions, owners, np.zeros(len(owners) - 3, int))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("threads", [1, 3])
def test_the_factor_solves_any_pattern_and_counts_negative_eigenvalues(seed, threads):
    matrix, points = scattered(seed)
    rights = np.random.default_rng(seed).normal(size=(3, len(matrix)))
    expected, values = np.linalg.solve(matrix, rights.T).T, np.linalg.eigvalsh(matrix)
    below = len(matrix) // 3
    shifted = upper(matrix - np.eye(len(matrix)) * (values[below - 1] + values[below]) / 2)
    with limit_threads(threads):
        factor = Cholesky(points)
        with pytest.raises(NotPositiveDefinite):
            factor.factorise(shifted)
        assert factor.count_negative(shifted) == below
        factor.factorise(upper(matrix))
        assert factor.solve(rights[0]) == pytest.approx(expected[0], rel=1e-9, abs=1e-12)
        assert factor.solve_many(rights) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("single", "error"), [(False, 1e-10), (True, 1e-2)])
@pytest.mark.parametrize("threads", [1, 2, 5])
def test_the_factor_of_a_block_whose_cuts_are_wider_than_a_panel(single, error, threads):
    matrix, points = block(10)
    expected = np.random.default_rng(0).normal(size=matrix.shape[0])
    with limit_threads(threads):
        factor = Cholesky(points, single)
        factor.factorise(upper(matrix))
        assert factor.solve(1e-50 * (matrix @ expected)) == pytest.approx(1e-50 * expected, rel=0, abs=1e-50 * error)


def test_a_nan_is_not_taken_for_a_factor():
    matrix, points = block(4)
    spoiled = upper(matrix)
    spoiled.data[7] = np.nan
    with pytest.raises(NotPositiveDefinite):
        Cholesky(points).factorise(spoiled)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_system_is_solved_in_a_band_or_without_one(seed):
    matrix, _ = scattered(seed)
    factor, right = Banded(), np.ones(len(matrix))
    factor.factorise(sparse.csr_array(matrix))
    assert factor.solve(right) == pytest.approx(np.linalg.solve(matrix, right))
    with pytest.raises(NotPositiveDefinite):
        factor.factorise(sparse.csr_array(-matrix))


@pytest.fixture
def small_patches(monkeypatch):
    monkeypatch.setattr(multigrid, "_PATCH", 150)
    monkeypatch.setattr(multigrid, "_AGGREGATE", 27)


def cycle(matrix, points):
    preconditioner = multigrid.Multigrid(points)
    preconditioner.factorise(upper(matrix))
    return preconditioner.solve


@pytest.mark.usefixtures("small_patches")
def test_the_cycle_is_the_same_on_any_threads_and_flexible_cg_converges_with_it():
    matrix, points = block(9)
    a = np.random.default_rng(0).normal(size=matrix.shape[0])
    with limit_threads(1):
        alone = cycle(matrix, points)(a)
    with limit_threads(3):
        apply = cycle(matrix, points)
        assert apply(a) == pytest.approx(alone)
    solution, _, converged = conjugate_gradients(matrix.dot, apply, a, 1e-10, 100, kept=4)
    assert converged
    assert solution == pytest.approx(spsolve(matrix.tocsc(), a), rel=1e-6)


@pytest.mark.usefixtures("small_patches")
def test_keeping_the_factors_of_unchanged_patches_gives_the_cycle_of_a_fresh_start():
    matrix, points = block(9)
    in_corner = points.positions[points.owners].max(axis=1) < 0.05
    stiffened = matrix + sparse.diags_array(matrix.diagonal() * in_corner)
    reused = multigrid.Multigrid(points)
    reused.factorise(upper(matrix))
    with pytest.raises(NotPositiveDefinite):
        reused.factorise(upper(3 * matrix - 2 * stiffened))
    reused.factorise(upper(stiffened))
    right = np.ones(matrix.shape[0])
    assert reused.solve(right) == pytest.approx(cycle(stiffened, points)(right))


@pytest.mark.usefixtures("small_patches")
def test_iterations_grow_far_slower_than_a_graded_incompressible_mesh_is_refined():
    """With no coarse level they would at least double with the bricks on a side (Toselli and Widlund, 2005)."""
    counts = []
    for bricks in (10, 20):
        matrix, points = block(bricks)
        right = np.ones(matrix.shape[0])
        counts.append(conjugate_gradients(matrix.dot, cycle(matrix, points), right, 1e-8 * len(right) ** 0.5, 200)[1])
    assert counts[1] < min(1.8 * counts[0], 60)


@pytest.mark.usefixtures("small_patches")
def test_multigrid_takes_the_footing_to_collapse_as_opensees_does(monkeypatch):
    monkeypatch.setenv("MUDLINE_MULTIGRID", "always")
    monkeypatch.setattr(linear, "factor_for", None)
    for comparison in comparisons(full=False):
        assert comparison.computed == pytest.approx(comparison.reference, rel=1e-5)


def hybrid(analysis, **pile):
    return pile_case(LINEAR | ELASTIC, pile, model={"soil": "hybrid"}, mesh={"refinement": 0.7}, analyses=[analysis])


@pytest.mark.usefixtures("small_patches")
@pytest.mark.parametrize("rigid", [False, True])
@pytest.mark.parametrize("patience", [300, 1])
def test_multigrid_carries_a_frame_and_gives_way_to_a_factor_if_it_stalls(monkeypatch, rigid, patience):
    case = hybrid({"name": "a", "type": "stiffness", "at": "P.head"}, rigid=rigid)
    expected = case.run()["a"]["matrix"]
    monkeypatch.setenv("MUDLINE_MULTIGRID", "always")
    monkeypatch.setitem(linear._PATIENCE, "multigrid", patience)
    result = case.run()["a"]
    assert np.array(result["matrix"]) == pytest.approx(np.array(expected), abs=1e-8 * np.max(expected))
    assert (result["solver"]["multigrid_setups"], result["solver"].get("factorisations", 0)) == (1, patience == 1)


def test_multigrid_that_stalls_with_no_room_for_a_factor_is_a_failure_and_no_answer(monkeypatch, small_patches):
    monkeypatch.setenv("MUDLINE_MULTIGRID", "always")
    monkeypatch.setattr(linear, "factor_fits", lambda _: False)
    monkeypatch.setattr(linear, "_LAST_RESORT", 1)
    result = hybrid({"name": "a", "type": "stiffness", "at": "P.head"}).run()["a"]
    assert result["status"] == "failed"
    assert "matrix" not in result


def test_memory_decides_between_a_factor_and_multigrid(monkeypatch):
    for gigabytes, expected in ((256, False), (8, True)):
        monkeypatch.setattr(memory, "machine_memory", lambda gigabytes=gigabytes: gigabytes * 1e9)
        assert wants_multigrid(500_000, SolveKind.EXACT, polar=False) == expected
        assert wants_multigrid(500_000, SolveKind.ONCE, polar=True) == expected
        assert wants_multigrid(500_000, SolveKind.ONCE, polar=False)


@pytest.mark.parametrize(("soil", "kind"), [("hybrid", "static"), ("continuum", "static"), ("continuum", "capacity")])
def test_a_model_too_large_is_refused_before_meshing_and_the_advice_fits(monkeypatch, soil, kind):
    layer = LINEAR | ELASTIC | {"material": "tresca", "su": 500}
    case = pile_case(layer, model={"soil": soil}, mesh={"refinement": 30}, analyses=[{"name": "a", "type": kind}])
    for module in (size, memory):
        monkeypatch.setattr(module, "machine_memory", lambda: 8e9)
    monkeypatch.setattr("mudline.mesh.bricks.BrickMesh.__init__", None)
    with pytest.raises(mudline.InputError, match=r"mesh.refinement: .* this machine has 8.0 GB") as caught:
        case.check()
    case.mesh.refinement = float(str(caught.value).split()[-1])
    assert 2e9 < size.size_before_meshing(case, case.analyses[0]).memory < 8e9


def test_the_unknowns_foreseen_are_those_of_the_mesh():
    case = hybrid({"name": "a", "type": "static"})
    assert size.size_before_meshing(case, case.analyses[0]).unknowns == pytest.approx(case.run()["a"]["unknowns"], 0.2)
