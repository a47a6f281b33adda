"""Which plots each type of analysis has. They are drawn from its summary and tables alone, with no display."""

from importlib import import_module
from typing import TYPE_CHECKING

from mudline.analyses.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Modules of postprocess.plots, by name, since matplotlib is slow to import.
_MODULES = {
    "limit": "limit",
    "capacity": "foundation",
    "static": "foundation",
    "envelope": "envelope",
    "critical_length": "critical_length",
}


def figures(result: Result) -> "dict[str, Figure]":
    # A pile on springs is answered in less time than matplotlib takes to start.
    if result["type"] not in _MODULES or (result["type"] == "static" and "symmetry" not in result):
        return {}
    return import_module(f"mudline.postprocess.plots.{_MODULES[result['type']]}").figures(result)
