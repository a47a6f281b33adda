"""Writing a time history as it is computed, so that memory does not grow and a killed run leaves what it had."""

import shutil
import tempfile
from pathlib import Path

from mudline.analyses.result import Part
from mudline.postprocess.tables import append_row
from mudline.postprocess.vtk import Series


class StreamFolder:
    """Writes to `folder`, or to a temporary one that lasts as long as this object."""

    def __init__(self, name: str, folder: Path | None) -> None:
        self._kept = tempfile.TemporaryDirectory(prefix="mudline-")
        self.path = folder or Path(self._kept.name, "files")
        self.path.mkdir()
        self._series = Series(self.path, name)

    def add_row(self, table: str, row: dict[str, float]) -> None:
        append_row(self.path / f"{table}.csv", row)

    def add_frame(self, time: float, parts: dict[str, Part]) -> None:
        self._series.add(time, parts)

    def put_away(self) -> None:
        """Once the results folder has its copy: leave that folder, and keep the files for the Python result."""
        kept = Path(self._kept.name, "files")
        if self.path != kept:
            self.path = Path(shutil.move(self.path, kept))
