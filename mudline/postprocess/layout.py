"""Numbers, tables and warnings laid out as plain text."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np


def number(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0:.4g}"


def table_lines(
    headings: Sequence[str], rows: Mapping[str, Sequence[float] | np.ndarray], noise: float = 0.0
) -> list[str]:
    """Values below `noise` times the largest are round-off, and shown as zero."""
    if not rows:
        return []
    values = np.array(list(rows.values()), float)
    values[np.abs(values) < noise * np.abs(values).max()] = 0
    cells = [list(headings), *([name, *map(number, row)] for name, row in zip(rows, values, strict=True))]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(c.rjust(w) for c, w in zip(row[1:], widths[1:], strict=True)) for row in cells]
    return ["", *(f"  {row[0].ljust(widths[0])}  {line}" for row, line in zip(cells, lines, strict=True))]


def warning_lines(warnings: Sequence[str]) -> list[str]:
    lines = [textwrap.fill(w, 110, initial_indent="  warning: ", subsequent_indent=" " * 11) for w in warnings]
    return ["", *lines] if lines else []
