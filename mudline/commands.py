"""What `mudline run` and `mudline check` do, once their arguments are read."""

import logging
import sys
from collections.abc import Iterable
from pathlib import Path

from mudline.model.reader import load


def run(case_path: Path, out: Path | None = None, only: Iterable[str] | None = None, report: bool = True) -> bool:
    """Solve, print and write. Returns whether every analysis converged."""
    from mudline.postprocess.folder import ResultsFolder
    from mudline.postprocess.progress import ProgressDisplay
    from mudline.postprocess.text import describe_result
    from mudline.runner import solve_case

    case = load(case_path)
    folder = ResultsFolder(out or Path("results", case_path.stem), case.title, report)
    display, logger = ProgressDisplay(), logging.getLogger("mudline")
    logger.addHandler(display)
    logger.setLevel(logging.INFO)
    converged, series = True, []
    try:
        for name, result in solve_case(case, only, display.follow, folder):
            notes = folder.write(name, result)
            display.clear()
            print(describe_result(name, result), end="\n\n", flush=True)
            if result["status"] != "converged":
                converged = False
                print(f"error: {case_path}: analyses.{name}: {result['message']}", file=sys.stderr)
            for note in notes:
                print(f"note: {note}", file=sys.stderr)
            series += [file for file in [folder.path / name / f"{name}.pvd"] if file.exists()]
    finally:
        display.clear()
        logger.removeHandler(display)
    if stale := folder.stale(result["input_checksum"]):
        print(f"note: the folder also holds results from different input: {', '.join(stale)}", file=sys.stderr)
    print(f"Results are in {folder.path}", *(f"Open {file} in ParaView" for file in series), sep="\n")
    return converged


def check(case_path: Path, picture_path: Path | None = None) -> None:
    """Describe the model."""
    print(load(case_path).check())
