"""The linear solver: CG, with a preconditioner that is kept until CG slows."""

from functools import partial

import numpy as np

from mudline.arrays import Floats
from mudline.runtime.memory import factor_fits
from mudline.runtime.statistics import SolverStatistics
from mudline.solvers.linear.choice import Operator, SolveKind, factor_for, first_choice, wants_multigrid
from mudline.solvers.linear.factors import NotPositiveDefinite, Preconditioner
from mudline.solvers.linear.krylov import conjugate_gradients, conjugate_residuals

# Shares by which a factor's diagonal is raised, in turn, when round-off has made the matrix indefinite.
_SHIFTS = (1e-14, 1e-12, 1e-10, 1e-8)
# Iterations with a fresh preconditioner, after which an exact factor takes over.
_PATIENCE = {"single": 12, "multigrid": 300}
# Multigrid's iterations where no factor would fit in memory.
_LAST_RESORT = 3000
# Its cycle is not symmetric, so CG keeps this many directions. More gain nothing.
_KEPT_DIRECTIONS = 4


class LinearSolver:
    """Solves with a sequence of operators that share a pattern and change gradually.

    It starts with the cheapest preconditioner for its `use`, and changes to an exact factor if that fails.
    """

    def __init__(self, statistics: SolverStatistics, kind: SolveKind = SolveKind.SEVERAL) -> None:
        self.statistics, self._kind = statistics, kind
        self._shift = 0.0
        self._factor: Preconditioner | None = None
        self._usable = False
        self._factorised: Operator | None = None
        # Since the preconditioner was renewed: the solves, and their iterations beyond those of a fresh one.
        self._solves, self._extra_iterations = 0, 0.0
        # What a fresh multigrid takes to gain one digit.
        self._iterations_per_digit = 0.0

    def forget(self) -> None:
        """The next operator will be unlike the last."""
        self._usable = False

    def solve(self, operator: Operator, right: Floats, tolerance: float) -> Floats:
        """Reduce the residual by `tolerance`, or as far as round-off allows. May raise NotPositiveDefinite."""
        if not right.any():
            return np.zeros_like(right)
        self._factor = self._factor or first_choice(operator, self._kind)
        try:
            solution, converged = self._attempt(operator, right, tolerance)
        except NotPositiveDefinite:
            # Multigrid's pivots are in double precision, so its verdict stands.
            if self._factor.kind != "single":
                raise
            converged = False
        if converged or self._factor.kind == "exact":
            return solution
        if self._factor.kind == "multigrid" and not factor_fits(len(right)):
            raise MemoryError(f"multigrid does not converge, and a factor of {len(right):,} unknowns would not fit")
        self._factor, self._usable = factor_for(operator), False
        return self._attempt(operator, right, tolerance)[0]

    def solve_many(self, operator: Operator, rights: Floats, tolerance: float) -> Floats:
        """One right-hand side to a row. Where the factor can, it starts them all at once, and CG finishes any left."""
        if not len(rights):
            return rights
        self._factor = self._factor or first_choice(operator, self._kind)
        if self._factor.kind != "exact" or not hasattr(self._factor, "solve_many"):
            return np.array([self.solve(operator, right, tolerance) for right in rights])
        if operator is not self._factorised:
            self._factorise(operator)
        with self.statistics.timing("cg"):
            solutions = self._factor.solve_many(rights)
        for solution, right in zip(solutions, rights, strict=True):
            left = right - operator.multiply(solution)
            size, target = float(np.linalg.norm(left)), tolerance * float(np.linalg.norm(right))
            if size > target:
                solution += self.solve(operator, left, target / size)
        return solutions

    def solve_definite(self, operator: Operator, right: Floats, tolerance: float) -> Floats:
        """For an operator that only round-off can make indefinite: then its factor's diagonal is raised a little."""
        if self._kind is not SolveKind.EXACT:
            self._kind = SolveKind.EXACT
            if (
                self._factor
                and self._factor.kind != "exact"
                and not wants_multigrid(len(right), SolveKind.EXACT, False)
            ):
                self._factor, self._usable = None, False
        for shift in (self._shift, *(shift for shift in _SHIFTS if shift > self._shift)):
            self._shift = shift
            try:
                return self.solve(operator, right, tolerance)
            except NotPositiveDefinite:
                self.forget()
        raise NotPositiveDefinite

    def _attempt(self, operator: Operator, right: Floats, tolerance: float) -> tuple[Floats, bool]:
        """The solution, and whether it converged: first with the old preconditioner if there is one, then a new."""
        assert self._factor
        target = tolerance * float(np.linalg.norm(right))
        multigrid = self._factor.kind == "multigrid"
        # What renewing the preconditioner costs, in CG iterations, fitted on brick meshes. Counting instead of timing
        # keeps results repeatable.
        renewal = 20 if multigrid else round(0.02 * len(right) ** (2 / 3)) + 4
        solution, residual = np.zeros_like(right), right
        if self._usable and operator is not self._factorised and not operator.small:
            expected = self._iterations_per_digit * max(-np.log10(tolerance), 1)
            solution, iterations, converged = self._iterate(operator, right, target, renewal + round(expected))
            if converged:
                self._solves += 1
                self._extra_iterations += iterations - expected
                # The mean cost of a solve is least if the preconditioner goes once a solve costs more than that mean.
                mean_cost = (renewal + self._extra_iterations) / self._solves
                self._usable = iterations - expected <= mean_cost
                return solution, True
            residual = right - operator.multiply(solution)

        if not self._usable or operator is not self._factorised:
            self._factorise(operator)
        last_resort = multigrid and not factor_fits(len(right))
        limit = _LAST_RESORT if last_resort else _PATIENCE.get(self._factor.kind, renewal)
        correction, iterations, converged = self._iterate(operator, residual, target, limit)
        self._solves += 1
        if multigrid:
            digits = max(np.log10(np.linalg.norm(residual) / target), 1)
            self._iterations_per_digit = iterations / digits
        else:
            self._iterations_per_digit = 0.0
            self._extra_iterations += iterations
        return solution + correction, converged

    def _factorise(self, operator: Operator) -> None:
        assert self._factor
        self._usable, self._factorised = False, None
        self.statistics.counts["multigrid_setups" if self._factor.kind == "multigrid" else "factorisations"] += 1
        with self.statistics.timing("factorisation"):
            matrix = operator.assemble()
            if self._shift:
                rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
                matrix.data[matrix.indices == rows] *= 1 + self._shift
            self._factor.factorise(matrix)
        self._usable, self._factorised = True, operator
        self._solves, self._extra_iterations = 0, 0.0

    def _iterate(self, operator: Operator, right: Floats, target: float, limit: int) -> tuple[Floats, int, bool]:
        assert self._factor
        # A matrix whose factor needed a shift may be indefinite by round-off, which CG cannot bear.
        shifted = self._shift and self._factor.kind == "exact"
        kept = _KEPT_DIRECTIONS if self._factor.kind == "multigrid" else 1
        method = conjugate_residuals if shifted else partial(conjugate_gradients, kept=kept)
        with self.statistics.timing("cg"):
            outcome = method(operator.multiply, self._factor.solve, right, target, limit)
        self.statistics.counts["cg_iterations"] += outcome[1]
        return outcome
