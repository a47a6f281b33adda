"""Failure envelopes: the capacity along rays in the planes of vertical load, horizontal load and moment."""

from typing import Any

import numpy as np

from mudline.analyses.capacity import CapacityAnalysis
from mudline.analyses.result import Progress, Result
from mudline.arrays import Floats
from mudline.errors import InputError, collect_warnings, warn
from mudline.model.analyses import Envelope
from mudline.model.case import Case
from mudline.model.loads import Load
from mudline.solvers.effort import Effort

_AXES = "VHM"
_UNITS = {"V": "kN", "H": "kN", "M": "kN m"}


class EnvelopeAnalysis:
    """V is downward, H along the heading, and M turns the way that H would if it acted above the point."""

    def __init__(self, case: Case, settings: Envelope) -> None:
        if settings.at is None and len(case.foundations) != 1:
            raise InputError(f"analyses.{settings.name}.at", "is required, unless there is just one foundation")
        self._case, self._settings = case, settings
        foundation = case.foundations[0] if case.foundations else None
        self._at = settings.at or f"{foundation.name}.{'head' if foundation.head_depth > 0 else 'mudline'}"  # type: ignore[union-attr]
        try:
            probes = [
                self._probe(np.eye(3)[_AXES.index(axis)]) for axis in _AXES if any(axis in p for p in settings.planes)
            ]
        except InputError as error:
            key, cause = error.problems[0]
            raise (
                InputError(f"analyses.{settings.name}.at", cause)
                if key.startswith(f"loads[#{len(case.loads) + 1}]")
                else error
            ) from None
        self.model, self.unknowns = probes[-1].model, probes[-1].unknowns
        self._found: dict[tuple[float, ...], dict[str, Any]] = {}

    def solve(self, effort: Effort, progress: Progress) -> Result:
        settings = self._settings
        planes = list(dict.fromkeys(settings.planes))
        total = len(planes) * settings.probes

        def along(ray: Floats) -> dict[str, Any]:
            key = tuple(np.round(ray / np.abs(ray).max(), 12) + 0.0)
            if key not in self._found:
                done = len(self._found)
                self._found[key] = self._solve(
                    ray, effort, lambda _, doing: progress(done / total, f"probe {done + 1}, {doing}")
                )
            return self._found[key]

        envelopes: dict[str, list[dict[str, Any]]] = {}
        for plane in planes:
            first, second = (np.eye(3)[_AXES.index(axis)] for axis in plane.split("-"))
            # Rays are evenly spaced once each axis is scaled by its own capacity.
            scales = [abs(along(axis).get(_AXES[axis.argmax()], 0)) for axis in (first, second)]
            if not all(scales):
                envelopes[plane] = [along(first), along(second)]
                continue
            angles = np.linspace(0, np.pi, settings.probes)
            shares = np.round(np.column_stack([np.cos(angles), np.sin(angles)]), 14)
            envelopes[plane] = [along(a * scales[0] * first + b * scales[1] * second) for a, b in shares]

        failures = [point["message"] for point in self._found.values() if "message" in point]
        envelopes = {
            plane: [point for point in points if "message" not in point] for plane, points in envelopes.items()
        }
        summary: dict[str, Any] = {
            "type": "envelope",
            "status": "failed" if failures else "converged",
            "at": self._at,
            "planes": envelopes,
        }
        if failures:
            summary["message"] = (
                f"{len(failures)} of {len(self._found)} probes failed, and are left out; the first, {failures[0]}"
            )
        rows = [(plane, point) for plane, points in envelopes.items() for point in points]
        errors = [point["error_estimate"] for _, point in rows if point["error_estimate"] is not None]
        if max(errors, default=0) > settings.tolerance:
            warn(
                f"the error estimates reach {100 * max(errors):.2g}%, above the tolerance; a higher "
                "max_unknowns allows finer meshes"
            )
        table = {"plane": np.array([plane for plane, _ in rows], str)}
        table |= {
            f"{axis} ({unit})": np.array([point[axis] for _, point in rows], float) for axis, unit in _UNITS.items()
        }
        table |= {"error_estimate (-)": np.array(errors)} if len(errors) == len(rows) else {}
        return Result(summary | {"unknowns": self.unknowns}, {"envelope": table})

    def _probe(self, ray: Floats) -> CapacityAnalysis:
        vertical, horizontal, moment = ray
        x, y = np.cos(np.radians(self._settings.heading)), np.sin(np.radians(self._settings.heading))
        load = Load(at=self._at, force=(horizontal * x, horizontal * y, -vertical), moment=(-moment * y, moment * x, 0))
        # The other loads stay in the list with no size, so that their points and their numbers in messages remain.
        idle: dict[str, Any] = {"force": (0.0, 0.0, 0.0), "moment": None, "displacement": {}}
        loads = [other if other.constant else other.model_copy(update=idle) for other in self._case.loads]
        return CapacityAnalysis(self._case.model_copy(update={"loads": [*loads, load]}), self._settings, curve=False)

    def _solve(self, ray: Floats, effort: Effort, progress: Progress) -> dict[str, Any]:
        with collect_warnings() as warnings:
            result = self._probe(ray).solve(effort, progress)
        for warning in warnings:
            if not warning.startswith(("the error estimate", "only ")):
                warn(warning)
        self.unknowns = max(self.unknowns, result["unknowns"])
        if result["status"] != "converged":
            return {
                "message": f"along V, H, M = {', '.join(f'{x + 0:.3g}' for x in ray / np.abs(ray).max())}: "
                "{result['message']}"
            }
        point = dict(zip(_AXES, (result["load_factor"] * ray + 0.0).tolist(), strict=True))
        return point | {"error_estimate": result["error_estimate"]}
