"""A sweep's table: which columns are keys and which are labels, and what a line does to the case."""

import copy
import logging
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from mudline.errors import InputError
from mudline.model.table_files import cell_number, read_grid, read_layers, split_unit
from mudline.sweep.keys import Key, find_key, forms, likeliest_key, set_value
from mudline.sweep.results import Cell

_LABELS = ("name", "id", "label", "location", "case", "load case", "load_case")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")
_FLAGS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)

Line = tuple[int, list[str]]
"""A line's number in the file, and its cells."""


@dataclass(frozen=True)
class _Column:
    index: int
    key: Key
    unit: str


def _is_label(heading: str) -> bool:
    return heading.casefold() in _LABELS + _REMARKS or heading.startswith("#")


class SweepTable:
    """Refuses a table whose headings do not fit the case `base`, whose paths start from `folder`."""

    def __init__(self, file: Path, base: dict[str, Any], folder: Path) -> None:
        self._base, self._folder = base, folder
        self._starts: dict[str, dict[str, Any]] = {}
        lines = [(number, cells) for number, cells in read_grid(file) if any(cells)]
        top = _heading_line(lines)
        self._headings = lines[top][1]
        width = len(self._headings)
        for number, cells in lines[top + 1 :]:
            if stray := [cell for i, cell in enumerate(cells) if cell and (i >= width or not self._headings[i])]:
                raise InputError(f"line {number}", f'"{stray[0]}" is under no heading')
        self.lines = [(number, (cells + [""] * width)[:width]) for number, cells in lines[top + 1 :]]
        if not self.lines:
            raise InputError("", "there are no rows under the headings")
        named = [heading for heading in self._headings if heading]
        if twice := [heading for heading in named if named.count(heading) > 1]:
            raise InputError(f'column "{twice[0]}"', "there are two with this heading")
        self._keyed = [index for index, heading in enumerate(self._headings) if heading and not _is_label(heading)]
        if not self._keyed:
            raise InputError("", "no column is a key of the case, such as foundations.C1.diameter")
        self._profile = next((i for i in self._keyed if self._headings[i].casefold() == "soil.file"), None)
        self._check_headings()

    def name(self, line: Line) -> str:
        cells = zip(self._headings, line[1], strict=True)
        label = ", ".join(cell for heading, cell in cells if cell and heading.casefold() in _LABELS)
        return f"line {line[0]}" + f" ({label})" * bool(label)

    def inputs(self, line: Line) -> dict[str, Cell]:
        """A label stays as it was typed, since 007 is not 7."""
        numbers = {index: cell_number(line[1][index]) for index in self._keyed}
        cells = (cell if numbers.get(index) is None else numbers[index] for index, cell in enumerate(line[1]))
        return {heading: cell for heading, cell in zip(self._headings, cells, strict=True) if heading}

    def apply(self, line: Line) -> dict[str, Any]:
        """The case's data with this line's values."""
        start = self._start(line)
        columns = [self._column(index, start) for index in self._keyed if index != self._profile and line[1][index]]
        case = copy.deepcopy(start)
        for column in sorted(columns, key=lambda column: column.key.part is not None):
            set_value(case, column.key, _value(line[1][column.index], column))
        return case

    def _start(self, line: Line) -> dict[str, Any]:
        """The case with the line's profile written out as layers, so that other columns can change them."""
        name = "" if self._profile is None else line[1][self._profile]
        if name not in self._starts:
            soil = self._base.get("soil", {})
            if isinstance(soil, dict) and (name or (isinstance(soil.get("file"), str) and "layers" not in soil)):
                layers = read_layers(self._folder / (name or soil["file"]))
                soil = {key: value for key, value in soil.items() if key != "file"} | {"layers": layers}
            self._starts[name] = self._base | {"soil": soil}
        return self._starts[name]

    def _column(self, index: int, case: dict[str, Any]) -> _Column:
        heading = self._headings[index]
        with suppress(InputError):  # what ends in a bracket may be a component, and no unit
            return _Column(index, find_key(heading, case), "")
        text, unit = split_unit(heading)
        try:
            return _Column(index, find_key(text, case), unit)
        except InputError as error:
            whole = likeliest_key(text, case)
            cause = f'is not a whole key; did you mean "{whole}"?' if whole else str(error)
            if not whole and "." not in text:
                cause += " (to copy a column to the results as it is, start its heading with #)"
            raise InputError(f'column "{heading}"', cause) from None

    def _check_headings(self) -> None:
        """Where the lines have different profiles, a heading need only fit one of them."""
        for line in self.lines:
            with suppress(InputError):
                self._start(line)
        if not self._starts:
            self._start(self.lines[0])
        problems, taken = [], dict[str, str]()
        for index in (index for index in self._keyed if index != self._profile):
            heading, keys, faults = self._headings[index], dict[str, Key](), []
            for case in self._starts.values():
                try:
                    key = self._column(index, case).key
                    keys[key.text] = key
                except InputError as error:
                    faults += error.problems
            problems += [] if keys else faults[:1]
            if others := [taken[text] for text in keys if text in taken]:
                problems.append((f'column "{heading}"', f'it and "{others[0]}" set the same key'))
            taken |= dict.fromkeys(keys, heading)
            if counted := [text for text, key in keys.items() if key.counted]:
                logging.getLogger("mudline").info(f'note: numbers count from 1, so "{heading}" is {counted[0]}')
        if problems:
            raise InputError(*problems[0], *problems[1:])


def _heading_line(lines: list[Line]) -> int:
    """The first line that has something like a key, and so is no title."""
    if not lines:
        raise InputError("", "the table is empty")
    start = re.compile(rf"({'|'.join(Key().table.model_fields)}) ?[.\[]\S", re.IGNORECASE)
    fullest = max(range(len(lines)), key=lambda index: sum(map(bool, lines[index][1])))
    return next((index for index, (_, cells) in enumerate(lines) if any(map(start.match, cells))), fullest)


def _value(cell: str, column: _Column) -> Any:
    """What a case file would hold. The case's own checks convert units, and refuse what does not fit."""
    allowed = list(forms(column.key.table.model_fields[column.key.field].annotation))
    choices = {choice.casefold(): choice for f in allowed if get_origin(f) is Literal for choice in get_args(f)}
    if bool in allowed or choices:
        return (choices or _FLAGS).get(cell.casefold(), cell)
    if cell.startswith("[") and any(get_origin(form) in (list, tuple) for form in allowed):
        try:
            return _with_unit(tomllib.loads(f"cell = {cell}")["cell"], column.unit)
        except tomllib.TOMLDecodeError:
            raise InputError(column.key.text, f"{cell} cannot be read; write a list as [0, 0, -18]") from None
    if str in allowed or (number := cell_number(cell)) is None:
        return cell
    return _with_unit(int(number) if int in allowed and number.is_integer() else number, column.unit)


def _with_unit(value: Any, unit: str) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return f"{value!r} {unit}" if unit not in ("", "-") and isinstance(value, int | float) else value
