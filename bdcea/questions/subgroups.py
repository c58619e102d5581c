"""Cost-effectiveness within each group, and what choosing group by group would gain."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks import distribution, welfare
from bdcea.analysis.blocks.delivery import programme_per_person
from bdcea.analysis.blocks.derived import Derived
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import NOISE, TOLERANCE, FloatArray, IntArray
from bdcea.cea import choice, frontier, sampling
from bdcea.errors import InputError
from bdcea.questions import increments
from bdcea.tables import indexes
from bdcea.tables.cache import cached_table

_MOST_PROGRAMMES = 12
"""Every set of the strategies that have a programme cost is tried."""
_GAINS = {"nhb": "p_health", "gap_reduction": "p_gap", "ede_gain": "p_welfare"}


class _GroupOutcome(NamedTuple):
    """Effect or cost per eligible person of one group, over the fallback."""

    draws: FloatArray
    """[draw, strategy]"""
    mean: FloatArray


def _group_names(state: State) -> tuple[str, ...]:
    count = state.aligned.effect.shape[2]
    if state.groups is None and state.aligned.groups is None and count == 1:
        raise InputError(
            "subgroups needs groups: outcomes with a `group` column or axis, or a population."
        )
    return state.groups or state.aligned.groups or tuple(f"Group {g + 1}" for g in range(count))


def _in_group(
    state: State, group: int, funded: bool = False
) -> tuple[_GroupOutcome, _GroupOutcome]:
    """A group's effect and cost, without programme costs; if `funded`, the health service's."""

    def column(values: FloatArray) -> FloatArray:
        return values[..., group if values.shape[-1] > 1 else 0]

    def outcome(model: FloatArray, fallback: FloatArray, *steps: list[FloatArray]) -> _GroupOutcome:
        draws = np.empty((state.n_draws, len(state.strategies)), order="F")
        draws[:] = column(model) - column(fallback)[:, None]
        for step in steps:
            for strategy, factor in enumerate(step):
                draws[:, strategy] *= column(factor)
        floor = NOISE * (np.abs(draws).mean(axis=0) + np.abs(column(fallback)).mean())
        return _GroupOutcome(draws, frontier.merge_equal(draws.mean(axis=0), floor))

    effect, cost = state.aligned.effect, (state.funded if funded else state.aligned).cost
    if state.population is None:
        return outcome(effect, effect[:, 0]), outcome(cost, cost[:, 0])
    stairs, fallback = state.staircase, state.funded_fallback if funded else state.fallback
    return (
        outcome(effect, fallback.effect, stairs.uptake, stairs.adherence, stairs.effect),
        outcome(cost, fallback.cost, stairs.uptake),
    )


def _best_by_group(state: State) -> IntArray:
    """The strategies, one for each group, that have the most expected net benefit together."""
    outcomes = (_in_group(state, group) for group in range(len(_group_names(state))))
    means = [((state.severity or 1) * effect.mean, cost.mean) for effect, cost in outcomes]
    wtp, everything = np.array([state.wtp]), np.arange(len(state.strategies))

    def best_among(offered: IntArray) -> IntArray:
        return offered[[frontier.best_on_average(e[offered], c[offered], wtp)[0] for e, c in means]]

    if state.programme is None:
        return best_among(everything)

    # A programme cost is paid in full if any group has that strategy, so the groups' choices are
    # not independent.
    fixed, people = state.programme.mean(axis=0), state.staircase.eligible.mean(axis=0)
    benefit = people[:, None] * np.array([state.wtp * effect - cost for effect, cost in means])
    costly = np.flatnonzero(fixed > 0)
    limits.check(
        len(costly),
        _MOST_PROGRAMMES,
        "subgroups: number of strategies with a programme cost",
        "Leave some out with set_strategies().",
    )
    closed = (shut for count in range(len(costly) + 1) for shut in combinations(costly, count))
    offers = (np.setdiff1d(everything, np.array(shut, np.intp)) for shut in closed)
    plans = [best_among(offered) for offered in offers if len(offered)]
    plans += [np.full(len(people), strategy) for strategy in everything]
    groups = np.arange(len(people))
    worth = np.array([benefit[groups, plan].sum() - fixed[np.unique(plan)].sum() for plan in plans])
    return plans[int(np.argmax(worth >= worth.max() - TOLERANCE * np.abs(worth).max()))]


@cached_table
def subgroups(state: State, level: float) -> pd.DataFrame:
    names, rows, weight = _group_names(state), {}, state.severity or 1
    for group, best in enumerate(_best_by_group(state)):
        effect, cost = _in_group(state, group)
        if state.programme is not None:
            share = programme_per_person(state.programme, state.staircase)
            cost = _GroupOutcome(cost.draws + share, cost.mean + share.mean(axis=0))
        worth = state.wtp * weight * effect.draws
        p_best = ce.decide(worth - cost.draws, TOLERANCE * np.ptp(worth, axis=1), best).p_best
        for at, pair in enumerate(state.pairs):
            row = _increment(effect, cost, pair, weight, state.wtp, level)
            rows[at, group] = row | {"best": state.strategies[best], "p_best": p_best}
    index = indexes.comparisons_and(state, pd.Index(names, name="group"))
    return pd.DataFrame([rows[key] for key in sorted(rows)], index)


def _increment(
    effect: _GroupOutcome,
    cost: _GroupOutcome,
    pair: Comparison,
    weight: float,
    wtp: float,
    level: float,
) -> dict[str, float | str]:
    a, b, _ = pair
    gained, spent = (outcome.mean[a] - outcome.mean[b] for outcome in (effect, cost))
    gains, costs = (outcome.draws[:, a] - outcome.draws[:, b] for outcome in (effect, cost))
    return increments.row(weight * gained, spent, weight * gains, costs, wtp, level) | {
        "effect": gained
    }


def _plan_flows(state: State, plan: IntArray, single: int) -> distribution.Flows:
    """The flows of the comparator, of one strategy for all, and of a strategy for each group."""
    delivery, groups = state.funding, np.arange(len(plan))
    benefit, spending = delivery.benefit[:][:, plan, groups], delivery.spending[:, int(plan[0])]
    if (plan != plan[0]).any():
        eligible = state.staircase.eligible
        parts = [
            eligible[:, g] * _in_group(state, g, funded=True)[1].draws[:, s]
            for g, s in enumerate(plan)
        ]
        spending = np.sum(parts, axis=0)
        if state.programme is not None:
            spending = spending + state.programme[:, np.unique(plan)].sum(axis=1)
    others = [state.reference, single]
    benefit = np.asfortranarray(np.hstack([delivery.benefit[:, others], benefit[:, None]]))
    spending = np.asfortranarray(np.column_stack([delivery.spending[:, others], spending]))
    three = delivery._replace(benefit=Derived.of(benefit), spending=Derived.of(spending))
    return distribution.flows(three, state.flows.population, 0, state.threshold, state.cost_shares)


@cached_table
def choice_by_group(state: State, level: float) -> pd.DataFrame:
    state.need_population("choice_by_group")
    single = ce.best_at(state.delivery, state.wtp)
    flows = _plan_flows(state, _best_by_group(state), single)
    pair = Comparison(2, 1, f"Best in each group vs {state.strategies[single]}")
    contrast = flows.contrast(pair)
    draws = distribution.health_draws(flows, contrast)
    draws["ede_gain"] = np.full(state.n_draws, np.nan)
    if state.welfare != "atkinson" or not welfare.no_health_left(flows):
        gains = welfare.at_eta(flows, state.welfare, state.aversion)
        draws |= welfare.welfare_draws(flows, gains, contrast)
    row: dict[str, float] = {}
    for name, chance in _GAINS.items():
        lower, upper = sampling.interval(draws[name], level)
        row |= {name: contrast.mean(draws[name]), f"{name}_lower": lower, f"{name}_upper": upper}
        row[chance] = choice.probability(draws[name])
    return pd.DataFrame([row], pd.Index([pair.label], name="comparison"))
