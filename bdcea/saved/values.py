"""Any value as a user gave it: the arguments of questions, `about`, and the plainer settings.

Text, numbers and lists are themselves. All else is an object with one entry, named for its kind.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.inputs import frames
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.saved import draws, people
from bdcea.saved.fields import Arrays, Fields, Json, present

_DEEPEST = 16


def write(value: Any, arrays: Arrays, place: str) -> object:
    value = value.item() if isinstance(value, np.generic) else frames.as_pandas(value)
    if value is None or isinstance(value, str | int | float):
        return (
            {"number": str(value)}
            if isinstance(value, float) and not math.isfinite(value)
            else value
        )
    if isinstance(value, Mapping):
        items = enumerate(value.items())
        return {"dict": {str(key): write(x, arrays, f"{place}/{at}") for at, (key, x) in items}}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.size and value.ndim:
        return {"array": arrays.add(place, value)}
    if isinstance(value, np.ndarray | pd.Index):
        return write(value.tolist(), arrays, place)
    if isinstance(value, list | tuple | range):
        return [write(item, arrays, f"{place}/{at}") for at, item in enumerate(value)]
    if isinstance(value, pd.Series):
        return {"series": _write_table(value.to_frame(), value.attrs, arrays, place)}
    if isinstance(value, pd.DataFrame):
        return {"table": _write_table(value, value.attrs, arrays, place)}
    if isinstance(value, Population):
        return {"population": people.write_population(value, arrays, place)}
    if isinstance(value, Recipients):
        return {"recipients": people.write_recipients(value, arrays, place)}
    raise InputError(
        f"save: the {place.partition('/')[0]} hold a {type(value).__name__}, and only text, "
        "numbers and tables can be saved. Give it as one of those, or leave it out with replace()."
    )


def _write_table(table: pd.DataFrame, attrs: Mapping[Any, Any], arrays: Arrays, place: str) -> Json:
    def column(at: int) -> Json:
        cells, entries = table.iloc[:, at], {"name": write(table.columns[at], arrays, place)}
        if isinstance(cells.dtype, pd.CategoricalDtype):
            entries["levels"] = write(cells.cat.categories, arrays, place)
        is_plain = isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biuf"
        values = (
            cells.to_numpy()
            if is_plain
            else np.where(cells.isna(), np.array(None), cells.to_numpy(object))
        )
        return entries | {"values": write(values, arrays, f"{place}/{at}")}

    own = {key: value for key, value in attrs.items() if str(key).startswith("bdcea")}
    return present(
        {
            "rows": len(table),
            "draws": draws.write(table.index, arrays, place) if len(table) else None,
            "columns": [column(at) for at in range(table.shape[1])],
            "notes": write(own, arrays, f"{place}/notes") if own else None,
        }
    )


def read(fields: Fields, key: str, depth: int = 0) -> Any:
    fields.require(depth < _DEEPEST, key, "is nested too deeply")
    if fields.holds(key, list):
        items = fields.listed(key)
        return [read(items, at, depth + 1) for at in items.names()]
    if fields.holds(key, dict):
        return fields.part(key, lambda part: _read_object(part, depth + 1))
    return fields.plain(key)


def _read_object(fields: Fields, depth: int) -> Any:
    match fields.names():
        case ["dict"]:
            return fields.part("dict", lambda d: {key: read(d, key, depth) for key in d.names()})
        case ["number"]:
            text = fields.text("number")
            fields.require(text in ("nan", "inf", "-inf"), "number", "needs nan, inf or -inf")
            return float(text)
        case ["array"]:
            return fields.array("array", "biuf", 1, 2, 3).copy()
        case ["table"]:
            return fields.part("table", lambda table: _read_table(table, depth))
        case ["series"]:
            table = fields.part("series", lambda table: _read_table(table, depth))
            fields.require(table.shape[1] == 1, "series", "needs one column")
            return table.iloc[:, 0]
        case ["population"]:
            return fields.part("population", people.read_population)
        case ["recipients"]:
            return fields.part("recipients", people.read_recipients)
    fields.require(fields.names(), "", "is empty")
    return None  # Its entries are unread, and are reported as those of a newer bdcea.


def _read_table(fields: Fields, depth: int) -> pd.DataFrame:
    count = int(fields.number("rows"))

    def column(part: Fields) -> "pd.Series[Any]":
        values = read(part, "values", depth)
        is_flat = isinstance(values, list) or (isinstance(values, np.ndarray) and values.ndim == 1)
        part.require(is_flat and len(values) == count, "values", "needs one for each row")
        name, levels = read(part, "name", depth), read(part, "levels", depth)
        try:
            cells = values if levels is None else pd.Categorical(values, levels)
            return pd.Series(cells, name=tuple(name) if isinstance(name, list) else name)
        except (TypeError, ValueError) as error:
            raise InputError(f"{part.place}: is not a column ({error}).") from None

    columns = fields.parts("columns", column)
    fields.require(columns, "columns", "is empty")
    table = pd.concat(columns, axis=1)
    if (labels := draws.read(fields, count)) is not None:
        table.index = labels
    notes = read(fields, "notes", depth) or {}
    fields.require(isinstance(notes, dict), "notes", "needs a dict")
    table.attrs = {key: tuple(x) if isinstance(x, list) else x for key, x in notes.items()}
    return table
