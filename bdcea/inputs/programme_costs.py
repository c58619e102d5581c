"""Fixed costs of running a strategy, which do not grow with the people treated."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.errors import InputError
from bdcea.inputs import draw_labels, frames, labels
from bdcea.inputs.by_group import ByGroup, common_draws, is_xarray, xarray_draws

ProgrammeCosts: TypeAlias = dict[str, ByGroup]
"""The total of each strategy that has one, as [draw, 1]."""

_NAME = "programme_costs"


def parse(value: Any, strategies: Sequence[str]) -> ProgrammeCosts | None:
    """Checked totals under the strategies' own names; None if there are none."""
    columns = _by_strategy(frames.as_pandas(value), strategies)
    parsed = {}
    for name, total in columns.items():
        strategy = strategies[labels.find(name, strategies, f"{_NAME}: no strategy")]
        parsed[strategy] = _total(total, f"{_NAME} for {strategy!r}")
    return {name: parsed[name] for name in strategies if name in parsed} or None


def _by_strategy(value: Any, strategies: Sequence[str]) -> dict[str, Any]:
    if is_xarray(value):
        values, axes = xarray_draws(value, _NAME, ["strategy"])
        if axes.get("strategy") is not None:
            value = pd.DataFrame(values, axes["draw"], axes["strategy"])
            value = frames.without_index(value) if axes["draw"] is None else value
    if isinstance(value, pd.DataFrame):
        table, draws = draw_labels.of_table(value)
        names = labels.distinct(table.columns, f"{_NAME}: strategies")
        columns = (table.iloc[:, at] for at in range(len(names)))
        totals = (column.to_numpy() if draws is None else column for column in columns)
        return dict(zip(names, totals, strict=True))
    if not isinstance(value, Mapping | pd.Series):
        raise InputError(
            f"{_NAME}: found {type(value).__name__}; it needs a total, or draws of it, by "
            f"strategy, such as {{{strategies[-1]!r}: 4_400_000}}."
        )
    names = labels.distinct(list(value.keys()), f"{_NAME}: strategies")
    return dict(zip(names, (total for _, total in value.items()), strict=True))


def _total(value: Any, name: str) -> ByGroup:
    value, draws = frames.as_table_or_array(value), None
    if is_xarray(value):
        value, axes = xarray_draws(value, name, ["strategy"])
        draws = axes["draw"]
    elif isinstance(value, pd.Series):
        draws = value.index
    if isinstance(value, Mapping) or (draws is not None and not draw_labels.are_draws(draws)):
        raise InputError(f"{name}: needs one total for everyone, or draws of it, not parts of it.")
    totals = checks.vector(value, name)
    return ByGroup(name, totals[:, None], None, draws if len(totals) > 1 else None)


def by_strategy(costs: ProgrammeCosts | None, strategies: Sequence[str]) -> FloatArray | None:
    """The totals as [draw, strategy], with 0 for a strategy that has none."""
    if costs is None:
        return None
    draws = common_draws({total.name: len(total.values) for total in costs.values()})
    totals = np.zeros((draws, len(strategies)), order="F")
    for name, total in costs.items():
        totals[:, strategies.index(name)] = total.values[:, 0]
    return totals
