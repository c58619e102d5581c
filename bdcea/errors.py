"""The library's error and warning, and the phrases that their messages share."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType


class InputError(ValueError):
    """Input that cannot be analysed. The message names the place and what would be accepted."""


class AnalysisWarning(UserWarning):
    """Input that is legal but doubtful."""


_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the library's warnings instead of issuing them. It is safe across threads."""
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)


def warn(message: str) -> None:
    """Issue an `AnalysisWarning` at the caller's line, however deep in the library it arose."""
    if (messages := _collector.get()) is not None:
        messages.append(message)
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "bdcea":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AnalysisWarning, stacklevel=level)


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names in quotes, cut short when there are many.

    >>> listing("abcd", most=2)
    "'a', 'b' and 2 more"
    """
    listed = list(names)
    shown = ", ".join(repr(str(name)[:80]) for name in listed[:most])
    return shown + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest ones that do.

    >>> print(unknown("welfare: no family", "Colm", ["atkinson", "kolm"]))
    welfare: no family 'Colm'. Did you mean 'kolm'? Choose from 'atkinson', 'kolm'.
    """
    names = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(str(given)[:80].casefold(), names, n=3)
    hint = f" Did you mean {' or '.join(repr(names[name]) for name in near)}?" if near else ""
    choice = f" Choose from {listing(names.values(), 30)}." if names else ""
    return InputError(f"{what} {listing([given])}.{hint}{choice}")


class MissingExtra(ImportError):
    """A job needs one of the optional dependencies."""


def missing_extra(job: str, extra: str) -> MissingExtra:
    return MissingExtra(
        f'{job} needs the "{extra}" extra: run pip install ".[{extra}]" in the bdcea folder.'
    )
