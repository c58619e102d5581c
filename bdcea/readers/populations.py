"""Finding a population's table in a file, and asking what only the user can say of it."""

import re
from collections.abc import Iterator

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import READING, SOURCE
from bdcea.readers import account, plain
from bdcea.readers.document import Document
from bdcea.readers.population_table.headers import role_of
from bdcea.readers.population_table.reader import Given, Reader
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import Request
from bdcea.readers.request import request as checked
from bdcea.readers.table import Table

ROLES = {"group", "size", "health"}


def from_source(source: object) -> pd.DataFrame:
    return read(Document(source, None, None, "population"), checked({}), {})


def read(document: Document, request: Request, given: Given) -> pd.DataFrame:
    """The columns `size`, and `group` and `health` if the table has them."""
    table = None
    try:
        table = _find(document, request, given)
        reader = Reader(table, request, given)
        frame = reader.frame()
    except Choice as choice:
        raise Choice(
            choice.question, list(_answers(document, request, given, choice, table)), "read_table"
        ) from None
    doubts = [
        *account.table_doubts(reader.table, reader.used),
        *(f"{table.grid.place}: {doubt}." for doubt in reader.doubts),
    ]
    if document.is_file:
        frame.attrs[SOURCE] = document.name
        frame.attrs[READING] = (
            account.sentence(reader.part, reader.used, "the population from "),
            *(account.without_place(d, table) for d in doubts),
        )
    for doubt in doubts:
        warn(doubt)
    return frame


def _answers(
    document: Document, request: Request, given: Given, choice: Choice, table: Table | None
) -> Iterator[tuple[str, Options]]:
    """Each answer with every option that it needs: one answer may raise another question."""
    for title, options in plain.with_function(choice, request, table).readings[:12]:
        roles = {**given, **options.pop("columns", {})}
        asked = checked(options)
        if "decimal" in options and request.decimal is None:
            yield title, options | ({"columns": roles} if roles else {})
            continue
        reader = Reader(chosen := _find(document, asked, roles), asked, roles)
        try:
            reader.frame()
        except Choice as further:
            for more, complete in _answers(document, asked, roles, further, chosen):
                yield f"{title}; {more[:1].lower()}{more[1:]}", complete
        except InputError as fault:
            yield f"{title} (but {fault})", options | ({"columns": roles} if roles else {})
        else:
            yield title, options | ({"columns": roles} if roles else {})


def _find(document: Document, request: Request, given: Given) -> Table:
    def holds(table: Table) -> bool:
        named = [name for name in given.values() if isinstance(name, str)]
        roles = {
            role_of(table.header(column))[0] for column in table.headers if table.is_numeric(column)
        }
        return (
            all(table.named(name) is not None for name in named) if named else bool(roles - {None})
        )

    tables = list(plain.tables(document, request))
    rivals = [table for table in tables if holds(table)] or tables
    named = [t for t in rivals if re.search("population|baseline", labels.word(t.grid.sheet or ""))]
    return plain.one_of(named or rivals, document, "population")
