"""Where the verdict changes: across aversion to inequality, and across the threshold."""

import math
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.distribution import Flows, HealthImpact
from bdcea.analysis.blocks.welfare import Gains, Welfare, ede_gains
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import TOLERANCE, FloatArray, chunks, rows, snap
from bdcea.cea.choice import wins
from bdcea.equity.welfare import FAMILIES
from bdcea.roots import root, root_near

_SEARCH_FACTOR = 1_000.0
"""The equity-weighted ICER is sought within this factor of the ICER."""


class Profile(NamedTuple):
    """Each strategy's expected `ede_gain`, and its probability of being best, [η, strategy]."""

    gain: FloatArray
    p_best: FloatArray


def profile(flows: Flows, family: str, etas: FloatArray) -> Profile:
    draws, count, groups = flows.change.shape
    gain, won = np.zeros((count, len(etas))), np.zeros((count, len(etas)))
    if flows.health is None:
        return Profile(gain.T + np.nan, won.T + np.nan)
    slack, others = flows.slack, flows.others
    for part in chunks(len(etas), max(count, groups, 64), least=64):
        of_change = ede_gains(flows, family, etas[part])
        for run in chunks(draws, len(others) * max(len(etas[part]) // 3, groups), least=1):
            gains = of_change(flows.change[run, others], run)
            gain[others, part] += gains.sum(axis=0)
            won[:, part] += wins(gains, slack[run], zero_at=flows.reference)
    return Profile(gain.T / draws, won.T / (draws if draws > 1 else np.nan))


def pair_profile(flows: Flows, by_eta: Profile, pair: Comparison) -> FloatArray:
    """A comparison's expected `ede_gain` at each η."""
    return snap(by_eta.gain[:, pair.a] - by_eta.gain[:, pair.b], flows.mean_floor(pair))


def _signed_strategies(flows: Flows, pair: Comparison) -> list[tuple[int, int]]:
    """The comparison's strategies with their signs; the comparator's gain is 0 and is left out."""
    return [(s, sign) for s, sign in ((pair.a, 1), (pair.b, -1)) if s != flows.reference]


def _mean_gain(flows: Flows, change: Callable[[slice], FloatArray], of_change: Gains) -> float:
    """The mean `ede_gain` of a change per head [draw, group], asked for in runs of draws."""
    draws, _, groups = flows.change.shape
    total = sum(of_change(change(run)[:, None, :], run).sum() for run in chunks(draws, groups))
    return float(total / draws)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return root(function, low, high, xtol=1e-14 * max(low, high), rtol=1e-10)


class Turn(NamedTuple):
    favoured: str | None
    critical_eta: float
    profile: FloatArray


def turns(
    flows: Flows, family: str, etas: FloatArray, by_eta: Profile, pairs: tuple[Comparison, ...]
) -> list[Turn]:
    return [
        _sign_change(flows, family, etas, pair_profile(flows, by_eta, pair), pair) for pair in pairs
    ]


def _sign_change(
    flows: Flows, family: str, etas: FloatArray, gain: FloatArray, pair: Comparison
) -> Turn:
    if np.isnan(gain[0]):
        return Turn(None, np.nan, gain)
    better = gain > 0
    changes = np.flatnonzero(np.diff(better))
    if not len(changes):
        return Turn("always" if better[0] else "never", np.nan, gain)
    favoured = "mixed" if len(changes) > 1 else "below" if better[0] else "above"
    known = {float(etas[i]): float(gain[i]) for i in (changes[0], changes[0] + 1)}

    def change(strategy: int, run: slice) -> FloatArray:
        return flows.change[run, strategy]

    def expected(eta: float) -> float:
        if eta in known:
            return known[eta]
        of_change = ede_gains(flows, family, np.array([eta]))
        return sum(
            sign * _mean_gain(flows, partial(change, s), of_change)
            for s, sign in _signed_strategies(flows, pair)
        )

    low, high = known
    eta = root_near(expected, *_interpolated_root(etas, gain, int(changes[0])), low, high)
    return Turn(favoured, _root(expected, low, high) if eta is None else eta, gain)


def _interpolated_root(x: FloatArray, y: FloatArray, before: int) -> tuple[float, float]:
    """Where a polynomial through nearby points is 0, after the point `before`, and its slope."""
    near, width = slice(max(before - 3, 0), before + 5), x[before + 1] - x[before]
    scaled = (x[near] - x[before]) / width
    curve = np.linalg.lstsq(np.vander(scaled), y[near])[0].tolist()
    place, slope = float(y[before] / (y[before] - y[before + 1])), 0.0
    for _ in range(3):
        value, slope = 0.0, 0.0
        for coefficient in curve:
            value, slope = value * place + coefficient, slope * place + value
        place = min(max(place - value / slope, 0), 1) if slope else place
    return float(x[before] + place * width), float(slope / width)


class WeightedIcer(NamedTuple):
    equity_weighted_icer: float
    threshold_weight: float


class Terms(NamedTuple):
    """What a comparison's equity-weighted ICER needs that does not depend on η."""

    icer: float
    """Total cost over total benefit; NaN unless both are positive."""
    benefit: FloatArray
    """The mean benefit, by group."""
    low: float
    high: float
    """The threshold weights between which welfare is defined."""


def _per_head(
    flows: Flows, strategy: int, icer: float, run: slice
) -> tuple[FloatArray, FloatArray]:
    """The health gained per head, and that lost per head if the threshold were `icer`.

    At the threshold `icer` / weight, the change per head is gained − weight × lost.
    """
    size = flows.size
    total = flows.spending(strategy, flows.reference, run) / icer
    lost = np.multiply(total[:, None], rows(flows.cost_shares, run) / size, order="F")
    return flows.benefit(strategy, flows.reference, run) / size, lost


def icer_terms(
    flows: Flows, family: str, impacts: list[HealthImpact], pairs: tuple[Comparison, ...]
) -> list[Terms]:
    health, terms = flows.health, []
    for pair, impact in zip(pairs, impacts, strict=True):
        cost = impact.means["opportunity_cost"] * flows.threshold
        benefit = float(snap(impact.benefit.sum(), TOLERANCE * np.abs(impact.benefit).sum()))
        defined = health is not None and cost > 0 and benefit > cost / 1e200
        icer, low, high = cost / benefit if defined else np.nan, 1 / _SEARCH_FACTOR, _SEARCH_FACTOR
        for s, _ in _signed_strategies(flows, pair) if defined and family == "atkinson" else ():
            if flows.health_outlasts(1 + _SEARCH_FACTOR * flows.threshold / icer):
                continue
            for run in chunks(len(flows.nhb), len(impact.benefit)):
                gained, lost = _per_head(flows, s, icer, run)
                low, high = _weights_with_positive_health(
                    gained + rows(np.asarray(health), run), lost, low, high
                )
        terms.append(Terms(icer if low < high else np.nan, impact.benefit, low, high))
    return terms


def weighted_icers(
    flows: Flows,
    family: str,
    eta: float,
    gains: Welfare,
    terms: list[Terms],
    pairs: tuple[Comparison, ...],
) -> list[WeightedIcer]:
    if flows.health is None:
        return [WeightedIcer(np.nan, np.nan)] * len(pairs)
    of_change = None if eta == FAMILIES[family].least else ede_gains(flows, family, np.array([eta]))
    icers = []
    for pair, pair_terms in zip(pairs, terms, strict=True):
        weight = _threshold_weight(flows, of_change, gains.weight, pair, pair_terms)
        icers.append(WeightedIcer(pair_terms.icer / weight, weight))
    return icers


def _threshold_weight(
    flows: Flows, of_change: Gains | None, weights: FloatArray, pair: Comparison, terms: Terms
) -> float:
    """`of_change` is None when there is no aversion to inequality."""
    icer, benefit, low, high = terms
    if math.isnan(icer):
        return np.nan
    if of_change is None:
        return 1.0 if low < 1 < high else np.nan

    @lru_cache(maxsize=2)  # Enough for both sides, if the draws fit in one run.
    def per_head(strategy: int, start: int, stop: int) -> tuple[FloatArray, FloatArray]:
        return _per_head(flows, strategy, icer, slice(start, stop))

    def change(strategy: int, weight: float, run: slice) -> FloatArray:
        gained, lost = per_head(strategy, run.start, run.stop)
        return gained - weight * lost

    @cache
    def expected(weight: float) -> float:
        sides = _signed_strategies(flows, pair)
        return sum(
            sign * _mean_gain(flows, partial(change, s, weight), of_change) for s, sign in sides
        )

    # For small changes the gain is linear in the weight, which gives a start and a first step.
    slope = max(float(benefit.sum() * (weights @ flows.cost_shares.mean(axis=0))), 1e-300)
    near = min(max(float(weights @ benefit) / slope, low), high)
    if (weight := root_near(expected, near, -slope, low, high)) is not None:
        return weight
    step = math.copysign(min(max(2 * abs(expected(near)) / slope / near, 1e-11), 1), expected(near))
    while (far := min(max(near * math.exp(step), low), high)) != near:
        if (expected(far) > 0) != (expected(near) > 0):
            return _root(expected, near, far)
        near, step = far, math.copysign(min(4 * abs(step), 1), step)
    return np.nan


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _weights_with_positive_health(
    left: FloatArray, lost: FloatArray, low: float, high: float
) -> tuple[float, float]:
    """Narrow a range of weights to those at which `left` − weight × `lost` is positive."""
    use = lost / left
    if left.min() <= 0:
        low = max(low, float((1 + 1e-6) / use.min(initial=_SEARCH_FACTOR**2, where=left < 0)))
        use[left < 0] = 0
    return low, min(high, (1 - 1e-6) / float(np.fmax.reduce(use, None, initial=_SEARCH_FACTOR**-2)))
