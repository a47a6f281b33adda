"""The collapse load of `continuum` soil, from meshes that are graded to its mechanism."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mudline.analyses.capacity.hinges import bending_errors, hinge_position_error
from mudline.analyses.capacity.settings import Capacity, section_elements
from mudline.analyses.extrapolation import Convergence
from mudline.analyses.history import History, reporter
from mudline.analyses.mesh_study import Estimate, MeshStudy, Solution
from mudline.analyses.path import Path, snapshot
from mudline.analyses.size import allows_mesh
from mudline.discretise.actions import CONSTANT, SCALED
from mudline.discretise.continuum import soil_grid
from mudline.discretise.model import Discretised, discretise
from mudline.discretise.polar_grid import PolarGrid
from mudline.discretise.soil_grid import Fineness, SoilGrid
from mudline.discretise.stability import constrain_for_statics
from mudline.fem.elements.surfaces import SurfaceInterfaces
from mudline.fem.procedures.collapse import Collapse, NothingFails, find_collapse
from mudline.fem.procedures.footings_on_sand import rise_freely
from mudline.model.case import Case
from mudline.model.soil import Profile
from mudline.recovery.dissipation import mesh_errors
from mudline.recovery.lift_off import contact_patch
from mudline.recovery.state import State
from mudline.runtime.diagnostics import warn_doubt
from mudline.runtime.progress import Progress
from mudline.runtime.statistics import SolverStatistics
from mudline.solvers.linear.solver import LinearSolver

# The trial meshes that find the mechanism. The second is graded to that of the first.
_TRIAL_LEVEL = 1.5
# In radii. Its resultant is at half the radius, so that under a uniform pressure the gap would just reach the middle.
_WIDE_PATCH = 1.5
# Up to this, pulled caissons that were iterated until they settled stayed within their stated errors.
_SAFE_FRICTION_AT_A_CAP = 0.6


@dataclass(frozen=True)
class Solved:
    """One mesh at collapse. The `state` is the mechanism, at a movement far beyond the real one."""

    model: Discretised
    collapse: Collapse
    state: State


def collapse_of(
    model: Discretised,
    statistics: SolverStatistics,
    progress: Progress,
    like: Collapse | None = None,
    share: float = 0.0,
) -> Solved:
    """With linear geometry. Uses up the model."""
    assert model.soil
    path = Path(model, constrain_for_statics(model), statistics)
    report = reporter(progress, f"collapse with {path.constraints.unknowns:,} unknowns", share)
    held = path.loading(CONSTANT)
    # The order of loading does not change a collapse load, but weightless sand has no strength until it is confined.
    if held and np.median(model.soil.elements.strength()) <= 0:
        History(path).apply_constant_loads(1, progress)
        held = path.held
    pattern = path.loading(SCALED).forces
    if not np.any(path.constraints.reduce @ pattern):
        raise NothingFails("the supports carry the load")
    found = find_collapse(
        model.groups, path.constraints, held, pattern, path.x, LinearSolver(statistics), partial(report, 0), like
    )
    if model.structure and not model.hinges:
        model.structure.elements.forces(model.structure.elements.gather @ found.problem.displacements)
    found.problem.commit()
    state = snapshot(model, found.problem, found.problem.displacements)
    return Solved(model, found, replace(state, load_factor=found.factor))


def as_solution(solved: Solved) -> Solution:
    collapse = solved.collapse
    unresolved = mesh_errors(solved.model).unresolved if solved.model.walls else 0.0
    unresolved += hinge_position_error(solved.model, solved.state)
    return Solution(np.array([collapse.factor]), collapse.equilibrium.lag + collapse.error_of_step, unresolved)


class CollapseStudy:
    """For a case with linear geometry. `shown` is the mesh whose mechanism and forces are reported."""

    def __init__(self, case: Case, settings: Capacity) -> None:
        self._case, self._settings = case, settings
        grid = soil_grid(case, Profile(case.soil), for_collapse=True)
        sectors = 0 if grid.is_axial else grid.usual(1).sectors
        # Along a straight wall the soil fails in rigid wedges, whose slip lines cross the bricks. Coarse meshes may
        # seem to converge faster, but finer ones then fall back to first order.
        is_straight = any(each.is_rectangle for each in case.foundations)
        self._study = MeshStudy(
            self._solve,
            sectors,
            self._allows,
            within_limit=self._is_within_limit,
            convergence=Convergence.FIRST_ORDER if is_straight else Convergence.SLOWING,
        )
        self._grid = self._plain_grid = self._within_limit(grid.with_elements(section_elements(settings.tolerance)))
        self.trial_mesh = Fineness(_TRIAL_LEVEL, sectors + 4)
        self._like: Collapse | None = None
        self._entries: dict[Fineness, dict[str, float]] = {}
        self.shown: Solved | None = None

    def trial_model(self, case: Case | None = None) -> Discretised:
        """On a coarse mesh that is graded by the geometry alone, and so suits small loads too.

        Another `case` may differ from the study's in its soil's strength.
        """
        return discretise(case or self._case, self._plain_grid.mesh(self.trial_mesh))

    def solve_trial(self, statistics: SolverStatistics, progress: Progress) -> float:
        """The collapse load of the trial model, to whose mechanism the grid is then graded."""
        solved = collapse_of(self.trial_model(), statistics, progress)
        self._adapt_to(solved)
        self._like = solved.collapse.with_shortest_step(lifted=contact_patch(solved.model) is not None)
        return solved.collapse.factor

    def trial_load_in_last_step(self, statistics: SolverStatistics, progress: Progress) -> float:
        """The trial model's collapse load in the step that the other meshes took, which is shorter if it lifts off."""
        return collapse_of(self.trial_model(), statistics, progress, self._like, 0.9).collapse.factor

    def refine(self, tolerance: float, statistics: SolverStatistics, progress: Progress) -> Estimate:
        """After `solve_trial`. It may be called again with a closer tolerance."""
        self._statistics, self._progress = statistics, progress
        if not self._study.solved:
            mesh = self._grid.mesh(Fineness(_TRIAL_LEVEL, self._study.sectors))
            self._adapt_to(collapse_of(discretise(self._case, mesh), statistics, progress, self._like, 0.1))
        return self._study.refine(tolerance)

    @property
    def estimate(self) -> Estimate | None:
        return self._study.estimate() if self._study.has_estimate else None

    @property
    def meshes(self) -> list[dict[str, float]]:
        return self._study.listed(self._entries)

    def _adapt_to(self, solved: Solved) -> None:
        errors = mesh_errors(solved.model)
        row_errors = errors.rows + bending_errors(solved.model, solved.state)
        self._like = solved.collapse
        grid = self._plain_grid.adapted(self._grid, _TRIAL_LEVEL, errors.columns, row_errors)
        if isinstance(grid, PolarGrid) and (patch := contact_patch(solved.model)):
            # Adhesion ends at the gap's edge. If the middle still bears, sectors crowded at the toe miss that.
            has_adhesion = solved.model.walls[0].surfaces.contact.cohesion.any()
            if patch.width < _WIDE_PATCH * patch.radius or not has_adhesion:
                grid = grid.resolving(patch)
        self._grid = self._within_limit(grid)

    def _within_limit(self, grid: SoilGrid) -> SoilGrid:
        return grid.within(self._settings.max_unknowns, self._study.first_set)

    def _is_within_limit(self, mesh: Fineness) -> bool:
        return self._grid.unknowns(mesh) <= self._settings.max_unknowns

    def _allows(self, mesh: Fineness) -> bool:
        return allows_mesh(self._case, self._settings, self._grid.unknowns(mesh), self._settings.max_unknowns)

    def _solve(self, mesh: Fineness) -> Solution:
        so_far = self._best_so_far()
        solved = collapse_of(
            discretise(self._case, self._grid.mesh(mesh)),
            self._statistics,
            lambda share, doing: self._progress(share, so_far + doing),
            self._like,
            share=0.8 - 0.65 * 0.8 ** len(self._entries),
        )
        # A step that had to be cut short of the plateau would be cut again and again by the meshes that followed it.
        was_cut_short = self._like and solved.collapse.imposed < self._like.imposed and not solved.collapse.is_level
        if not was_cut_short:
            self._like = solved.collapse
        self._entries[mesh] = {"unknowns": len(solved.collapse.equilibrium.x), "load_factor": solved.collapse.factor}
        if self._study.shows(mesh):
            self.shown = solved
        return as_solution(solved)

    def _best_so_far(self) -> str:
        if estimate := self.estimate:
            return f"{estimate.values[0]:.4g} +- {100 * estimate.error:.1f}% so far; "
        return f"about {self._like.factor:.3g} so far; " if self._like else ""


