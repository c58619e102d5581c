"""From the model's outcomes per person treated to what each strategy delivers."""

from typing import NamedTuple

import numpy as np

from bdcea.arrays import NOISE, TOLERANCE, FloatArray, chunks, rows, snap
from bdcea.cea.frontier import merge_equal
from bdcea.errors import InputError
from bdcea.inputs.outcomes import Outcomes, aligned
from bdcea.inputs.recipients import Staircase


class Outcome(NamedTuple):
    """Effect or cost per eligible person, measured from the fallback so that no digit is lost."""

    extra: FloatArray
    """[draw, strategy]"""
    origin: FloatArray
    """The effect or cost of the fallback itself, by draw."""
    mean: FloatArray
    """The mean of `extra`, with one value for strategies that differ only by rounding."""

    def between(self, a: int, b: int) -> FloatArray:
        return np.subtract(self.extra[:, a], self.extra[:, b])

    def mean_between(self, a: int, b: int) -> float:
        return float(self.mean[a] - self.mean[b])

    def level(self) -> FloatArray:
        return self.mean + float(self.origin.mean())


class Delivery(NamedTuple):
    effect: Outcome
    cost: Outcome
    benefit: FloatArray
    """The population's health over the fallback, [draw, strategy, group]; empty without one."""
    spending: FloatArray
    """The population's cost over the fallback, [draw, strategy]; empty without one."""

    def net_benefit(self, wtp: float) -> tuple[FloatArray, FloatArray]:
        """Net benefit over the fallback [draw, strategy], and the slack of a tie in each draw."""
        worth = wtp * self.effect.extra
        slack = TOLERANCE * np.ptp(worth, axis=1)
        worth -= self.cost.extra
        return worth, slack


class Fallback(NamedTuple):
    """What those who take nothing up get. Its outcomes are [draw, group]."""

    name: str
    effect: FloatArray
    cost: FloatArray


def fallback_outcomes(
    outcomes: Outcomes,
    dropped: Outcomes | None,
    staircase: Staircase,
    groups: tuple[str, ...] | None,
) -> Fallback:
    source, at = (
        (outcomes if dropped is None else aligned(dropped, groups)),
        staircase.fallback or 0,
    )
    return Fallback(source.strategies[at], source.effect[:, at], source.cost[:, at])


def deliver(
    outcomes: Outcomes, staircase: Staircase | None, fallback: Fallback, n_draws: int
) -> Delivery:
    if staircase is None:
        effect, cost = (
            _outcome(values[:, :, 0] - values[:, :1, 0], values[:, 0, 0], 1.0)
            for values in (outcomes.effect, outcomes.cost)
        )
        return Delivery(effect, cost, np.empty(0), np.empty(0))
    steps = zip(staircase.uptake, staircase.adherence, staircase.effect, strict=True)
    kept = [uptake * adherence * effect for uptake, adherence, effect in steps]
    benefit = np.empty((n_draws, len(kept), staircase.eligible.shape[1]), order="F")
    shared = staircase, n_draws, people_to_average_over(outcomes, fallback, staircase)
    effect, _ = _scaled(outcomes.effect, fallback.effect, kept, *shared, benefit)
    cost, spending = _scaled(outcomes.cost, fallback.cost, staircase.uptake, *shared)
    return Delivery(effect, cost, benefit, spending)


def people_to_average_over(
    outcomes: Outcomes, fallback: Fallback, staircase: Staircase, *more: FloatArray
) -> float | None:
    """What to divide totals by; None if nothing differs by group, and one person stands for all.

    It is the mean number of eligible people. Each draw's own would give a mean of ratios, in which
    a draw with few people counts as much as one with many.
    """
    steps = *staircase.uptake, *staircase.adherence, *staircase.effect
    by_group = outcomes.effect, outcomes.cost, fallback.effect, fallback.cost, *steps, *more
    if not any(_differs_by_group(values) for values in by_group):
        return None
    people = float(staircase.eligible.sum(axis=1).mean())
    if people == 0:
        raise InputError(
            "recipients: nobody is eligible, so outcomes that differ by group have no average per "
            "eligible person."
        )
    return people


