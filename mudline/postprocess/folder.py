"""The results folder. Writing one analysis loses no other, and removes only files that Mudline wrote."""

import itertools
import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from mudline import __version__
from mudline.analyses.result import Result
from mudline.errors import InputError
from mudline.postprocess.tables import write_csv
from mudline.postprocess.vtk import write_series

FORMAT = 1


def _draw(folder: Path, result: Result) -> list[str]:
    try:
        for plot, figure in result.plots().items():
            figure.savefig(folder / f"{plot}.png", dpi=130)
    except (ImportError, ValueError, ArithmeticError, LookupError) as error:
        # A long solve is worth more than its pictures.
        return [f"the plots could not be drawn ({error}); the tables have their data"]
    return []


class ResultsFolder:
    def __init__(self, path: Path, title: str, report: bool = True) -> None:
        self.path, self._title, self._report = path, title, report

    def create(self) -> None:
        """Fails now, and not after a long solve, if the folder cannot be used."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
        except OSError as error:
            raise InputError("--out", f"cannot write to the folder {self.path}: {error.strerror}") from None
        self._entries()

    def write(self, name: str, result: Result) -> list[str]:
        """Returns notes for the user, such as where an earlier result went."""
        self.create()
        entries, notes = self._entries(), []
        # Everything is written aside first, so that a full disk leaves the earlier result whole.
        with tempfile.TemporaryDirectory(dir=self.path, prefix=".writing-") as aside:
            new = Path(aside, "new")
            new.mkdir()
            for table, columns in result._tables.items():
                write_csv(new / f"{table}.csv", columns)
            notes += _draw(new, result) if self._report else []
            if result._fields:
                write_series(new, name, result._fields)
            for file in result._stream.path.iterdir() if result._stream else ():
                shutil.copyfile(file, new / file.name)
            entry = dict(result) | {"files": sorted(file.name for file in new.iterdir())}
            self._write_summary(Path(aside), entries | {name: entry})

            old = entries.get(name, {})
            if old.get("status") == "converged" and entry["status"] != "converged":
                kept = self._keep(name, old)
                notes.append(f"the earlier, converged result is kept in {kept}")
            for file in self._files(name, old):
                file.unlink()
            (self.path / name).mkdir(exist_ok=True)
            for file in new.iterdir():
                file.replace(self.path / name / file.name)
            Path(aside, "summary.json").replace(self.path / "summary.json")
        if result._stream:
            result._stream.put_away()
        return notes

    def stale(self, checksum: str) -> list[str]:
        """The analyses in the folder that came from other input."""
        return [name for name, entry in self._entries().items() if entry.get("input_checksum") != checksum]

    def unused(self, stem: str) -> Path:
        return next(path for number in itertools.count(1) if not (path := self.path / f"{stem}-{number}").exists())

    def _keep(self, name: str, entry: dict[str, Any]) -> Path:
        """Move a result into a results folder of its own."""
        folder = self.unused(f"{name}.earlier")
        (folder / name).mkdir(parents=True)
        self._write_summary(folder, {name: entry})
        for file in self._files(name, entry):
            file.replace(folder / name / file.name)
        return folder

    def _files(self, name: str, entry: dict[str, Any]) -> list[Path]:
        listed = entry.get("files", ())
        return [file for file in (self.path / name).glob("*") if file.name in listed and file.is_file()]

    def _entries(self) -> dict[str, dict[str, Any]]:
        file = self.path / "summary.json"
        if not file.exists():
            return {}
        try:
            summary = json.loads(file.read_bytes())
            if summary["format"] == FORMAT and all(isinstance(e, dict) for e in summary["analyses"].values()):
                return summary["analyses"]
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            pass
        raise InputError("--out", f"{file} is not a summary that this release wrote; move it, or choose another folder")

    def _write_summary(self, folder: Path, entries: dict[str, dict[str, Any]]) -> None:
        summary = {"format": FORMAT, "version": __version__, "title": self._title, "analyses": entries}
        with (folder / "summary.json").open("w", encoding="utf-8") as file:
            json.dump(summary, file, indent=2, allow_nan=False)
            file.write("\n")
            file.flush()
            os.fsync(file.fileno())
