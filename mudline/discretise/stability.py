"""Refusing a mechanism in the engineer's words."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import linalg

from mudline.arrays import DIRECTIONS, Floats
from mudline.errors import InputError
from mudline.fem.constraints import BoundaryCondition, Constraints
from mudline.fem.group import with_values
from mudline.fem.mechanisms import free_movements
from mudline.fem.rigid_bodies import connected_parts
from mudline.runtime.diagnostics import warn_assumption

if TYPE_CHECKING:
    from mudline.discretise.model import Discretised


def constrain(
    model: "Discretised", conditions: list[BoundaryCondition], patterns: int, forces: Floats | None = None
) -> Constraints:
    """The constraints of these boundary conditions. Raises InputError if they leave a mechanism.

    A pile that is only free to spin about its axis is held, unless `forces` turn it. So is a pinned joint.
    """
    constraints = Constraints(model.layout, model.bodies, conditions, patterns)
    movements = mechanisms(model, constraints)
    for harmless in (_harmless_spins, _pinned_joints):
        if movements.size and (added := harmless(model, movements, forces, patterns)):
            conditions = [*conditions, *added]
            constraints = Constraints(model.layout, model.bodies, conditions, patterns)
            movements = mechanisms(model, constraints)
    if movements.size:
        raise InputError("supports", _describe(model, movements))
    return constraints


def constrain_for_statics(model: "Discretised") -> Constraints:
    """The supports and the prescribed displacements, whose two patterns are the constant and the scaled."""
    actions = model.actions
    constraints = constrain(model, [*actions.supports, *actions.movements], 2, actions.forces)
    if model.soil and not model.walls:
        from mudline.discretise.soil import warn_unless_at_rest  # imports Numba

        warn_unless_at_rest(model.soil, constraints.held)
    return constraints


def mechanisms(model: "Discretised", constraints: Constraints) -> Floats:
    """(model size, m): the movements that nothing resists."""
    joined = [np.delete(model.structure.ends, model.structure.elements.released, axis=0)] if model.structure else []
    if model.soil:
        # A sector's bricks do not use the model's node numbers, and its soil is one piece.
        joined.append(np.arange(model.layout.soil_nodes)[None] if model.walls else model.soil.mesh.cells)
    parts = connected_parts(len(model.layout.positions), joined)

    solids = [part.elements for part in (model.soil, model.structure) if part]
    springs = []
    if model.structure and len(model.structure.elements.released):
        springs.append(model.structure.elements.resisted_movements())
    for group in (group for group in model.groups if group not in solids):
        has_stiffness = group.tangent(no_softening=True).diagonal() > 0
        gather = group.gather.tocsr()
        springs.append(with_values(gather, gather.data * np.repeat(has_stiffness, np.diff(gather.indptr))))
    return free_movements(constraints, parts, springs)


def _harmless_spins(
    model: "Discretised", movements: Floats, forces: Floats | None, patterns: int
) -> list[BoundaryCondition]:
    """Supports for lone piles with no shaft friction, which are free to spin, but which nothing turns."""
    conditions = []
    for line in model.frame.piles:
        rotations = model.layout.first_dof(model.layout.soil_nodes + line.nodes)[:, None] + np.arange(3, 6)
        spin = np.zeros(model.layout.size)
        spin[rotations] = line.axes[2]
        nearest_mechanism = movements @ np.linalg.lstsq(movements, spin, rcond=None)[0]
        is_free = np.allclose(nearest_mechanism, spin, rtol=0, atol=1e-7)
        is_turned = forces is not None and np.any(np.abs(spin @ forces) > 1e-12 * np.abs(forces).max())
        if is_free and not is_turned:
            warn_assumption(
                "twist-held",
                f"nothing resists the twist of {line.name}, and no load turns it, so it is held at the tip",
                f"foundations.{line.name}",
            )
            conditions.append(BoundaryCondition(rotations[0, 2:], np.zeros((1, patterns)), f"foundations.{line.name}"))
    return conditions


def _pinned_joints(
    model: "Discretised", movements: Floats, forces: Floats | None, patterns: int
) -> list[BoundaryCondition]:
    """Supports for the rotations that releases leave free, where nothing moves with them and nothing turns them."""
    if not model.structure or not len(model.structure.elements.released):
        return []
    is_translation = model.layout.node_and_direction(np.arange(model.layout.size))[1] < 3
    basis = linalg.orth(movements)
    effects = [basis[is_translation]]
    if forces is not None and forces.any():
        effects.append(forces.T @ basis / np.abs(forces).max())
    _, sizes, directions = np.linalg.svd(np.vstack(effects), full_matrices=False)
    spins = basis @ directions[sizes < 1e-7].T
    if not spins.size:
        return []
    dofs = linalg.qr(spins.T, mode="r", pivoting=True)[1][: spins.shape[1]]
    return [BoundaryCondition(dofs, np.zeros((len(dofs), patterns)), "the members' releases")]


def _describe(model: "Discretised", movements: Floats) -> str:
    moves = {
        name: np.column_stack([place.displacement(m) for m in movements.T]) for name, place in model.places.items()
    }
    small = 1e-7 * np.abs(movements).max()

    def only_turns(move: Floats) -> bool:
        return bool(np.abs(move[:3]).max() < small < np.abs(move[3:]).max())

    # A point that turns without moving is the hinge, and says most about the fault.
    hinges = [name for name, move in moves.items() if only_turns(move)]
    for name, node in model.frame.anchored.items():
        own = movements[model.layout.dofs(np.array([model.layout.soil_nodes + node]))]
        if only_turns(own):
            hinges, moves[name] = [name, *hinges], own
    moving = [name for name, move in moves.items() if np.abs(move).max() > small]
    if not moving:
        node = model.layout.node_and_direction(np.abs(movements).max(axis=1).argmax(keepdims=True))[0][0]
        place = ", ".join(f"{x:.4g}" for x in model.layout.positions[node])
        return f"the model is a mechanism: nothing holds the soil at ({place}); add supports"
    name = (hinges or moving)[0]
    # Name a direction only if it is free by itself, and does not just follow from those before it.
    ranks = [0, *(np.linalg.matrix_rank(moves[name][:count], small) for count in range(1, 7))]
    directions = [direction for direction, gained in zip(DIRECTIONS, np.diff(ranks), strict=True) if gained]
    if name in model.frame.anchored and hinges:
        mend = "soil nodes carry no moment, so tie the member to a surface, or add a support"
    elif name.endswith((".head", ".mudline", ".tip")):
        mend = "add a support, or give the soil some stiffness that way"
    else:
        mend = "add a support, or join it to something that is held"
    return f'the model is a mechanism: nothing holds "{name}" in {", ".join(directions)}; {mend}'
