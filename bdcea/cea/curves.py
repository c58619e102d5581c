"""Curves across willingness to pay, without an array of draws × grid.

In one draw each strategy's net benefit is a line in the willingness to pay, so the strategy is
best on one interval. Counting the intervals that cover each grid point gives every curve.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdcea.arrays import KEPT_VALUES, NOISE, TOLERANCE, FloatArray, IntArray, chunks


class Grid:
    """Rising values of willingness to pay, with a fast count of how many lie below a value."""

    def __init__(self, points: FloatArray) -> None:
        self.points, self.size = points, len(points)
        step = float(points[-1]) / max(self.size - 1, 1)
        # On an even grid from 0, division is many times faster than a search.
        even = (np.abs(points - step * np.arange(self.size)) <= NOISE * points).all()
        self._step = step if even else 0.0

    def below(self, values: FloatArray) -> IntArray:
        """How many points lie below each value."""
        if not self._step:
            return np.searchsorted(self.points, values, side="left")
        steps = values / self._step
        return np.ceil(steps, out=steps).clip(0, self.size, out=steps).astype(np.intp)

    def up_to(self, values: FloatArray) -> IntArray:
        """How many points lie at or below each value."""
        if not self._step:
            return np.searchsorted(self.points, values, side="right")
        steps = values / self._step
        return np.floor(steps, out=steps).clip(-1, self.size - 1, out=steps).astype(np.intp) + 1


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def ceac(effect: FloatArray, cost: FloatArray, grid: Grid) -> FloatArray:
    """The share of draws of an increment whose net benefit is above 0, at each grid point.

    >>> ceac(np.array([1.0, 1.0]), np.array([0.0, 2.0]), Grid(np.arange(4.0)))
    array([0. , 0.5, 0.5, 1. ])
    """
    change = np.zeros(grid.size + 1, dtype=np.intp)
    for run in chunks(len(effect), 4):
        gain = effect[run] + 0.0  # A negative zero would flip the sign of an infinite ratio.
        ratio = np.fmin(cost[run] / gain, np.inf)  # No difference at all is never above 0.
        loses = gain < 0
        starts = grid.up_to(ratio.compress(~loses) * (1 + TOLERANCE))
        stops = grid.below(ratio.compress(loses) * (1 - TOLERANCE))
        change += np.bincount(starts, minlength=len(change))
        change -= np.bincount(stops, minlength=len(change))
        change[0] += len(stops)
    share: FloatArray = change.cumsum()[:-1] / len(effect)
    return share


class Spans(NamedTuple):
    """For some draws, every interval of willingness to pay on which a strategy is best."""

    draws: int
    draw: NDArray[np.int32]
    strategy: NDArray[np.int16]
    low: FloatArray
    high: FloatArray
    effect: FloatArray
    cost: FloatArray


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _spans(effect: FloatArray, cost: FloatArray) -> Spans:
    """The intervals on which each strategy is best, from effects and costs [strategy, draw]."""
    count, draws = effect.shape
    low, high = np.zeros((count, draws)), np.full((count, draws), np.inf)
    for one in range(count - 1):
        # Where two lines cross is a floor for the more effective and a ceiling for the other.
        # Identical lines give NaN, which fmin and fmax pass over.
        rest = slice(one + 1, None)
        gain = effect[one] - effect[rest]
        ratio, side = (cost[one] - cost[rest]) / gain, np.copysign(np.inf, gain)
        np.fmax(low[one], np.fmax.reduce(np.minimum(ratio, side)), out=low[one])
        np.fmin(high[one], np.fmin.reduce(np.maximum(ratio, side)), out=high[one])
        np.fmax(low[rest], np.minimum(ratio, -side), out=low[rest])
        np.fmin(high[rest], np.maximum(ratio, -side), out=high[rest])
    low *= 1 - TOLERANCE
    high *= 1 + TOLERANCE
    cell = np.flatnonzero(low <= high)
    strategy = cell // draws
    place = (cell - strategy * draws).astype(np.int32), strategy.astype(np.int16)
    return Spans(draws, *place, low.take(cell), high.take(cell), effect.take(cell), cost.take(cell))


class Lines(NamedTuple):
    """The draws' net benefit lines, reduced to what the curves need on any grid."""

    effect: FloatArray
    cost: FloatArray
    """Both are [draw, strategy]."""
    kept: list[Spans] | None
    """The spans, unless they would take much memory."""

    def spans(self) -> Iterable[Spans]:
        runs = chunks(len(self.effect), self.effect.shape[1], least=256)
        return self.kept or (_spans(self.effect[r].T + 0.0, self.cost[r].T + 0.0) for r in runs)


