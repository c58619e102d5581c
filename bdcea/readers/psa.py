"""`read_psa`: a model's output, from any supported file or table, as the tidy table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import COMPARATOR, CURRENCY, NOTE, OF_INCREMENTS, READING, SOURCE, UNIT
from bdcea.readers import account, apply_layout, arm_files, plausibility
from bdcea.readers.detection import roles, search
from bdcea.readers.document import Document
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import KEY_ROLES, OPTIONS, Request, request
from bdcea.types import Table


def read_psa(
    path: Table | Mapping[str, Table],
    *,
    costs: Table | Mapping[str, Table] | None = None,
    columns: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    arms: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    comparator: str | None = None,
) -> pd.DataFrame:
    """Read model output as a table of `effect`, `cost` and any of `draw`, `strategy`, `group`.

    Each option that is given fixes a part of the layout, and the rest is detected.

    Args:
        path: A CSV, TSV, xlsx, xlsm, xls, ods, Parquet, Stata, RData, rda or rds file, or a pandas,
            polars or pyarrow table. If each strategy has its own, give them all by name:
            `{"Swab": "swab.rds", "Scan": "scan.rds"}`. The options then hold for each.
        costs: The file, table, sheet or R object with the costs, if they are apart.
        columns: What the file calls a role: `{"effect": "LYs", "strategy": "Regimen"}`. The roles
            are `draw`, `chain`, `strategy`, `group`, `effect`, `cost`, `ignore`, and `loss` for an
            effect where less is better. An entry may also go from a header to its meaning:
            `{"X3": "cost Drug A"}`. `{"draw": "in order"}` pairs the strategies' rows as they come.
            `cost_parts` and `other_outcomes` each list some columns of a long table.
        sheet: A workbook's sheet, by name or position from 0, or an R path such as `"fit$psa"`.
        decimal: `"."` or `","`, for a file that gives no clue to its decimal mark.
        cells: The draws' cells, as `"B12:K1011"` or a defined name, with or without their header.
        where: The rows to keep, as `{"Scenario": "Base case"}`. A list keeps any of its values.
        arms: Each strategy's columns, as `{"Usual care": {"effect": "H", "cost": "G"}}`, by letter,
            header, R path or range. A comparator that has no columns is `0`. A list of columns is
            added up, and `{"G": 1000, "H": -1}` gives each a weight. A strategy may also have
            `cost_parts` and `other_outcomes`, each as `{"Drug": "J"}`.
        encoding: The text's encoding, such as `"cp1250"`, if it is not UTF-8 or UTF-16.
        comparator: The strategy that `dcea()` compares the others with, if it is not the first.

    Raises:
        InputError: If the file is damaged, naming the cell; or if it can be read in several ways,
            with the options for each.
    """
    options = {"costs": costs, "columns": columns, "sheet": sheet, "decimal": decimal}
    options |= {"cells": cells, "where": where, "arms": arms, "encoding": encoding}
    return read(path, request(options | {"comparator": comparator}))


def read(source: object, asked: Request, name: str = "the table") -> pd.DataFrame:
    """`name` is what messages call a source that is not a file."""
    if isinstance(source, Mapping):
        each = arm_files.requests(source, asked)
        files = zip(each, source.values(), strict=True)
        table = arm_files.joined(
            {arm: read(file, each[arm], f"the table of {arm!r}") for arm, file in files}
        )
        return _with_comparator(table, asked.comparator)
    document = Document(source, asked.decimal, asked.encoding, name)
    return table_of(document, detected(document, asked)[0], getattr(source, "attrs", {}).get(NOTE))


def _with_comparator(table: pd.DataFrame, name: str | None) -> pd.DataFrame:
    if name is not None:
        known = [*map(str, table["strategy"].unique())] if "strategy" in table else [*OF_INCREMENTS]
        table.attrs[COMPARATOR] = known[
            labels.find(name, known, "comparator: there is no strategy")
        ]
    return table


def table_of(document: Document, layout: Layout, note: str | None = None) -> pd.DataFrame:
    table = apply_layout.tidy(layout)
    place = layout.effects.table.grid.place
    implausible = [f"{place}: {doubt}." for doubt in plausibility.doubts(table, layout)]
    doubts = [*account.doubts(layout), *implausible]
    about = {
        SOURCE: " and ".join(dict.fromkeys(p.table.grid.place for p in layout.parts))
        if document.is_file
        else None,
        NOTE: note,
        READING: account.sentences(layout, doubts),
        CURRENCY: account.currency(layout),
        UNIT: account.unit(layout),
    }
    table.attrs |= {key: value for key, value in about.items() if value}
    for doubt in doubts:
        warn(doubt)
    return _with_comparator(table, layout.base)


def detect_layout(source: Table | Mapping[str, Table], **options: object) -> dict[str, Any]:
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
    if isinstance(source, Mapping):
        each = zip(source.values(), arm_files.requests(source, asked).values(), strict=True)
        first, *others = (_layout_options(file, own) for file, own in each)
        shared = {} if "costs" in first or "arms" in first else first
        return asked.typed | {
            n: own for n, own in shared.items() if all(o.get(n) == own for o in others)
        }
    return _layout_options(source, asked)


def _layout_options(source: object, asked: Request) -> Options:
    return options_of(asked, *detected(Document(source, asked.decimal, asked.encoding), asked))


def options_of(asked: Request, layout: Layout, address: Options) -> Options:
    complete: Options = {
        name: asked.typed[name] for name in ("decimal", "encoding") if name in asked.typed
    }
    complete |= address | layout.options()
    part = layout.effects
    if part.table.grid.origin != "frame":
        used = [*layout.columns_in(part), *part.keys.columns, *part.where, *part.ignored]
        complete["cells"] = str(
            part.table.cells(used if part.table.grid.origin == "workbook" else ())
        )
    carried = ("ignore",) if len(layout.parts) == 1 else ("ignore", *KEY_ROLES)
    if given := {role: names for role, names in asked.roles.items() if role in carried}:
        complete["columns"] = complete.get("columns", {}) | given
    return {name: complete[name] for name in OPTIONS if name in complete}


def detected(document: Document, asked: Request) -> tuple[Layout, Options]:
    """Each answer to a question carries the options so far, and may bring the next question."""
    try:
        layout, address = search.detect(document, asked)
        apply_layout.check_marks(layout)
    except Choice as choice:
        readings = [
            (title, {name: own for name, own in asked.merged(options).items() if _is_typed(own)})
            for title, options in choice.readings
        ]
        raise (
            Choice(choice.question, readings) if readings else InputError(choice.question)
        ) from None
    layout.base, layout.is_one_arm = asked.comparator or layout.base, asked.is_one_arm
    layout.roles = [roles.of(layout, part) for part in layout.parts]
    return layout, address


def _is_typed(value: object) -> bool:
    """Whether an option can be shown. A table of costs cannot, and has to be given again."""
    return not hasattr(value, "shape")
