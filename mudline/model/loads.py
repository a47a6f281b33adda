"""What acts on the model: loads, supports and point masses."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mudline.arrays import DIRECTIONS
from mudline.model.base import Flag, KeyFault, NonNegative, Number, Pair, Table, Vector

Direction = Literal["ux", "uy", "uz", "rx", "ry", "rz"]


def _all_or_some(fix: Any) -> Any:
    if isinstance(fix, str) and fix != "all":
        raise ValueError(f'must be "all" or a list such as ["ux", "rz"], not "{fix}"')
    return list(DIRECTIONS) if isinstance(fix, str) else fix


class Support(Table):
    """Holds a point or a physical group in the directions listed."""

    at: str
    fix: Annotated[list[Direction], BeforeValidator(_all_or_some), Field(min_length=1)]


class Load(Table):
    """A force, a moment or a prescribed displacement at a point or a physical group."""

    at: str
    depth: Number | None = None
    force: Vector | None = None
    moment: Vector | None = None
    displacement: dict[Direction, Number] = Field(default_factory=dict)
    constant: Flag = False
    history: list[Pair] | str | None = None

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if self.force is None and self.moment is None and not self.displacement:
            raise KeyFault("force", "a load needs a force, a moment or a displacement")
        return self

    @property
    def point(self) -> str:
        """The name under which results list the loaded point."""
        return self.at if self.depth is None else f"{self.at}@{self.depth:.12g}"

    @property
    def six_vector(self) -> tuple[float, ...]:
        return (*(self.force or (0.0, 0.0, 0.0)), *(self.moment or (0.0, 0.0, 0.0)))


class Mass(Table):
    """A point mass. In statics it is a weight, when `model.self_weight` is true."""

    at: str
    mass: NonNegative
    inertia: Vector | None = None
