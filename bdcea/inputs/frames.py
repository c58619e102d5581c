"""Data frames of other libraries, such as polars and pyarrow, as pandas."""

from typing import Any

import pandas as pd

_LIBRARIES = ("polars", "pyarrow", "narwhals", "modin", "cudf")


def as_pandas(value: Any) -> Any:
    """Another library's table or column as pandas, with its names; anything else as it is."""
    if type(value).__module__.partition(".")[0] not in _LIBRARIES:
        return value
    import narwhals

    wrapped = narwhals.from_native(value, allow_series=True, pass_through=True)
    if isinstance(wrapped, narwhals.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, narwhals.Series):
        return _column(wrapped)
    if not isinstance(wrapped, narwhals.DataFrame):
        return value
    # Column by column, because polars needs pyarrow to convert a whole table.
    return pd.DataFrame({name: _column(wrapped[name]) for name in wrapped.columns})


def _column(column: Any) -> "pd.Series[Any]":
    values = column.to_numpy() if column.dtype.is_numeric() else column.to_list()
    return pd.Series(values, name=column.name or None)
