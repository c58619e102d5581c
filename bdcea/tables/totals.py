"""Each strategy's own cost and effect, and each group's gains and losses, with their intervals."""

import numpy as np
import pandas as pd

from bdcea.analysis.state import State
from bdcea.arrays import NOISE, FloatArray, snap
from bdcea.cea import sampling
from bdcea.tables import indexes

_BY_GROUP = ("benefit", "opportunity_cost", "net_benefit")


def totals(state: State) -> pd.DataFrame:
    outcomes = {"cost": state.delivery.cost, "effect": state.delivery.unweighted_effect}
    means = {name: outcome.level() for name, outcome in outcomes.items()}
    draws = {name: outcome.extra + outcome.origin[:, None] for name, outcome in outcomes.items()}
    columns: dict[str, FloatArray] = {}
    for values in (means, draws):
        values["net_benefit"] = (
            state.wtp * (state.severity or 1) * values["effect"] - values["cost"]
        )
    for name, mean in means.items():
        lower, upper = sampling.interval(draws[name])
        columns |= {name: mean, f"{name}_lower": lower, f"{name}_upper": upper}
    return pd.DataFrame(columns, indexes.strategies(state))


def group_intervals(state: State, level: float) -> pd.DataFrame:
    groups = state.need_population("intervals(by='group')").groups
    table = np.empty((len(state.pairs), len(groups), len(_BY_GROUP), 4))
    for rows, (a, b, _), impact in zip(table, state.pairs, state.health_impacts, strict=True):
        benefit, displaced = state.flows.benefit(a, b), state.flows.displaced(a, b)
        net = snap(benefit - displaced, NOISE * np.abs(benefit))
        for at, (name, draws) in enumerate(zip(_BY_GROUP, (benefit, displaced, net), strict=True)):
            rows[:, at, 0] = getattr(impact, name)
            rows[:, at, 1:3] = sampling.interval(draws, level).T
            rows[:, at, 3] = [sampling.monte_carlo_error(column) for column in draws.T]
    index = pd.MultiIndex.from_product(
        [indexes.comparisons(state), groups, _BY_GROUP], names=["comparison", "group", "statistic"]
    )
    return pd.DataFrame(table.reshape(-1, 4), index, ["mean", "lower", "upper", "mc_error"])