def warn_about(solved: Solved) -> None:
    if not solved.collapse.is_level:
        warn_doubt(
            "curve-not-level",
            f"the load had not levelled off: it still rose by {100 * solved.collapse.slope:.2g}% for each "
            "100% more movement",
        )
    if solved.model.walls and mesh_errors(solved.model).at_boundary > 0.005:
        warn_doubt(
            "plastic-zone-at-boundary",
            "the plastic zone reaches the soil's fixed base or side, which raises the capacity; "
            "deepen the last layer, or enlarge mesh.depth and mesh.half_width, unless that is rock",
            "mesh",
        )
    is_held_down = not rise_freely(solved.collapse.problem)
    for wall in solved.model.walls:
        if is_held_down and wall.may_slide_on_sand:
            warn_doubt(
                "footing-on-sand-held-down",
                f"{wall.name} is on top of sand and is not free to rise, so dilating sand may jack it off its base or "
                "press it against what holds it; the capacity may be far off, so check it with a static analysis",
                f"foundations.{wall.name}",
            )
        if _settles_slowly(wall.surfaces):
            warn_doubt(
                "friction-settles-slowly",
                f"{wall.name} slides at its max_shear beside a gap, where a high friction settles very slowly; the "
                "capacity may be high by more than its stated error: by 3% at a friction of 0.8, and far more above 1",
                f"foundations.{wall.name}.interface.max_shear",
            )


def _settles_slowly(surfaces: SurfaceInterfaces) -> bool:
    """Slip passes from the cap to Coulomb's cone a little at each update, so the lag shows only part of the error."""
    contact, shear = surfaces.contact, np.linalg.norm(surfaces.traction[:, 1:], axis=1)
    at_cap = (shear > 0.99 * contact.cap) & (contact.friction > _SAFE_FRICTION_AT_A_CAP)
    return bool(at_cap.any() and surfaces.opening.any())
