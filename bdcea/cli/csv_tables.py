"""`--tables`: a CSV file for each table, which Excel opens rightly."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

import bdcea
from bdcea import files
from bdcea.errors import listing, warn
from bdcea.frontend import tables
from bdcea.record.declaration import Answer
from bdcea.record.questions import TABLES

NAMES = ("settings", *tables.NAMES, *sorted(TABLES.keys() - tables.NAMES))
_NOT_LEFT_AS_TEXT = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]|\d{1,4}[-/]\d{1,2}$|0\d+$")  # noqa: RUF001


def as_text(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a date or a number.

    >>> [as_text(cell) for cell in ("=1+1", "5-9", "Drug", -1.5)]
    ["'=1+1", "'5-9", 'Drug', -1.5]
    """
    if not isinstance(cell, str):
        return cell
    # Where the semicolon separates columns, what follows one starts a cell of its own.
    cell = re.sub(r";(?=[\s\"]*[-=+@])", ";'", cell)
    return f"'{cell}" if _NOT_LEFT_AS_TEXT.match(cell) else cell


def _content(table: pd.DataFrame) -> bytes:
    labels = table.index.to_frame(index=False) if any(table.index.names) else None
    flat = pd.concat([labels, table.reset_index(drop=True)], axis=1)
    columns = [
        column if column.dtype.kind in "iufb" else column.astype(object).map(as_text)
        for _, column in flat.items()
    ]
    headers = [as_text(str(name)) for name in flat.columns]
    text = pd.concat(columns, axis=1).to_csv(index=False, header=headers, lineterminator="\r\n")
    return text.encode("utf-8-sig")  # Without the mark, Excel garbles £ and η.


def write(result: bdcea.DCEA, answers: Mapping[str, Answer], folder: Path) -> int:
    """Write the answers and every table that suits the result. Returns how many there are."""
    named = {"settings": tables.settings(result), **tables.of_answers(answers)}
    named |= tables.suitable(result, named)
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in named.items():
        files.write(folder / f"{name}.csv", _content(table))
    stale = [f"{name}.csv" for name in NAMES if name not in named]
    if stale := [name for name in stale if (folder / name).exists()]:
        warn(f"--tables: the folder also holds {listing(stale)}, which this run did not write.")
    return len(named)
