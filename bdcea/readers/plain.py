"""Finding a table that is not a model's output, and reading it cell for cell."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.readers import account
from bdcea.readers.detection import header_rows, keys, repeats, rows, search
from bdcea.readers.document import Document
from bdcea.readers.grid import EMPTY, NUMBER
from bdcea.readers.layout import Keys, Selection
from bdcea.readers.refusals import Choice, Unrecognised
from bdcea.readers.request import Request
from bdcea.readers.table import CellTable


def tables(document: Document, request: Request, each: int = 1) -> Iterator[CellTable]:
    """Every table of an R file, or the longest few blocks of each sheet."""
    file = document.r_file
    if file is None or request.cells is not None:
        for blocks in search.tables_in(document, request.sheet, request.cells):
            yield from islice(blocks, each)
        return
    node, parent = (
        (file.root, file.root) if request.sheet is None else file.find(str(request.sheet))
    )
    for member, holder in file.walk(node, parent):
        columns = file.columns(member).columns
        if (member is node and columns) or len(columns) > 1 or (columns and member.is_frame):
            yield header_rows.whole(file.grid(member, holder))


def one_of(rivals: list[CellTable], document: Document, what: str) -> CellTable:
    if not rivals:
        raise InputError(
            f"{document.name}: has no {what}. Say where to look with bdcea.read_table(sheet=, "
            "cells=)."
        )
    if len(rivals) > 1:
        places = [table.grid.sheet for table in rivals]
        readings = [
            (
                account.place(table, []),
                {"sheet": table.grid.sheet}
                if places.count(table.grid.sheet) == 1
                else table.address(table.cells()),
            )
            for table in rivals[:20]
        ]
        raise Choice(
            f"{document.name}: has several tables that could be its {what}.", readings, "read_table"
        )
    return rivals[0]


def draw_keys(table: CellTable, request: Request) -> Keys:
    """Only a draw's own number is a key here: a parameter may well be called "N" or "treatment"."""
    names = {
        column: header
        for column, header in keys.names_in(table, request).items()
        if keys.role_of(header) in ("draw", "chain")
        or (column == table.columns[0] and (keys.role_of(header) or not table.is_numeric(column)))
        or table.named(request.roles.get("draw", [""])[0]) == column
    }
    found = keys.find(table, names, request, [])
    return found._replace(strategy=None, groups=())


def numeric(table: CellTable, row_keys: Keys) -> list[int]:
    """The columns of numbers that are about as long as the table. Others are a table beside it."""
    taken = {*row_keys.columns, *row_keys.row_numbers}
    columns = [
        column for column in table.headers if column not in taken and table.is_numeric(column)
    ]
    filled = {column: np.count_nonzero(table.kinds(column)) for column in columns}
    usual = np.median(list(filled.values())) if filled else 0
    panels = {table.panels.get(column) for column in columns if filled[column] >= 0.9 * usual}
    return [column for column in columns if table.panels.get(column) in panels]


def cut(
    table: CellTable,
    row_keys: Keys,
    values: list[int],
    request: Request,
    rule: Callable[..., CellTable] = rows.data,
) -> Selection:
    for name in request.where:
        table.find([name], "where")
    if not values:
        raise Unrecognised(f"{table.grid.place}: has no column of numbers.")
    table, where = repeats.filtered(rule(table, row_keys, values), request.where)
    return Selection(table, row_keys, where)


def frame(table: CellTable) -> pd.DataFrame:
    """Numbers as numbers, and everything else as its text."""
    columns = [c for c in table.headers if (table.kinds(c) != EMPTY).any()]
    mark = table.decimal_mark([column for column in columns if table.is_numeric(column)])
    cells: list[Any] = []
    for column in columns:
        kinds, values = table.kinds(column), table.under_each_mark(column)[-(mark == ",")]
        is_read = (kinds == EMPTY) | ((kinds == NUMBER) & np.isfinite(values))
        if is_read.all():
            is_whole = (
                (kinds == NUMBER).all() and (values % 1 == 0).all() and np.abs(values).max() < 2**53
            )
            cells.append(values.astype(np.int64) if is_whole else values)
            continue
        codes, texts = table.distinct(column)
        mixed = np.array([text or None for text in texts], dtype=object)[codes]
        cells.append(np.where(is_read, values, mixed) if table.is_numeric(column) else mixed)
    is_counter = [not table.header(c) and c == table.columns[0] for c in columns]
    titles = [
        "Unnamed: 0" if unnamed else table.title(c)
        for c, unnamed in zip(columns, is_counter, strict=True)
    ]
    return pd.DataFrame(dict(enumerate(cells))).set_axis(titles, axis=1)


def with_function(choice: Choice, request: Request, table: CellTable | None = None) -> Choice:
    """A question as `read_table` puts it, with every option that each answer needs."""
    address = (
        {}
        if table is None or table.grid.sheet is None or request.cells
        else {"sheet": table.grid.sheet}
    )
    readings = [
        (title, replace(request, typed=address | request.typed).merged(options))
        for title, options in choice.readings
    ]
    return Choice(choice.question, readings, "read_table")
