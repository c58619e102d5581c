"""The decision under aversion to risk, and the loss when strategies share the market."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats, limits
from bdcea.analysis import defaults
from bdcea.analysis.state import State
from bdcea.arrays import NOISE, FloatArray, snap
from bdcea.cea import risk
from bdcea.cea.frontier import first_best
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels

_ENOUGH_DRAWS = 30


def risk_aversion(state: State, r: Any) -> pd.DataFrame:
    rates, delivery, grid = defaults.grid(r, "r"), state.delivery, state.grid
    cells = len(rates) * len(grid) * max(len(state.pairs), len(state.strategies))
    limits.check(cells, limits.VALUES // 5, "r × wtp_grid × comparisons")
    effect, cost = (
        outcome.extra + outcome.origin[:, None] for outcome in (delivery.effect, delivery.cost)
    )
    a, b = np.array([pair[:2] for pair in state.pairs]).T
    tables = []
    for rate in rates:
        valuations = [risk.valuation(wtp * effect - cost, rate) for wtp in grid]
        sure, informed, draws = (np.array(values) for values in zip(*valuations, strict=True))
        _warn_of_few_draws(state, rate, draws)
        noise = NOISE * np.abs(sure).max(axis=1, keepdims=True)
        top = sure.max(axis=1)
        informed = np.maximum(informed, top) + (0 if state.n_draws > 1 else np.nan)
        best = np.array(state.strategies, dtype=object)[first_best(sure, noise, delivery.cost.mean)]
        columns = {
            "eib": risk.utility_difference(sure[:, a], sure[:, b], rate).T.ravel(),
            "certainty_equivalent": snap(sure[:, a] - sure[:, b], noise).T.ravel(),
            "evpi": np.tile(risk.utility_difference(informed, top, rate), len(a)),
            "certainty_equivalent_evpi": np.tile(informed - top, len(a)),
            "best": np.tile(best, len(a)),
        }
        tables.append(pd.DataFrame(columns))
    keys = [rates.tolist(), [pair.label for pair in state.pairs], grid.tolist()]
    return pd.concat(tables).set_axis(
        pd.MultiIndex.from_product(keys, names=["r", "comparison", "wtp"])
    )


def _warn_of_few_draws(state: State, rate: float, draws: FloatArray) -> None:
    """`draws` [wtp, strategy] is the number on which each certainty equivalent rests."""
    few = draws < min(_ENOUGH_DRAWS, state.n_draws / 10)
    if not few.any():
        return
    names = [state.strategies[at] for at in np.flatnonzero(few.any(axis=0))]
    ends = state.grid[few.any(axis=1)][[0, -1]]
    where = " to ".join(formats.money(wtp, state.currency) for wtp in dict.fromkeys(ends))
    warn(
        f"risk_aversion: at r = {formats.exact(rate)}, the certainty equivalent of "
        f"{listing(names)} rests on as few as {formats.number(draws.min(), 2)} of "
        f"{state.n_draws:,} draws, at a willingness to pay of {where}. The worst draws then "
        "decide, and the value is likely to be too high. Use a smaller r, or more draws."
    )


def market_loss(state: State, shares: Any) -> pd.DataFrame:
    names = state.strategies
    if isinstance(shares, Mapping | pd.Series):
        given = dict(
            zip(labels.distinct(shares.keys(), "shares"), dict(shares).values(), strict=True)
        )
        by_position = {
            labels.find(name, names, "shares: no strategy"): q for name, q in given.items()
        }
        if absent := [name for at, name in enumerate(names) if at not in by_position]:
            raise InputError(f"shares: has none for {listing(absent)}; give 0 if that is meant.")
        shares = [by_position[at] for at in range(len(names))]
    values = checks.vector(shares, "shares")
    if len(values) != len(names):
        found = formats.count(len(values), "value")
        raise InputError(f"shares: has {found} for the strategies {listing(names)}.")
    loss = state.joint.expected_loss @ checks.shares(values, "shares")
    columns = {"loss": np.fmax(loss, state.joint.evpi), "evpi": state.joint.evpi}
    return pd.DataFrame(columns, pd.Index(state.grid.copy(), name="wtp"))
