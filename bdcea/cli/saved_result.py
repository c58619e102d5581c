"""`bdcea run` on a saved result, whose settings the flags override."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import bdcea
from bdcea.cli.flags import entry
from bdcea.errors import InputError

SUFFIX = ".bdcea"


def opened(file: Path, flags: Mapping[str, Any]) -> bdcea.DCEA:
    given = {name: value for name, value in flags.items() if value is not None}
    settings = inspect.signature(bdcea.dcea).parameters.keys() - {"effects", "costs"}
    for name in given:
        if name not in settings:
            raise InputError(
                f"--{name.replace('_', '-')}: is for reading a model's output, but {file.name} is "
                "a saved result, which holds its draws already. Leave the flag out."
            )
    return bdcea.load(file).replace(**{name: entry(name, value) for name, value in given.items()})
