"""Finding a population's table in a file, and asking what only the user can say of it."""

import re
from contextlib import suppress

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import READING, SOURCE
from bdcea.readers import account, plain
from bdcea.readers.document import Document
from bdcea.readers.population_table import long_form
from bdcea.readers.population_table.estimates import keep_estimates
from bdcea.readers.population_table.headers import role_of
from bdcea.readers.population_table.reader import Given, Reader
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import Request
from bdcea.readers.request import request as checked
from bdcea.readers.table import CellTable

OF_LEVELS = {"characteristics", "ranked"}
"""The roles that several columns may have."""
ROLES = {"group", "size", "health", *OF_LEVELS}
_MOST_ANSWERS, _LONGEST_QUESTION = 12, 1_500


def from_source(source: object) -> pd.DataFrame:
    """A table may have come from `read_table`, whose notes it keeps, but not its options."""
    earlier = source.attrs.get(READING, ()) if isinstance(source, pd.DataFrame) else ()
    try:
        frame = read(Document(source, None, None, "population"), checked({}), {})
    except Choice as choice:
        keep = " Keep any options that you gave to read_table() before." * bool(earlier)
        raise Choice(choice.question + keep, choice.readings, choice.function) from None
    frame.attrs[READING] = (*earlier, *frame.attrs[READING])
    return frame


def read(document: Document, request: Request, given: Given) -> pd.DataFrame:
    """The columns `size`, and `group` and `health` if the table has them."""
    table, reader = None, None
    try:
        table = _find(document, request, given)
        reader = Reader(table, request, given)
        frame = reader.frame()
    except Choice as choice:
        choice = plain.with_function(choice, request, table)
        raise _question(choice, document, given, reader.named if reader else {}) from None
    place, table = table.grid.place, reader.table
    doubts = [
        *account.table_doubts(table, reader.used),
        *(f"{place}: {doubt}." for doubt in dict.fromkeys(reader.doubts)),
    ]
    notes = [f"{place}: {note}." for note in (*table.notes, *reader.notes)]
    frame.attrs[READING] = tuple(account.without_place(each, table) for each in (*notes, *doubts))
    if document.is_file:
        frame.attrs[SOURCE] = document.name
        read_from = account.sentence(reader.part, reader.used, "the population from ")
        frame.attrs[READING] = (read_from, *frame.attrs[READING])
    for doubt in doubts:
        warn(doubt)
    return frame


def _question(choice: Choice, document: Document, given: Given, named: Given) -> Choice:
    """One short question. Each answer carries the options that were given before it.

    Each also names a column's role, since only that tells `read_table` that this is a population.
    """
    answers: list[tuple[str, Options]] = []
    for title, options in choice.readings[:_MOST_ANSWERS]:
        roles = {**given, **options.pop("columns", {})} or named or _named(document, options)
        answers.append((title, options | ({"columns": dict(roles)} if roles else {})))
    while len(answers) > 2 and len(str(Choice(choice.question, answers))) > _LONGEST_QUESTION:
        answers.pop()
    more = " Any that is not offered is chosen in the same way." * (
        len(answers) < len(choice.readings)
    )
    return Choice(choice.question + more, answers, "read_table")


def _named(document: Document, options: Options) -> Given:
    """A column whose role is clear once the options have said which table is meant."""
    reader, request = None, checked(options)
    with suppress(InputError):
        reader = Reader(_find(document, request, {}), request, {})
        reader.frame()
    return reader.named if reader else {}


def _find(document: Document, request: Request, given: Given) -> CellTable:
    def holds(table: CellTable) -> bool:
        named = [x for role, x in given.items() if isinstance(x, str) and role not in OF_LEVELS]
        roles = {
            role_of(table.header(column))[0] for column in table.headers if table.is_numeric(column)
        }
        if long_form.value_column(table) is not None:
            return True
        return (
            all(table.named(name) is not None for name in named) if named else bool(roles - {None})
        )

    for grid in () if document.r_file else document.grids(request.sheet):
        keep_estimates(grid)
    tables = list(plain.tables(document, request))
    for table in tables if document.r_file else ():
        keep_estimates(table.grid)
    rivals = [table for table in tables if holds(table)] or tables
    named = [t for t in rivals if re.search("population|baseline", labels.word(t.grid.sheet or ""))]
    return plain.one_of(named or rivals, document, "population")
