"""The rows and columns that tables share."""

from typing import Any

import numpy as np
import pandas as pd

from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.inputs import draw_labels


def comparisons(state: State) -> "pd.Index[str]":
    return pd.Index([pair.label for pair in state.pairs], name="comparison")


def strategies(state: State) -> "pd.Index[str]":
    return pd.Index(state.strategies, name="strategy")


def groups(state: State) -> "pd.Index[str]":
    return pd.Index(state.groups or (), name="group")


def draws(state: State) -> "pd.Index[int]":
    """The labels that the outcomes gave their draws, and otherwise 1, 2, 3…"""
    return draw_labels.for_tables(state.matched.draws, state.n_draws)


def comparisons_and(state: State, inner: "pd.Index[Any]") -> pd.MultiIndex:
    """Every label of `inner` under each comparison."""
    return product(comparisons(state), inner)


def product(outer: "pd.Index[Any]", inner: "pd.Index[Any]") -> pd.MultiIndex:
    """`MultiIndex.from_product` would sort the levels, and so would `unstack()` the groups."""
    codes: list[Any] = [*np.indices((len(outer), len(inner)), np.int32).reshape(2, -1)]
    levels: list[Any] = [outer, inner]
    return pd.MultiIndex(levels, codes, names=[outer.name, inner.name])


def wtp(state: State) -> "pd.Index[float]":
    index: pd.Index[float] = pd.Index(state.grid.copy(), name="wtp")
    return index


def by_wtp(state: State, values: Any, columns: "pd.Index[str] | None" = None) -> pd.DataFrame:
    return pd.DataFrame(values, wtp(state), columns, copy=True)


def by_eta(state: State, values: FloatArray, columns: "pd.Index[str]") -> pd.DataFrame:
    return pd.DataFrame(values, pd.Index(state.etas.copy(), name="eta"), columns, copy=True)
