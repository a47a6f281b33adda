"""CSV files."""

import csv
from pathlib import Path

import numpy as np

from mudline.analyses.result import Columns


def text_cell(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets the apostrophe that marks it as text."""
    return f"'{text}" if text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@")) else text


def _cells(column: np.ndarray) -> list:
    if column.dtype.kind == "f":
        return [f"{x:.10g}" for x in (column + 0.0).tolist()]  # adding zero turns -0.0 into 0.0
    return [text_cell(x) if isinstance(x, str) else x for x in column.tolist()]


def write_csv(path: Path, table: Columns) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(text_cell, table))
        writer.writerows(zip(*map(_cells, table.values()), strict=True))


def append_row(path: Path, row: dict[str, float]) -> None:
    """Closes the file again, so that the row survives the process."""
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        if not file.tell():
            writer.writerow(map(text_cell, row))
        writer.writerow(f"{value + 0.0:.10g}" for value in row.values())
