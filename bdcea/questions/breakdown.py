"""Where each comparison's extra cost comes from, and what else it buys."""

import math

import numpy as np
import pandas as pd

from bdcea.analysis.blocks.delivery import people_to_average_over, programme_per_person
from bdcea.analysis.blocks.pooling import pooled
from bdcea.analysis.state import State
from bdcea.arrays import NOISE, FloatArray
from bdcea.cea import frontier
from bdcea.tables import indexes
from bdcea.tables.cache import cached_table

PROGRAMME = "Programme costs"


def _means(state: State, values: FloatArray, people: float | None, is_cost: bool) -> FloatArray:
    """Each strategy's mean per eligible person, over the fallback's."""
    if state.population is None:
        means = values[:, :, 0].mean(axis=0)
    else:
        stairs = state.staircase
        base = values[:, -1 if stairs.fallback is None else stairs.fallback]
        gains = (values[:, s] - base for s in range(len(state.strategies)))
        means = np.array(
            [pooled(x, s, stairs, people, is_cost).per_person.mean() for s, x in enumerate(gains)]
        )
    return frontier.merge_equal(means, np.full(len(means), NOISE * np.abs(values).mean()))


@cached_table
def breakdown(state: State) -> pd.DataFrame:
    increments, costs, people = state.increments, state.costing, None
    if state.population:
        people = people_to_average_over(state.aligned, state.fallback, state.staircase)
    parts = {part: _means(state, costs.net(part), people, True) for part in costs.parts}
    payers = dict(costs.payers)
    if state.programme is not None:
        name = PROGRAMME + " (fixed)" * (PROGRAMME in parts)
        parts[name] = programme_per_person(state.programme, state.staircase).mean(axis=0)
        payers[name] = "health"
    others = {
        name + " (outcome)" * (name in parts): _means(state, values, people, False)
        for name, values in costs.listed.other_outcomes.items()
    }
    rows: list[tuple[float, float, float, str | None]] = []
    for (a, b, _), increment in zip(state.pairs, increments, strict=True):
        extra = {name: means[a] - means[b] for name, means in parts.items()}
        moved = sum(map(abs, extra.values())) or math.nan
        rows += [(x, abs(x) / moved, math.nan, payers[name]) for name, x in extra.items()]
        gains = (means[a] - means[b] for means in others.values())
        rows += [(x, math.nan, frontier.icer(x, increment.cost), None) for x in gains]
    index = indexes.comparisons_and(state, pd.Index([*parts, *others], name="item"))
    return pd.DataFrame(rows, index, ["increment", "share", "cost_per_unit", "payer"])
