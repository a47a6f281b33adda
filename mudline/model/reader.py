"""Reading a case file."""

import os
import tomllib
from pathlib import Path

from mudline.errors import InputError, naming_file
from mudline.model.base import plain_errors
from mudline.model.case import Case
from mudline.model.checks import check_references
from mudline.model.text_files import read_text


def load(path: str | os.PathLike[str]) -> Case:
    """Read and validate a TOML case file. Raises InputError, naming the file, the key and the cause."""
    file = Path(path)
    with naming_file(file):
        text = read_text(file)
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError("", f"not valid TOML: {error}") from None
        with plain_errors(data):
            case = Case.model_validate(data)
        case._file, case._folder = file, file.absolute().parent
        check_references(case)
    return case
