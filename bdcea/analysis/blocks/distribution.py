"""Who gains and who loses health: everything distributional that needs no value judgement."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdcea.analysis.blocks.cost_effectiveness import Decision, decide
from bdcea.analysis.blocks.delivery import Delivery
from bdcea.analysis.blocks.derived import Derived, Strategies
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import NOISE, TOLERANCE, FloatArray, chunks, group_sum, rows, snap
from bdcea.cea.frontier import first_best
from bdcea.equity import slope
from bdcea.inputs.population import Population, health_by_draw


@dataclass(frozen=True, eq=False)
class Flows:
    """The health that each strategy moves, against the comparator."""

    delivery: Delivery
    population: Population
    size: FloatArray
    """People in each group."""
    health: FloatArray | None
    """Baseline health, [draw, group]."""
    reference: int
    threshold: float
    cost_shares: FloatArray
    change: Derived
    """Net benefit per head, [draw, strategy, group]."""
    # The rest are [draw, strategy].
    nhb: Derived
    gap_reduction: Derived
    moved: Derived
    """Σ (|benefit| + |opportunity cost|), against which an impact is judged to be 0."""

    @property
    def others(self) -> list[int]:
        """Every strategy but the comparator, whose own impacts are all 0."""
        return [s for s in range(self.nhb.shape[1]) if s != self.reference]

    def runs(self) -> Iterator[slice]:
        """Runs of draws for work on one comparison."""
        return chunks(len(self.nhb), len(self.size), least=1024)

    def benefit(self, a: int, b: int, run: slice = slice(None)) -> FloatArray:
        """The total benefit of strategy `a` less that of `b`, [draw, group]."""
        return np.subtract(self.delivery.benefit[run, a], self.delivery.benefit[run, b])

    def spending(self, a: int, b: int, run: slice = slice(None)) -> FloatArray:
        """The total cost of strategy `a` less that of `b`, by draw."""
        with_a, with_b = self.delivery.spending[run, a], self.delivery.spending[run, b]
        return snap(with_a - with_b, NOISE * np.abs(with_a))

    def displaced(self, a: int, b: int) -> FloatArray:
        """Opportunity cost, [draw, group]."""
        total = self.spending(a, b) / self.threshold
        return np.multiply(total[:, None], self.cost_shares, order="F")

    def contrast(self, pair: Comparison, run: slice = slice(None)) -> "Contrast":
        a, b, _ = pair
        if self.reference in (a, b):
            return Contrast(a, b, TOLERANCE * self.moved[run, a if b == self.reference else b], run)

        def between(run: slice, _: Strategies) -> FloatArray:
            lost = np.abs(self.spending(a, b, run)) / self.threshold
            return np.asarray(np.abs(self.benefit(a, b, run)).sum(axis=1) + lost)[:, None]

        floor = TOLERANCE * Derived((len(self.moved), 1), between, len(self.size))[run, 0]
        both = self.moved[run, a] + self.moved[run, b]
        return Contrast(a, b, np.maximum(floor, NOISE * both), run)

    def mean_floor(self, pair: Comparison) -> float:
        """The mean of a comparison's `floor` over the draws."""
        if self.reference in pair[:2]:
            return TOLERANCE * float(self._mean_moved[pair.a] + self._mean_moved[pair.b])
        return float(self.contrast(pair).floor.mean())

    @cached_property
    def _mean_moved(self) -> FloatArray:
        return self.moved.mean()

    @cached_property
    def slack(self) -> FloatArray:
        """How close two strategies' impacts must be, in each draw, to tie."""
        return np.concatenate([TOLERANCE * part.max(axis=1) for part in self.moved.parts()])

    def health_outlasts(self, times: float) -> bool:
        """Whether every group surely keeps some health, were so many times as much to move."""
        return self._least_health_over_most_moved > 2 * times

    @cached_property
    def _least_health_over_most_moved(self) -> float:
        """The least health that a group has in total, over the most that a strategy moves."""
        assert self.health is not None
        most = float(self.slack.max()) / TOLERANCE
        return float(self.health.min() * self.size.min()) / most if most else math.inf

    def decide(self, values: Derived) -> Decision:
        """The best strategy by an impact [draw, strategy]."""
        if np.isnan(means := values.mean())[0]:
            return Decision(None, np.nan, np.nan)
        best = first_best(means, self.slack.mean(), self.delivery.cost.mean)
        return decide(values, self.slack, int(best))


class Contrast(NamedTuple):
    """One comparison. In each draw, an impact no larger than `floor` is rounding, and is 0."""

    a: int
    b: int
    floor: FloatArray
    run: slice
    """The draws that are compared."""

    def of(self, values: Derived) -> FloatArray:
        return snap(values[self.run, self.a] - values[self.run, self.b], self.floor)

    def mean(self, draws: FloatArray) -> float:
        return _mean(float(draws.mean()), float(self.floor.mean()))


def _mean(mean: float, mean_floor: float) -> float:
    """A mean is 0 where the draws cancel to within their rounding."""
    return 0.0 if abs(mean) <= NOISE / TOLERANCE * mean_floor else mean


class Tally(NamedTuple):
    mean: dict[str, float]
    above_zero: dict[str, float]
    """The share of draws; NaN for one draw, or for a statistic that is not defined."""


