"""Capacity: the constant loads, then the rest scaled to collapse, with the error that the mesh leaves."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mudline.analyses.capacity.hinges import governing_part, hinge_position_error
from mudline.analyses.capacity.pushover import Pushover, check_levelled, push_over
from mudline.analyses.capacity.settings import Capacity
from mudline.analyses.capacity.variants import (
    check_can_fail,
    has_gap,
    with_associated_flow,
    with_linear_geometry,
    with_refinement,
)
from mudline.analyses.extrapolation import extrapolate
from mudline.analyses.history import History
from mudline.analyses.mesh_study import SOLVER_ERROR, mesh_table, warn_of_shortfalls
from mudline.analyses.movement import movement
from mudline.analyses.size import size_before_meshing
from mudline.analyses.start_path import start_path
from mudline.analyses.state_summary import describe_state
from mudline.discretise.actions import CONSTANT, SCALED
from mudline.discretise.continuum import is_continuum, soil_grid
from mudline.discretise.headings import ALL_LOADS, SCALED_LOADS, Acting
from mudline.discretise.model import Discretised, check_soil_model, discretise
from mudline.discretise.stability import constrain_for_statics
from mudline.errors import InputError, entry_key
from mudline.model.case import Case
from mudline.model.soil import Profile
from mudline.recovery.fields import drawable_parts
from mudline.recovery.part import Columns, Fields
from mudline.recovery.state import State
from mudline.results.result import Result
from mudline.runtime.diagnostics import failure_cause, warn_doubt, warn_range
from mudline.runtime.progress import Progress
from mudline.runtime.statistics import SolverStatistics
from mudline.solvers.newton import NoCapacity, NoEquilibrium

if TYPE_CHECKING:
    from mudline.analyses.capacity.collapse_study import CollapseStudy

# Refinements of a pile's mesh, in turn. To honour max_unknowns, all may be scaled by one of _COARSER.
_SPRINGS = (0.5, 1, 2, 4)
_HYBRID = (0.5, 0.7, 1, 1.4, 2)
_COARSER = (1.0, 0.85, 0.7, 0.6, 0.5, 0.4)
# The level of the mesh on which second-order effects are followed.
_PATH_LEVEL = {"p_delta": 2, "large": 3}
# A curve that levels off within this share of its mesh's collapse load has reached it.
_SAME_LOAD = 0.03


class _Found(NamedTuple):
    """`error` is relative, and None if there is no telling."""

    load_factor: float
    error: float | None


class CapacityAnalysis:
    """Without a `curve`, the load is not followed against the movement where the collapse load does not need that."""

    def __init__(self, case: Case, settings: Capacity, curve: bool = True) -> None:
        for index, load in enumerate(case.loads):
            if not load.constant and any(load.displacement.values()):
                key = f"{entry_key('loads', index)}.displacement"
                raise InputError(key, 'a collapse load is a factor on forces; use type = "static"')
        check_soil_model(case)
        self._case, self._settings = with_associated_flow(case), settings
        self._linear = case.model.geometry == "linear"
        self._curve = curve or not self._linear
        self._study: CollapseStudy | None = None
        if is_continuum(case):
            from mudline.analyses.capacity import collapse_study  # imports Numba

            self._study = collapse_study.CollapseStudy(with_linear_geometry(self._case), settings)
        self.model = self._path_model(self._case)
        if self._study and self._linear and any(wall.may_slide_on_sand for wall in self.model.walls):
            # Step by step, sand that dilates at its whole friction angle would jack the footing off its base.
            self.model = self._study.trial_model(case)

        constraints = constrain_for_statics(self.model)
        self.unknowns = constraints.unknowns
        if not np.any(constraints.reduce @ self.model.actions.forces[:, SCALED]):
            raise InputError(
                "loads", "a collapse load needs a force or moment that is not constant and not on a support"
            )
        check_can_fail(self.model, f"analyses.{settings.name}")

        self.has_none = False
        self._meshes: list[dict[str, float]] = []
        self._history: History | None = None
        self._shown: tuple[Discretised, State] | None = None

    def solve(self, statistics: SolverStatistics, progress: Progress) -> Result:
        self._statistics, self._progress = statistics, progress
        summary: dict[str, Any] = {"type": "capacity", "status": "converged"}
        interrupted = False
        try:
            found = self._in_bricks() if self.model.soil and not self.model.contacts else self._by_pushover()
            summary |= {"load_factor": found.load_factor, "error_estimate": found.error}
        except (NoEquilibrium, MemoryError) as error:
            self.has_none = isinstance(error, NoCapacity)
            has_moved = self._history and len(self._history.rows) > 1
            where = f" after {self._history.level}" if self._history and has_moved else ""
            summary |= {"status": "failed", "message": f"no capacity was found{where}: {failure_cause(error)}"}
        except KeyboardInterrupt:
            interrupted = True
            summary |= {"status": "failed", "message": self._interruption()}

        meshes = self._study.meshes if self._study else self._meshes
        estimate = self._study.estimate if self._study and self._linear else None
        of_meshes = estimate.error_of_meshes if estimate else None
        warn_of_shortfalls(self._settings, meshes, summary.get("error_estimate"), of_meshes)
        summary |= {"meshes": meshes, "unknowns": max((mesh["unknowns"] for mesh in meshes), default=self.unknowns)}
        result = self._result(summary)
        result._interrupted = interrupted
        return result

    def _interruption(self) -> str:
        message = "it was interrupted, and `meshes` has those that were solved"
        if self._study and self._linear and (estimate := self._study.estimate):
            return f"{message}; they give {estimate.values[0]:.4g} +- {100 * estimate.error:.1f}%"
        return message

    def _path_model(self, case: Case) -> Discretised:
        """The model on which the load is followed against the movement."""
        if not self._study:
            return discretise(case)
        if self._linear:
            return self._study.trial_model()
        grid = soil_grid(self._case, Profile(case.soil), for_collapse=True)
        mesh = grid.usual(_PATH_LEVEL[self._case.model.geometry])
        return discretise(case, grid.within(self._settings.max_unknowns, [mesh]).mesh(mesh))

    def _under_constant_loads(self, model: Discretised) -> History:
        self._history = History(start_path(model, constrain_for_statics(model), self._statistics))
        self._history.apply_constant_loads(1, self._progress)
        return self._history

    def _by_pushover(self) -> _Found:
        """Piles on reaction curves, and frames with no soil: a pushover on each mesh."""
        levels: list[float] = []
        acting = self._loads_at_collapse()
        for level in self._pile_levels():
            model = discretise(with_refinement(self._case, level), acting=acting)
            unknowns = constrain_for_statics(model).unknowns
            if len(levels) >= 3 and unknowns > self._settings.max_unknowns:
                break
            pushed = push_over(self._under_constant_loads(model), self._progress)
            levels.append(level)
            self._meshes.append({"unknowns": unknowns, "load_factor": pushed.factor})
            self._shown = model, pushed.state
            if len(levels) >= 3:
                limit = extrapolate(levels, [mesh["load_factor"] for mesh in self._meshes])
                # Never above the finest mesh, which is the safe side.
                factor = min(limit.value, pushed.factor)
                error = (limit.error + limit.value - factor) / abs(factor) + SOLVER_ERROR + pushed.doubt + pushed.gain
                error += hinge_position_error(model, pushed.state)
                if pushed.ending or error <= self._settings.tolerance:
                    break
        check_levelled(pushed)
        if self._case.mesh.file and self.model.soil:
            warn_doubt(
                "mesh-error-unknown",
                "only the piles were refined: the error estimate does not cover the bricks of mesh.file",
                "mesh.file",
            )
        return _settled(factor, error)

    def _loads_at_collapse(self) -> Acting:
        """For shadowing's heading. Beside constant loads, that depends on the factor, which a coarse mesh gives."""
        if not (self._case.model.shadowing and self.model.actions.forces[:, CONSTANT].any()):
            return ALL_LOADS
        coarse = discretise(with_refinement(self._case, self._pile_levels()[0]), acting=SCALED_LOADS)
        return Acting([[1.0, push_over(self._under_constant_loads(coarse), self._progress).factor]])

    def _pile_levels(self) -> list[float]:
        """Coarser than usual if that keeps the third within max_unknowns."""
        usual = _HYBRID if self.model.soil else _SPRINGS
        for factor in _COARSER:
            third = with_refinement(self._case, factor * usual[2])
            soil = size_before_meshing(third, self._settings)
            frame = 6 * (len(self.model.layout.positions) - self.model.layout.soil_nodes) * 1.1 * factor * usual[2]
            if frame + (soil.unknowns if soil else 0) <= self._settings.max_unknowns:
                return [factor * level for level in usual]
        return list(usual)

    def _in_bricks(self) -> _Found:
        """One long step on each mesh, and then the load against the movement on a coarse one."""
        from mudline.analyses.capacity.collapse_study import collapse_of, warn_about  # imports Numba

        statistics, progress, study = self._statistics, self._progress, self._study
        linear = with_linear_geometry(self._case)
        history = self._under_constant_loads(self.model) if self._curve else None
        if study:
            path_limit = study.solve_trial(statistics, progress)
            estimate = study.refine(self._settings.tolerance, statistics, progress)
            if estimate.error >= 1 and estimate.errors["solver"] > estimate.error_of_meshes and has_gap(self._case):
                raise NoEquilibrium(
                    "the adhesion does not settle, since the soil keeps parting from the wall and touching it again; "
                    "give the interface a friction in its place, or gap = false"
                )
            found = _settled(float(estimate.values[0]), estimate.error)
            shown = study.shown
            if not self._linear:
                path_limit = collapse_of(self._path_model(linear), statistics, progress).collapse.factor
        else:
            shown = collapse_of(discretise(linear), statistics, progress)
            path_limit = shown.collapse.factor
            self._meshes.append({"unknowns": self.unknowns, "load_factor": path_limit})
            found = _settled(path_limit, None)
            warn_doubt(
                "mesh-error-unknown",
                "this is the collapse load of one mesh, which overestimates it by an unknown amount; refine "
                "mesh.file and compare",
                "mesh.file",
            )
        assert shown
        warn_about(shown)
        if not history:
            return found

        if self._linear:
            return self._with_curve(found, history, path_limit, shown.model, shown.state)
        pushed = push_over(history, progress, path_limit)
        check_levelled(pushed)
        self._shown = self.model, pushed.state
        # The meshes were solved with linear geometry. Their correction carries over, though less surely.
        correction = found.load_factor / path_limit
        error = found.error and found.error + pushed.doubt + abs(1 - correction) / 2
        return _settled(pushed.factor * correction, error)

    def _with_curve(
        self, found: _Found, history: History, limit: float, model: Discretised, mechanism: State
    ) -> _Found:
        """With linear geometry the curve only shows how far the foundation moves, unless it levels off too low."""
        try:
            pushed = push_over(history, self._progress, max(limit, found.load_factor / 10))
        except NoEquilibrium as error:
            pushed = Pushover(0.0, history.state, 0.0, str(error), 0.0)
        self._shown = model, _scaled_to(model, mechanism, self.model, pushed.state)
        if self._study and not pushed.ending and pushed.factor < (1 - _SAME_LOAD) * limit:
            with suppress(NoEquilibrium):
                limit = self._study.trial_load_in_last_step(self._statistics, self._progress)
        shortfall = 1 - pushed.factor / limit
        if pushed.ending:
            warn_range(
                "curve-ends-early",
                f"the load-displacement curve ends early ({pushed.ending}); the capacity does not depend on it",
            )
        elif shortfall > _SAME_LOAD and found.error:
            warn_doubt(
                "capacity-depends-on-path",
                f"followed step by step, the load levels off {100 * shortfall:.2g}% lower: it depends on the path",
            )
            return _settled(found.load_factor, found.error + shortfall)
        return found

    def _result(self, summary: dict[str, Any]) -> Result:
        tables: dict[str, Columns] = mesh_table(summary["meshes"], {"load_factor": "-"})
        fields: Fields = {}
        if history := self._history:
            model, state = self._shown or (history.model, history.state)
            described, more = describe_state(model, state)
            summary |= described | {"curve_unknowns": history.unknowns}
            tables |= {"load_steps": history.table()} | more
            fields = history.fields()
            if model is not history.model:
                fields[len(history.rows)] = partial(drawable_parts, model, state)
            if summary["status"] == "converged":
                summary["governs"] = governing_part(model, state)
                _note_movement(history, summary)
        return Result(summary, tables, fields)


