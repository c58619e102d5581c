"""`read_psa`: a model's output, from any supported file or table, as the tidy table."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs.outcomes import COMPARATOR, CURRENCY, NOTE, READING, SOURCE, UNIT
from bdcea.readers import account, follow
from bdcea.readers.detection import search
from bdcea.readers.document import Document
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import KEY_ROLES, OPTIONS, Request, request
from bdcea.types import Table

_MOST_READINGS = 24


def read_psa(
    path: Table,
    *,
    costs: Table | None = None,
    columns: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    arms: Mapping[str, Any] | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read model output as a table of `effect`, `cost` and any of `draw`, `strategy`, `group`.

    Each option that is given fixes a part of the layout, and the rest is detected.

    Args:
        path: A CSV, TSV, xlsx, xlsm, xls, ods, Parquet, Stata, RData, rda or rds file, or a pandas,
            polars or pyarrow table.
        costs: The file, table, sheet or R object with the costs, if they are apart.
        columns: What the file calls a role: `{"effect": "LYs", "strategy": "Regimen"}`. The roles
            are `draw`, `chain`, `strategy`, `group`, `effect`, `cost`, `ignore`, and `loss` for an
            effect where less is better. An entry may also go from a header to its meaning:
            `{"X3": "cost Drug A"}`.
        sheet: A workbook's sheet, by name or position from 0, or an R path such as `"fit$psa"`.
        decimal: `"."` or `","`, for a file that gives no clue to its decimal mark.
        cells: The draws' cells, as `"B12:K1011"` or a defined name, with or without their header.
        where: The rows to keep, as `{"Scenario": "Base case"}`. A list keeps any of its values.
        arms: Each strategy's columns, as `{"Usual care": {"effect": "H", "cost": "G"}}`, by letter,
            header, R path or range. A comparator that has no columns is `0`. A list of columns is
            added up, and `{"G": 1000, "H": -1}` gives each a weight.
        encoding: The text's encoding, such as `"cp1250"`, if it is not UTF-8 or UTF-16.

    Raises:
        InputError: If the file is damaged, naming the cell; or if it can be read in several ways,
            with the options for each.
    """
    options = {"costs": costs, "columns": columns, "sheet": sheet, "decimal": decimal}
    options |= {"cells": cells, "where": where, "arms": arms, "encoding": encoding}
    return read(path, request(options))


def read(source: object, asked: Request, name: str = "the table") -> pd.DataFrame:
    """`name` is what messages call a source that is not a file."""
    document = Document(source, asked.decimal, asked.encoding, name)
    return table_of(document, detected(document, asked)[0], getattr(source, "attrs", {}).get(NOTE))


def table_of(document: Document, layout: Layout, note: str | None = None) -> pd.DataFrame:
    table, doubts = follow.tidy(layout), account.doubts(layout)
    about = {
        SOURCE: " and ".join(dict.fromkeys(p.table.grid.place for p in layout.parts))
        if document.is_file
        else None,
        NOTE: note,
        READING: account.sentences(layout, doubts),
        CURRENCY: account.currency(layout),
        UNIT: account.unit(layout),
        COMPARATOR: layout.base,
    }
    table.attrs |= {key: value for key, value in about.items() if value}
    for doubt in doubts:
        warn(doubt)
    return table


def detect_layout(source: Table, **options: object) -> dict[str, Any]:
    """Where a model's draws are, as the options with which `read_psa` reads them.

    It takes the same options, and returns them with the rest filled in. Check them, change what is
    wrong, and pass them on: `read_psa(source, **layout)`.

    Raises:
        InputError: As `read_psa` does.

    >>> table = pd.DataFrame({"Cost A": [1], "QALYs A": [2], "Cost B": [3], "QALYs B": [4]})
    >>> detect_layout(table)["arms"]["B"]
    {'effect': 'QALYs B', 'cost': 'Cost B'}
    """
    asked = request(options)
    return options_of(asked, *detected(Document(source, asked.decimal, asked.encoding), asked))


def options_of(asked: Request, layout: Layout, address: Options) -> Options:
    complete: Options = {
        name: asked.typed[name] for name in ("decimal", "encoding") if name in asked.typed
    }
    complete |= address | layout.options()
    part = layout.effects
    if part.table.grid.origin != "frame":
        used = [*layout.outcomes_in(part), *part.keys.columns, *part.where, *part.ignored]
        complete["cells"] = str(
            part.table.cells(used if part.table.grid.origin == "workbook" else ())
        )
    carried = ("ignore",) if len(layout.parts) == 1 else ("ignore", *KEY_ROLES)
    if roles := {role: names for role, names in asked.roles.items() if role in carried}:
        complete["columns"] = complete.get("columns", {}) | roles
    return {name: complete[name] for name in OPTIONS if name in complete}


def detected(document: Document, asked: Request) -> tuple[Layout, Options]:
    try:
        layout, address = search.detect(document, asked)
        follow.check_marks(layout)
    except Choice as choice:
        readings = [
            (title, {name: value for name, value in options.items() if not hasattr(value, "shape")})
            for title, options, _ in readings_of(document, asked, choice)
        ]
        raise (
            Choice(choice.question, readings) if readings else InputError(choice.question)
        ) from None
    return layout, address


def readings_of(
    document: Document, asked: Request, choice: Choice, depth: int = 0
) -> Iterator[tuple[str, Options, Layout | None]]:
    """Each answer with every option that it needs: one answer may raise another question."""
    for at, (title, options) in enumerate(choice.readings):
        merged = request(asked.merged(options))
        if "decimal" in options or depth > 2 or at >= _MOST_READINGS:
            yield title, merged.typed, None
            continue
        try:
            layout, _ = search.detect(document, merged)
            follow.check_marks(layout)
            if len(set(follow.tidy(layout).get("strategy", "ab"))) < 2:
                continue  # It compares nothing.
        except Choice as further:
            for more, complete, reading in readings_of(document, merged, further, depth + 1):
                yield f"{title}; {more[:1].lower()}{more[1:]}", complete, reading
        except InputError as fault:
            if options.keys() <= {"sheet", "cells", "costs"}:  # A place with a fault in it.
                yield f"{title} (but {fault})", merged.typed, None
        else:
            yield title, merged.typed, layout
