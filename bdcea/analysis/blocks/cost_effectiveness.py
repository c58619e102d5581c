"""The blocks of an ordinary cost-effectiveness analysis."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.delivery import Delivery
from bdcea.analysis.blocks.derived import Derived
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import FloatArray, IntArray, chunks
from bdcea.cea import choice, curves, frontier


class Decision(NamedTuple):
    best: int | None
    p_best: float
    evpi: float


def decide(values: FloatArray | Derived, slack: FloatArray, best: int) -> Decision:
    """The probability that `best` is best, and the EVPI, from an objective [draw, strategy].

    Values within a draw's `slack` of each other are tied.
    """
    draws, count = values.shape
    if draws == 1:
        return Decision(best, np.nan, np.nan)
    won = lost = 0.0
    for run in chunks(draws, count):
        part = values[run]
        won += choice.wins(part, slack[run])[best]
        lost += choice.opportunity_loss(part, slack[run], best).sum()
    return Decision(best, float(won / draws), float(lost / draws))


def efficiency_frontier(delivery: Delivery) -> frontier.Frontier:
    return frontier.frontier(delivery.effect.mean, delivery.cost.mean)


class Joint(NamedTuple):
    """The curves that compare all strategies at once, with a row for each point of the grid."""

    best: IntArray
    p_best: FloatArray
    expected_loss: FloatArray
    evpi: FloatArray


def lines(delivery: Delivery) -> curves.Lines:
    return curves.lines(delivery.effect.extra, delivery.cost.extra)


def joint_curves(delivery: Delivery, benefit_lines: curves.Lines, grid: FloatArray) -> Joint:
    effect, cost = delivery.effect, delivery.cost
    p_best, loss = curves.envelope(benefit_lines, curves.Grid(grid))
    evpi = loss.min(axis=1)
    if len(effect.extra) == 1:
        p_best[:], evpi[:] = np.nan, np.nan
    return Joint(frontier.best_on_average(effect.mean, cost.mean, grid), p_best, loss, evpi)


def pairwise_curves(
    delivery: Delivery, pairs: tuple[Comparison, ...], grid: FloatArray
) -> FloatArray:
    """The acceptability curves, [grid point, comparison]."""
    effect, cost, points = delivery.effect, delivery.cost, curves.Grid(grid)
    if len(effect.extra) == 1:
        return np.full((len(grid), len(pairs)), np.nan)
    return np.column_stack(
        [curves.ceac(effect.between(a, b), cost.between(a, b), points) for a, b, _ in pairs]
    )


def benefit_draws(delivery: Delivery, pair: Comparison, wtp: float) -> FloatArray:
    """A comparison's difference in net benefit, by draw."""
    a, b, _ = pair
    return frontier.net_benefit(delivery.effect.between(a, b), delivery.cost.between(a, b), wtp)


def mean_benefit(delivery: Delivery, pair: Comparison, wtp: float | FloatArray) -> FloatArray:
    a, b, _ = pair
    effect, cost = delivery.effect.mean_between(a, b), delivery.cost.mean_between(a, b)
    return frontier.net_benefit(np.array(effect), np.array(cost), wtp)


class Increment(NamedTuple):
    effect: float
    cost: float
    icer: float
    eib: float
    p_cost_effective: float
    verdict: str


def increments(delivery: Delivery, pairs: tuple[Comparison, ...], wtp: float) -> list[Increment]:
    def increment(pair: Comparison) -> Increment:
        effect = delivery.effect.mean_between(pair.a, pair.b)
        cost = delivery.cost.mean_between(pair.a, pair.b)
        return Increment(
            delivery.unweighted_effect.mean_between(pair.a, pair.b),
            cost,
            frontier.icer(effect, cost),
            float(mean_benefit(delivery, pair, wtp)),
            choice.probability(benefit_draws(delivery, pair, wtp)),
            frontier.verdict(effect, cost),
        )

    return [increment(pair) for pair in pairs]


def best_at(delivery: Delivery, wtp: float) -> int:
    means = delivery.effect.mean, delivery.cost.mean
    return int(frontier.best_on_average(*means, np.array([wtp]))[0])


def money_decision(delivery: Delivery, wtp: float) -> Decision:
    return decide(*delivery.net_benefit(wtp), best_at(delivery, wtp))
