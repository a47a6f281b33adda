"""The soil profile: layers from the mudline down."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from mudline.arrays import Floats, Ints
from mudline.errors import InputError, entry_key
from mudline.model.base import (
    WITH_DEPTH,
    Angle,
    Count,
    File,
    Flag,
    KeyFault,
    NonNegative,
    Number,
    Points,
    Poisson,
    Positive,
    Table,
)

_Strain = Annotated[Number, Field(gt=0, lt=0.2)]
_Fraction = Annotated[Number, Field(ge=0, le=1)]
_Positive = Annotated[Positive | tuple[Positive, Positive], WITH_DEPTH]
_NonNegative = Annotated[NonNegative | tuple[NonNegative, NonNegative], WITH_DEPTH]
_Angle = Annotated[Angle | tuple[Angle, Angle], WITH_DEPTH]


class Layer(Table):
    """One soil layer. A number may be one value or (top, bottom)."""

    name: str | None = None
    bottom: Positive
    effective_unit_weight: _NonNegative | None = None
    su: _NonNegative | None = None
    phi: _Angle | None = None

    material: Literal["elastic", "tresca", "von_mises", "mohr_coulomb"] | None = None
    E: _NonNegative | None = None
    poisson: Annotated[Poisson | tuple[Poisson, Poisson], WITH_DEPTH] | None = None
    K0: _NonNegative | None = None
    density: _NonNegative | None = None
    psi: _Angle | None = None
    cohesion: _NonNegative = 0.0
    reduced_strength: Flag = False

    curves: (
        Literal["api_clay", "matlock", "reese_stiff_clay", "welch_stiff_clay", "api_sand", "linear", "table"] | None
    ) = None
    cyclic: Flag = False
    gap: Flag | None = None
    cycles: Count | None = None
    eps50: Annotated[_Strain | tuple[_Strain, _Strain], WITH_DEPTH] | None = None
    J: _NonNegative = 0.5
    k: _Positive | None = None
    delta: _Angle | None = None
    residual: Annotated[_Fraction | tuple[_Fraction, _Fraction], WITH_DEPTH] = 0.9
    lateral_stiffness: _NonNegative | None = None
    axial_stiffness: _NonNegative | None = None
    tip_stiffness: _NonNegative | None = None
    p_y: Points | None = None
    t_z: Points | None = None
    q_z: Points | None = None

    @model_validator(mode="after")
    def _dilation_within_friction(self) -> Self:
        if self.psi is not None and self.phi is not None and np.any(np.greater(self.psi, self.phi)):
            raise KeyFault("psi", f"the dilation angle {self.psi} exceeds phi = {self.phi}")
        return self


class Soil(Table):
    """The soil profile: `layers`, or a CSV or xlsx `file` of them."""

    layering: Literal["true_depth", "georgiadis"] = "true_depth"
    layers: list[Layer] = Field(default_factory=list)
    file: File | None = None

    _read_from: str | None = PrivateAttr(default=None)


@dataclass(frozen=True)
class Stratum:
    """A layer in its place in the profile."""

    layer: Layer
    index: int
    top: float

    @property
    def bottom(self) -> float:
        return self.layer.bottom

    @property
    def key(self) -> str:
        return entry_key("soil.layers", self.index, self.layer.name)

    def require(self, reason: str, *names: str) -> None:
        missing = [(f"{self.key}.{name}", f"is required by {reason}") for name in names if not self.has(name)]
        if missing:
            raise InputError(*missing[0], *missing[1:])

    def has(self, name: str) -> bool:
        return getattr(self.layer, name) is not None

    def at(self, name: str, depth: Floats | float) -> Floats:
        """A property at these depths; beyond the layer, its value at the nearer boundary."""
        value = getattr(self.layer, name)
        return np.asarray(np.interp(depth, (self.top, self.bottom), value if np.ndim(value) else (value, value)))

    def integral(self, name: str, depth: Floats | float) -> Floats:
        """A property integrated over the part of this layer that lies above these depths."""
        depth = np.clip(depth, self.top, self.bottom)
        return (depth - self.top) * self.at(name, (depth + self.top) / 2)


class Profile:
    """The layers with their depths, and what accumulates through them."""

    def __init__(self, soil: Soil) -> None:
        self.layering = soil.layering
        self.strata: list[Stratum] = []
        self.bottom = 0.0
        for index, layer in enumerate(soil.layers):
            stratum = Stratum(layer, index, self.bottom)
            if layer.bottom <= self.bottom:
                raise InputError(
                    f"{stratum.key}.bottom",
                    f"{layer.bottom:g} m is not below the layer above, which ends at {self.bottom:g} m; "
                    "list the layers from the mudline down, each with the depth of its bottom",
                )
            self.strata.append(stratum)
            self.bottom = layer.bottom
        self.boundaries = np.array([layer.bottom for layer in soil.layers])

    def index_at(self, depth: Floats | float) -> Ints:
        """The layer that holds each depth; a boundary belongs to the layer above it."""
        return np.minimum(np.searchsorted(self.boundaries, depth), len(self.strata) - 1)

    def overburden(self, depth: Floats | float) -> Floats:
        """Vertical effective stress, positive in compression."""
        stress = np.zeros(np.shape(depth))
        for stratum in self.strata:
            if stratum.top < np.max(depth):
                stratum.require("the overburden in and below this layer", "effective_unit_weight")
                stress = stress + stratum.integral("effective_unit_weight", depth)
        return stress

    def mean_su(self, stratum: Stratum, depth: Floats) -> Floats:
        """The mean su of the clay above these depths in `stratum`; layers with no su are left out."""
        clays = [above for above in self.strata[: stratum.index + 1] if above.has("su")]
        thickness = sum(np.clip(depth, clay.top, clay.bottom) - clay.top for clay in clays)
        total = sum(clay.integral("su", depth) for clay in clays)
        return np.divide(total, thickness, out=stratum.at("su", depth), where=np.greater(thickness, 0))
