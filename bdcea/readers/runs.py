"""`read_runs`: the named runs of a model, from one table, a workbook's sheets or several files."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import READING
from bdcea.readers import plain, psa, run_tables
from bdcea.readers.detection import headers, keys
from bdcea.readers.document import Document
from bdcea.readers.refusals import Choice, Options, Unrecognised
from bdcea.readers.run_tables import Asked
from bdcea.readers.table import CellTable
from bdcea.types import Table

_ROLES = ("run", "saving")
_HEADERS = (
    re.compile(r"(?:scenarios?|(?:sensitivity)?analys[ie]s|run|case)(?:name|label|title|id)?"),
    re.compile(r".*scenario.*|description.*"),
)
"""What heads the names of runs, surest first."""


def read_runs(
    source: Table | Sequence[Table] | Mapping[str, Table],
    *,
    columns: Mapping[str, Any] | None = None,
    sheet: str | int | Sequence[str] | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    arms: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comparator: str | None = None,
) -> dict[str, pd.DataFrame]:
    """Read a model's scenarios, as a tidy table for each by name, which `scenarios()` takes.

    The options that are not described here are those of `read_psa`.

    Args:
        source: A table with a column that names the runs, or a workbook with a sheet of draws for
            each. Or a file for each: a list, named after the files, or a dict by name.
        columns: As for `read_psa`, with two more roles. `run` is the column of names, or a list of
            columns that name a run together. `saving` is a cost where more is better.
        sheet: The table's sheet, or a list of the sheets that are runs.

    Raises:
        InputError: If the runs can be read in several ways, with the options for each.

    >>> table = {"Scenario": ["Base", "Generic"], "Inc. cost": [900, 40], "Inc. QALYs": [0.2, 0.2]}
    >>> read_runs(pd.DataFrame(table))["Generic"].to_dict("list")
    {'effect': [0.2], 'cost': [40.0]}
    """
    options: Options = {"columns": columns, "sheet": sheet, "cells": cells, "where": where}
    options |= {"arms": arms, "decimal": decimal, "encoding": encoding, "comparator": comparator}
    sheets = list(sheet) if isinstance(sheet, list | tuple) else None
    given = run_tables.asked(options | {"sheet": None if sheets is not None else sheet}, _ROLES)
    with run_tables.asking("read_runs", options):
        if isinstance(source, Mapping | list | tuple):
            _refuse_own_roles(given)
            return {
                name: psa.read(each, given.request.replaced({"sheet": sheet}), f"the run {name!r}")
                for name, each in _by_name(source).items()
            }
        document = Document(source, decimal, given.request.encoding)
        if sheets is not None:
            _refuse_own_roles(given)
            return {name: _sheet(document, given, name) for name in _distinct(sheets, "sheet")}
        tables = run_tables.tables(document, given, _ROLES)
        if rivals := _tables_of_runs(tables, given):
            return _from_table(run_tables.one_of(rivals, document, given, "table of runs"), given)
        if document.workbook and sheet is None and (runs := _from_sheets(document, given)):
            return runs
        if len(turned := [each for each in map(_transposed, tables) if each is not None]) == 1:
            rest = {name: options[name] for name in ("columns", "arms", "comparator")}
            return read_runs(turned[0], **rest)
        raise _no_names(document, tables)


def _refuse_own_roles(given: Asked) -> None:
    for role in given.roles:
        raise InputError(f"columns: {role!r} is only for one table that holds all the runs.")


def _distinct(names: Sequence[Any], what: str) -> tuple[str, ...]:
    if not names:
        raise InputError(f"{what}: is empty; it needs at least one run.")
    return labels.distinct(names, what)


def _by_name(sources: Mapping[str, Any] | Sequence[Any]) -> dict[str, Any]:
    if isinstance(sources, Mapping):
        return dict(zip(_distinct(list(sources), "runs"), sources.values(), strict=True))
    names = [Path(file).stem for file in sources if isinstance(file, str | os.PathLike)]
    if len({*map(labels.key, names)}) < len(sources):
        raise InputError(
            "runs: in a list, each needs to be a file with a name of its own. Give them by name, "
            "as {'Ten years': ...}."
        )
    return dict(zip(_distinct(names, "runs"), sources, strict=True))


def _sheet(document: Document, given: Asked, name: str) -> pd.DataFrame:
    layout, _ = psa.detected(document, given.request.replaced({"sheet": name}))
    return psa.table_of(document, layout)


def _from_sheets(document: Document, given: Asked) -> dict[str, pd.DataFrame]:
    """Every visible sheet that holds costs and effects, if there are several."""
    runs, others = {}, []
    for name in (str(grid.sheet) for grid in document.grids(None)):
        found = run_tables.tables(document, given._replace(request=_on(given, name)), _ROLES)
        is_output = any(headers.name_both_outcomes(table.headers.values()) for table in found)
        try:
            runs[name] = _sheet(document, given, name)
        except Choice as choice:
            answers = [
                (title, {key: value for key, value in each.items() if key != "sheet"})
                for title, each in choice.readings
            ]
            if is_output:
                raise Choice(choice.question, answers) from None
            others.append(name)
        except InputError as error:
            if is_output and not isinstance(error, Unrecognised):
                raise InputError(
                    f"{error} If that sheet is not a run, list those that are in `sheet`."
                ) from None
            if is_output:
                warn(f"{document.name}: left out the sheet {name!r}. {error}")
            others.append(name)
    for table in runs.values() if others else ():
        table.attrs[READING] += (f"No run was found in the sheets {listing(others)}.",)
    return runs if len(runs) > 1 else {}


def _on(given: Asked, sheet: str) -> Any:
    return given.request.replaced({"sheet": sheet})


def _name_columns(table: CellTable, given: Asked) -> tuple[int, list[int]]:
    """How sure it is which columns name the runs, from 0 for surest, and the columns."""
    if "run" in given.roles:
        return 0, table.find(given.roles["run"], "columns")
    row_keys = run_tables.key_columns(table, given)
    words = [c for c in run_tables.text_columns(table) if c not in row_keys.values()]
    for rank, pattern in enumerate(_HEADERS):
        for column in words:
            if pattern.fullmatch(labels.word("".join(table.headers[column][-1:]))):
                return rank, [column]
    for column in table.headers:
        if labels.word(table.header(column)).startswith("scenario") and table.is_numeric(column):
            return 1, words if len(words) == 1 else [column]
    has_base = [c for c in words if any(map(run_tables.BASE_CASE.fullmatch, table.distinct(c)[1]))]
    return 2, has_base[:1] if "draw" not in row_keys else []


def _tables_of_runs(tables: list[CellTable], given: Asked) -> list[CellTable]:
    """Those with names for their rows, and with costs and effects."""
    is_told = bool(given.roles or given.request.roles or given.request.arms)
    ranked = [
        (rank, table)
        for table in tables
        for rank, columns in [_name_columns(table, given)]
        if columns
    ]
    ranked = [each for each in ranked if headers.name_both_outcomes(each[1].headers.values())] or (
        ranked if is_told or len(tables) == 1 else []
    )
    return [table for rank, table in ranked if rank < 2] or [table for _, table in ranked]


def _transposed(table: CellTable) -> pd.DataFrame | None:
    """A table with a column for each run and a row for each outcome, turned the usual way."""
    first = table.columns[0]
    outcomes = run_tables.texts(table, first)
    if not headers.name_both_outcomes((name,) for name in outcomes) or table.is_numeric(first):
        return None
    frame = plain.frame(table.with_columns(filter(table.is_numeric, table.columns)))
    return frame.set_axis(outcomes).T.infer_objects().rename_axis("Scenario").reset_index()


def _no_names(document: Document, tables: list[CellTable]) -> InputError:
    readings = [
        (
            f"{table.title(column)!r} names the runs",
            run_tables.address(table) | {"columns": {"run": table.references([column])[0]}},
        )
        for table in tables
        if headers.name_both_outcomes(table.headers.values()) or len(tables) == 1
        for column in table.headers
        if not table.is_numeric(column) or keys.role_of(table.headers[column]) in ("row", "draw")
    ]
    question = f"{document.name}: has no column that is headed as the names of runs."
    if readings:
        return Choice(question, readings[:8])
    return InputError(f"{question} Add one, or name it with columns={{'run': ...}}.")


def _from_table(table: CellTable, given: Asked) -> dict[str, pd.DataFrame]:
    named = _name_columns(table, given)[1]
    row_keys = run_tables.key_columns(table, given, named)
    results = run_tables.result_columns(table, given, [*named, *row_keys.values()])
    outcomes = run_tables.outcome_columns(table, given, results)
    table, names = run_tables.labelled(table, named, outcomes, fill=bool(row_keys))
    advice = (
        "Name the columns that tell the runs apart, as columns={'run': [..., ...]}, or the column "
        "of strategies, as columns={'strategy': ...}, or choose rows with where=."
    )
    run_tables.refuse_repeats(table, [*map(repr, names)], row_keys, advice)
    runs, distinct = pd.factorize(pd.Series(names))
    tidy = run_tables.long_runs(table, given, row_keys, results, runs, list(distinct))
    return dict(zip(distinct, tidy, strict=True))
