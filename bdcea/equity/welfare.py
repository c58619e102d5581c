"""Social welfare functions: equally distributed equivalent (EDE) health, and changes in it.

One QALY spread over a country moves a group's health in the ninth digit, so a change in EDE is
computed as a change and never as the difference of two EDEs.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bdcea import checks, limits
from bdcea.arrays import FloatArray, IntArray, group_sum
from bdcea.equity import slope


class Family(NamedTuple):
    usual: float
    least: float
    grid: tuple[float, ...]


FAMILIES = {
    # 10.95 and 0.15 are the medians that Robson et al. (2017) elicited in England.
    "atkinson": Family(10.95, 0.0, tuple(i / 2 for i in range(41))),
    "kolm": Family(0.15, 0.0, tuple(i / 100 for i in range(41))),
    "gini": Family(2.0, 1.0, tuple(i / 10 for i in range(10, 51))),
}


def aversion(family: str, eta: object, name: str = "eta") -> float:
    """A checked η: the family's usual value if none is given."""
    usual, least, _ = FAMILIES[family]
    if eta is None:
        return usual
    rule = f"from {least:g} to {limits.ETA:,.0f} for {family} welfare"
    return checks.number(eta, name, rule, lambda x: least <= x <= limits.ETA)


def ede(health: FloatArray, size: FloatArray, family: str, eta: float) -> FloatArray:
    """The equal health that is as good as this distribution. Groups are on the last axis.

    >>> float(ede(np.array([1.0, 4.0]), np.ones(2), "atkinson", 1.0))
    2.0
    """
    if eta == FAMILIES[family].least:
        return slope.mean(health, size)
    draws, share = health.reshape(-1, len(size)), size / size.sum()
    worst = draws.min(axis=1, keepdims=True)
    if family == "gini":
        above = _above(draws, share)
        value = worst[:, 0] + ((draws - worst) * ((above + share) ** eta - above**eta)).sum(axis=1)
    elif family == "kolm":
        value = worst[:, 0] + _exponential_mean(draws - worst, share, _power(family, np.array(eta)))
    else:
        # Below an η of 1 health may be 0, so it is then measured against the highest.
        unit = draws.max(axis=1, keepdims=True) if eta < 1 else worst
        with np.errstate(divide="ignore"):
            level = np.log(np.divide(draws, unit, out=np.ones_like(draws), where=unit > 0))
        value = unit[:, 0] * np.exp(_exponential_mean(level, share, _power(family, np.array(eta))))
    return np.asarray(value).reshape(health.shape[:-1])


def weights(health: FloatArray, size: FloatArray, family: str, eta: float) -> FloatArray:
    """The worth of a small gain to each group, scaled to a population mean of 1.

    >>> weights(np.array([1.0, 3.0]), np.ones(2), "atkinson", 1.0)
    array([1.5, 0.5])
    """
    share = size / size.sum()
    if family == "gini":
        return _rank_weights(health, share, eta)
    level = np.log(health) if family == "atkinson" else health
    raw = np.exp(-eta * (level - level.min(axis=-1, keepdims=True)))
    return np.asarray(raw / (raw @ share)[..., None])


def ede_gain(
    health: FloatArray, size: FloatArray, family: str, etas: FloatArray
) -> Callable[[FloatArray], FloatArray]:
    """A function from a change [draw, strategy, group] to people × EDE's rise [draw, strategy, η].

    `health` is [draw, group], with one row if it is the same in every draw. What depends on it
    alone is worked out once.

    >>> gain = ede_gain(np.array([[1.0, 4.0]]), np.ones(2), "atkinson", np.array([0.0, 1.0]))
    >>> gain(np.array([[[3.0, 0.0]]]))
    array([[[3., 4.]]])
    """
    people = float(size.sum())
    share = size / people
    if family == "gini":
        return lambda change: _rank_change(health, change, share, etas) * people
    powers, relative = _power(family, etas), family == "atkinson"
    level = np.log(health) if relative else health
    weighted_share, before = _weighted_shares(level, share, powers)
    scale = people * np.exp(before)[:, None, :] if relative else people

    def gain(change: FloatArray) -> FloatArray:
        step = np.divide(change, health[:, None, :], order="F") if relative else change
        step = np.log1p(step, out=step) if relative else step
        rise = _exponential_change(level, step, share, powers, weighted_share, before)
        rise = np.expm1(rise, out=rise) if relative else rise
        rise *= scale
        return rise

    return gain


