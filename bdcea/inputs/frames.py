"""Data frames of other libraries, such as polars and pyarrow, as pandas."""

from typing import Any

import pandas as pd

_LIBRARIES = ("polars", "pyarrow", "narwhals", "modin", "cudf")
_NO_INDEX = "bdcea_no_index"


def is_foreign(value: object) -> bool:
    return type(value).__module__.partition(".")[0] in _LIBRARIES


def as_pandas(value: Any) -> Any:
    """Another library's table or column as pandas, with its names; anything else as it is."""
    if not is_foreign(value):
        return value
    if hasattr(value, "column_names"):  # A pyarrow table, which may hold a pandas index.
        return without_index(value.to_pandas())
    import narwhals

    wrapped = narwhals.from_native(value, allow_series=True, pass_through=True)
    if isinstance(wrapped, narwhals.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, narwhals.Series):
        return without_index(_column(wrapped))
    if not isinstance(wrapped, narwhals.DataFrame):
        return value
    # Column by column, because polars needs pyarrow to convert a whole table.
    return without_index(pd.DataFrame({name: _column(wrapped[name]) for name in wrapped.columns}))


def as_table_or_array(value: Any) -> Any:
    """As `as_pandas`, but what has no names of its own becomes a plain array."""
    if not is_foreign(value):
        return value
    converted = as_pandas(value)
    if isinstance(converted, pd.DataFrame):
        invented = [f"column_{at}" for at in range(converted.shape[1])]
        return converted.to_numpy() if list(converted.columns) == invented else converted
    return converted.to_numpy() if isinstance(converted, pd.Series) else converted


def without_index(table: Any) -> Any:
    """Mark a new table as one whose row numbers are pandas' own, and label no draw."""
    table.attrs[_NO_INDEX] = True
    return table


def lacks_index(table: Any) -> bool:
    return _NO_INDEX in table.attrs and table.index.identical(pd.RangeIndex(len(table)))


def _column(column: Any) -> "pd.Series[Any]":
    import narwhals

    values = column.to_numpy() if column.dtype.is_numeric() else column.to_list()
    if column.dtype in (narwhals.Categorical, narwhals.Enum):
        values = pd.Categorical(values, getattr(column.dtype, "categories", None))
    return pd.Series(values, name=column.name or None)