def tally(
    flows: Flows, pair: Comparison, statistics: Callable[[Contrast], Mapping[str, NDArray[Any]]]
) -> Tally:
    """Sum up a comparison's statistics, a run of draws at a time."""
    draws, floor = len(flows.nhb), flows.mean_floor(pair)
    total: dict[str, float] = defaultdict(float)
    above: dict[str, int] = defaultdict(int)
    for run in flows.runs():
        for name, values in statistics(flows.contrast(pair, run)).items():
            total[name] += float(values.sum())
            above[name] += int(np.count_nonzero(values > 0))
    return Tally(
        {name: _mean(value / draws, floor) for name, value in total.items()},
        {
            name: np.nan if draws == 1 or np.isnan(total[name]) else count / draws
            for name, count in above.items()
        },
    )


def flows(
    delivery: Delivery,
    population: Population,
    reference: int,
    threshold: float,
    cost_shares: FloatArray,
) -> Flows:
    size, health = population.size, health_by_draw(population)
    shape, recompute_on_read, against = (
        delivery.benefit.shape,
        delivery.recompute_on_read,
        slice(reference, reference + 1),
    )
    gap_weights = -slope.gap_per_sii(size) * sii_weights(population)

    def gained(run: slice, some: Strategies) -> FloatArray:
        return np.subtract(delivery.benefit[run, some], delivery.benefit[run, against], order="F")

    def displacing(run: slice, some: Strategies) -> FloatArray:
        spending, usual = delivery.spending[run, some], delivery.spending[run, against]
        return snap(spending - usual, NOISE * np.abs(spending)) / threshold

    def per_head(run: slice, some: Strategies) -> FloatArray:
        net, shares = gained(run, some), rows(cost_shares, run)[:, None, :]
        net -= np.multiply(lost[run, some][:, :, None], shares, order="F")
        return np.divide(net, size, out=net)

    def in_total(run: slice, some: Strategies) -> FloatArray:
        return np.asarray(gained(run, some).sum(axis=2) - lost[run, some])

    def absolute_total(run: slice, some: Strategies) -> FloatArray:
        benefit = gained(run, some)
        return np.asarray(np.abs(benefit, out=benefit).sum(axis=2) + np.abs(lost[run, some]))

    def gap_reduction(run: slice, some: Strategies) -> FloatArray:
        return group_sum(change[run, some], gap_weights)

    lost = Derived(shape[:2], displacing).stored(recompute_on_read=True)
    change = Derived(shape, per_head).stored(recompute_on_read)
    nhb, gap, moved = (
        Derived(shape[:2], formula, len(size)).stored(recompute_on_read)
        for formula in (in_total, gap_reduction, absolute_total)
    )
    return Flows(
        delivery,
        population,
        size,
        health,
        reference,
        threshold,
        cost_shares,
        change,
        nhb,
        gap,
        moved,
    )


def sii_weights(population: Population) -> FloatArray:
    return slope.slope_weights(population.size) * (1 if population.ordered else np.nan)


def health_draws(flows: Flows, contrast: Contrast) -> dict[str, FloatArray]:
    """A comparison's impacts that do not depend on η, by draw."""
    (a, b, floor, run), size = contrast, flows.size
    gap = contrast.of(flows.gap_reduction)
    with_a, with_b = flows.change[run, a], flows.change[run, b]
    first, last = (with_a[:, end] - with_b[:, end] for end in (0, -1))
    simple = snap(-slope.simple_gap(first, last, size), floor)
    return {
        "nhb": contrast.of(flows.nhb),
        "gap_reduction": gap,
        "simple_gap_reduction": gap if np.isnan(gap[0]) else simple,
        "sii_reduction": gap / slope.gap_per_sii(size),
        "opportunity_cost": flows.spending(a, b, run) / flows.threshold,
    }


class HealthImpact(NamedTuple):
    means: dict[str, float]
    """Columns of the `impact` table."""
    benefit: FloatArray
    opportunity_cost: FloatArray
    net_benefit: FloatArray


def health_impacts(flows: Flows, pairs: tuple[Comparison, ...]) -> list[HealthImpact]:
    def impact(pair: Comparison) -> HealthImpact:
        means, above_zero = tally(flows, pair, partial(health_draws, flows))
        means["sii_reduction"] = means["gap_reduction"] / slope.gap_per_sii(flows.size)
        lost = means["opportunity_cost"]
        means["gap_per_opportunity_cost"] = means["gap_reduction"] / lost if lost > 0 else np.nan
        means["gap_per_million"] = means["gap_per_opportunity_cost"] / flows.threshold * 1e6
        means["p_health"], means["p_gap"] = above_zero["nhb"], above_zero["gap_reduction"]
        benefit = mean_benefit[pair.a] - mean_benefit[pair.b]
        shares = flows.cost_shares
        displaced = (
            lost * shares[0] if len(shares) == 1 else flows.displaced(*pair[:2]).mean(axis=0)
        )
        net = snap(benefit - displaced, NOISE * np.abs(benefit))
        return HealthImpact(means, benefit, displaced, net)

    mean_benefit = flows.delivery.benefit.mean()
    return [impact(pair) for pair in pairs]


def health_decision(flows: Flows) -> Decision:
    return flows.decide(flows.nhb)
