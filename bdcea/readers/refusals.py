"""Why a table was not read: it can be read in several ways, or in none."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bdcea.errors import InputError

Options = dict[str, Any]

_LONGEST = 1_750


class Unrecognised(InputError):
    """A block of cells is not a model's output, so the search goes on to the next."""


def as_arguments(options: Mapping[str, Any]) -> str:
    """
    >>> as_arguments({"sheet": "PSA", "where": {"Run": 1}})
    "sheet='PSA', where={'Run': 1}"
    """
    return ", ".join(f"{name}={_without_paths(value)!r}" for name, value in options.items())


def _without_paths(value: object) -> object:
    if isinstance(value, Mapping):
        return {name: _without_paths(own) for name, own in value.items()}
    return os.fspath(value) if isinstance(value, os.PathLike) else value


class Choice(InputError):
    """A refusal that offers the options for each reading, for the user to choose among."""

    def __init__(
        self, question: str, readings: Sequence[tuple[str, Options]], function: str = "read_psa"
    ) -> None:
        super().__init__(question, readings, function)
        self.question, self.readings, self.function = question, list(readings), function

    def worded(self, lead: str, spell: Callable[[Options], str]) -> str:
        """The message in the terms of one interface: arguments, flags or lines of a file.

        An answer whose options would make it too long to read is only named.
        """
        text, passed = f"{self.question} {lead}", []
        for title, options in self.readings:
            line = f"\n  {title}:\n      {spell(options)}"
            if len(text + line) > _LONGEST:
                passed.append(title)
            else:
                text += line
        more = f"\n  {'; '.join(passed)[:200]}: `bdcea inspect` shows the options for that."
        return text + more * bool(passed)

    def __str__(self) -> str:
        which = "these options" if len(self.readings) == 1 else "one of these"
        lead = f"Pass {which} to bdcea.{self.function}(), and its table to dcea():"
        return self.worded(lead, as_arguments)


class Guess(Choice):
    """A choice that is worth offering only if nothing else in the file is the model's output."""
