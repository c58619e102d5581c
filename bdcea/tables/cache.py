"""A result never changes, so a table that is asked for again need not be worked out again."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.state import State
from bdcea.arrays import KEPT_VALUES
from bdcea.errors import collected_warnings, warn

Owner = TypeVar("Owner", bound=ResultBase | State)
Options = ParamSpec("Options")

_TABLES: WeakKeyDictionary[State, dict[Hashable, tuple[pd.DataFrame, list[str]]]]
_TABLES = WeakKeyDictionary()


def cached_table(
    build: Callable[Concatenate[Owner, Options], pd.DataFrame],
) -> Callable[Concatenate[Owner, Options], pd.DataFrame]:
    """Keep a small table for as long as its result lives. The options must be hashable.

    Each reading gives a copy, and repeats any warning.
    """

    @wraps(build)
    def read(owner: Owner, /, *options: Options.args, **named: Options.kwargs) -> pd.DataFrame:
        state = state_of(owner) if isinstance(owner, ResultBase) else owner
        tables, key = _TABLES.setdefault(state, {}), (build, options, *named.items())
        doubts: list[str] = []
        try:
            if key not in tables:
                with collected_warnings() as doubts:
                    table = build(owner, *options, **named)
                if table.size > KEPT_VALUES:
                    return table
                tables[key] = table, doubts
            table, doubts = tables[key]
            return table.copy()
        finally:
            for doubt in doubts:
                warn(doubt)

    return read
