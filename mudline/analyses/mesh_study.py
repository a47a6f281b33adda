"""A result in continuum soil on a series of meshes, with its limit and its error.

The errors of the section (radius and depth) and of the circle are nearly independent, and often of opposite signs. So
each is refined with the other left coarse, and extrapolated by its own law. The two limits are then combined, as in
the combination technique for sparse grids, and meshes that are refined both ways measure the cross term.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from mudline.analyses.extrapolation import Convergence, doubt_of, extrapolate, extrapolate_two_terms
from mudline.arrays import Floats
from mudline.discretise.soil_grid import Fineness
from mudline.recovery.part import Columns
from mudline.runtime.diagnostics import failure_cause, warn_doubt, warn_range
from mudline.solvers.newton import NoEquilibrium

SOLVER_ERROR = 0.003
"""What the solver's tolerances, the stiffness of the contact and the size of the soil block may leave."""

_LEVELS = (1, 2, 3, 4, 6, 8, 12, 16)
_MOST_SECTORS = 200
# A coarse section hides part of the circle's error, and shows it only slowly as the sectors double. On a deep pile's
# plan, the first doubling shows from a third to nearly all of the cross term; so this much is assumed, with this doubt.
_SEEN_IN_ONE_DOUBLING, _DOUBT_OF_THAT = 0.53, 0.8
# Extrapolation about doubles an error of the finest mesh's own solution.
_AMPLIFICATION = 2.0
# The lag of a coarser mesh matters less, and counts only from this size on, at which its limits never settled.
_UNSETTLED = 0.01
# The share of the whole error that a part must have to be worth a mesh; and, once the tolerance is out of reach, the
# share that further meshes must be able to remove.
_WORTH_A_MESH, _WORTH_IT_ANYWAY = 0.15, 1 / 3
# The time of a solution goes about as this power of its unknowns.
_WORK_POWER = 1.5


@dataclass(frozen=True)
class Solution:
    """One mesh's `values`. The other two are relative errors.

    `lag` is what its solver left. `unresolved` is that of details which comparing meshes may not show.
    """

    values: Floats
    lag: float = 0.0
    unresolved: float = 0.0


@dataclass(frozen=True)
class Estimate:
    """`errors` are relative: those of the `section`, the `circle`, their `cross` term and the `solver`."""

    values: Floats
    errors: dict[str, float]

    @property
    def error(self) -> float:
        return sum(self.errors.values())

    @property
    def error_of_meshes(self) -> float:
        return self.error - self.errors["solver"]


@dataclass(frozen=True)
class _Plan:
    """The section's `levels`; the circle's `sectors`; and the levels at which the circle is solved with all those."""

    levels: tuple[int, ...]
    sectors: tuple[int, ...]
    circle_levels: tuple[int, ...]

    def fineness(self, part: str) -> int:
        """A number that rises as the bricks which cause this part of the error get smaller."""
        circle_level = self.circle_levels[-1]
        return {"section": self.levels[-1], "circle": circle_level * self.sectors[-1], "cross": circle_level}[part]


