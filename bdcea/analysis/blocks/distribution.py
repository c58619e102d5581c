"""Who gains and who loses health: everything distributional that needs no value judgement."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.cost_effectiveness import Decision, decide
from bdcea.analysis.blocks.delivery import Delivery
from bdcea.analysis.comparisons import Pair
from bdcea.arrays import NOISE, TOLERANCE, FloatArray, chunks, group_sum, rows, snap
from bdcea.cea.choice import probability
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
    change: FloatArray
    """Net benefit per head, [draw, strategy, group]."""
    # The rest are [draw, strategy].
    nhb: FloatArray
    gap_reduction: FloatArray
    moved: FloatArray
    """Σ (|benefit| + |opportunity cost|), against which an impact is judged to be 0."""

    @property
    def others(self) -> list[int]:
        """Every strategy but the comparator, whose own impacts are all 0."""
        return [s for s in range(self.nhb.shape[1]) if s != self.reference]

    def changes(self, strategies: list[int], run: slice) -> FloatArray:
        """`change` for a run of draws and some strategies, with the draws adjacent in memory."""
        return np.asfortranarray(self.change[run, strategies])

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

    def contrast(self, pair: Pair) -> "Contrast":
        a, b, _ = pair
        moved_by_both = self.moved[:, a] + self.moved[:, b]
        if self.reference in (a, b):
            return Contrast(a, b, TOLERANCE * moved_by_both)
        between = (
            np.abs(self.benefit(a, b)).sum(axis=1) + np.abs(self.spending(a, b)) / self.threshold
        )
        return Contrast(a, b, np.maximum(TOLERANCE * between, NOISE * moved_by_both))

    def slack(self) -> FloatArray:
        """How close two strategies' impacts must be, in each draw, to tie."""
        return np.asarray(TOLERANCE * self.moved.max(axis=1))

    def decide(self, values: FloatArray) -> Decision:
        """The best strategy by an impact [draw, strategy]."""
        if np.isnan(values[0, 0]):
            return Decision(None, np.nan, np.nan)
        slack = self.slack()
        best = first_best(values.mean(axis=0), slack.mean(), self.delivery.cost.mean)
        return decide(values, slack, int(best))


class Contrast(NamedTuple):
    """One comparison. In each draw, an impact no larger than `floor` is rounding, and is 0."""

    a: int
    b: int
    floor: FloatArray

    def of(self, values: FloatArray) -> FloatArray:
        return snap(values[:, self.a] - values[:, self.b], self.floor)

    def mean(self, draws: FloatArray) -> float:
        """The mean, which is 0 where the draws cancel to within their rounding."""
        return float(snap(draws.mean(), NOISE / TOLERANCE * self.floor.mean()))


def flows(
    delivery: Delivery,
    population: Population,
    reference: int,
    threshold: float,
    cost_shares: FloatArray,
) -> Flows:
    size, health = population.size, health_by_draw(population)
    draws, count, groups = delivery.benefit.shape
    change = np.empty_like(delivery.benefit)
    nhb, gap, moved = (np.empty((draws, count), order="F") for _ in range(3))
    gap_weights = -slope.FIFTHS * size.sum() * sii_weights(population)
    for run in chunks(draws, count * groups):
        benefit = delivery.benefit[run] - delivery.benefit[run, reference, None]
        spending = delivery.spending[run]
        lost = snap(spending - spending[:, reference, None], NOISE * np.abs(spending)) / threshold
        moved[run] = np.abs(benefit).sum(axis=2) + np.abs(lost)
        nhb[run] = benefit.sum(axis=2) - lost
        benefit -= np.multiply(lost[:, :, None], rows(cost_shares, run)[:, None, :], order="F")
        gap[run] = group_sum(np.divide(benefit, size, out=change[run]), gap_weights)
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
    (a, b, floor), size = contrast, flows.size
    gap = contrast.of(flows.gap_reduction)
    first, last = (flows.change[:, a, g] - flows.change[:, b, g] for g in (0, -1))
    simple = snap(-slope.simple_gap(first, last, size), floor)
    return {
        "nhb": contrast.of(flows.nhb),
        "gap_reduction": gap,
        "simple_gap_reduction": gap if np.isnan(gap[0]) else simple,
        "sii_reduction": gap / (slope.FIFTHS * size.sum()),
        "opportunity_cost": flows.spending(a, b) / flows.threshold,
    }


class HealthImpact(NamedTuple):
    means: dict[str, float]
    """Columns of the `impact` table."""
    benefit: FloatArray
    opportunity_cost: FloatArray
    net_benefit: FloatArray


def health_impacts(flows: Flows, pairs: tuple[Pair, ...]) -> list[HealthImpact]:
    def impact(pair: Pair) -> HealthImpact:
        contrast = flows.contrast(pair)
        draws = health_draws(flows, contrast)
        means = {name: contrast.mean(values) for name, values in draws.items()}
        means["sii_reduction"] = means["gap_reduction"] / (slope.FIFTHS * people)
        lost = means["opportunity_cost"]
        means["gap_per_opportunity_cost"] = means["gap_reduction"] / lost if lost > 0 else np.nan
        means["gap_per_million"] = means["gap_per_opportunity_cost"] / flows.threshold * 1e6
        means["p_health"] = probability(draws["nhb"])
        means["p_gap"] = probability(draws["gap_reduction"])
        benefit = mean_benefit[pair.a] - mean_benefit[pair.b]
        shares = flows.cost_shares
        displaced = (
            lost * shares[0] if len(shares) == 1 else flows.displaced(*pair[:2]).mean(axis=0)
        )
        net = snap(benefit - displaced, NOISE * np.abs(benefit))
        return HealthImpact(means, benefit, displaced, net)

    people = float(flows.size.sum())
    mean_benefit = flows.delivery.benefit.mean(axis=0)
    return [impact(pair) for pair in pairs]


def health_decision(flows: Flows) -> Decision:
    return flows.decide(flows.nhb)