# Kolm's EDE is an exponential mean of health, ln(Σ w e^(ρx)) / ρ with ρ = −η, and the logarithm
# of Atkinson's is that of log health with ρ = 1 − η.


def _power(family: str, etas: FloatArray) -> FloatArray:
    """ρ. In place of 0 stands a tiny power of two, with which every formula gives its limit."""
    power = 1 - etas if family == "atkinson" else -etas
    return np.where(np.abs(power) < 2.0**-100, 2.0**-100, power)


def _exponential_mean(level: FloatArray, share: FloatArray, power: FloatArray) -> FloatArray:
    """`power` broadcasts against the axes of `level` before the last."""
    exponent = power[..., None] * level
    top = exponent.max(axis=-1)
    exponent -= top[..., None]
    below_one = (share * np.expm1(exponent)).sum(axis=-1)
    log_total = np.log1p(np.maximum(below_one, -0.9))
    if (below_one < -0.9).any():  # Then 1 + `below_one` has lost digits.
        total = (share * np.exp(exponent)).sum(axis=-1)
        log_total = np.where(total > 0.1, log_total, np.log(total))
    return np.asarray((top + log_total) / power)


def _weighted_shares(
    level: FloatArray, share: FloatArray, powers: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each group's share of Σ w e^(ρx) [draw, group, ρ], and the exponential mean [draw, ρ]."""
    lowest = level.min(axis=1, keepdims=True)
    excess = np.subtract(level, lowest, order="F")  # ρ is at most 1, so nothing overflows.
    weighted_share = np.multiply(excess[..., None], powers, order="F")
    np.exp(weighted_share, out=weighted_share)
    weighted_share *= share[:, None]
    total = weighted_share.sum(axis=1)
    weighted_share *= (1 / total)[:, None]
    mean = np.log(total, out=total) / powers + lowest
    # Dividing by a small ρ would magnify the logarithm's rounding.
    if (small := np.abs(powers) < 0.1).any():
        mean[:, small] = _exponential_mean(level[:, None, :], share, powers[small])
    return weighted_share, mean


def _growths(step: FloatArray, powers: FloatArray) -> Iterator[tuple[int, FloatArray]]:
    """The position of each ρ, and e^(ρ × step) − 1, which the next one overwrites.

    Each comes from its neighbour nearer to 0, by e^(a + b) − 1 = (e^a − 1) e^b + (e^b − 1). The
    two terms have one sign, so no digits cancel, and an even grid needs e^b − 1 only once.

    >>> [(at, g.round(9).item()) for at, g in _growths(np.log([2.0]), np.array([-1.0, 2, 1]))]
    [(2, 1.0), (1, 3.0), (0, -0.5)]
    """
    outwards = sorted(enumerate(powers.tolist()), key=lambda each: abs(each[1]))
    for positive in (True, False):
        side = [(at, power) for at, power in outwards if (power > 0) == positive]
        if not side:
            continue
        first, reached = side[0]
        growth = np.multiply(reached, step)
        yield first, np.expm1(growth, out=growth)
        if len(side) > 1:
            stride, increase, factor = reached, growth.copy(order="K"), growth + 1
        for at, power in side[1:]:
            if not math.isclose(reached + stride, power, rel_tol=1e-14):
                stride = power - reached
                np.expm1(np.multiply(stride, step, out=increase), out=increase)
                np.add(increase, 1, out=factor)
            growth *= factor
            growth += increase
            reached += stride
            yield at, growth


@np.errstate(over="ignore", invalid="ignore", divide="ignore")
def _exponential_change(
    level: FloatArray,
    step: FloatArray,
    share: FloatArray,
    powers: FloatArray,
    weighted_share: FloatArray,
    before: FloatArray,
) -> FloatArray:
    """The rise [draw, strategy, ρ] in the exponential mean of `level`, for a step of any size."""
    largest = max(step.max(), -step.min())
    rise = np.empty((*step.shape[:2], len(powers)), order="F")
    for at, growth in _growths(step, powers):
        power, total = powers[at], group_sum(growth, weighted_share[..., at], out=rise[..., at])
        # Where the change overflows or cancels it is large enough to survive a subtraction.
        large = None
        if abs(power) * largest > 0.5:
            large = (total < -0.5) | ((power * step).max(axis=-1) > 100)
        np.divide(np.log1p(total, out=total), power, out=total)
        if large is not None and large.any():
            after = _exponential_mean(level[:, None, :] + step, share, np.array(power))
            np.copyto(total, after - before[:, at, None], where=large)
    return rise


# The extended Gini EDE weights each group by its rank in health.


def _at_or_above(share: FloatArray) -> FloatArray:
    """1 − F at the edges of groups in rising order: G + 1 values from 1 down to 0."""
    tail = np.cumsum(share[..., ::-1], axis=-1)[..., ::-1]
    return np.concatenate([tail / tail[..., :1], np.zeros_like(tail[..., :1])], axis=-1)


def _take(values: FloatArray, order: IntArray) -> FloatArray:
    return np.take_along_axis(values, order, axis=-1)


def _above(health: FloatArray, share: FloatArray) -> FloatArray:
    """The share of people who rank above each group, [draw, group]. A tie goes to the later."""
    order = np.argsort(health, axis=1, kind="stable")
    return _take(_at_or_above(share[order])[:, 1:], np.argsort(order, axis=1))


def _rank_weights(health: FloatArray, share: FloatArray, eta: float) -> FloatArray:
    """Groups with equal health are pooled, so that their order does not matter."""
    order = np.argsort(health, axis=-1)
    edges = _at_or_above(share[order])
    tied = np.diff(_take(health, order), axis=-1) == 0
    upper, lower = edges[..., :-1].copy(), edges[..., 1:].copy()
    upper[..., 1:][tied], lower[..., :-1][tied] = 1, 0
    upper = np.minimum.accumulate(upper, axis=-1)
    lower = np.maximum.accumulate(lower[..., ::-1], axis=-1)[..., ::-1]
    span = upper - lower
    slope_at_edge = eta * upper ** (eta - 1)  # The limit, for a group too small to have a span.
    pooled = np.divide(upper**eta - lower**eta, span, out=slope_at_edge, where=span > 0)
    return _take(pooled, np.argsort(order, axis=-1))


def _rank_change(
    health: FloatArray, change: FloatArray, share: FloatArray, etas: FloatArray
) -> FloatArray:
    close = np.diff(np.sort(health)).min(axis=1, initial=np.inf) <= np.ptp(change)
    if close.all():
        return _change_with_swaps(health, change, share, etas)
    rise = np.empty((*change.shape[:2], len(etas)), order="F")
    above = _above(health, share)
    for i, eta in enumerate(etas):
        group_sum(change, (above + share) ** eta - above**eta, out=rise[..., i])
    if close.any():
        rise[close] = _change_with_swaps(health[close], change[close], share, etas)
    return rise


def _change_with_swaps(
    health: FloatArray, change: FloatArray, share: FloatArray, etas: FloatArray
) -> FloatArray:
    """For groups that may swap ranks.

    Each swap moves weight across the gaps in baseline health between the two, and across no other
    gap, which is kept at exactly 0.
    """
    rise = np.empty((*change.shape[:2], len(etas)), order="F")
    level = np.broadcast_to(health[:, None, :], change.shape)
    old = np.lexsort((change, level), axis=-1)
    level, change, share = _take(level, old), _take(change, old), share[old]
    new = np.argsort(level + change, axis=-1, kind="stable")
    rank = np.argsort(new, axis=-1)
    crossed = np.maximum.accumulate(rank, axis=-1) != np.arange(rank.shape[-1])
    gaps = np.diff(level, axis=-1) * crossed[..., :-1]
    edges_before, edges_after = _at_or_above(share), _at_or_above(_take(share, new))
    for i, eta in enumerate(etas):
        after = _take(-np.diff(edges_after**eta), rank)
        moved = np.cumsum(after + np.diff(edges_before**eta), axis=-1)[..., :-1]
        rise[..., i] = (after * change).sum(axis=-1) - (moved * gaps).sum(axis=-1)
    return rise
