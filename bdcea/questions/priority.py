"""Cost-effectiveness with each gain weighted by its recipient's lifetime health."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.analysis.blocks.delivery import people_to_average_over
from bdcea.analysis.state import State
from bdcea.arrays import NOISE, TOLERANCE, FloatArray, snap
from bdcea.cea import choice, frontier, sampling
from bdcea.equity.priority import PriorityWeight as PriorityWeight
from bdcea.equity.priority import as_weight, fitted_answers, has_bootstrap, weighted_gain
from bdcea.errors import InputError, collected_warnings
from bdcea.inputs import matching
from bdcea.inputs.by_group import by_group, common_draws
from bdcea.inputs.population import for_each_group
from bdcea.tables import indexes


def _weighted_effects(
    state: State, weight: PriorityWeight, start: FloatArray, people: float | None
) -> FloatArray:
    """The weighted effect per eligible person over the fallback, [draw, strategy].

    Totals are divided by `people`, which is None where one person stands for all.
    """
    effect = state.aligned.effect
    if state.population is None:
        return weighted_gain(weight, start, effect[:, :, 0] - effect[:, [state.reference], 0])
    stairs = state.staircase
    weighted = np.empty((state.n_draws, len(state.strategies)))
    for s, (uptake, adherence, multiplier) in enumerate(
        zip(stairs.uptake, stairs.adherence, stairs.effect, strict=True)
    ):
        gain = adherence * multiplier * (effect[:, s] - state.fallback.effect)
        by_group = uptake * weighted_gain(weight, start, gain)
        weighted[:, s] = (
            (stairs.eligible * by_group).sum(axis=1) / people if people else by_group[:, 0]
        )
    return weighted


def _mean(draws: FloatArray) -> float:
    return float(snap(draws.mean(), NOISE * np.abs(draws).mean()))


def priority_weighted(
    state: State, weight: Any, recipient_health: Any, level: float
) -> pd.DataFrame:
    weight, level = as_weight(weight), checks.level(level)
    given = by_group(recipient_health, "recipient_health")
    given.require(given.values >= 0, "lifetime health cannot be negative")
    if state.groups is None and not given.for_all:
        raise InputError("recipient_health: without a population, give one number, or draws × 1.")
    given = for_each_group(given, state.population) if state.population else given
    start = given.aligned(state.groups) if state.groups else given.values
    if common_draws({"the result": state.n_draws, given.name: len(start)}) > state.n_draws:
        raise InputError("recipient_health: has draws, but the analysis has only one.")
    start = matching.in_order(given._replace(values=start), state.outcomes, state.matched).values
    people = None
    if state.population:
        people = people_to_average_over(state.funded, state.funded_fallback, state.staircase, start)
    effects = _weighted_effects(state, weight, start, people)
    burden = np.ones(1)
    if (health := state.health) is not None:
        burden = (state.cost_shares * weight(health)).sum(axis=1)

    def spread(name: str, draws: FloatArray) -> dict[str, float]:
        lower, upper = sampling.interval(draws, level)
        return {name: _mean(draws), f"{name}_lower": lower, f"{name}_upper": upper}

    rows = []
    for a, b, _ in state.pairs:
        effect = snap(effects[:, a] - effects[:, b], NOISE * np.abs(effects[:, a]))
        costs = state.flows.spending(a, b) / people if people else state.funding.cost.between(a, b)
        # Costs that differ only by rounding are equal, as in every other table.
        same = not people and state.funding.cost.mean_between(a, b) == 0
        cost, weighted_cost = 0.0 if same else _mean(costs), _mean(burden * costs)
        benefit = frontier.net_benefit(effect, burden * costs, state.wtp)
        row: dict[str, Any] = spread("effect", effect)
        row |= {"cost": cost, "icer": frontier.icer(row["effect"], cost)}
        row |= {"verdict": frontier.verdict(row["effect"], cost)}
        row |= {"opportunity_cost_weight": burden.mean(), **spread("eib", benefit)}
        row |= {"p_cost_effective": choice.probability(benefit)}
        if state.population:
            gained = effect * (people or state.staircase.eligible.sum(axis=1))
            lost = burden * state.flows.spending(a, b) / state.threshold
            net = snap(gained - lost, TOLERANCE * (np.abs(gained) + np.abs(lost)))
            row |= {**spread("nhb", net), "p_health": choice.probability(net)}
        rows.append(row | {"break_even": frontier.icer(row["effect"], weighted_cost)})
    return pd.DataFrame(rows, indexes.comparisons(state))


class WeightCurve(NamedTuple):
    """A priority weight across lifetime health."""

    health: FloatArray
    weight: FloatArray
    limits: FloatArray | None
    """The 95% limits [2, point] of a fitted weight's bootstrap."""
    answers: tuple[FloatArray, FloatArray] | None
    """The health and the weight of each answer to which it was fitted."""
    positive: bool
    """Whether the weight is positive throughout."""


def weight_curve(weight: PriorityWeight | str, health: tuple[float, float]) -> WeightCurve:
    weight, ends = as_weight(weight), checks.vector(health, "health")
    points = np.linspace(ends.min(), ends.max(), 181)
    with collected_warnings() as doubts:
        values = weight(points)
    limits = weight.band(points)[["lower", "upper"]].to_numpy().T if has_bootstrap(weight) else None
    return WeightCurve(points, values, limits, fitted_answers(weight), not doubts)
