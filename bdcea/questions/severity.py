"""NICE's severity modifier: the QALY shortfall of a condition, and the weight that it gives."""

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.analysis import plausibility
from bdcea.analysis.state import State
from bdcea.cea import sampling, severity
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import frames, labels, prices
from bdcea.inputs import norms as norms_module
from bdcea.inputs.norms import Norms
from bdcea.questions import increments
from bdcea.tables import indexes
from bdcea.types import Numbers, Table

_OLDEST_NEEDED = 100
_FEW_SURVIVORS = 0.05


def shortfall(
    age: float,
    remaining_qalys: Numbers,
    *,
    female: float = 0.5,
    discount: float = 0.035,
    norms: Table | None = None,
) -> "pd.Series[float]":
    """The health that patients lose to their condition, and NICE's severity weight for it.

    Args:
        age: The patients' age at the start. Between whole years the expectancy is interpolated.
        remaining_qalys: The discounted QALYs that they can expect under current care, or draws.
        female: The share of them who are women.
        discount: The yearly rate, which must be that of `remaining_qalys`.
        norms: A table or file with a row for each single year of `age` and each `sex`, the mean
            `utility`, and either `qx`, the probability of dying within the year, or the life
            table's `lx` and `dx`. By default England's, which are downloaded once.

    Returns:
        `qale`, the discounted QALYs that people of that age and sex can expect; the `absolute`
        and `proportional` shortfall of the mean from it; and the `weight`: 1, 1.2 or 1.7. Draws add
        the 95% limits of both shortfalls, and `p_weight_1`, `p_weight_1.2` and `p_weight_1.7`.

    >>> norms = pd.DataFrame({"age": range(40, 61), "qx": [0] * 20 + [1], "utility": 0.8})
    >>> shortfall(40, 3.4, discount=0, norms=norms).round(2).to_dict()
    {'qale': 16.4, 'absolute': 13.0, 'proportional': 0.79, 'weight': 1.2}
    """
    age = checks.not_negative(age, "age")
    remaining = checks.vector(frames.as_table_or_array(remaining_qalys), "remaining_qalys")
    women = checks.number(female, "female", "a share, from 0 to 1", lambda x: 0 <= x <= 1)
    rule = "from 0 to below 1, such as 0.035 for 3.5%"
    rate = checks.number(discount, "discount", rule, lambda x: 0 <= x < 1)
    tables = _mixture(_norms(norms), women)
    _check_age(age, [table for table, _ in tables])

    ages, mean = (math.floor(age), math.ceil(age)), remaining.mean()
    ends = [sum(share * _expectancy(t, whole, rate) for t, share in tables) for whole in ages]
    qale = ends[0] + (age - ages[0]) * (ends[1] - ends[0])
    if min(ends) <= 0:
        raise InputError(f"norms: people aged {age:g} can expect no QALYs, so none can be lost.")
    younger, older = (float(severity.weight(end, np.array(mean))) for end in ends)
    if younger != older:
        warn(
            f"age: the weight is {younger:g} at {ages[0]} and {older:g} at {ages[1]}, so it turns "
            f"on how {age:g} is rounded. The expectancy is interpolated between the two."
        )
    if mean > qale:
        warn(
            f"remaining_qalys: {mean:.4g} is more than the general population can expect at that "
            f"age, {qale:.4g}. Check that it is in QALYs, and discounted at {rate:.1%} a year."
        )
    values = {"qale": qale, "absolute": qale - mean, "proportional": (qale - mean) / qale}
    values["weight"] = float(severity.weight(qale, np.array(mean)))
    if len(remaining) > 1:
        lower, upper = sampling.interval(qale - remaining)
        values |= {"absolute_lower": lower, "absolute_upper": upper}
        values |= {"proportional_lower": lower / qale, "proportional_upper": upper / qale}
        weights = severity.weight(qale, remaining)
        values |= {f"p_weight_{w:g}": (weights == w).mean() for w in severity.WEIGHTS}
    return pd.Series(values, name="shortfall")


def _norms(given: Any) -> dict[str, Norms]:
    if given is None:
        from bdcea.readers import england_norms

        given = england_norms.table()
    elif isinstance(given, str | os.PathLike):
        from bdcea.readers.tables import read_table

        given = read_table(given)
    table = frames.as_pandas(given)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"norms: found {type(given).__name__}; it needs a table or a file.")
    return norms_module.by_sex(table)


def _mixture(by_sex: dict[str, Norms], women: float) -> list[tuple[Norms, float]]:
    shares = {sex: share for sex, share in (("female", women), ("male", 1 - women)) if share}
    for sex in shares.keys() - by_sex.keys():
        raise InputError(f"norms: has no {sex} rows, and `female` is {women:g}.")
    return [(by_sex[sex], share) for sex, share in shares.items()]


def _check_age(age: float, tables: list[Norms]) -> None:
    first, last = max(t.first_age for t in tables), min(t.last_age for t in tables)
    if not first <= age <= last:
        raise InputError(f"age: found {age:g}, but the norms run from age {first} to {last}.")
    outliving = max(t.alive[-1] / t.alive[math.floor(age) - t.first_age] for t in tables)
    if last < _OLDEST_NEEDED and outliving > _FEW_SURVIVORS:
        warn(
            f"norms: end at age {last}, which {outliving:.0%} of these people outlive. Later years "
            "are not counted, so the shortfall is too low."
        )


def _expectancy(table: Norms, age: int, discount: float) -> float:
    row = age - table.first_age
    alive, deaths, utility = table.alive[row:], table.deaths[row:], table.utility[row:]
    return severity.expected_qalys(alive, deaths, utility, discount)


def _weights(state: State, given: Any) -> list[float]:
    """The weight of each "A vs B": one for all, or that of its comparator B."""
    if not isinstance(given, Mapping | pd.Series) or "weight" in given:
        return [prices.severity(given, "weight")] * len(state.pairs)
    labels.distinct(list(given.keys()), "weight")
    by_comparator = {
        labels.find(name, state.strategies, "weight: no strategy"): prices.severity(
            weight, f"weight for {labels.text(name)!r}"
        )
        for name, weight in given.items()
    }
    if lacking := sorted({pair.b for pair in state.pairs} - by_comparator.keys()):
        raise InputError(
            f"weight: has none for {listing(state.strategies[b] for b in lacking)}. Each "
            'comparison "A vs B" takes the weight of B, on which the shortfall is measured.'
        )
    return [by_comparator[pair.b] for pair in state.pairs]


def severity_weighted(state: State, weight: Any, level: float) -> pd.DataFrame:
    weights, rows = _weights(state, weight), []
    for factor in dict.fromkeys(weights):
        plausibility.check_severity(factor, state.unit, "weight")
    for (a, b, _), increment, factor in zip(state.pairs, state.increments, weights, strict=True):
        effect, cost = factor * increment.effect, increment.cost
        effects = factor * state.delivery.unweighted_effect.between(a, b)
        costs = state.delivery.cost.between(a, b)
        row = increments.row(effect, cost, effects, costs, state.wtp, level)
        rows.append({"weight": factor, **row})
    return pd.DataFrame(rows, indexes.comparisons(state))
