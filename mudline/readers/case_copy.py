"""A checked copy of a case: a script may have changed its lists, and may change it while it holds results."""

from collections.abc import Callable
from typing import Any

from mudline.model.base import Table, plain_errors
from mudline.model.case import Case
from mudline.model.checks import check_references
from mudline.model.design_references import check_design_references
from mudline.model.plausibility import warn_about_units
from mudline.readers.combination_tables import read_combinations
from mudline.readers.profile_files import read_profile
from mudline.runtime.diagnostics import collect_diagnostics


def checked_copy(case: Case, change: Callable[[dict[str, Any]], None] | None = None) -> Case:
    """`change` may alter the copy's data before it is checked."""
    data = case.model_dump(warnings=False)
    if change:
        change(data)
    with plain_errors(data):
        copy = Case.model_validate(data)
    copy._file, copy._folder = case._file, case._folder
    copy.soil._read_from = case.soil._read_from
    for copied, layer in zip(copy.soil.layers, case.soil.layers, strict=True):
        copied._taken = getattr(layer, "_taken", {})  # a script may have put a dict in the list
    _mark_given(copy, case)
    with collect_diagnostics() as notes:
        read_profile(copy)
        read_combinations(copy)
        warn_about_units(copy)
    copy._notes = case._notes + notes
    check_references(copy)
    check_design_references(copy)
    return copy


def _mark_given(copy: Table, original: Table | dict[str, Any]) -> None:
    """The copy was made with every key, and the report must tell those that were given from the defaults."""
    values = dict(original)
    copy.model_fields_set.intersection_update(original.model_fields_set if isinstance(original, Table) else values)
    for key, value in copy:
        if not isinstance(value, (list, dict, Table)):
            continue
        pairs = zip(value, values.get(key, ()), strict=False) if isinstance(value, list) else [(value, values.get(key))]
        for part, source in pairs:
            if isinstance(part, Table) and isinstance(source, Table | dict):
                _mark_given(part, source)
        # A script may have added to a list that began empty.
        if isinstance(value, list | dict) and value and value != type(copy).known_fields()[key].default:
            copy.model_fields_set.add(key)
