"""One load step of a static problem, posed for the interior-point method."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy import sparse

from mudline.arrays import Floats
from mudline.fem.assembly import Tangent
from mudline.fem.elements.bricks import Bricks
from mudline.fem.elements.frames import Frames
from mudline.fem.elements.interfaces import LineInterfaces
from mudline.fem.elements.surfaces import SurfaceInterfaces
from mudline.fem.group import ElementGroup
from mudline.fem.procedures.brick_barrier import BrickBarrier
from mudline.fem.procedures.footings_on_sand import bearing_pressure, rise_freely
from mudline.fem.procedures.hinge_barrier import HingeBarrier
from mudline.fem.procedures.statics import StaticProblem
from mudline.fem.procedures.surface_barrier import SurfaceBarrier
from mudline.solvers.interior import StepLimit
from mudline.solvers.newton import Balance

# The first gap over the step's work. Too small a gap costs dozens of iterations, so a rough guess of the work gets much
# room; but in sand too large a gap costs as many, so work that is known from a like step gets less.
_HEADROOM, _HEADROOM_IF_KNOWN = 100.0, 20.0


def suits_barrier(groups: Sequence[ElementGroup]) -> bool:
    """Whether there are bricks, and no reaction curves, which may soften."""
    bricks = any(isinstance(group, Bricks) for group in groups)
    return bricks and not any(isinstance(group, LineInterfaces) for group in groups)


class Barrier(Protocol):
    """An element group's stresses and flows during the step, in its own coordinates."""

    pairs: int

    def start(self, own: Floats, gap: float) -> None: ...
    def tangent(self) -> sparse.bsr_array: ...
    def aim(self, target: float, corrected: bool) -> Floats: ...
    def follow(self, change: Floats) -> StepLimit: ...
    def advance(self, step: float) -> None: ...
    def forces(self) -> Floats: ...
    def lag(self, work: float) -> float: ...
    def update_limits(self) -> None: ...
    def accept(self, own: Floats) -> None: ...


class BarrierStep:
    """From the committed state at `x` to the load `factor`, which takes this `work`: a guess, unless `known`.

    A step to collapse has a guess of the `collapse_loads` too.
    """

    def __init__(
        self,
        problem: StaticProblem,
        x: Floats,
        before: float,
        factor: float,
        work: float,
        known: bool = False,
        collapse_loads: Floats | None = None,
    ) -> None:
        self._problem = problem
        self._factor = factor
        # A foundation that lifts off does no work at all.
        self._least_work = 1e-4 * work
        problem.balance(x, before)
        self._start_displacements = problem.displacements
        self._start_forces = problem.imbalance + problem.loads
        (bricks,) = (group for group in problem.groups if isinstance(group, Bricks))
        bearing = 0.0 if collapse_loads is None else bearing_pressure(problem, collapse_loads)
        self._may_dilate = collapse_loads is not None and rise_freely(problem)
        self._barriers: dict[ElementGroup, Barrier] = {bricks: BrickBarrier(bricks, bearing)}
        for group in problem.groups:
            if isinstance(group, SurfaceInterfaces):
                self._barriers[group] = SurfaceBarrier(group, typical_strength(bricks, group), bearing)
            if isinstance(group, Frames) and group.hinges:
                self._barriers[group] = HingeBarrier(group)
        self.pairs = sum(barrier.pairs for barrier in self._barriers.values())
        displacements = problem.displacements_at(x, factor)
        gap = (_HEADROOM_IF_KNOWN if known else _HEADROOM) * work
        for group, barrier in self._barriers.items():
            barrier.start(group.gather @ displacements, gap / self.pairs)

    def linearise(self, x: Floats) -> Tangent:
        self._x = x
        self._balance(x)
        with self._problem.statistics.timing("elements"):
            tangents = {group: barrier.tangent() for group, barrier in self._barriers.items()}
            self.operator = self._problem.assembler.tangent(no_softening=True, given=tangents)
        return self.operator

    def residual(self, target: float, corrected: bool) -> Floats:
        with self._problem.statistics.timing("elements"):
            forces = {group: barrier.aim(target, corrected) for group, barrier in self._barriers.items()}
        return self._problem.balance(self._x, self._factor, forces).residual

    def follow(self, direction: Floats) -> StepLimit:
        change = self._problem.constraints.expand @ direction
        with self._problem.statistics.timing("elements"):
            first, *rest = (barrier.follow(group.gather @ change) for group, barrier in self._barriers.items())
        return sum(rest, first)

    def advance(self, step: float) -> None:
        with self._problem.statistics.timing("elements"):
            for barrier in self._barriers.values():
                barrier.advance(step)

    def measure(self, x: Floats) -> tuple[Balance, float, float]:
        problem = self._problem
        balance = self._balance(x)
        moved = problem.displacements - self._start_displacements

        def work_of(forces: Floats) -> float:
            return abs(float(forces @ moved))

        internal = problem.imbalance + problem.loads
        added = internal - self._start_forces
        work = max(self._least_work, work_of(internal), work_of(added), work_of(problem.dead_load))
        self._share = work_of(problem.loads - problem.dead_load) / work if problem.dead_load.any() else 1.0
        if self._may_dilate:
            self._follow_footings(moved)
        lag = sum(barrier.lag(work) for barrier in self._barriers.values())
        return balance, work, lag

    @property
    def twists(self) -> bool:
        return any(isinstance(barrier, SurfaceBarrier) and barrier.twists for barrier in self._barriers.values())

    def sought_share(self) -> float:
        return min(self._share, 1.0)

    def dilation_forces(self) -> Floats:
        """The forces on the unknowns that keep the interfaces from dilating if the whole step is taken once more."""
        forces = np.zeros_like(self._problem.loads)
        for group, barrier in self._barriers.items():
            if isinstance(barrier, SurfaceBarrier):
                forces += group.gather.T @ barrier.dilation_forces()
        return self._problem.constraints.reduce @ forces

    def update_limits(self) -> None:
        for barrier in self._barriers.values():
            barrier.update_limits()

    def accept(self, x: Floats) -> None:
        for group, barrier in self._barriers.items():
            barrier.accept(group.gather @ self._problem.displacements_at(x, self._factor))

    def _follow_footings(self, moved: Floats) -> None:
        of_structure = moved.copy()
        of_structure[: 3 * self._problem.constraints.layout.soil_nodes] = 0
        for group, barrier in self._barriers.items():
            if isinstance(barrier, SurfaceBarrier):
                barrier.follow_footing(group.gather @ of_structure)

    def _balance(self, x: Floats) -> Balance:
        with self._problem.statistics.timing("elements"):
            forces = {group: barrier.forces() for group, barrier in self._barriers.items()}
        return self._problem.balance(x, self._factor, forces)


def typical_strength(bricks: Bricks, surfaces: SurfaceInterfaces) -> float:
    """The scale of the stresses on the wall: the strength of the bricks near it, or the tractions if they are more."""
    touched_dofs = np.abs(surfaces.gather).sum(axis=0) > 0
    touched_nodes = (np.abs(bricks.gather) @ touched_dofs).reshape(-1, 3).any(axis=1)
    near = touched_nodes[bricks.mesh.cells].any(axis=1)
    strength = bricks.strength()
    tractions = np.average(np.linalg.norm(surfaces.traction, axis=1), weights=surfaces.areas)
    return float(max(strength[near].mean(), np.median(strength) / 3, tractions / 3, 1e-3))
