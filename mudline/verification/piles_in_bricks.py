"""A pile joined to an elastic block of bricks: the hybrid soil model."""

from collections.abc import Iterator

from mudline.verification.comparison import Comparison
from mudline.verification.solving import solve

TITLE = "Piles in bricks (hybrid)"

_E, _POISSON, _LOAD, _DIAMETER, _WALL = 20_000, 0.3, 100, 1.0, 0.025


def _head(interface: float, refinement: float = 1.0) -> float:
    """The head's deflection in mm, with this modulus on every interface."""
    layer = {"bottom": 40, "effective_unit_weight": 8, "material": "elastic", "E": _E, "poisson": _POISSON}
    springs = dict.fromkeys(("lateral_stiffness", "axial_stiffness", "tip_stiffness"), interface)
    result = solve(
        {"type": "static", "steps": 1},
        model={"soil": "hybrid", "beam": "euler"},
        soil={"layers": [layer | springs | {"curves": "linear"}]},
        foundations=[{"name": "P", "kind": "pile", "diameter": _DIAMETER, "wall": _WALL, "tip": [0, 0, -20]}],
        loads=[{"at": "P.head", "force": [_LOAD, 0, 0]}],
        mesh={"half_width": 30, "depth": 40, "refinement": refinement},
    )
    return 1e3 * result["points"]["P.head"]["displacement"][0]


def _randolph() -> float:
    """Randolph's (1981) fit to finite elements for a flexible pile bonded to a uniform half-space, in mm."""
    shear = _E / (2 + 2 * _POISSON) * (1 + 0.75 * _POISSON)
    relative = 2.1e8 * (1 - (1 - 2 * _WALL / _DIAMETER) ** 4) / shear
    return 1e3 * 0.27 * _LOAD * relative ** (-1 / 7) / (shear * _DIAMETER / 2)


def comparisons(full: bool) -> Iterator[Comparison]:
    converged = "separate implementation, converged"
    yield Comparison("Linear interfaces: head, mm", _head(20_000), 3.44, 0.03, converged)
    # Randolph's formula is itself a fit, to about a tenth.
    yield Comparison("Stiff interfaces: head, mm", _head(2e8), _randolph(), 0.1, "Randolph's formula")
    if full:
        yield Comparison("Linear interfaces, refinement 1.5: head, mm", _head(20_000, 1.5), 3.44, 0.03, converged)
        yield Comparison(
            "Stiff interfaces, refinement 1.5: head, mm", _head(2e8, 1.5), _randolph(), 0.1, "Randolph's formula"
        )
