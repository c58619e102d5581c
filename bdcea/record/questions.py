"""Every question that an analysis can record: checking what is asked, and answering it."""

import copy
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from bdcea import checks
from bdcea.analysis.settings import Setting
from bdcea.arguments import Argument
from bdcea.errors import InputError, collected_warnings, unknown, warn
from bdcea.inputs.outcomes import Outcomes
from bdcea.questions.result import Analysis
from bdcea.questions.scenarios import as_changes
from bdcea.record import (
    break_even_cut,
    evppi,
    evsi,
    financial_protection,
    one_way,
    scenarios,
    shortfall,
)
from bdcea.record.declaration import Answer
from bdcea.tables.settings import record_of

QUESTIONS = {
    "scenarios": scenarios.QUESTION,
    "one_way": one_way.QUESTION,
    "shortfall": shortfall.QUESTION,
    "break_even_cut": break_even_cut.QUESTION,
    "evppi": evppi.QUESTION,
    "evsi": evsi.QUESTION,
    "financial_protection": financial_protection.QUESTION,
}
"""By the name of each one's section in `analysis.toml`, in the order in which they are answered."""

TABLES = {name: table for each in QUESTIONS.values() for name, table in each.tables.items()}


def checked(
    questions: object, outcomes: Outcomes, *, read_files: bool = True
) -> dict[str, dict[str, Any]] | None:
    """A copy that needs no file. The values are checked when the questions are answered."""
    if questions is None:
        return None
    given, asked = _dict(questions, "questions", "questions by name"), {}
    for name in given.keys() - QUESTIONS.keys():
        raise unknown("questions: there is no question", name, QUESTIONS)

    def arguments(values: object, declared: Mapping[str, Argument], where: str) -> dict[str, Any]:
        values = _dict(values, where, "arguments")
        for key in values.keys() - declared.keys():
            raise unknown(f"{where}: there is no argument", key, declared)
        for key in (key for key, each in declared.items() if each.required and key not in values):
            raise InputError(f"{where}: needs the key {key!r}.")
        with prefixed(where):
            values = scenarios.with_run_read(values, read_files)
            return {key: value(each, declared[key], key) for key, each in values.items()}

    def value(given: Any, declared: Argument, name: str) -> Any:
        if declared.keys and isinstance(given, Mapping):
            return {key: value(part, declared, name) for key, part in given.items()}
        if declared.reader and given is not None and not isinstance(given, str | os.PathLike):
            return declared.reader(given)
        if declared.holds != "table" or not isinstance(given, str | os.PathLike):
            return copy.deepcopy(given)
        if not read_files:
            raise InputError(f"{name}: needs a table, and not the name of a file.")
        if isinstance(declared, Setting):
            return declared.as_given(declared.check(given, name, outcomes), outcomes)
        from bdcea.readers.tables import read_table

        return (declared.reader or read_table)(given)

    for name, question in QUESTIONS.items():
        if name in given and not question.by_name:
            asked[name] = arguments(given[name], question.arguments, f"[{name}]")
        elif named := as_changes(_dict(given.get(name, {}), name, "settings by name")):
            asked[name] = {
                checks.label(label, name): arguments(each, question.arguments, f"[{name}.{label}]")
                for label, each in named.items()
            }
            if len(asked[name]) < len(named):
                raise InputError(f"{name}: two of them have the same name as text.")
    return asked or None


def _dict(value: object, where: str, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{where}: found {type(value).__name__}; it needs a dict of {what}.")
    return value


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Start each error and warning with the place in which it arose."""
    from bdcea.readers.refusals import Choice

    messages: list[str] = []
    try:
        with collected_warnings() as messages:
            yield
    except Choice as choice:
        choice.question = f"{place} {choice.question}"
        raise
    except InputError as error:
        raise InputError(f"{place} {error}") from error
    finally:
        for message in messages:
            warn(f"{place} {message}")


def asked_of(result: Analysis) -> dict[str, dict[str, Any]]:
    return record_of(result)["questions"] or {}


def answer(result: Analysis, name: str, arguments: Mapping[str, Any]) -> Answer:
    return Answer(result, arguments, QUESTIONS[name].answer(result, **arguments))


def answers(result: Analysis, asked: Mapping[str, Mapping[str, Any]]) -> dict[str, Answer]:
    answered = {}
    for name, arguments in asked.items():
        if QUESTIONS[name].by_name:  # Its own messages say which of the names they are about.
            answered[name] = answer(result, name, arguments)
            continue
        with prefixed(f"[{name}]"):
            answered[name] = answer(result, name, arguments)
    return answered
