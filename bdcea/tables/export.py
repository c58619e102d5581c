"""Settings and headline tables as plain JSON types."""

import math
from typing import Any

import numpy as np
import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.tables import costing, inputs
from bdcea.tables.result import Tables
from bdcea.tables.settings import SETTINGS, stated
from bdcea.version import __version__

_HEADLINES = ("incremental", "frontier", "decision")
_DISTRIBUTIONAL = ("impact", "by_group", "quadrants", "inequality", "trade_off")


def to_dict(result: Tables) -> dict[str, Any]:
    state, population = state_of(result), result.population
    settings: dict[str, Any] = {
        name: getattr(result, name)
        for name in ("strategies", "comparator", "comparisons", "groups", "n_draws", "wtp")
    }
    if population is not None:
        settings |= {
            "population": {
                "name": population.name,
                "size": population.size,
                "health": None if state.health is None else state.health.mean(axis=0),
                "ordered": population.ordered,
            },
            "recipients": {
                "eligible": state.staircase.eligible.mean(axis=0),
                "fallback": state.fallback.name,
            },
            "opportunity_cost_shares": state.cost_shares.mean(axis=0),
            "opportunity_cost_gradient": inputs.gradient(result),
        }
    if state.programme is not None:
        means = state.programme.mean(axis=0)
        settings["programme_costs"] = dict(zip(result.strategies, means, strict=True))
    for name, setting in SETTINGS.items():
        if name not in settings and (setting.holds in ("text", "number") or setting.keys):
            value = stated(result, name)
            settings |= {} if value is None else {name: value}
    tables = _HEADLINES + (_DISTRIBUTIONAL if population else ())
    return {
        "version": __version__,
        "note": costing.caveat(result),
        "settings": plain(settings),
        "break_even": plain(result.break_even),
        **{name: plain(getattr(result, name)) for name in tables},
    }


def plain(value: Any) -> Any:
    """A table becomes a list of rows, and a number that JSON cannot hold becomes None."""
    if isinstance(value, pd.DataFrame):
        keys = value.index.tolist() if value.index.nlevels > 1 else zip(value.index.tolist())
        names = [*value.index.names, *value.columns]
        rows = zip(keys, value.to_numpy(object).tolist(), strict=True)
        return [plain(dict(zip(names, [*key, *row], strict=True))) for key, row in rows]
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
