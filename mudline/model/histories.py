"""A load's factor against time: a table, a CSV file, a sine, or a step."""

import csv
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.model.loads import Load
from mudline.model.text_files import read_text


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
    """Two columns, time and factor, after any lines of titles and headings."""
    try:
        lines = read_text(path).split("\n")
    except InputError as error:
        raise InputError(key, f"{path.name}: {error}") from None
    last = next((line for line in reversed(lines) if any(c.isdigit() for c in line)), "")
    delimiter = next((mark for mark in "\t;," if mark in last), " ")
    rows: list[list[float]] = []
    for number, line in enumerate(lines, 1):
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
        except csv.Error as error:
            raise InputError(key, f"{path.name}, line {number}: {error}") from None
        cells = [cell for cell in cells if cell]
        values = [_number(cell, delimiter) for cell in cells]
        if not cells or line.lstrip().startswith("#") or (not rows and values[0] is None and _is_heading(cells[0])):
            continue
        if len(values) != 2 or None in values:
            raise InputError(
                key, f'{path.name}, line {number}: expected two numbers, time in s and factor, not "{line.strip()}"'
            )
        rows.append([value or 0.0 for value in values])
    return np.array(rows).reshape(-1, 2)


def _is_heading(cell: str) -> bool:
    """A damaged first row must not pass for one."""
    return any(character.isalpha() for character in cell) and cell[0] not in "0123456789.-+"


def _number(cell: str, delimiter: str) -> float | None:
    try:
        value = float((cell if delimiter == "," else cell.replace(",", ".")).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return value if abs(value) <= 1e20 else None
