"""Errors and warnings in the terms of flags, or of the keys of `analysis.toml`."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from bdcea.cli.flags import flag, spelled
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.frontend import toml_text
from bdcea.frontend.wording import Door

_IN_FLAGS = {
    r"Pass a total, counts by group, or Recipients\(\.\.\.\)": "Give --recipients a total, or "
    "counts by group such as 9000,7500,6000,5000,4000",
    r"(?:pass )?Recipients\(total, shares=\.\.\.\)": "a total with --shares or --disease",
    r"give its size: Population\.builtin\(.*": "give --population-size.",
    r"with set_strategies\(\)": "with --leave-out",
    r"pass ordered=False": "write ordered = false under [population] in an analysis.toml",
    r"so `eligible` must be": "so --recipients must be",
    r"use None for no upper age": "give one age alone for no upper limit",
}
_IN_KEYS = {
    r"Pass a total, counts by group, or Recipients\(\.\.\.\)": "Give a total, counts by group, or "
    "a [recipients] table",
    r"(?:pass )?Recipients\(total, shares=\.\.\.\)": "`eligible` and `shares` under [recipients]",
    r"Population\.builtin\([^()]*\) in Python, or ": "",
    r"with set_strategies\(\)": "with `leave_out`",
    r"pass ordered=False": "write ordered = false under [population]",
    r"use None for no upper age": "give one age alone for no upper limit",
    r"^codes:": "disease:",
    r"Pass parameters= to dcea\(\)": "Name their file in `parameters`, above the first heading",
}
_ALSO = {"codes": "disease", "recipients uptake": "uptake", "recipients shares": "shares"}
_ALSO |= {"recipients eligible": "recipients", "size": "population_size"}


def door(names: Collection[str], as_flags: Collection[str]) -> Door:
    """Of the options `names`, those in `as_flags` are called by their flags, the others by keys."""

    def spell(name: str, value: Any) -> str:
        return spelled(name, value) if name in as_flags else toml_text.line(name, value)

    terms = {name: flag(name) if name in as_flags else name for name in names}
    terms |= {name: flag(option) for name, option in _ALSO.items() if option in as_flags}
    only_flags = len(as_flags) == len(names)
    phrases = _IN_FLAGS if only_flags else _IN_KEYS
    if "disease" in as_flags:
        phrases = {pattern: words for pattern, words in phrases.items() if pattern != "^codes:"}
    return Door(terms, spell, phrases)


@contextmanager
def worded_for(door: Door) -> Iterator[None]:
    messages: list[str] = []
    try:
        with collected_warnings() as messages:
            yield
    except InputError as error:
        raise InputError(door.reworded(str(error))) from error
    finally:
        for message in messages:
            warn(door.reworded(message, subject=False))
