"""The analyses that a case can ask for."""

from typing import Annotated, Literal

from pydantic import Field

from mudline.model.base import Count, Name, Table, chosen_by
from mudline.model.methods import CriticalLength, Limit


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


Analysis = Annotated[
    Static | Stiffness | Limit | CriticalLength,
    chosen_by(
        "type",
        {"static": Static, "stiffness": Stiffness, "limit": Limit, "critical_length": CriticalLength},
        unavailable=("capacity", "envelope", "modal", "transient"),
    ),
]
