"""Data frames, and the files that hold one: Parquet and Stata."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.errors import InputError, missing_extra
from bdcea.inputs import labels
from bdcea.readers import source
from bdcea.readers.grid import BYTES_PER_CELL, Cells, Grid

_LABELS = "bdcea_labels"
_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?|__UNNAMED__\d+|\.\.\.\d+")


def grid(frame: pd.DataFrame, place: str, decimal: str | None = None) -> Grid:
    """Cells are numbered as they would be in a file, with the index first if it says anything."""
    index = frame.index
    headers: list[tuple[Any, ...]] = [
        name if isinstance(name, tuple) else (name,) for name in frame.columns
    ]
    columns = [column for _, column in frame.items()]
    plain = index.dtype.kind in "iu" and not any(index.names)
    if not plain or (index.is_unique and not index.equals(pd.RangeIndex(len(index)))):
        headers = [(name or "",) for name in index.names] + headers
        columns = [pd.Series(index.get_level_values(at)) for at in range(index.nlevels)] + columns
    names = [tuple(_UNNAMED.sub("", labels.text(part)) for part in header) for header in headers]
    # A sheet that was read without its real header still has that header among its cells.
    has_words = any(column.dtype.kind == "O" for column in columns)
    if has_words and frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        names = [("",)] * len(names)
    whole = from_columns(names, columns, place, decimal)
    if has_words and 2 * sum(map(any, names)) <= len(names):
        whole.header_rows = 0
    whole.labels = frame.attrs.get(_LABELS, [])
    return whole


def from_columns(
    headers: Sequence[tuple[str, ...]],
    columns: Sequence["pd.Series[Any]"],
    place: str,
    decimal: str | None = None,
) -> Grid:
    if not columns or not len(columns[0]):
        raise InputError(f"{place}: has no rows of data.")
    depth = max(map(len, headers))
    limits.check(len(columns[0]) * len(columns), 5 * limits.VALUES, f"{place}: rows × columns")
    cells = Cells(depth + len(columns[0]), len(columns))
    padded = [("",) * (depth - len(header)) + header for header in headers]
    cells.put_texts(np.s_[:depth], [header[row] for row in range(depth) for header in padded])
    for at, column in enumerate(columns):
        cells.put_column(np.s_[depth:], at, column)
    whole = Grid(cells, "frame", place, decimal=decimal)
    whole.header_rows = int((whole.rows <= depth).sum())
    return whole


def parquet(file: Path) -> pd.DataFrame:
    try:
        import pyarrow.parquet
    except ImportError:
        raise missing_extra("Reading Parquet", "parquet") from None
    with source.parsing(file, "Parquet"), pyarrow.parquet.ParquetFile(file) as opened:
        about = opened.metadata
        stored = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        source.check_unpacked(
            max(stored, BYTES_PER_CELL * about.num_rows * about.num_columns), file
        )
        frame: pd.DataFrame = opened.read().to_pandas()
    return frame


def stata(file: Path) -> pd.DataFrame:
    """Value labels name the strategies and groups, as they do in Stata."""
    with source.parsing(file, "a Stata file"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        with pd.read_stata(file, iterator=True) as reader:
            described, label_sets = reader.variable_labels(), reader.value_labels()
        try:
            frame = _stata_table(file)
        except ValueError:  # pandas refuses a label that stands for two values.
            frame = _stata_table(file, convert_categoricals=False)
            codes = [code for label_set in label_sets.values() for code in label_set]
            for name in frame.columns[frame.isin(codes).any()]:
                try:
                    frame[name] = _stata_table(file, columns=[name])[name]
                except ValueError:
                    frame[name] = _with_repeated_labels(frame[name], label_sets)
    # The bootstrap command numbers its variables, and says in their labels what they are.
    numbered = {
        name: text
        for name, text in described.items()
        if text and re.fullmatch(r"_(?:bs|sim)_\d+", name)
    }
    frame.attrs[_LABELS] = [text for text in described.values() if text]
    return frame.rename(
        columns={name: re.sub(r"^[re]\((.*)\)$", r"\1", text) for name, text in numbered.items()}
    )


def _stata_table(file: Path, **options: Any) -> pd.DataFrame:
    with pd.read_stata(file, iterator=True, convert_dates=False, **options) as reader:
        # A damaged header may claim any number of rows, and a row takes at least a byte.
        most = min(file.stat().st_size, limits.VALUES)
        frame: pd.DataFrame = reader.read(most)  # type: ignore[attr-defined]
    return frame


def _with_repeated_labels(
    column: "pd.Series[Any]", label_sets: Mapping[str, Mapping[Any, str]]
) -> "pd.Series[Any]":
    """pandas does not say which set of labels is a column's. In doubt, a value is its "code"."""
    used = set(column.dropna())
    rivals = [{code: own[code] for code in used & own.keys()} for own in label_sets.values()]
    rivals = [own for own in rivals if len(set(own.values())) < len(own)]
    if len(rivals) != 1:
        rivals = [{code: f"code {labels.text(code)}" for own in rivals for code in own}]
    return column.astype(object).map(lambda value: rivals[0].get(value, value))
