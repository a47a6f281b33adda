"""The analyses that use the analytic methods."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from mudline.model.base import Angle, Flag, KeyFault, Name, NonNegative, Number, Positive, Table

_OWN_KEYS = {
    "wu_cylinder": ("tip_shear_factor", "reverse_friction", "row", "spacing_factor"),
    "murff_hamilton": ("criterion", "plastic_moment"),
    "aubeny": (),
    "ibsen": ("K", "delta"),
}


class Limit(Table):
    """One foundation's capacity by a published method. A key that is left out takes that method's default."""

    name: Name
    type: Literal["limit"] = "limit"
    method: Literal["wu_cylinder", "murff_hamilton", "aubeny", "ibsen"]
    foundation: str | None = None

    tip_shear_factor: Annotated[Number, Field(ge=0, le=1)] | None = None
    reverse_friction: Literal["outer", "both"] | None = None
    row: Flag | None = None
    spacing_factor: Annotated[Number, Field(gt=0, le=1)] | None = None

    criterion: Literal["tresca", "von_mises"] | None = None
    plastic_moment: Positive | None = None

    K: NonNegative | None = None
    delta: Angle | None = None

    @model_validator(mode="after")
    def _keys_of_this_method(self) -> Self:
        for method, keys in _OWN_KEYS.items():
            for key in keys:
                if method != self.method and getattr(self, key) is not None:
                    raise KeyFault(key, f'belongs to method = "{method}", and "{self.method}" does not use it')
        if (self.K is None) != (self.delta is None):
            raise KeyFault("K" if self.K is None else "delta", "is required too: skirt friction needs both K and delta")
        return self

    @property
    def options(self) -> dict[str, Any]:
        """The method's own keys that were given."""
        return {key: getattr(self, key) for key in _OWN_KEYS[self.method] if getattr(self, key) is not None}


class CriticalLength(Table):
    """The embedment beyond which a pile gains no lateral stiffness, in four meanings."""

    name: Name
    type: Literal["critical_length"] = "critical_length"
    foundation: str | None = None
    tolerance: Annotated[Number, Field(ge=0.001, le=1)] = 0.05
