"""Static analysis: the constant loads first, then the rest in steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mudline.analyses.fields import drawable_parts
from mudline.analyses.frame_results import (
    DISPLACEMENT_UNITS,
    frame_tables,
    member_summaries,
    pile_summaries,
    spring_tables,
)
from mudline.analyses.result import Columns, Progress, Result, State
from mudline.analyses.section_forces import frame_forces
from mudline.arrays import DIRECTIONS, Floats
from mudline.discretise.actions import CONSTANT, SCALED
from mudline.discretise.model import discretise
from mudline.discretise.stability import constrain
from mudline.errors import warn
from mudline.fem.statics import Loading, StaticProblem
from mudline.model.analyses import Static
from mudline.model.case import Case
from mudline.solvers.effort import Effort
from mudline.solvers.linear import LinearSolver
from mudline.solvers.newton import NoEquilibrium
from mudline.solvers.stepping import load_steps

_REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_REACTION_UNITS = ("kN",) * 3 + ("kN m",) * 3
# Where sin and tan differ from the angle by a few parts in a thousand, and second-order effects by more.
_SMALL_ROTATION = 0.1


@dataclass(frozen=True)
class _Step:
    constant_factor: float
    load_factor: float
    iterations: int
    error: float
    points: dict[str, dict[str, Floats]]


class StaticAnalysis:
    def __init__(self, case: Case, settings: Static) -> None:
        self.model = model = discretise(case)
        self._settings = settings
        actions = model.actions
        self._constraints = constrain(model, [*actions.supports, *actions.movements], 2, actions.forces)
        self.unknowns = self._constraints.unknowns
        self._constant, self._scaled = (
            Loading(actions.forces[:, column].copy(), self._constraints.prescribed[:, column].copy())
            for column in (CONSTANT, SCALED)
        )
        if not (self._constant or self._scaled):
            warn("there are no loads")
        if model.case.model.geometry == "p_delta" and not all(group.symmetric for group in model.groups):
            warn("with psi < phi, P-delta acts but buckling is not detected; reduced_strength = true restores that")
        self._at_rest = np.zeros(model.layout.size)
        if model.soil:
            from mudline.discretise.soil import warn_unless_at_rest

            warn_unless_at_rest(model.soil, self._constraints.held)
            self._at_rest[: model.soil.geostatic.size] = model.soil.geostatic
            self._at_rest = self._constraints.reactions(self._at_rest)

    def solve(self, effort: Effort, progress: Progress) -> Result:
        model = self.model
        problem = StaticProblem(model.groups, self._constraints, model.case.model.geometry == "p_delta", effort)
        state = self._state(problem, 0.0)
        steps, drawn = [_Step(0.0, 0.0, 0, 0.0, self._points(state))], {0: state}
        summary: dict[str, Any] = {"type": "static", "status": "converged"}
        try:
            for step, state, requested in self._steps(problem, LinearSolver(effort), progress):
                steps.append(step)
                if requested:
                    drawn[len(steps) - 1] = state
        except (NoEquilibrium, MemoryError) as error:
            summary |= {"status": "failed", "message": self._explain(error, steps[-1])}
        drawn[len(steps) - 1] = state

        last = steps[-1]
        converged = summary["status"] == "converged"
        summary |= {
            "load_factor": 1.0 if converged else last.load_factor,
            "constant_load_factor": 1.0 if converged or not self._constant else last.constant_factor,
            "equilibrium_error": last.error,
            "points": {name: {k: v.tolist() for k, v in values.items()} for name, values in last.points.items()},
            "foundations": {},
            "members": {},
        }
        for name, place in model.places.items():
            if place.is_group:
                summary["points"][name]["initial_reaction"] = self._reaction(name, self._at_rest).tolist()
        tables = {"load_steps": self._step_table(steps)}
        if model.structure:
            forces = frame_forces(model, state)
            summary |= {"foundations": pile_summaries(model, state, forces), "members": member_summaries(model, forces)}
            tables |= frame_tables(model, state, forces) | spring_tables(model)
            self._warn_if_large(state)
        if model.soil:
            plastic = state.bricks["plastic_strain"]
            summary["soil"] = {
                "bricks": len(plastic),
                "yielded_bricks": int(np.count_nonzero(plastic)),
                "max_plastic_strain": float(plastic.max()),
            }
        return Result(summary, tables, {number: partial(drawable_parts, model, s) for number, s in drawn.items()})

    def _steps(
        self, problem: StaticProblem, solver: LinearSolver, progress: Progress
    ) -> Iterator[tuple[_Step, State, bool]]:
        x = np.zeros(self.unknowns)
        # The constant loads start as one step where there is no plastic history for small steps to follow.
        first = self._settings.steps if not self._scaled else min(self._settings.steps, 3 if self.model.soil else 1)
        for loading, count in ((self._constant, first), (self._scaled, self._settings.steps)):
            if not loading:
                continue
            constant = loading is self._constant
            problem.scaled = loading

            def report(factor: float, iteration: int, error: float, constant: bool = constant) -> None:
                doing = f"{'constant loads' if constant else 'load factor'} {factor:.4g}, iteration {iteration}"
                progress(0.0 if constant and self._scaled else factor, f"{doing}, error {error:.0e}")

            for step in load_steps(problem, solver, x, count, report):
                x, found = step.equilibrium.x, step.equilibrium
                factors = (step.factor, 0.0) if constant else (1.0, step.factor)
                state = self._state(problem, factors[0])
                yield _Step(*factors, found.iterations, found.error, self._points(state)), state, step.requested
            problem.held = loading

    def _state(self, problem: StaticProblem, constant_factor: float) -> State:
        bricks = {}
        if self.model.soil:
            elements = self.model.soil.elements
            bricks = {
                "stress": elements.mean(elements.stress),
                "plastic_strain": elements.mean(elements.plastic_strain),
            }
        return State(problem.displacements, problem.reactions, problem.imbalance, bricks, constant_factor)

    def _points(self, state: State) -> dict[str, dict[str, Floats]]:
        reactions = state.reactions + self._at_rest
        return {
            name: {"displacement": place.displacement(state.displacements), "reaction": self._reaction(name, reactions)}
            for name, place in self.model.places.items()
        }

    def _reaction(self, name: str, reactions: Floats) -> Floats:
        place = self.model.places[name]
        nodal = reactions[place.dofs]
        if place.is_group:
            # Its edges are also on other groups, whose supports are not this one's.
            nodal = nodal * np.isin(np.arange(3), list(self.model.actions.held.get(name, ())))
        return place.resultant(nodal)

    def _step_table(self, steps: list[_Step]) -> Columns:
        table = {
            "step": np.arange(len(steps)),
            "load_factor (-)": np.array([step.load_factor for step in steps]),
            "constant_load_factor (-)": np.array([step.constant_factor for step in steps]),
            "iterations": np.array([step.iterations for step in steps]),
            "equilibrium_error (-)": np.array([step.error for step in steps]),
        }
        for name in self.model.places:
            kinds = [("displacement", DIRECTIONS, DISPLACEMENT_UNITS)]
            kinds += [("reaction", _REACTIONS, _REACTION_UNITS)] * (name in self.model.actions.held)
            for kind, labels, units in kinds:
                values = np.array([step.points[name][kind] for step in steps])
                table |= {
                    f"{label} at {name} ({unit})": v for label, unit, v in zip(labels, units, values.T, strict=True)
                }
        return table

    def _explain(self, error: Exception, last: _Step) -> str:
        if isinstance(error, MemoryError):
            return f"out of memory with {self.unknowns:,} unknowns; lower mesh.refinement"
        in_constant = self._constant and last.constant_factor < 1
        level = (
            f"{last.constant_factor:.4g} of the constant loads"
            if in_constant
            else f"load factor {last.load_factor:.4g}"
        )
        message = f"no equilibrium beyond {level}: {error}. The results are those of that last converged load"
        if not all(group.symmetric for group in self.model.groups):
            message += (
                ". Soil with psi < phi can stall the iterations short of collapse; "
                "reduced_strength = true in those layers avoids that"
            )
        return message

    def _warn_if_large(self, state: State) -> None:
        model = self.model
        rotation = np.linalg.norm(
            state.displacements[3 * model.layout.soil_nodes :].reshape(-1, 6)[:, 3:], axis=1
        ).max()
        if rotation > _SMALL_ROTATION:
            warn(f"the structure turns by up to {rotation:.2g} rad, and the analysis assumes small rotations")
