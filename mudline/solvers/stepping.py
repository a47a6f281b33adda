"""Load stepping from factor 0 to 1, with automatic step cutting."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.arrays import Floats
from mudline.solvers.linear import LinearSolver
from mudline.solvers.newton import Equilibrium, NoEquilibrium, Problem, find_equilibrium, solve_tangent

# Cutting stops at this share of the factor reached, so an overload is bracketed that closely.
_RESOLUTION = 0.002
_SMALLEST_STEP = 1e-7


@dataclass(frozen=True)
class Step:
    """A committed state. `requested` is false for the extra steps that cutting adds."""

    factor: float
    equilibrium: Equilibrium
    requested: bool


def load_steps(
    problem: Problem, solver: LinearSolver, x: Floats, steps: int, report: Callable[[float, int, float], None]
) -> Iterator[Step]:
    """Yield each converged step. Raises NoEquilibrium when even the smallest step fails."""
    factor, size = 0.0, 1 / steps
    rate: Floats | None = None
    failed_at = np.inf
    for goal in np.arange(1, steps + 1) / steps:
        while factor < goal:
            target = float(goal if factor + 1.01 * size >= goal else factor + size)
            if rate is None:
                problem.balance(x, factor)
                rate = solve_tangent(problem, solver, problem.load_rate, 1e-8)
            try:
                found = find_equilibrium(problem, solver, x + (target - factor) * rate, target, partial(report, target))
            except NoEquilibrium:
                if target - factor <= max(_RESOLUTION * factor, _SMALLEST_STEP):
                    raise
                solver.forget()
                size, failed_at = (target - factor) / (2 if factor else 4), target
                continue
            problem.commit()
            rate = (found.x - x) / (target - factor)
            x, factor = found.x, target
            yield Step(factor, found, factor == goal)
            if factor >= failed_at - 1e-12:
                failed_at = np.inf
            # Below a level that failed, close in on it by halves; it may yet be passed from nearer.
            gap = failed_at - factor
            size = min(2 * size, 1 / steps, gap if gap <= _RESOLUTION * factor else gap / 2)