def _settled(load_factor: float, error: float | None) -> _Found:
    if load_factor <= 0 and (error or 0) < 1:
        raise NoEquilibrium("the constant loads alone bring about collapse")
    if error is not None and error >= 1:
        raise NoEquilibrium(
            "the meshes do not settle: they are too coarse, or the constant loads alone exceed the capacity"
        )
    return _Found(load_factor, error)


def _scaled_to(model: Discretised, mechanism: State, like_model: Discretised, like: State) -> State:
    """The mechanism, with its movements scaled down to those of another state, and to a tenth of a diameter at most."""
    pattern, like_pattern = model.actions.forces[:, SCALED], like_model.actions.forces[:, SCALED]
    scale = (like_pattern @ like.displacements) / (pattern @ mechanism.displacements)
    scale *= 0.1 / max(scale * movement(model, mechanism.displacements), 0.1)
    return replace(
        mechanism,
        displacements=scale * mechanism.displacements,
        frame=mechanism.frame | ({"plastic": scale * mechanism.frame["plastic"]} if model.hinges else {}),
        bricks=mechanism.bricks | {"plastic_strain": scale * mechanism.bricks["plastic_strain"]},
        walls={name: wall | {"opening": scale * wall["opening"]} for name, wall in mechanism.walls.items()},
    )


def _note_movement(history: History, summary: dict[str, Any]) -> None:
    """A collapse load that needs a huge movement is of little use, so give the load at a tenth of a diameter too."""
    moved, factors = np.array([(0.0, 0.0), *((r.movement, r.load_factor) for r in history.rows if r.load_factor)]).T
    if not moved.any():
        return
    reached = float(np.interp(0.1, np.maximum.accumulate(moved), np.maximum.accumulate(factors)))
    summary["share_at_tenth_diameter"] = share = reached / factors.max()
    if share < 0.8:
        warn_doubt(
            "capacity-needs-large-movement",
            f"only {100 * share:.0f}% of this capacity is reached at a movement of a tenth of the diameter; "
            "check that such a movement is acceptable",
        )