@dataclass
class MeshStudy:
    """`sectors` are those of the coarsest mesh, and zero for a model in two dimensions.

    `allows` says whether a mesh beyond the first set may be solved. `scale` gives the size that each value's error is
    measured against. `cross_level` is that of the first set's one mesh that is refined both ways. `within_limit`
    is as `allows`, but warns of nothing, since it is also asked about meshes that may never be needed.
    `convergence` is that of the section.
    """

    solve: Callable[[Fineness], Solution]
    sectors: int
    allows: Callable[[Fineness], bool] = lambda _: True
    scale: Callable[[Floats], Floats] = np.abs
    cross_level: int = 2
    within_limit: Callable[[Fineness], bool] = lambda _: True
    convergence: Convergence = Convergence.STEADY
    solved: dict[Fineness, Solution] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._plan = _Plan(_LEVELS[:3], (self.sectors, 2 * self.sectors, 4 * self.sectors), (1,))
        self._first_plan = self._plan
        self.first_set = self._meshes(self._plan)

    @property
    def has_estimate(self) -> bool:
        return all(mesh in self.solved for mesh in self.first_set)

    def shows(self, mesh: Fineness) -> bool:
        """Whether this is the best mesh all round so far, and so the one whose stresses to show."""
        return all(self._rank(mesh) >= self._rank(other) for other in self.solved)

    def listed(self, entries: dict[Fineness, dict[str, Any]]) -> list[dict[str, Any]]:
        """The summary's `meshes`, from each one's own entries. The mesh that is shown comes last."""
        return [entries[mesh] | mesh._asdict() for mesh in sorted(entries, key=self._rank)]

    def refine(self, tolerance: float) -> Estimate:
        """Add meshes until the error is within `tolerance`, or has no prospect of that and little to gain.

        Raises NoEquilibrium only if one of the first set fails.
        """
        self._carry_out(self._plan)
        # For each part that may still be refined, the fastest order at which its error can be expected to fall.
        orders = {"circle": 2, "cross": 2, "section": 2} if self.sectors else {"section": 2}
        while (estimate := self.estimate()).error > tolerance:
            worthwhile = self._worthwhile(estimate, orders, tolerance)
            if not worthwhile:
                break
            part = max(worthwhile, key=lambda part: self._gain_for_work(part, estimate, orders))
            if not self._refine_part(part):
                del orders[part]
            else:
                has_fallen = self.estimate().errors[part] < estimate.errors[part]
                orders[part] = 2 if has_fallen else 1
        return estimate

    def estimate(self) -> Estimate:
        section = [Fineness(level, self.sectors) for level in self._plan.levels]
        finest = self.solved[section[-1]]
        series = zip(self._results(section), self.scale(finest.values), strict=True)
        values, section_error = np.transpose(
            [extrapolate(self._plan.levels, *each, self.convergence) for each in series]
        )
        errors = {"section": section_error, "circle": 0 * values, "cross": 0 * values}
        lag = finest.lag
        if self.sectors:
            gain, errors["circle"] = self._gain_round_circle(self._plan.circle_levels[-1], values)
            cross_term, errors["cross"] = self._cross_term(values)
            values = values + gain + cross_term
            lag = max(lag, self.solved[Fineness(self._plan.circle_levels[-1], self._plan.sectors[-1])].lag)
        lags = (self.solved[mesh].lag for mesh in self._meshes(self._plan))
        lag = max([lag, *(other for other in lags if other >= _UNSETTLED)])

        scale = np.maximum(self.scale(values), 1e-300)
        relative = {part: float(np.max(error / scale)) for part, error in errors.items()}
        relative["section"] = max(relative["section"], finest.unresolved)
        return Estimate(values, relative | {"solver": SOLVER_ERROR + _AMPLIFICATION * lag})

    def _meshes(self, plan: _Plan) -> list[Fineness]:
        """From the cheapest, and ending on one that is refined both ways."""
        section = [Fineness(level, self.sectors) for level in plan.levels]
        if not self.sectors:
            return section
        circles = [Fineness(level, sectors) for level in plan.circle_levels[-2:] for sectors in plan.sectors[-3:]]
        cross = Fineness(self.cross_level, 2 * self.sectors)
        return list(dict.fromkeys([*circles[:3], *section, *circles[3:], cross]))

    def _rank(self, mesh: Fineness) -> tuple[bool, float]:
        return mesh.level > 1 and mesh.sectors > self.sectors, mesh.level**2 * (mesh.sectors or 1)

    def _carry_out(self, plan: _Plan) -> None:
        for mesh in self._unsolved(plan):
            self.solved[mesh] = self.solve(mesh)
        self._plan = plan

    def _worthwhile(self, estimate: Estimate, orders: dict[str, int], tolerance: float) -> list[str]:
        """The parts that deserve another mesh."""
        parts = [part for part in orders if estimate.errors[part] > _WORTH_A_MESH * estimate.error]
        gains = {part: estimate.errors[part] * self._removable(part, order) for part, order in orders.items()}
        if estimate.error - sum(gains.values()) <= tolerance:
            return parts
        # The first set may be too coarse to follow any law, so each part gets one try whatever its prospect.
        untried = {part for part in parts if self._plan.fineness(part) == self._first_plan.fineness(part)}
        return [part for part in parts if part in untried or gains[part] > _WORTH_IT_ANYWAY * estimate.error]

    def _gain_for_work(self, part: str, estimate: Estimate, orders: dict[str, int]) -> float:
        """The error that a part's next meshes should remove, over the work of solving them."""
        plan = self._finer(part, self._plan)
        if not plan:
            return 0.0
        gain = sum(estimate.errors[each] * self._removed(each, order, plan) for each, order in orders.items())
        # The unknowns go with the nodes of the section and the planes of a half model.
        work = sum((mesh.level**2 * (mesh.sectors / 2 + 1)) ** _WORK_POWER for mesh in self._unsolved(plan))
        return gain / max(work, 1)

    def _removed(self, part: str, order: int, plan: _Plan) -> float:
        """The share of a part's error that this plan should remove."""
        return 1 - (self._plan.fineness(part) / plan.fineness(part)) ** order

    def _removable(self, part: str, order: int) -> float:
        """The share of a part's error that all the further meshes within the limit could remove."""
        finest = self._plan
        while (plan := self._finer(part, finest)) and all(map(self.within_limit, self._unsolved(plan))):
            finest = plan
        return self._removed(part, order, finest)

    def _unsolved(self, plan: _Plan) -> list[Fineness]:
        return [mesh for mesh in self._meshes(plan) if mesh not in self.solved]

    def _refine_part(self, part: str) -> bool:
        plan = self._finer(part, self._plan)
        if not plan or not all(map(self.allows, self._unsolved(plan))):
            return False
        try:
            self._carry_out(plan)
        except (NoEquilibrium, MemoryError) as error:
            cause = failure_cause(error)
            warn_doubt(
                "finer-mesh-not-solved", f"a finer mesh was not solved ({cause}), and the estimate is without it"
            )
            return False
        return True

    def _finer(self, part: str, plan: _Plan) -> _Plan | None:
        if part == "section":
            count = len(plan.levels) + 1
            return replace(plan, levels=_LEVELS[:count]) if count <= len(_LEVELS) else None
        # More sectors on the coarsest section would only follow an error that this section half hides.
        if part == "circle" and len(plan.circle_levels) > 1:
            more = 2 * plan.sectors[-1]
            return replace(plan, sectors=(*plan.sectors, more)) if more <= _MOST_SECTORS else None
        count = len(plan.circle_levels) + 1
        if count > len(_LEVELS):
            return None
        return replace(plan, circle_levels=_LEVELS[:count], levels=_LEVELS[: max(count, len(plan.levels))])

    def _results(self, meshes: list[Fineness]) -> Floats:
        """(values, meshes)."""
        return np.transpose([self.solved[mesh].values for mesh in meshes])

    def _gain_round_circle(self, level: int, section_limit: Floats) -> tuple[Floats, Floats]:
        """What a perfect circle adds at this level, in proportion for the section's limit; and the error of that."""
        sectors = self._plan.sectors[-3:]
        series = self._results([Fineness(level, count) for count in sectors])
        with_scales = zip(series, self.scale(series[:, -1]), strict=True)
        limit, error = np.transpose([extrapolate_two_terms(sectors, *each) for each in with_scales])
        coarse = self._values(level, self.sectors)
        ratio = _ratio(section_limit, coarse)
        return (limit - coarse) * ratio, error * ratio

    def _cross_term(self, section_limit: Floats) -> tuple[Floats, Floats]:
        """How much the circle's gain would still change with a perfect section, and the error of that."""
        if len(self._plan.circle_levels) > 1:
            coarser, finer = self._plan.circle_levels[-2:]
            gains = [self._gain_round_circle(level, section_limit)[0] for level in (coarser, finer)]
            at_second_order, at_first = ((gains[1] - gains[0]) / ((finer / coarser) ** order - 1) for order in (2, 1))
            return at_second_order, np.abs(at_first - at_second_order)

        # L(fine, fine) = L(fine, coarse) x L(coarse, fine) / L(coarse, coarse), but for the cross term.
        coarsest, fine_circle = self._values(1, self.sectors), self._values(1, 2 * self.sectors)
        fine_section = self._values(self.cross_level, self.sectors)
        predicted = fine_section + (fine_circle - coarsest) * _ratio(fine_section, coarsest)
        mismatch = self._values(self.cross_level, 2 * self.sectors) - predicted
        term = mismatch / ((1 - self.cross_level**-2) * _SEEN_IN_ONE_DOUBLING)
        with_scales = zip(term, self.scale(section_limit), strict=True)
        return term, np.array([doubt_of(*each, _DOUBT_OF_THAT) for each in with_scales])

    def _values(self, level: int, sectors: int) -> Floats:
        return self.solved[Fineness(level, sectors)].values


