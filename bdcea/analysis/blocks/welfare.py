"""Health weighted by aversion to inequality, at the result's own η."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.cost_effectiveness import Decision
from bdcea.analysis.blocks.distribution import Contrast, Flows
from bdcea.analysis.comparisons import Pair
from bdcea.arrays import FloatArray, chunks, group_sum, rows, snap
from bdcea.cea.choice import probability
from bdcea.equity import welfare
from bdcea.errors import InputError
from bdcea.inputs.outcomes import Outcomes

QUADRANTS = ("win-win", "win-lose", "lose-win", "lose-lose")


def no_health_left(flows: Flows) -> tuple[int, int, int] | None:
    """The first draw, strategy and group whose health would not be positive, if there is one."""
    health = flows.health
    if health is None or health.min() * (1 - 1e-12) + flows.change.min() > 0:
        return None
    for run in chunks(len(flows.change), flows.change[0].size):
        places = np.argwhere(flows.change[run] / rows(health, run)[:, None, :] <= -1)
        if len(places):
            draw, strategy, group = map(int, places[0])
            return run.start + draw, strategy, group
    return None


def check_defined(flows: Flows, family: str, outcomes: Outcomes) -> None:
    if family == "atkinson" and (place := no_health_left(flows)):
        draw, strategy, group = place
        raise InputError(
            f"Atkinson welfare is undefined: in draw {draw + 1}, {outcomes.strategies[strategy]!r} "
            f"leaves the group {flows.population.groups[group]!r} with no health, after a change "
            f"of {flows.change[place]:,.4g} per head. Check the units of costs, effects and "
            "recipients, or use welfare='kolm'."
        )


def ede_gains(
    flows: Flows, change: FloatArray, family: str, etas: FloatArray, run: slice
) -> FloatArray:
    """N × the rise in EDE, [draw, strategy, η], for the `change` of a run of draws."""
    health, size = flows.health, flows.size
    assert health is not None
    return welfare.ede_gain(rows(health, run), change, size, family, etas)


def strategy_gains(flows: Flows, family: str, eta: float) -> FloatArray:
    """Each strategy's `ede_gain` against the comparator, [draw, strategy]."""
    if flows.health is None:
        return flows.nhb + np.nan
    gain, others = np.zeros_like(flows.nhb), flows.others
    for run in chunks(len(gain), flows.change[0].size):
        gains = ede_gains(flows, flows.changes(others, run), family, np.array([eta]), run)
        gain[run, others] = gains[..., 0]
    return gain


class Welfare(NamedTuple):
    gain: FloatArray
    """`ede_gain` against the comparator, [draw, strategy]."""
    weighted: FloatArray
    """`weighted_nhb` against the comparator, [draw, strategy]."""
    weight: FloatArray
    """The weight of a gain to each group, averaged over draws."""


def at_eta(flows: Flows, family: str, eta: float) -> Welfare:
    health, size = flows.health, flows.size
    weight = np.full((1, len(size)), np.nan)
    if health is not None:
        weight = welfare.weights(health, size, family, eta)
    weighted = group_sum(flows.change, weight * size)
    return Welfare(strategy_gains(flows, family, eta), weighted, weight.mean(axis=0))


def welfare_draws(flows: Flows, gains: Welfare, contrast: Contrast) -> dict[str, FloatArray]:
    """A comparison's impacts that depend on η, by draw."""
    nhb, gain = contrast.of(flows.nhb), contrast.of(gains.gain)
    equity = snap(gain - nhb, contrast.floor)
    return {
        "ede_gain": np.where(equity == 0, nhb, gain),
        "equity_gain": equity,
        "weighted_nhb": contrast.of(gains.weighted),
    }


def quadrant_shares(up: FloatArray, across: FloatArray) -> list[float]:
    """The share of draws in each of `QUADRANTS`, and then on an axis."""
    if len(up) == 1 or np.isnan(across[0]):
        return [np.nan] * 5
    counts = [np.count_nonzero(y & x) for y in (up > 0, up < 0) for x in (across > 0, across < 0)]
    return [int(count) / len(up) for count in (*counts, len(up) - sum(counts))]


def quadrant(up: float, across: float) -> str | None:
    """
    >>> quadrant(-166.7, 174.0), quadrant(5.0, 0.0)
    ('lose-win', 'win-neutral')
    """
    words = {1: "win", 0: "neutral", -1: "lose"}
    return None if np.isnan(across) else f"{words[np.sign(up)]}-{words[np.sign(across)]}"


class WelfareImpact(NamedTuple):
    means: dict[str, float | str | None]
    """Columns of the `impact` table."""
    quadrants: list[float]


def welfare_impacts(flows: Flows, gains: Welfare, pairs: tuple[Pair, ...]) -> list[WelfareImpact]:
    def impact(pair: Pair) -> WelfareImpact:
        contrast = flows.contrast(pair)
        draws, nhb = welfare_draws(flows, gains, contrast), contrast.of(flows.nhb)
        across = draws.get(measure, contrast.of(flows.gap_reduction))
        means: dict[str, float | str | None] = {
            **{name: contrast.mean(values) for name, values in draws.items()},
            "p_equity": probability(draws["equity_gain"]),
            "p_welfare": probability(draws["ede_gain"]),
            "quadrant": quadrant(contrast.mean(nhb), contrast.mean(across)),
            "quadrant_by": None if np.isnan(across[0]) else measure,
        }
        return WelfareImpact(means, quadrant_shares(nhb, across))

    measure = "gap_reduction" if flows.health is None else "equity_gain"
    return [impact(pair) for pair in pairs]


def welfare_decisions(flows: Flows, gains: Welfare) -> tuple[Decision, Decision]:
    """The best strategy for equity, and the best for welfare."""
    return flows.decide(gains.gain - flows.nhb), flows.decide(gains.gain)
