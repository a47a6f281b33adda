"""A load's factor against time: a table, a CSV file, a sine, or a step."""

import csv
import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.model.loads import Load
from mudline.model.text_files import read_text

_TIME = re.compile(r"(t|time|zeit|temps|tiempo|tid|tijd)(\b|_)|.*[(\[]s[)\]]", re.IGNORECASE)


def history_points(load: Load, folder: Path, key: str) -> np.ndarray | None:
    """(n, 2) times and factors, if the load has a table or a file."""
    if load.history is None:
        return None
    points = _read_csv(folder / load.history, key) if isinstance(load.history, str) else np.array(load.history)
    if not len(points):
        raise InputError(key, "has no [time, factor] rows")
    if (back := np.flatnonzero(np.diff(points[:, 0]) <= 0)).size:
        before, after = points[back[0] : back[0] + 2, 0]
        raise InputError(key, f"times must rise, and {after:g} s follows {before:g} s")
    return points


def time_function(load: Load, points: np.ndarray | None) -> Callable[[float], float]:
    """A table keeps its first and last factors beyond its ends. With a sine as well, the two multiply."""

    def factor(time: float) -> float:
        value = 1.0 if points is None else float(np.interp(time, points[:, 0], points[:, 1]))
        if sine := load.harmonic:
            value *= math.sin(2 * math.pi * sine.frequency * time + math.radians(sine.phase))
        return value

    return factor


def _read_csv(path: Path, key: str) -> np.ndarray:
    """Two columns after any lines of titles and headings: time, then factor, unless the headings say otherwise."""
    try:
        lines = read_text(path).split("\n")
    except InputError as error:
        raise InputError(key, f"{path.name}: {error}") from None
    last = next((line for line in reversed(lines) if any(c.isdigit() for c in line)), "")
    delimiter = next((mark for mark in "\t;," if mark in last), " ")
    rows: list[list[float]] = []
    headings: list[list[str]] = []
    for number, line in enumerate(lines, 1):
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
        except csv.Error as error:
            raise InputError(key, f"{path.name}, line {number}: {error}") from None
        cells = [cell for cell in cells if cell]
        values = [_number(cell, delimiter) for cell in cells]
        if not cells or line.lstrip().startswith("# "):
            continue
        if not rows and all(value is None for value in values):
            headings += [cells] if len(cells) >= 2 else []
        else:
            # Remarks may follow the two numbers, but a third number would make the columns ambiguous.
            if len(values) < 2 or None in values[:2] or any(value is not None for value in values[2:]):
                expected = "expected two numbers, time in s and factor"
                raise InputError(key, f'{path.name}, line {number}: {expected}, not "{line.strip()}"')
            rows.append([value or 0.0 for value in values[:2]])
    points = np.array(rows).reshape(-1, 2)
    for first, second, *_ in headings:
        if re.search(r"[(\[_ ](ms|min|h)\b", f" {first} {second}".lower()):
            raise InputError(key, f'{path.name}: times must be in seconds, and the heading says "{first}", "{second}"')
    backwards = any(_TIME.match(second) and not _TIME.match(first) for first, second, *_ in headings)
    return points[:, ::-1] if backwards else points


def _number(cell: str, delimiter: str) -> float | None:
    try:
        value = float((cell if delimiter == "," else cell.replace(",", ".")).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return value if abs(value) <= 1e20 else None
