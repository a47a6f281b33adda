"""The tables that only dynamics uses: its analyses, and vessels."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mudline.model.base import Count, Flag, KeyFault, Name, NonNegative, Number, Points, Positive, Table, Vector


class Modal(Table):
    """The lowest natural frequencies. With `structure_only`, the soil keeps its stiffness and loses its mass."""

    name: Name
    type: Literal["modal"] = "modal"
    modes: Annotated[Count, Field(le=500)] = 6
    about: Literal["initial", "constant_loads"] = "initial"
    structure_only: Flag = False


class Damping(Table):
    """Rayleigh damping that has this `ratio` of critical at both `frequencies`, in Hz."""

    ratio: Annotated[Number, Field(ge=0, lt=1)]
    frequencies: Annotated[list[Positive], Field(min_length=2, max_length=2)]


class Transient(Table):
    """A time history by Newmark's method, from rest under the constant loads."""

    name: Name
    type: Literal["transient"] = "transient"
    dt: Positive
    duration: Positive
    beta: Annotated[Number, Field(gt=0, le=1)] = 0.25
    gamma: Annotated[Number, Field(ge=0.5, le=1)] = 0.5
    damping: Damping | None = None
    absorbing: list[str] | None = None
    frames: Annotated[int, Field(ge=0, le=9999, strict=True)] = 40

    @model_validator(mode="after")
    def _some_steps(self) -> Self:
        if self.dt > self.duration:
            raise KeyFault("dt", f"{self.dt:g} s is longer than the duration, {self.duration:g} s")
        if self.duration / self.dt > 1e7:
            raise KeyFault("dt", f"{self.dt:g} s makes more than ten million steps")
        return self


class Vessel(Table):
    """A ship that meets a point through a fender, which only pushes. `mass` includes the water that moves with it."""

    name: Name
    at: str
    mass: Positive
    velocity: Vector
    fender: Points
    gap: NonNegative = 0.0

    @model_validator(mode="after")
    def _moves_and_is_stopped(self) -> Self:
        if not any(self.velocity):
            raise KeyFault("velocity", "must not be zero: it gives the direction of the impact")
        if not self.fender[-1][1]:
            raise KeyFault("fender", "its last force must be above zero, or it cannot stop the vessel")
        return self
