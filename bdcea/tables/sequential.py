"""The efficiency frontier with the steps from which its ICERs come, and what rules out the rest."""

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.tables import indexes


def sequential(result: ResultBase) -> pd.DataFrame:
    """By rising cost: each strategy's step up from the one before it on the frontier.

    Here `status` is `equivalent` for a strategy with the same cost and effect as one on the
    frontier. `against` has the strategies that each status is against: the one before, the equal
    one, the one that dominates, or the two whose mix does.
    """
    state = state_of(result)
    frontier, effect, cost = state.frontier, state.delivery.unweighted_effect, state.delivery.cost
    efficient = [s for s in frontier.order if frontier.status[s] == "frontier"]
    rows = []
    for s in frontier.order:
        status, step = frontier.status[s], (np.nan, np.nan)
        cheaper = [other for other in efficient if cost.mean[other] <= cost.mean[s] and other != s]
        against = cheaper[-1:]
        if status == "frontier":
            for before in against:
                step = effect.mean_between(s, before), cost.mean_between(s, before)
        elif status == "extendedly dominated":
            against += efficient[len(cheaper) : len(cheaper) + 1]
        elif not effect.mean_between(s, cheaper[-1]) and not cost.mean_between(s, cheaper[-1]):
            status = "equivalent"
        else:
            no_worse = (effect.mean >= effect.mean[s]) & (cost.mean <= cost.mean[s])
            better = no_worse & ((effect.mean > effect.mean[s]) | (cost.mean < cost.mean[s]))
            if not better[cheaper[-1]] and better.any():
                against = [np.argmax(np.where(better, effect.mean, -np.inf))]
            elif not better.any():  # It is the twin of one that is extendedly dominated.
                status = "extendedly dominated"
                against += efficient[len(cheaper) : len(cheaper) + 1]
        rows.append((status, tuple(state.strategies[other] for other in against), *step))
    names = indexes.strategies(state).take(frontier.order)
    return pd.DataFrame(rows, names, ["status", "against", "extra_effect", "extra_cost"])
