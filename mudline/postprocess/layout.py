"""Numbers, tables and warnings laid out as plain text."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np


def number(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0:.4g}"


@dataclass(frozen=True)
class Table:
    """Each row starts with its name."""

    headings: list[str]
    rows: list[list[str]]


Block = Table | str
"""A table or a sentence; the terminal and the report show the same ones."""


def table(headings: Sequence[str], rows: Mapping[str, Sequence[float] | np.ndarray], noise: float = 0.0) -> list[Block]:
    """Values below `noise` times the largest are round-off, and shown as zero. With no rows there is no table."""
    if not rows:
        return []
    values = np.array(list(rows.values()), float)
    values[np.abs(values) < noise * np.abs(values).max()] = 0
    return [Table(list(headings), [[name, *map(number, row)] for name, row in zip(rows, values, strict=True)])]


def _aligned(block: Table) -> list[str]:
    cells = [block.headings, *block.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(c.rjust(w) for c, w in zip(row[1:], widths[1:], strict=True)) for row in cells]
    return [f"  {row[0].ljust(widths[0])}  {line}".rstrip() for row, line in zip(cells, lines, strict=True)]


def block_lines(blocks: Sequence[Block]) -> list[str]:
    lines: list[str] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        lines += [""] * (not isinstance(before, str) or isinstance(block, Table))
        if isinstance(block, Table):
            lines += _aligned(block)
        else:
            lines.append(textwrap.fill(block, 110, initial_indent="  ", subsequent_indent="    "))
    return lines


def warning_lines(warnings: Sequence[str]) -> list[str]:
    lines = [textwrap.fill(w, 110, initial_indent="  warning: ", subsequent_indent=" " * 11) for w in warnings]
    return ["", *lines] if lines else []
