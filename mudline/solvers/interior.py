"""A primal-dual interior-point method for one load step (Mehrotra's predictor and corrector).

Newton's method guesses which points yield, and near collapse, above all in sand, it keeps guessing wrong. This method
keeps every point just inside its yield surface and closes the distance gradually, so it takes some 20 to 30
factorisations whatever the size of the step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mudline.arrays import Floats
from mudline.solvers.linear.choice import Operator
from mudline.solvers.linear.factors import NotPositiveDefinite
from mudline.solvers.linear.solver import LinearSolver
from mudline.solvers.newton import TOLERANCE, Balance, Equilibrium, NoEquilibrium

# The gap, over the step's work, bounds the relative error of its load.
_GAP = 1e-4
_LEAST_SHARE = 0.003
_GOOD_ENOUGH = 1e-3
# Limits that follow the state have settled once bringing them up to date would change the load by less than this.
_SETTLED = 1.5e-3
# Settled limits are frozen once the error is below the first of these; any sooner, and open points still look closed.
# They move again if their lag then grows by the second, but only for a collapse load: with so small a gap left,
# equilibrium may not be regained closely.
_FREEZE_BELOW, _THAW_ABOVE = 1e-3, 2.0
# They are frozen in any case so many iterations after the error first falls below _NEARLY_THERE.
_MOST_UPDATES, _NEARLY_THERE = 30, 2e-2
# But a collapse load's error counts their lag, so there they get this many while it is this many times too large.
_MOST_UPDATES_IF_FAR, _FAR_FROM_SETTLED = 150, 3.0
# Over many updates the gap would vanish, and round-off would then spoil the matrix.
_LEAST_GAP = 1e-8
_MOST_STALLS = 15
# Beside those that update the limits.
_MAX_ITERATIONS = 80


@dataclass(frozen=True)
class StepLimit:
    """Along a direction: the longest admissible step, and the gap as a polynomial in the step, highest power first."""

    step: float
    gap: Floats

    def __add__(self, other: "StepLimit") -> "StepLimit":
        return StepLimit(min(self.step, other.step), self.gap + other.gap)


class BarrierProblem(Protocol):
    """A step whose stresses are unknowns beside x, each with a slack and a plastic flow whose product is its gap."""

    pairs: int

    def linearise(self, x: Floats) -> Operator: ...

    def residual(self, target: float, corrected: bool) -> Floats:
        """The out-of-balance forces if x stayed still while every gap went to `target`."""

    def follow(self, direction: Floats) -> StepLimit:
        """Find how stresses and flows change with this change of x."""

    def advance(self, step: float) -> None: ...

    def measure(self, x: Floats) -> tuple[Balance, float, float]:
        """The balance, the work done in this step, and the work by which lagging limits are out of date."""

    def sought_share(self) -> float:
        """After `measure`, the share of the work that the load being sought does."""

    def update_limits(self) -> None: ...

    def accept(self, x: Floats) -> None:
        """Make this the trial state of the underlying problem."""


def solve_interior(
    problem: BarrierProblem,
    solver: LinearSolver,
    x: Floats,
    report: Callable[[int, float], None],
    load_only: bool = False,
) -> Equilibrium:
    """From the unknowns `x` of the committed state. Raises NoEquilibrium if the iterations do not converge.

    Where the `load_only` is wanted, a state that round-off stops from improving will do, and its error counts as lag.
    """
    infeasibility, lag, least_gap, frozen = 1.0, 0.0, 0.0, False
    least_error, stalls, late_updates = np.inf, 0, 0
    for iteration in range(1, _MAX_ITERATIONS + _MOST_UPDATES_IF_FAR + 1):
        direction, limit = _search_direction(problem, solver, x, 0.0 if frozen else lag, least_gap)
        step = min(1.0, 0.95 * limit.step)
        problem.advance(step)
        x = x + step * direction
        infeasibility *= 1 - step

        balance, work, lag = problem.measure(x)
        gap = float(np.polyval(limit.gap, step))
        error = max(gap / work, balance.error, infeasibility)
        report(iteration, error)
        if not np.isfinite(error):
            break

        # A small load on top of a large constant one needs a smaller gap, as far as round-off allows.
        share = max(problem.sought_share(), _LEAST_SHARE)
        settled_lag = _SETTLED * work * max(share, 0.1)
        settled = lag <= settled_lag * (_THAW_ABOVE if frozen else 1)
        is_far = load_only and lag > _FAR_FROM_SETTLED * settled_lag
        most_updates = _MOST_UPDATES_IF_FAR if is_far else _MOST_UPDATES
        if late_updates or error < _NEARLY_THERE:
            late_updates += 1
        stays_frozen = frozen and (settled or not load_only)
        frozen = stays_frozen or (settled and error < _FREEZE_BELOW) or late_updates > most_updates
        least_gap = 0.0 if frozen else _LEAST_GAP * work * share
        if not frozen:
            problem.update_limits()
            least_error = np.inf
            continue

        least_error, stalls = (error, 0) if error < 0.9 * least_error else (least_error, stalls + 1)
        if error <= _GAP * (1 if stalls > 1 else share) and balance.error <= 10 * TOLERANCE:
            problem.accept(x)
            return Equilibrium(x, balance.error, iteration, lag / (work * share))
        if load_only and (step < 0.2 or stalls > 1) and error <= _GOOD_ENOUGH * share:
            problem.accept(x)
            return Equilibrium(x, balance.error, iteration, (lag / work + error) / share)
        if stalls > _MOST_STALLS:
            break
    raise NoEquilibrium("the iterations do not converge")


def _search_direction(
    problem: BarrierProblem, solver: LinearSolver, x: Floats, lag: float, least_gap: float
) -> tuple[Floats, StepLimit]:
    """Mehrotra's: a predictor that aims at no gap shows how far the corrector may aim."""
    solver.forget()
    solver.statistics.counts["interior_iterations"] += 1
    operator = problem.linearise(x)
    try:
        predictor = problem.follow(solver.solve_definite(operator, -problem.residual(0.0, False), 1e-4))
        gap = predictor.gap[-1]
        predicted_gap = np.polyval(predictor.gap, min(predictor.step, 1))
        # Aim no lower than the lagging limits are out, or they could no longer move.
        target = max((predicted_gap / gap) ** 2 * gap, min(0.5 * lag, 0.8 * gap), least_gap)
        direction = solver.solve_definite(operator, -problem.residual(target / problem.pairs, True), 1e-7)
    except NotPositiveDefinite:
        raise NoEquilibrium("the soil becomes a mechanism") from None
    return direction, problem.follow(direction)
