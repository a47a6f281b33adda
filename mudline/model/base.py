"""The base of every table in a case, its value types, and plain wording for pydantic's complaints."""

import os
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, get_args

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    field_validator,
    model_validator,
)
from pydantic.fields import FieldInfo

from mudline.errors import InputError, entry_key, suggestion
from mudline.model.names import a_folder_name, a_safe_name
from mudline.model.units import in_own_units, unit_of

# Far beyond any real value in kN, m and kPa, and small enough that products of inputs cannot overflow.
_LARGEST = 1e24


def _a_number(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise ValueError(f"must be a number, not {reprlib.repr(value)}")
    if not -_LARGEST <= value <= _LARGEST:
        raise ValueError(f"must be a finite number below {_LARGEST:g}, not {reprlib.repr(value)}")
    return value


def _a_list_of(count: int, meaning: str) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple | np.ndarray) or len(value) != count:
            raise ValueError(f"must be {meaning}, not {reprlib.repr(value)}")
        return tuple(value)

    return check


def _a_path(path: Any) -> Any:
    return os.fspath(path) if isinstance(path, os.PathLike) else path


def _a_curve(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if points[:1] != [(0, 0)]:
        points = [(0.0, 0.0), *points]
    if len(points) < 2:
        raise ValueError("needs at least one [displacement, resistance] point beyond the origin")
    if any(after[0] <= before[0] for before, after in pairwise(points)):
        raise ValueError("displacements must rise from point to point, starting from [0, 0]")
    if any(resistance < 0 for _, resistance in points):
        raise ValueError("resistances must not be negative")
    return points


def _one_or_two(value: Any, validate: Callable[[Any], Any]) -> Any:
    """Check one value or [top, bottom], and report a fault once, not once for each form."""
    pair = isinstance(value, list | tuple | np.ndarray)
    if pair and len(value) != 2:
        raise ValueError(f"must be one number or [top, bottom], not {reprlib.repr(value)}")
    checked = []
    for number in value if pair else [value]:
        try:
            checked.append(validate(_a_number(number)))
        except ValidationError as error:
            raise ValueError(plain_cause(error.errors()[0])) from None
    return tuple(checked) if pair else checked[0]


Number = Annotated[float, BeforeValidator(_a_number)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Size = Annotated[Number, Field(ge=1e-5, le=1e4)]
Poisson = Annotated[Number, Field(ge=0, lt=0.5)]
Angle = Annotated[Number, Field(ge=0, lt=70)]
Count = Annotated[int, BeforeValidator(_a_number), Field(ge=1)]
Flag = StrictBool
File = Annotated[str, BeforeValidator(_a_path)]
Name = Annotated[str, AfterValidator(a_safe_name)]
FolderName = Annotated[Name, AfterValidator(a_folder_name)]
Vector = Annotated[tuple[Number, Number, Number], BeforeValidator(_a_list_of(3, "three numbers, [x, y, z]"))]
_Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Position = Annotated[
    tuple[_Coordinate, _Coordinate, _Coordinate], BeforeValidator(_a_list_of(3, "three numbers, [x, y, z]"))
]
Pair = Annotated[tuple[Number, Number], BeforeValidator(_a_list_of(2, "a pair of numbers"))]
Points = Annotated[list[Pair], AfterValidator(_a_curve)]
WITH_DEPTH = WrapValidator(_one_or_two)


class KeyFault(ValueError):
    """Raised by a table's own validator, to blame one of its keys."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def plain_cause(error: Mapping[str, Any]) -> str:
    kind, given = error["type"], error["input"]
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "missing":
        return "is required"
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        return f"must be a table, not {reprlib.repr(given)}"
    if kind == "list_type" and isinstance(given, dict):
        return "must be a list of tables: write its heading with double brackets, [[...]]"
    if kind == "bool_type":
        return f"must be true or false, not {reprlib.repr(given)}"
    return f"{re.sub('^(Input|List|Dictionary) should', 'must', error['msg'])}, not {reprlib.repr(given)}"


def _problem(error: Mapping[str, Any], data: Any) -> tuple[str, str]:
    key = ""
    for part in error["loc"]:
        if isinstance(part, int):
            data = data[part] if isinstance(data, list | tuple) and part < len(data) else None
            name = data.get("name") if isinstance(data, dict) else None
            key = entry_key(key, part, name if isinstance(name, str) else None)
        elif part != "[key]":
            data = data.get(part) if isinstance(data, dict) else None
            key += f".{part}"
    fault = error.get("ctx", {}).get("error")
    if isinstance(fault, KeyFault):
        key += f".{fault.key}"
    return key.lstrip("."), plain_cause(error)


@contextmanager
def plain_errors(data: Any) -> Iterator[None]:
    """Turn pydantic's error about `data` into an InputError."""
    try:
        yield
    except ValidationError as error:
        first, *more = (_problem(detail, data) for detail in error.errors())
        raise InputError(*first, *more) from None


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _TableType
else:

    class _TableType(type(BaseModel)):
        # Not __init__, which pydantic would also call for nested tables and so lose their place in the case.
        def __call__(cls, **keys):
            with plain_errors(keys):
                return super().__call__(**keys)


class Table(BaseModel, metaclass=_TableType):
    """One table of a case file. Unknown keys are refused, and so are bad values assigned later."""

    model_config = ConfigDict(extra="forbid", validate_assignment=True, defer_build=True)

    @classmethod
    def known_fields(cls) -> dict[str, FieldInfo]:
        """Every key that it takes. A layer has more than its `model_fields`, once users have added curves."""
        return cls.model_fields

    @field_validator("*", mode="before")
    @classmethod
    def _in_own_units(cls, value: Any, info: ValidationInfo) -> Any:
        if value is None or type(value) in (bool, int, float):
            return value
        if info.field_name == "displacement" and isinstance(value, dict):
            return {key: in_own_units(size, unit_of("", str(key)) or "m") for key, size in value.items()}
        unit = unit_of(cls.__name__, info.field_name or "")
        return value if unit is None else in_own_units(value, unit)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        own_fields = cls.model_fields
        for key in data if isinstance(data, dict) else ():
            if key not in own_fields and key not in cls.known_fields():
                raise KeyFault(str(key), f"unknown key; {suggestion(str(key), cls.known_fields())}")
        return data

    def __setattr__(self, name: str, value: Any) -> None:
        before = dict(self.__dict__)
        try:
            with plain_errors({name: value}):
                super().__setattr__(name, value)
        except InputError:
            # pydantic keeps a value that only a check across keys refuses.
            self.__dict__.update(before)
            raise


def varies_with_depth(table: type[Table], key: str) -> bool:
    field = table.known_fields()[key]
    return WITH_DEPTH in field.metadata or any(WITH_DEPTH in get_args(form) for form in get_args(field.annotation))


def chosen_by(key: str, tables: Mapping[str, type[Table]]) -> WrapValidator:
    """Validate a table as the class that its `key` names."""

    def validate(data: Any, _: Any) -> Any:
        if isinstance(data, tuple(tables.values())):
            return data
        if not isinstance(data, dict):
            raise ValueError(f"must be a table, not {reprlib.repr(data)}")
        choice = data.get(key)
        if choice is None:
            raise KeyFault(key, f"is required: one of {', '.join(tables)}")
        if not isinstance(choice, str) or choice not in tables:
            raise KeyFault(key, f'"{choice}" is unknown; {suggestion(str(choice), tables)}')
        return tables[choice].model_validate(data)

    return WrapValidator(validate)
