"""`read_table`: parameters, a population or any other table, from any supported file."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs.outcomes import READING, SOURCE
from bdcea.readers import account, plain, populations, surroundings
from bdcea.readers.detection import rows
from bdcea.readers.document import Document
from bdcea.readers.layout import Selection
from bdcea.readers.refusals import Choice
from bdcea.readers.request import request
from bdcea.readers.table import CellTable
from bdcea.types import Table


def read_table(
    source: Table,
    *,
    sheet: str | int | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    columns: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table for `parameters=` or `population=`, from any source that `read_psa` takes.

    Args:
        source: A file, or a pandas, polars or pyarrow table.
        sheet: A workbook's sheet, by name or position from 0, or an R path.
        cells: The table's cells, as `"M11:BZ1011"` or a defined name, with or without their header.
        where: The rows to keep, as `{"Period": "2019 to 2021"}`.
        columns: For a population, which column is its `group`, `size` or `health`; a number for
            `size` gives each group that many people. `characteristics` lists the columns that are
            crossed to make the groups, and `ranked` is as for `Population`. For parameters, which
            column is the `draw`, and which to `ignore`.
        decimal: `"."` or `","`, for a file that gives no clue to its decimal mark.
        encoding: The text's encoding, if it is not UTF-8 or UTF-16.

    Raises:
        InputError: If the file is damaged, or holds several tables and none is named.
    """
    options = {
        "sheet": sheet,
        "cells": cells,
        "where": where,
        "decimal": decimal,
        "encoding": encoding,
    }
    is_population = isinstance(columns, Mapping) and bool(columns.keys() & populations.ROLES)
    asked = request(options if is_population else options | {"columns": columns})
    document = Document(source, decimal, asked.encoding)
    if columns is not None and is_population:
        if unknown := columns.keys() - populations.ROLES:
            raise InputError(
                "columns: for a population it takes only group, size, health, characteristics and "
                f"ranked, not {unknown.pop()!r}."
            )
        given = {
            role: name if isinstance(name, Real) or role in populations.OF_LEVELS else str(name)
            for role, name in columns.items()
        }
        return populations.read(document, asked, given)
    table = None
    try:
        table = plain.one_of(rivals(plain.tables(document, asked, each=3)), document, "table")
        row_keys = plain.draw_keys(table, asked)
        rule = rows.data if row_keys.draw is None else rows.draws
        part = plain.cut(table, row_keys, plain.numeric(table, row_keys), asked, rule)
        ignored = table.find(asked.roles.get("ignore", []), "columns")
        kept = part.table.with_columns(
            [column for column in table.headers if column not in ignored]
        )
        frame = plain.frame(kept)
    except Choice as choice:
        raise plain.with_function(choice, asked, table) from None
    if "draw" in asked.roles:
        frame = frame.rename(
            columns={table.title(c): "draw" for c in table.find(asked.roles["draw"], "columns")}
        )
    return with_account(frame, document, part, kept)


def with_account(
    frame: pd.DataFrame, document: Document, part: Selection, kept: CellTable
) -> pd.DataFrame:
    """The frame of the cells `kept`, with notes of what was read. Any doubt is warned of."""
    doubts = account.table_doubts(kept, kept.columns) + surroundings.of_plain_table(kept)
    frame.attrs[SOURCE] = document.name
    frame.attrs[READING] = (
        account.sentence(part, kept.columns),
        *(account.without_place(each, kept) for each in (*account.table_notes(kept), *doubts)),
    )
    for doubt in doubts:
        warn(doubt)
    return frame


def rivals(blocks: Iterable[CellTable]) -> list[CellTable]:
    """Each sheet's longest block, and any that has the same headers, as each sex's table may."""
    longest: dict[int, CellTable] = {}
    return [
        block
        for block in blocks
        if (first := longest.setdefault(id(block.grid), block)) is block
        or (
            any(block.headers.values())
            and block.headers == first.headers
            and (block.rows[0] > first.rows[-1] + 2 or block.rows[-1] + 2 < first.rows[0])
        )
    ]
