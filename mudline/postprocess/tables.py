"""CSV files."""

import csv
from pathlib import Path

from mudline.analyses.result import Columns


def write_csv(path: Path, table: Columns) -> None:
    # Adding zero turns -0.0 into 0.0.
    columns = [[f"{x:.10g}" for x in (c + 0.0).tolist()] if c.dtype.kind == "f" else c.tolist() for c in table.values()]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(table)
        writer.writerows(zip(*columns, strict=True))


def append_row(path: Path, row: dict[str, float]) -> None:
    """Closes the file again, so that the row survives the process."""
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        if not file.tell():
            writer.writerow(row)
        writer.writerow(f"{value + 0.0:.10g}" for value in row.values())
