"""The linear solver: CG, preconditioned by a sparse factor that is kept until CG slows."""

from typing import Protocol

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.solvers.effort import Effort
from mudline.solvers.factors import Factor, NotPositiveDefinite, factor_for
from mudline.solvers.krylov import conjugate_gradients, conjugate_residuals

_SHIFTS = (1e-14, 1e-12, 1e-10, 1e-8)


class Operator(Protocol):
    """A matrix that is cheap to multiply by, and is assembled only to be factorised."""

    symmetric: bool
    small: bool

    def multiply(self, vector: Floats) -> Floats: ...

    def assemble(self) -> sparse.csr_array:
        """If `small`, the whole matrix. Otherwise always the same pattern, and the upper triangle if `symmetric`."""


class LinearSolver:
    """Solves with a sequence of operators that share a pattern and change gradually."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self._shift = 0.0
        self._factor: Factor | None = None
        self._usable = False
        self._factorised: Operator | None = None
        self._solves = self._iterations = 0

    def _factorise(self, operator: Operator) -> None:
        if self._factor is None:
            self._factor = factor_for(operator.symmetric, operator.small)
        self._usable = False
        self.effort.counts["factorisations"] += 1
        with self.effort.on("factorisation"):
            matrix = operator.assemble()
            if self._shift:
                rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
                matrix.data[matrix.indices == rows] *= 1 + self._shift
            self._factor.factorise(matrix)
        self._usable, self._factorised, self._solves, self._iterations = True, operator, 0, 0

    def forget(self) -> None:
        """The next operator will be unlike the last."""
        self._usable = False

    def solve(self, operator: Operator, right: Floats, tolerance: float) -> Floats:
        """Reduce the residual by `tolerance`, or as far as round-off allows. May raise NotPositiveDefinite."""
        target = tolerance * float(np.linalg.norm(right))
        if target == 0:
            return np.zeros_like(right)
        # A factorisation's cost in CG iterations, fitted on brick meshes. Counting instead of timing keeps
        # results repeatable.
        cost = round(0.02 * len(right) ** (2 / 3)) + 4
        if not self._usable or (operator.small and operator is not self._factorised):
            self._factorise(operator)
        solution, iterations, converged = self._iterate(operator, right, target, cost)
        if not converged and operator is not self._factorised:
            self._factorise(operator)
            correction, iterations, _ = self._iterate(operator, right - operator.multiply(solution), target, cost)
            solution += correction
        # The mean cost of a solve is least if the factor goes once a solve costs more than that mean.
        self._solves += 1
        self._iterations += iterations
        if iterations > (cost + self._iterations) / self._solves and operator is not self._factorised:
            self._usable = False
        return solution

    def solve_definite(self, operator: Operator, right: Floats, tolerance: float) -> Floats:
        """For an operator that only round-off can make indefinite: then its factor's diagonal is raised a little."""
        for shift in (self._shift, *(shift for shift in _SHIFTS if shift > self._shift)):
            self._shift = shift
            try:
                return self.solve(operator, right, tolerance)
            except NotPositiveDefinite:
                self.forget()
        raise NotPositiveDefinite

    def _iterate(self, operator: Operator, right: Floats, target: float, limit: int) -> tuple[Floats, int, bool]:
        assert self._factor is not None
        method = conjugate_gradients if operator.symmetric and not self._shift else conjugate_residuals
        with self.effort.on("cg"):
            outcome = method(operator.multiply, self._factor.solve, right, target, limit)
        self.effort.counts["cg_iterations"] += outcome[1]
        return outcome