def lines(effect: FloatArray, cost: FloatArray) -> Lines:
    unkept = Lines(effect, cost, None)
    return unkept._replace(kept=list(unkept.spans())) if effect.size <= KEPT_VALUES else unkept


class Envelope(NamedTuple):
    """The probability of being best and the expected loss, each as [grid point, strategy]."""

    p_best: FloatArray
    expected_loss: FloatArray


@np.errstate(over="ignore")
def envelope(benefit_lines: Lines, grid: Grid) -> Envelope:
    """Each strategy's probability of being best, and its expected loss, at each grid point.

    >>> one_draw = lines(np.array([[0.0, 1.0]]), np.array([[0.0, 1.0]]))
    >>> [each[:, 1] for each in envelope(one_draw, Grid(np.arange(3.0)))]
    [array([0. , 0.5, 1. ]), array([1., 0., 0.])]
    """
    (draws, count), width = benefit_lines.effect.shape, grid.size + 1
    change: dict[int, IntArray] = {}  # By the number of strategies that share the win.
    top_effect, top_cost = np.zeros(width), np.zeros(width)
    for spans in benefit_lines.spans():
        for sharing, (some, start, stop) in _runs(spans, grid).items():
            offset = spans.strategy[some] * np.intp(width)
            tally = change.setdefault(sharing, np.zeros(count * width, dtype=np.intp))
            np.add.at(tally, offset + start, 1)
            np.add.at(tally, offset + stop, -1)
            top_effect += _steps(start, stop, spans.effect[some], width) / sharing
            top_cost += _steps(start, stop, spans.cost[some], width) / sharing
    won = {n: tally.reshape(count, width).cumsum(axis=1)[:, :-1].T for n, tally in change.items()}
    p_best = np.sum([counts / sharing for sharing, counts in won.items()], axis=0) / draws
    lost_effect = top_effect.cumsum()[:-1, None] / draws - benefit_lines.effect.mean(axis=0)
    lost_cost = top_cost.cumsum()[:-1, None] / draws - benefit_lines.cost.mean(axis=0)
    loss = np.maximum(grid.points[:, None] * lost_effect - lost_cost, 0)
    loss[sum(won.values()) == draws] = 0
    return Envelope(p_best, loss)


def _steps(start: IntArray, stop: IntArray, weights: FloatArray, size: int) -> FloatArray:
    """Steps whose running sum is the weight of the runs that cover each point."""
    return np.subtract(np.bincount(start, weights, size), np.bincount(stop, weights, size))


def _runs(spans: Spans, grid: Grid) -> dict[int, tuple[IntArray | slice, IntArray, IntArray]]:
    """Spans and their runs of grid points, by how many strategies share the win there."""
    start, stop = grid.below(spans.low), grid.up_to(spans.high)
    if stop.sum() - start.sum() == spans.draws * grid.size:
        return {1: (slice(None), start, stop)}

    # Some draws have ties. Lines that cross can tie only at a run's first or last point, so cut
    # those off, and count the runs that cover the start of each piece.
    some = np.flatnonzero(stop > start)
    start, stop, line = start[some], stop[some], spans.draw[some] * np.intp(grid.size + 1)
    opened, closed = np.sort(line + start), np.sort(line + stop)
    second, last = start + 1, np.maximum(stop - 1, start + 1)
    start, stop = np.concatenate([start, second, last]), np.concatenate([second, last, stop])
    keep = np.flatnonzero(stop > start)
    some, start, stop = np.tile(some, 3)[keep], start[keep], stop[keep]
    at = np.tile(line, 3)[keep] + start
    sharing = np.searchsorted(opened, at, "right") - np.searchsorted(closed, at, "right")
    pieces = {int(n): sharing == n for n in np.flatnonzero(np.bincount(sharing))}
    return {n: (some[these], start[these], stop[these]) for n, these in pieces.items()}
