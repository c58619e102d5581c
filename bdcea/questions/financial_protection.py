"""The spending and hardship that a strategy spares patients (Verguet, Kim and Jamison 2016)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from bdcea import checks
from bdcea.analysis.state import State
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.cea import sampling
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels, parts
from bdcea.inputs.population import varies_within
from bdcea.tables import indexes

MEASURES = ("spending_averted", "catastrophic_averted", "poverty_averted")
_NAME = "financial_protection"


def gamma_shape(gini: float) -> float:
    """The shape of the gamma distribution that has this Gini index.

    >>> round(gamma_shape(0.5), 9)  # The exponential distribution
    1.0
    """

    def excess(shape: float) -> float:
        log_ratio = special.gammaln(shape + 0.5) - special.gammaln(shape + 1)
        return float(np.exp(log_ratio) / np.sqrt(np.pi) - gini)

    return float(optimize.brentq(excess, 1e-4, 1e5, xtol=1e-14))


class _Incomes(NamedTuple):
    mean: float
    shape: float
    shares: FloatArray
    """Of the people, by group from the poorest."""

    def below(self, amount: FloatArray | float) -> FloatArray:
        """The share of each group whose income is below an amount. Groups are the last axis."""
        overall = special.gammainc(self.shape, amount * (self.shape / self.mean))
        return np.asarray(
            np.clip((overall - (self.shares.cumsum() - self.shares)) / self.shares, 0, 1)
        )


def _ranked_shares(state: State) -> FloatArray:
    people = state.need_population(_NAME)
    if not people.ordered:
        ranked = [*people.ranked][:1]
        advice = (
            f"Merge them first, with pooled({ranked[0]!r})."
            if ranked
            else "List them from the poorest, with ordered=True."
        )
        raise InputError(
            f"{_NAME}: needs groups that are ranked by income, and these have no order. {advice}"
        )
    return np.asarray(people.size / people.size.sum())


def _require(state: State, good: np.ndarray, values: FloatArray, name: str, rule: str) -> None:
    draws, _, groups = values.shape
    axes = [
        ("draw" * (draws > 1), None),
        ("strategy", state.listed.strategies),
        ("group" * (groups > 1), state.groups),
    ]
    if state.population and varies_within(state.population):
        rule += ". Pooling groups that differ widely in uptake can also cause this"
    checks.require(good, values, name, rule, axes)


def _paid(state: State) -> FloatArray:
    """What a person pays, [draw, strategy, group]."""
    costing = state.costing
    if "patient" not in costing.payers.values():
        has_parts = bool(state.listed.cost_parts)
        known = (
            f"The parts are {listing(costing.parts)}." if has_parts else "Give `cost_parts` too."
        )
        raise InputError(
            f"{_NAME}: no part of the cost is paid by patients. It needs one, as "
            f"payers={{'Co-payment': 'patient'}}. {known}"
        )
    if (origin := parts.increments_over(state.listed)) is not None:
        raise InputError(
            f"{_NAME}: the outcomes are increments over {origin!r}, but hardship depends on all "
            "that a person pays. Give each strategy's own total costs and episodes."
        )
    paid = costing.paid_by(["patient"]).cost
    rule = "it needs each strategy's own total, which cannot be negative as an increment can"
    _require(state, paid >= -TOLERANCE * np.abs(paid).max(), paid, "what patients pay", rule)
    return np.maximum(paid, 0)


def _chance(state: State, episodes: object, paid: FloatArray) -> FloatArray:
    """The probability of an episode, [draw, strategy, group]."""
    if episodes is None:
        return np.ones_like(paid)
    others = state.listed.other_outcomes
    if not others:
        raise InputError("episodes: names one of the `other_outcomes`, and there are none.")
    name = list(others)[labels.find(episodes, list(others), "episodes: no other outcome")]
    chance, place = others[name], f"episodes {name!r}"
    rule = "it needs each strategy's own total, which cannot be negative as an increment can"
    _require(state, chance >= -TOLERANCE, chance, place, rule)
    rule = "it is the probability of one episode in a year, so it cannot be above 1"
    _require(state, chance <= 1 + TOLERANCE, chance, place, rule)
    rule = "patients pay something there, so some must have an episode"
    _require(state, (chance > 0) | (paid <= TOLERANCE * paid.max()), chance, place, rule)
    return np.clip(chance, 0, 1)


def financial_protection(
    state: State,
    income: object,
    gini: object,
    episodes: object,
    threshold: object,
    poverty_line: object,
    level: float,
) -> pd.DataFrame:
    """`attrs["total"]` has each comparison's mean and limits over all the groups, by measure."""
    shares, mean = _ranked_shares(state), checks.positive(income, "income")
    rule = "a Gini index from 0.01 to 0.99, such as 0.4 for 40%"
    shape = gamma_shape(checks.number(gini, "gini", rule, lambda x: 0.01 <= x <= 0.99))
    rule = "a share of income, above 0 and up to 1, such as 0.1 for 10%"
    share = checks.number(threshold, "threshold", rule, lambda x: 0 < x <= 1)
    line = None if poverty_line is None else checks.positive(poverty_line, "poverty_line")
    if line is not None and line < mean / 100:
        warn(
            f"poverty_line: {line:g} is under 1% of the mean income. Both must be for a whole "
            "year, so multiply a daily line by 365."
        )
    incomes, stairs, paid = _Incomes(mean, shape, shares), state.staircase, _paid(state)
    chance = _chance(state, episodes, paid)

    def per_person(strategy: int) -> FloatArray:
        """[measure, draw, group]"""
        x, p = paid[:, strategy], chance[:, strategy]
        bill = x / np.where(p > 0, p, 1)
        pushed = np.nan if line is None else incomes.below(line + bill) - incomes.below(line)
        return np.stack(np.broadcast_arrays(x, p * incomes.below(bill / share), p * pushed))

    fallback = per_person(-1 if stairs.fallback is None else stairs.fallback)
    added = {
        s: (per_person(s) - fallback) * (stairs.eligible * stairs.uptake[s])
        for s in {strategy for pair in state.pairs for strategy in pair[:2]}
    }
    columns = [name + end for name in MEASURES for end in ("", "_lower", "_upper")]
    blocks, totals = [], {}
    for a, b, label in state.pairs:
        averted = added[b] - added[a] + 0.0
        averted = np.concatenate([averted, averted.sum(axis=2, keepdims=True)], axis=2)
        estimates = np.vstack(
            [row for x in averted for row in (x.mean(axis=0), sampling.interval(x, level))]
        ).T
        blocks.append(estimates[:-1])
        totals[label] = dict(zip(columns, estimates[-1].tolist(), strict=True))
    table = pd.DataFrame(
        np.vstack(blocks), indexes.comparisons_and(state, indexes.groups(state)), columns
    )
    table.attrs["total"] = totals
    return table
