"""How much of the soil round an upright foundation the loads let us leave out."""

from dataclasses import replace
from typing import get_args

import numpy as np

from mudline.arrays import DIRECTIONS, Floats
from mudline.mesh.sector import Symmetry, about_z
from mudline.model.case import Case
from mudline.model.loads import Direction
from mudline.model.soil import Profile

NO_SYMMETRY = Symmetry("none", 0.0, (0, 1, 2, 3, 4, 5))
_SLACK = 1e-9


def find_symmetry(case: Case, profile: Profile) -> Symmetry:
    foundation = case.foundations[0]
    if foundation.section or any(bar.section for bars in (foundation.segments, case.members) for bar in bars):
        return NO_SYMMETRY
    offsets = np.array([[*np.subtract(node.position, foundation.head)[:2], 0, 0, 0, 0] for node in case.nodes]).reshape(
        -1, 6
    )
    offsets = offsets[np.abs(offsets).max(axis=1, initial=0) > 1e-6]
    moves = [[load.displacement.get(name, 0.0) for name in get_args(Direction)] for load in case.loads]
    actions = np.array([*(load.six_vector for load in case.loads), *moves]).reshape(-1, 6)
    actions = np.vstack([actions[actions.any(axis=1)], offsets])
    actions = actions / np.abs(actions).max(axis=1, keepdims=True, initial=0)
    holds = [
        np.isin(DIRECTIONS, names)
        for names in [*(s.fix for s in case.supports), *(list(load.displacement) for load in case.loads)]
    ]

    # A force along x and a moment about y share a plane.
    plan = np.vstack([actions[:, :2], actions[:, [4, 3]] * [1, -1], [[2 * _SLACK, 0.0]]])
    x, y = plan[np.hypot(*plan.T).argmax()]
    heading = float(np.arctan2(y, x))
    candidates = [Symmetry("axial", 0.0, (2,)), Symmetry("axial", 0.0, (2, 5))]
    if not len(offsets) and _reversible(case, profile):
        candidates.append(Symmetry("quarter", heading, (0, 4)))
    candidates.append(Symmetry("half", heading, (0, 2, 4)))
    return next(
        (symmetry for symmetry in candidates if _allows(symmetry, actions, holds)),
        replace(NO_SYMMETRY, heading=heading),
    )


def _allows(symmetry: Symmetry, actions: Floats, holds: list[Floats]) -> bool:
    """Every action lies in the symmetry's modes, and no support mixes those with the others."""
    modes = np.kron(np.eye(2), about_z(symmetry.heading))[:, symmetry.modes]
    onto = modes @ modes.T
    mixed = [np.abs(onto[np.ix_(held, ~held)]).max(initial=0) for held in holds]
    return max([np.abs(actions - actions @ onto).max(initial=0), *mixed]) <= _SLACK


def _reversible(case: Case, profile: Profile) -> bool:
    """Whether reversing the loads just reverses the response."""
    interface = case.foundations[0].interface
    if case.model.self_weight or case.model.geometry != "linear":
        return False
    if interface and (interface.gap or interface.friction is not None):
        return False
    return all(
        layer.material == "elastic"
        or (layer.material != "mohr_coulomb" and np.all(np.equal(1 if layer.K0 is None else layer.K0, 1)))
        for layer in (stratum.layer for stratum in profile.strata)
    )
