"""From the model's outcomes per person treated to what each strategy delivers."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.derived import Derived, Strategies
from bdcea.arrays import NOISE, TOLERANCE, FloatArray, chunks, rows, snap
from bdcea.cea.frontier import merge_equal
from bdcea.errors import InputError
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.recipients import Staircase


class PerEligiblePerson(NamedTuple):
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
    effect: PerEligiblePerson
    """Times any severity weight, as net benefit and the ICER need it."""
    cost: PerEligiblePerson
    unweighted_effect: PerEligiblePerson
    """What a column named `effect` shows."""
    benefit: Derived
    """The population's health over the fallback, [draw, strategy, group]; empty without one."""
    spending: Derived
    """The health service's cost over the fallback, [draw, strategy]; empty without one."""
    recompute_on_read: bool = False
    """Whether the input is so much smaller than what follows from it that this is not kept."""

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


def fallback_outcomes(outcomes: Outcomes, staircase: Staircase) -> Fallback:
    """A fallback that is not one of the strategies is the last of the `outcomes`."""
    at = -1 if staircase.fallback is None else staircase.fallback
    return Fallback(outcomes.strategies[at], outcomes.effect[:, at], outcomes.cost[:, at])


def deliver(
    outcomes: Outcomes, staircase: Staircase | None, fallback: Fallback, n_draws: int
) -> Delivery:
    if staircase is None:
        effect, cost = (
            _outcome(values[:, :, 0] - values[:, :1, 0], values[:, 0, 0], 1.0)
            for values in (outcomes.effect, outcomes.cost)
        )
        nothing = Derived.of(np.empty((0, 0)))
        return Delivery(effect, cost, effect, nothing, nothing)
    people = people_to_average_over(outcomes, fallback, staircase)
    steps = list(zip(staircase.uptake, staircase.adherence, staircase.effect, strict=True))
    gains = _Scaled(outcomes.effect, fallback.effect, steps, staircase, n_draws)
    costs = _Scaled(outcomes.cost, fallback.cost, [step[:1] for step in steps], staircase, n_draws)
    recompute_on_read = outcomes.effect.size < 2 * n_draws * len(steps)
    benefit = gains.by_group().stored(recompute_on_read)
    effect, cost = gains.per_person(benefit, people), costs.per_person(costs.by_group(), people)
    return Delivery(
        effect,
        cost,
        effect,
        benefit,
        _total(cost, staircase, people).stored(recompute_on_read),
        recompute_on_read,
    )


def appraised(
    funding: Delivery,
    funded: Outcomes,
    counted: Outcomes,
    compared: Outcomes,
    staircase: Staircase,
    fallback: Fallback,
    programme: FloatArray | None,
    n_draws: int,
) -> Delivery:
    """With the costs that the perspective has `counted`. `spending` stays the health service's."""
    if counted is funded:
        return funding
    wider = deliver(compared, staircase, fallback, n_draws)
    wider = with_programme_costs(wider, programme, staircase)
    return wider._replace(benefit=funding.benefit, spending=funding.spending)


def weighted(delivery: Delivery, severity: float | None) -> Delivery:
    if severity is None or severity == 1:
        return delivery
    return delivery._replace(effect=PerEligiblePerson(*(severity * x for x in delivery.effect)))


def people_to_average_over(
    outcomes: Outcomes, fallback: Fallback, staircase: Staircase, *more: FloatArray
) -> float | None:
    """What to divide totals by; None if nothing differs by group, and one person stands for all.

    It is the mean number of eligible people. Each draw's own would give a mean of ratios, in which
    a draw with few people counts as much as one with many.
    """
    steps = *staircase.uptake, *staircase.adherence, *staircase.effect
    by_group = outcomes.effect, outcomes.cost, fallback.effect, fallback.cost, *steps, *more
    if not staircase.varies_within and not any(_differs_by_group(values) for values in by_group):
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
    cost = PerEligiblePerson(np.add(extra, share, order="F"), origin, mean)
    spending = Derived(
        extra.shape, lambda run, some: delivery.spending[run, some] + rows(programme, run)[:, some]
    )
    return delivery._replace(cost=cost, spending=spending.stored(delivery.recompute_on_read))


def programme_per_person(programme: FloatArray, staircase: Staircase) -> FloatArray:
    people = float(staircase.eligible.sum(axis=1).mean())
    if people == 0:
        raise InputError("programme_costs: nobody is eligible, so there is no cost per person.")
    return programme / people


class _Scaled(NamedTuple):
    """An outcome of the model, and the steps of the staircase that scale it for each strategy."""

    values: FloatArray
    fallback: FloatArray
    steps: Sequence[Sequence[FloatArray]]
    staircase: Staircase
    draws: int

    def _factor(self, strategy: int, run: slice) -> FloatArray:
        return reduce(np.multiply, (rows(step, run) for step in self.steps[strategy]))

    def by_group(self) -> Derived:
        """The outcome over the fallback's, for all the eligible in each group."""
        count, groups = len(self.steps), self.staircase.eligible.shape[1]

        def formula(run: slice, some: Strategies) -> FloatArray:
            model, base = rows(self.values, run), rows(self.fallback, run)
            heads, strategies = rows(self.staircase.eligible, run), np.arange(count)[some]
            parts = np.empty((len(range(self.draws)[run]), len(strategies), groups), order="F")
            for at, s in enumerate(strategies):
                np.multiply(model[:, s] - base, heads * self._factor(s, run), out=parts[:, at])
            return parts

        return Derived((self.draws, count, groups), formula)

    def per_person(self, by_group: Derived, people: float | None) -> PerEligiblePerson:
        count, eligible = len(self.steps), self.staircase.eligible
        extra = np.empty((self.draws, count), order="F")
        first = np.broadcast_to(self.fallback[:, 0], self.draws)
        origin = np.empty(self.draws) if people else first
        largest = np.zeros(count)
        for run in chunks(self.draws, eligible.shape[1]):
            model, base = rows(self.values, run), rows(self.fallback, run)
            if people:
                origin[run] = (base * rows(eligible, run)).sum(axis=1) / people
            for s in range(count):
                factor = self._factor(s, run)
                largest[s] = max(largest[s], factor.max()) if s != self.staircase.fallback else 0
                if people:
                    parts = by_group[run, s]
                    total = snap(parts.sum(axis=1), NOISE * np.abs(parts).sum(axis=1))
                    extra[run, s] = total / people
                else:
                    extra[run, s] = (model[:, s, 0] - base[:, 0]) * factor[:, 0]
        return _outcome(extra, origin, largest)


def _total(outcome: PerEligiblePerson, staircase: Staircase, people: float | None) -> Derived:
    heads = np.full((1, 1), people) if people else staircase.eligible.sum(axis=1, keepdims=True)
    return Derived(
        outcome.extra.shape, lambda run, some: outcome.extra[run, some] * rows(heads, run)
    )


def _outcome(extra: FloatArray, origin: FloatArray, reach: float | FloatArray) -> PerEligiblePerson:
    """An outcome in which means that differ only by rounding are made equal.

    `reach` is the factor by which each strategy's model values were scaled, and so their rounding.
    """
    size = np.array([np.abs(column).mean() for column in extra.T])
    floor = NOISE * (size + reach * np.abs(origin).mean())
    return PerEligiblePerson(extra, origin, merge_equal(extra.mean(axis=0), floor))
