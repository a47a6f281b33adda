"""What a step to collapse needs to know of footings that stand on top of sand."""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.fem.elements.support_springs import SupportSprings
from mudline.fem.elements.surfaces import SurfaceInterfaces
from mudline.fem.layout import Layout
from mudline.fem.procedures.statics import StaticProblem


def bearing_pressure(problem: StaticProblem, loads: Floats) -> float:
    """The mean under such footings, or zero if there are none.

    The sand there has hardly any strength at rest, and iterations that start so far below its final stresses stall.
    """
    area = sum(float(group.areas @ group.contact.on_top_of_sand) for group in _interfaces(problem))
    if not area:
        return 0.0
    return abs(float(loads[_vertical_dofs_of_structure(problem.constraints.layout)].sum())) / area


def rise_freely(problem: StaticProblem) -> bool:
    """Whether the structure stands on such footings alone, and no support holds it down."""
    interfaces, constraints = _interfaces(problem), problem.constraints
    if not interfaces or not all(group.contact.on_top_of_sand.all() for group in interfaces):
        return False
    lift = np.zeros(constraints.layout.size)
    lift[_vertical_dofs_of_structure(constraints.layout)] = 1
    springs = [group for group in problem.groups if isinstance(group, SupportSprings)]
    return not (lift[constraints.held].any() or any((group.gather @ lift).any() for group in springs))


def _interfaces(problem: StaticProblem) -> list[SurfaceInterfaces]:
    return [group for group in problem.groups if isinstance(group, SurfaceInterfaces)]


def _vertical_dofs_of_structure(layout: Layout) -> Ints:
    return np.asarray(layout.first_dof(np.arange(layout.soil_nodes, len(layout.positions))) + 2)
