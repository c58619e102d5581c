"""Health weighted by aversion to inequality, at the result's own η."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.cost_effectiveness import Decision
from bdcea.analysis.blocks.derived import Derived, Strategies
from bdcea.analysis.blocks.distribution import Contrast, Flows, tally
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import BoolArray, FloatArray, chunks, group_sum, rows, snap
from bdcea.equity import welfare
from bdcea.errors import InputError
from bdcea.inputs.outcomes import Outcomes

QUADRANTS = ("win-win", "win-lose", "lose-win", "lose-lose")


def no_health_left(flows: Flows) -> tuple[int, int, int] | None:
    """The first draw, strategy and group whose health would not be positive, if there is one."""
    health = flows.health
    if health is None or flows.health_outlasts(1):
        return None
    for run in chunks(len(flows.change), math.prod(flows.change.shape[1:])):
        places = np.argwhere(flows.change[run] / rows(health, run)[:, None, :] <= -1)
        if len(places):
            draw, strategy, group = map(int, places[0])
            return run.start + draw, strategy, group
    return None


def check_defined(flows: Flows, family: str, outcomes: Outcomes) -> None:
    if family == "atkinson" and (place := no_health_left(flows)):
        draw, strategy, group = place
        change = flows.change[draw : draw + 1, strategy][0, group]
        raise InputError(
            f"Atkinson welfare is undefined: in draw {draw + 1}, {outcomes.strategies[strategy]!r} "
            f"leaves the group {flows.population.groups[group]!r} with no health, after a change "
            f"of {change:,.4g} per head. Check the units of costs, effects and "
            "recipients, or use welfare='kolm'."
        )


Gains = Callable[[FloatArray, slice], FloatArray]
"""From the change per head in a run of draws to N × the rise in EDE, [draw, strategy, η]."""


def ede_gains(flows: Flows, family: str, etas: FloatArray) -> Gains:
    health = flows.health
    assert health is not None

    @lru_cache(maxsize=1)
    def from_baseline(start: int | None, stop: int | None) -> Callable[[FloatArray], FloatArray]:
        return welfare.ede_gain(health[start:stop], flows.size, family, etas)

    def gains(change: FloatArray, run: slice) -> FloatArray:
        return from_baseline(*(run.start, run.stop) if len(health) > 1 else (0, 1))(change)

    return gains


def strategy_gains(flows: Flows, family: str, eta: float) -> Derived:
    """Each strategy's `ede_gain` against the comparator, [draw, strategy]. It is not kept."""
    shape = flows.nhb.shape
    if flows.health is None:
        return Derived(shape, lambda run, some: flows.nhb[run, some] + np.nan)
    of_change = ede_gains(flows, family, np.array([eta]))

    def gains(run: slice, some: Strategies) -> FloatArray:
        strategies = np.arange(shape[1])[some]
        gain = np.zeros((len(range(shape[0])[run]), len(strategies)), order="F")
        if (others := strategies != flows.reference).any():
            change = flows.change[run, strategies[others].tolist()]
            gain[:, others] = of_change(change, run)[..., 0]
        return gain

    return Derived(shape, gains, len(flows.size))


class Welfare(NamedTuple):
    gain: Derived
    """`ede_gain` against the comparator, [draw, strategy]."""
    weighted: Derived
    """`weighted_nhb` against the comparator, [draw, strategy]."""
    weight: FloatArray
    """The weight of a gain to each group, averaged over draws."""


def at_eta(flows: Flows, family: str, eta: float) -> Welfare:
    health, size = flows.health, flows.size
    weight = np.full((1, len(size)), np.nan)
    if health is not None:
        weight = welfare.weights(health, size, family, eta)

    def weighed(run: slice, some: Strategies) -> FloatArray:
        return group_sum(flows.change[run, some], rows(weight, run) * size)

    weighted = Derived(flows.nhb.shape, weighed, len(size)).stored(flows.delivery.recompute_on_read)
    return Welfare(strategy_gains(flows, family, eta).stored(), weighted, weight.mean(axis=0))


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
    return [int(np.count_nonzero(there)) / len(up) for there in _in_quadrants(up, across).values()]


def _in_quadrants(up: FloatArray, across: FloatArray) -> dict[str, BoolArray]:
    """Whether each draw lies in each of `QUADRANTS`, and whether on an axis."""
    inside = (y & x for y in (up > 0, up < 0) for x in (across > 0, across < 0))
    return {**dict(zip(QUADRANTS, inside, strict=True)), "neutral": (up == 0) | (across == 0)}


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


def welfare_impacts(
    flows: Flows, gains: Welfare, pairs: tuple[Comparison, ...]
) -> list[WelfareImpact]:
    def statistics(contrast: Contrast) -> dict[str, FloatArray | BoolArray]:
        draws, nhb = welfare_draws(flows, gains, contrast), contrast.of(flows.nhb)
        across = draws[measure] if measure in draws else contrast.of(flows.gap_reduction)
        return {**draws, "nhb": nhb, "across": across, **_in_quadrants(nhb, across)}

    def impact(pair: Comparison) -> WelfareImpact:
        mean, above_zero = tally(flows, pair, statistics)
        defined = not np.isnan(mean["across"])
        means: dict[str, float | str | None] = {
            **{name: mean[name] for name in ("ede_gain", "equity_gain", "weighted_nhb")},
            "p_equity": above_zero["equity_gain"],
            "p_welfare": above_zero["ede_gain"],
            "quadrant": quadrant(mean["nhb"], mean["across"]),
            "quadrant_by": measure if defined else None,
        }
        shares = [above_zero[name] if defined else np.nan for name in (*QUADRANTS, "neutral")]
        return WelfareImpact(means, shares)

    measure = "gap_reduction" if flows.health is None else "equity_gain"
    return [impact(pair) for pair in pairs]


def welfare_decisions(flows: Flows, gains: Welfare) -> tuple[Decision, Decision]:
    """The best strategy for equity, and the best for welfare."""
    return flows.decide(gains.gain.less(flows.nhb)), flows.decide(gains.gain)
