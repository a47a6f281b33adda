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
