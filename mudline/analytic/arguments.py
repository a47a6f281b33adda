"""Checks on the arguments of the public functions, which scripts call with no case file to vet them."""

import math
from collections.abc import Collection
from numbers import Real

from mudline.errors import InputError, suggestion


def check_finite(**values: float) -> None:
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(name, f"must be a finite number, not {value!r}")


def check_positive(**values: float) -> None:
    check_finite(**values)
    for name, value in values.items():
        if value <= 0:
            raise InputError(name, f"must be above zero, not {value:g}")


def check_between(low: float, high: float, **values: float) -> None:
    check_finite(**values)
    for name, value in values.items():
        if not low <= value <= high:
            span = f"at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
            raise InputError(name, f"must be {span}, not {value:g}")


def check_choice(name: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise InputError(name, f'"{value}" is unknown; {suggestion(str(value), known)}')
