"""What the declaration of a question holds."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from bdcea.arguments import Argument
from bdcea.questions.result import Analysis


class AnswerTable(NamedTuple):
    title: str
    columns: Mapping[str, str]
    """The heading of each column, and of each level of the rows, that `tables/headings.py` lacks or
    words otherwise. A unit goes last, in brackets, and may be one of those in braces there."""
    brief: tuple[str, ...] = ()
    """The columns for a page or a terminal, if not all of them fit."""
    name_in_report: str = ""
    """If a report already has a table of its name."""

    def shown(self, table: pd.DataFrame) -> list[str]:
        """The columns for a page or a terminal. Limits are no columns of their own there."""
        usual = [name for name in map(str, table) if not name.endswith(("_lower", "_upper"))]
        return [name for name in self.brief or usual if name in table]


class Answer(NamedTuple):
    result: Analysis
    arguments: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]

    @property
    def objective(self) -> str:
        """That which was asked for, unless a table says which it shows."""
        shown = (
            each.attrs["objective"] for each in self.tables.values() if "objective" in each.attrs
        )
        return next(shown, objective_of(self.arguments))


def objective_of(arguments: Mapping[str, Any]) -> str:
    given = arguments.get("objective")
    return given.strip().casefold() if isinstance(given, str) else "cost_effectiveness"


class AnswerFigure(NamedTuple):
    name: str
    """A method of `result.plot`."""
    options: Mapping[str, Any]
    caption: str


class Question(NamedTuple):
    title: str
    help: str
    arguments: Mapping[str, Argument]
    answer: Callable[..., dict[str, pd.DataFrame]]
    """From a result, and the arguments by name, to the tables by name."""
    tables: Mapping[str, AnswerTable]
    paragraph: Callable[[Answer], str] | None
    """The answer in words. None is for a question that has a section of its own in the reports."""
    figure: Callable[[Answer], AnswerFigure | None] = lambda _: None
    by_name: bool = False
    """Whether it takes several named sets of the arguments, as scenarios do."""
