"""The analyses that a case can ask for."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from mudline.model.base import Count, Name, Number, Table, chosen_by
from mudline.model.methods import CriticalLength, Limit

_Tolerance = Annotated[Number, Field(ge=0.001, lt=1)]


def _one_or_more(planes: Any) -> Any:
    return [planes] if isinstance(planes, str) else planes


class Static(Table):
    """Constant loads first, then the rest in `steps` equal steps."""

    name: Name
    type: Literal["static"] = "static"
    steps: Annotated[Count, Field(le=10_000)] = 10


class Stiffness(Table):
    """The 6 x 6 stiffness of the unloaded model at a point."""

    name: Name
    type: Literal["stiffness"] = "stiffness"
    at: str


class Capacity(Table):
    """Constant loads first, then the rest scaled to collapse, on finer meshes until the error is within `tolerance`."""

    name: Name
    type: Literal["capacity"] = "capacity"
    tolerance: _Tolerance = 0.03
    max_unknowns: Count = 100_000


class Envelope(Table):
    """Collapse under combinations of vertical load, horizontal load and moment at a point, with the constant loads."""

    name: Name
    type: Literal["envelope"] = "envelope"
    planes: Annotated[list[Literal["V-H", "V-M", "H-M"]], BeforeValidator(_one_or_more), Field(min_length=1)] = Field(
        default=["V-H", "V-M", "H-M"]
    )
    probes: Annotated[Count, Field(ge=3, le=73)] = 7
    at: str | None = None
    heading: Number = 0.0
    tolerance: _Tolerance = 0.1
    max_unknowns: Count = 20_000


Analysis = Annotated[
    Static | Stiffness | Capacity | Envelope | Limit | CriticalLength,
    chosen_by(
        "type",
        {
            "static": Static,
            "stiffness": Stiffness,
            "capacity": Capacity,
            "envelope": Envelope,
            "limit": Limit,
            "critical_length": CriticalLength,
        },
        unavailable=("modal", "transient"),
    ),
]