def _ratio(fine: Floats, coarse: Floats) -> Floats:
    """Bounded, since a ratio means nothing for a value that is near zero."""
    return np.clip(np.divide(fine, coarse, out=np.ones_like(fine), where=coarse != 0), 0.5, 2.0)


class _Limits(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def tolerance(self) -> float | None: ...

    @property
    def max_unknowns(self) -> int: ...


def warn_of_shortfalls(
    settings: _Limits, meshes: list[dict[str, Any]], error: float | None, of_meshes: float | None = None
) -> None:
    """If the tolerance was not reached, or max_unknowns not honoured. `of_meshes` is their part of the `error`."""
    key = f"analyses.{settings.name}.max_unknowns"
    largest = max((mesh["unknowns"] for mesh in meshes), default=0)
    if largest > settings.max_unknowns:
        warn_range(
            "max-unknowns-exceeded",
            f"a mesh of {largest:,} unknowns was solved, since no useful one is within max_unknowns = "
            f"{settings.max_unknowns:,}",
            key,
        )
    if error is not None and settings.tolerance and error > settings.tolerance:
        within_reach = settings.tolerance > 1.5 * SOLVER_ERROR
        cure = "a higher max_unknowns allows finer meshes" if within_reach else "the solver alone leaves 0.3%"
        if within_reach and of_meshes is not None and error - of_meshes > settings.tolerance:
            cure = f"only {100 * of_meshes:.2g}% is the meshes' own, and the rest is from the solver or the load path"
        warn_doubt(
            "tolerance-not-reached",
            f"the error estimate is {100 * error:.2g}%, and the tolerance {100 * settings.tolerance:.2g}% was not "
            f"reached; {cure}",
            key,
        )


def mesh_table(meshes: list[dict[str, Any]], units: dict[str, str]) -> dict[str, Columns]:
    """The table `meshes`, if there are any. `units` has those of the keys that are not counts."""
    if not meshes:
        return {}
    headings = {key: f"{key} ({units[key]})" if key in units else key for key in meshes[0]}
    return {"meshes": {heading: np.array([mesh[key] for mesh in meshes]) for key, heading in headings.items()}}


def warn_of_unused_tolerance(analysis: str) -> None:
    key = f"analyses.{analysis}.tolerance"
    warn_doubt("mesh-error-unknown", f'{key} needs "continuum" soil, so no mesh error is stated', key)