def _differs_by_group(values: FloatArray) -> bool:
    runs = chunks(len(values), values[0].size) if values.shape[-1] > 1 else ()
    return any((values[run] != values[run][..., :1]).any() for run in runs)


def with_programme_costs(
    delivery: Delivery, programme: FloatArray | None, staircase: Staircase
) -> Delivery:
    """Add each strategy's fixed cost to its total, and an equal share to each eligible person's."""
    if programme is None:
        return delivery
    share = programme_per_person(programme, staircase)
    extra, origin, _ = delivery.cost
    floor = NOISE * (np.abs(share).mean(axis=0) + np.abs(delivery.cost.mean))
    mean = merge_equal(delivery.cost.mean + share.mean(axis=0), floor)
    cost = Outcome(np.add(extra, share, order="F"), origin, mean)
    return delivery._replace(cost=cost, spending=np.add(delivery.spending, programme, order="F"))


def programme_per_person(programme: FloatArray, staircase: Staircase) -> FloatArray:
    people = float(staircase.eligible.sum(axis=1).mean())
    if people == 0:
        raise InputError("programme_costs: nobody is eligible, so there is no cost per person.")
    return programme / people


def price_rise(
    staircase: Staircase, people: float | None, dearer: int, strategies: list[int], n_draws: int
) -> tuple[FloatArray, FloatArray]:
    """What some strategies would cost more, if each person treated with `dearer` cost 1 more.

    Both arrays are [draw, strategy]: per eligible person, and in total. If `dearer` is the
    fallback, those who do not take up another strategy are treated with it too. `people` is from
    `people_to_average_over`.
    """
    rise = np.equal(strategies, dearer)[None, :, None].astype(float)
    fallback = np.full((1, 1), float(dearer == staircase.fallback))
    uptake = [staircase.uptake[strategy] for strategy in strategies]
    per_person, total = _scaled(rise, fallback, uptake, staircase, n_draws, people)
    return per_person.extra, total


def _scaled(
    values: FloatArray,
    fallback: FloatArray,
    factors: list[FloatArray],
    staircase: Staircase,
    draws: int,
    people: float | None,
    by_group: FloatArray | None = None,
) -> tuple[Outcome, FloatArray]:
    """An outcome per eligible person and in total; `by_group` is filled with the totals' parts."""
    eligible = staircase.eligible
    total, extra = (np.empty((draws, len(factors)), order="F") for _ in range(2))
    origin = np.empty(draws)
    for run in chunks(draws, eligible.shape[1]):
        model, heads = rows(values, run), rows(eligible, run)
        base = rows(fallback, run)
        origin[run] = (base * heads).sum(axis=1) / people if people else base[:, 0]
        for s, factor in enumerate(factors):
            change = model[:, s] - base
            parts = np.multiply(change, heads * rows(factor, run), order="F")
            if by_group is not None:
                by_group[run, s] = parts
            total[run, s] = snap(parts.sum(axis=1), NOISE * np.abs(parts).sum(axis=1))
            if not people:
                extra[run, s] = (change * rows(factor, run))[:, 0]
    if people:
        np.divide(total, people, out=extra)
    reach = np.array([0 if s == staircase.fallback else f.max() for s, f in enumerate(factors)])
    return _outcome(extra, origin, reach), total


def _outcome(extra: FloatArray, origin: FloatArray, reach: float | FloatArray) -> Outcome:
    """An outcome in which means that differ only by rounding are made equal.

    `reach` is the factor by which each strategy's model values were scaled, and so their rounding.
    """
    size = np.array([np.abs(column).mean() for column in extra.T])
    floor = NOISE * (size + reach * np.abs(origin).mean())
    return Outcome(extra, origin, merge_equal(extra.mean(axis=0), floor))
