"""The collapse load of one mesh, in one step so long that the elastic strains no longer matter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.fem.constraints import Constraints
from mudline.fem.elements.bricks import Bricks
from mudline.fem.elements.frames import Frames
from mudline.fem.group import ElementGroup
from mudline.fem.procedures.barrier import BarrierStep, suits_barrier
from mudline.fem.procedures.displacement_control import ControlSpring
from mudline.fem.procedures.statics import Loading, StaticProblem
from mudline.soil.materials.return_mapping import ELASTIC, KIND, SHEAR
from mudline.solvers.interior import solve_interior
from mudline.solvers.linear.solver import LinearSolver
from mudline.solvers.newton import Equilibrium, NoCapacity, NoEquilibrium
from mudline.solvers.stepping import Report

# The load has levelled off when d log(load) / d log(displacement) is below this. It could still gain about as much.
_LEVEL = 2e-3
# Under a footing that twists on sand, any lag of its dilation shows as a slope of about half of this, at any step.
_LEVEL_IF_TWISTING = 0.01
# Times the elastic displacement at which the soil first yields widely.
_FIRST_STEP = 2000
# Times the elastic displacement at the collapse load. A base that slides with part of it lifted levels off at once, and
# its load hangs on gaps that stay elastic.
_SHORTEST_STEP, _SHORTEST_STEP_IF_LIFTED = 100, 10


class NothingFails(NoEquilibrium):
    """The load has no limit."""


@dataclass(frozen=True)
class Collapse:
    """The load factor at an `imposed` displacement, with its logarithmic `slope`. `problem` has the trial state.

    `twists` is whether a footing turns about the vertical on top of sand.
    """

    factor: float
    imposed: float
    slope: float
    equilibrium: Equilibrium
    control: ControlSpring
    problem: StaticProblem
    twists: bool

    @property
    def is_level(self) -> bool:
        return self.slope < (_LEVEL_IF_TWISTING if self.twists else _LEVEL)

    @property
    def error_of_step(self) -> float:
        """The share by which the load may differ in a step of another length."""
        if self.twists:
            return max(self.slope, _LEVEL_IF_TWISTING / 2)
        return 0.0 if self.is_level else self.slope

    def with_shortest_step(self, lifted: bool) -> Self:
        """For other meshes to follow. A long step hides the elastic gaps that decide where adhesion acts."""
        times_elastic = _SHORTEST_STEP_IF_LIFTED if lifted else _SHORTEST_STEP
        shortest = times_elastic * abs(self.factor) * self.control.elastic_displacement
        # The slope falls about as one over the displacement.
        enough = 0.0 if self.twists else self.imposed * self.slope / (_LEVEL / 4)
        return replace(self, imposed=min(max(enough, shortest), self.imposed))


def find_collapse(
    groups: Sequence[ElementGroup],
    constraints: Constraints,
    held: Loading,
    pattern: Floats,
    x: Floats,
    solver: LinearSolver,
    report: Callable[[int, float], None],
    like: Collapse | None = None,
) -> Collapse:
    """From the committed state at `x`, under `held` + factor x `pattern`. `like` is the same on another mesh."""
    if like:
        control = ControlSpring(pattern, like.control.compliance)
        guess = like.factor
        imposed = like.imposed
    else:
        problem = StaticProblem(groups, constraints, False, solver.statistics)
        problem.held = held
        problem.balance(x, 0.0)
        control, rate = problem.control_spring(pattern)
        first_hinges = [group.first_hinge(rate) for group in groups if isinstance(group, Frames)]
        guess = min([_first_yield(groups, rate), *first_hinges])
        imposed = _FIRST_STEP * guess * control.elastic_displacement
    problem = StaticProblem(groups, constraints, False, solver.statistics, control)
    problem.held = held
    problem.least_force = 1e-3 * abs(guess) * float(np.linalg.norm(pattern))
    problem.drive(x)

    def step_by(imposed: float, guess: float, known: bool) -> Collapse:
        work = abs(guess) * imposed
        step = BarrierStep(problem, x, 0.0, imposed, work, known, collapse_loads=held.forces + guess * pattern)
        found = solve_interior(step, solver, x, report, load_only=True)
        factor = control.factor(problem.loads - held.forces)
        if abs(factor) < 1e-4 * abs(guess):
            raise NoCapacity("nothing resists this load: the foundation lifts off or slides at once")
        # The load's derivative with respect to the control displacement, from the step's last tangent.
        right = constraints.reduce @ problem.scaled.forces
        rate = solver.solve_definite(step.operator, right + step.dilation_forces() / imposed, 1e-10)
        derivative = control.stiffness - right @ rate
        slope = abs(derivative * imposed) / max(abs(factor), 1e-3 * abs(guess))
        return Collapse(factor, imposed, float(slope), found, control, problem, step.twists)

    # Finer meshes level off later, so the first is taken further, which spares them a second step.
    level = _LEVEL if like else _LEVEL / 2.5
    first_guess = abs(guess)
    for attempt in range(4):
        try:
            collapse = step_by(imposed, guess, known=bool(like or attempt))
        except NoCapacity:
            raise
        except NoEquilibrium:
            # The matrix's condition grows with the square of the step. What a shorter one lacks is in its slope.
            collapse = step_by(imposed / 8, guess, known=False)
            break
        if collapse.slope < level or (collapse.twists and collapse.is_level):
            return collapse
        guess = max(abs(collapse.factor), abs(guess))
        imposed *= float(np.clip(2 * collapse.slope / level, 4, 300))
    # A load near zero has a steep logarithmic slope too, but does not grow with the displacement.
    if collapse.slope > 0.3 and abs(collapse.factor) > 10 * first_guess:
        raise NothingFails("the load goes on rising: nothing in its path can fail")
    return collapse


def _first_yield(groups: Sequence[ElementGroup], rate: Floats) -> float:
    """Roughly, the factor at which the soil that holds half the elastic energy has reached its strength."""
    (bricks,) = (group for group in groups if isinstance(group, Bricks))
    strains = bricks.strains(bricks.gather @ rate)
    # Scaled so that the root of the sum of squares is an engineering shear strain.
    normal = strains[..., :3]
    strains[..., :3] = np.sqrt(2) * (normal - normal.mean(axis=-1, keepdims=True))
    shear_strain = np.sqrt(bricks.mean((strains**2).sum(axis=-1)))
    modulus = bricks.materials[:, SHEAR]
    shear_stress = modulus * shear_strain + 1e-300

    strength = bricks.strength()
    has_no_strength = (bricks.materials[:, KIND] == ELASTIC) | (strength <= 0)
    strength = np.where(has_no_strength, 1e-3 * modulus, strength)
    yield_factors = strength / shear_stress
    energies = shear_stress**2 / modulus * bricks.volumes.sum(axis=1)

    order = np.argsort(yield_factors)
    yielded_energy = np.cumsum(energies[order])
    median = order[np.searchsorted(yielded_energy, yielded_energy[-1] / 2)]
    return float(yield_factors[median])


class InteriorPointFallback:
    """Takes the steps that Newton's method cannot. Only a force has a collapse factor."""

    def __init__(self, problem: StaticProblem, solver: LinearSolver, dead_load: bool) -> None:
        self._problem = problem
        self._solver = solver
        self._dead_load = dead_load

    @classmethod
    def if_suited(cls, problem: StaticProblem, solver: LinearSolver, dead_load: bool) -> "InteriorPointFallback | None":
        return cls(problem, solver, dead_load) if suits_barrier(problem.groups) else None

    def solve(self, x: Floats, before: float, guess: Floats, factor: float, report: Report) -> Equilibrium:
        problem = self._problem
        start = problem.displacements_at(x, before)
        problem.balance(guess, factor)
        internal = problem.imbalance + problem.loads
        work = abs(float(internal @ (problem.displacements - start)))
        step = BarrierStep(problem, x, before, factor, work)
        return solve_interior(step, self._solver, x, partial(report, factor))

    def collapse_factor(self, x: Floats, factor: float, report: Report) -> float:
        problem = self._problem
        if not self._dead_load or problem.scaled.displacements.any():
            return np.inf
        forces = problem.held.forces + factor * problem.scaled.forces - problem.locked
        held = Loading(forces, problem.held.displacements)
        solver = LinearSolver(problem.statistics)
        try:
            found = find_collapse(
                problem.groups, problem.constraints, held, problem.scaled.forces, x, solver, partial(report, factor)
            )
        except NoEquilibrium:
            return np.inf
        return factor + found.factor
