"""The values of η, and of the threshold, at which the best strategy for welfare changes."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import welfare
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.cea import choice, sampling
from bdcea.cea.frontier import first_best
from bdcea.questions import objectives
from bdcea.roots import root
from bdcea.tables.cache import cached_table

_REACH = 1_000.0
"""Thresholds are sought within this factor of the result's own."""
_THRESHOLDS = 41
_COLUMNS = {"value": float, "from": object, "to": object}
_COLUMNS |= {"mc_error": float, "p_from": float, "p_to": float}


class _Gains(NamedTuple):
    """Each strategy's `ede_gain` at one value of a setting."""

    draws: FloatArray
    """[draw, strategy]"""
    slack: FloatArray


class _Switch(NamedTuple):
    value: float
    below: int
    above: int


class _Search:
    """Follows the best strategy as one setting rises."""

    def __init__(self, state: State, gains: Callable[[float], _Gains]) -> None:
        self._state, self._gains = state, lru_cache(maxsize=1)(gains)
        self._expected = cache(self._means)

    def _means(self, value: float) -> tuple[FloatArray, float]:
        draws, slack = self._gains(value)
        return draws.mean(axis=0), float(slack.mean())

    def best(self, value: float) -> int:
        return int(first_best(*self._expected(value), self._state.delivery.cost.mean))

    def _lead(self, value: float, first: int, second: int) -> float:
        means, _ = self._expected(value)
        return float(means[first] - means[second])

    def switches(self, points: Sequence[float], best: Sequence[int]) -> list[_Switch]:
        """`best` is the best strategy at each of the rising `points`."""
        switches: list[_Switch] = []
        for (low, below), (high, above) in pairwise(zip(points, best, strict=True)):
            for switch in self._between(low, high, below, above) if below != above else ():
                # A strategy that is best at one value alone, by a tie, is not a switch.
                if switches and switch.value <= switches[-1].value * (1 + 1e-9):
                    switch = switch._replace(below=switches.pop().below)
                if switch.below != switch.above:
                    switches.append(switch)
        return [switch for switch in switches if points[0] < switch.value < points[-1]]

    def _between(self, low: float, high: float, below: int, above: int) -> Iterator[_Switch]:
        """Where two strategies cross. If a third is better there, each side is searched again."""
        if self._lead(low, below, above) <= self._expected(low)[1]:
            value = self._end_of_tie(low, high, below)
        elif self._lead(high, above, below) <= self._expected(high)[1]:
            value = self._end_of_tie(high, low, above)
        else:
            lead = partial(self._lead, first=below, second=above)
            value = root(lead, low, high, xtol=1e-14 * high, rtol=1e-11)
        third, slack = self.best(value), self._expected(value)[1]
        if low < value < high and min(self._lead(value, third, s) for s in (below, above)) > slack:
            yield from self._between(low, value, below, third)
            yield from self._between(value, high, third, above)
        else:
            yield _Switch(float(value), below, above)

    def _end_of_tie(self, tied: float, other: float, winner: int) -> float:
        """Where the strategy that wins a tie at one end of a step stops being the best."""
        inside = tied + 1e-6 * (other - tied)
        if self.best(inside) != winner:
            return tied
        while abs(other - inside) > 1e-10 * inside:
            middle = (inside + other) / 2
            inside, other = (middle, other) if self.best(middle) == winner else (inside, middle)
        return inside

    def row(self, switch: _Switch, end: float) -> tuple[float, str, str, float, float, float]:
        """`end` is the highest value at which the gains are defined."""
        value, below, above = switch
        names, (draws, slack) = self._state.strategies, self._gains(value)
        if len(draws) == 1:
            return value, names[below], names[above], np.nan, np.nan, np.nan
        step = min(1e-4 * value, end - value)
        slope = (self._lead(value + step, above, below) - self._lead(value, above, below)) / step
        error = sampling.monte_carlo_error(draws[:, above] - draws[:, below])
        p_best = choice.wins(draws, slack) / len(draws)
        error = error / abs(slope) if slope else np.nan
        return value, names[below], names[above], error, p_best[below], p_best[above]


def _thresholds(state: State, health: FloatArray) -> list[float]:
    """Points at which to look, within the range in which every group has some health left."""
    flows = state.flows
    least, most = 1 / _REACH, _REACH  # As multiples of the health that is displaced now.
    for strategy in flows.others if state.welfare == "atkinson" else ():
        left = health + flows.benefit(strategy, flows.reference) / flows.size
        lost = flows.displaced(strategy, flows.reference) / flows.size
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            exhausting = left / lost
        most = min(most, (1 - 1e-6) * exhausting.min(where=lost > 0, initial=np.inf))
        least = max(least, (1 + 1e-6) * exhausting.max(where=lost < 0, initial=0))
    points = state.threshold / np.geomspace(max(most, 1), min(least, 1), _THRESHOLDS)
    return sorted({*points.tolist()})


def _along_eta(state: State) -> tuple[_Search, list[float], list[int]]:
    """The search, the points of the grid, and the best strategy at each."""
    flows, slack = state.flows, state.flows.slack

    def at_eta(eta: float) -> _Gains:
        return _Gains(welfare.strategy_gains(flows, state.welfare, eta)[:], slack)

    best = first_best(state.profile.gain, slack.mean(), flows.delivery.cost.mean)
    return _Search(state, at_eta), state.etas.tolist(), best.tolist()


def best_by_eta(result: ResultBase) -> tuple[list[str], list[float]]:
    """The best strategies for welfare as η rises through its grid, and the values between them."""
    state = state_of(result)
    state.need_health("switching_values")
    search, points, best = _along_eta(state)
    switches = search.switches(points, best)
    first = switches[0].below if switches else best[len(best) // 2]
    in_order = [first, *(switch.above for switch in switches)]
    return [state.strategies[s] for s in in_order], [switch.value for switch in switches]


@cached_table
def switching_values(state: State) -> pd.DataFrame:
    health = state.need_health("switching_values")

    def at_threshold(threshold: float) -> _Gains:
        flows = objectives.flows_at(state, threshold)
        return _Gains(welfare.strategy_gains(flows, state.welfare, state.aversion)[:], flows.slack)

    by_threshold, thresholds = _Search(state, at_threshold), _thresholds(state, health)
    searches = {
        "eta": _along_eta(state),
        "opportunity_cost_threshold": (
            by_threshold,
            thresholds,
            [*map(by_threshold.best, thresholds)],
        ),
    }
    rows, index = [], []
    for setting, (search, points, best) in searches.items():
        for switch in search.switches(points, best):
            rows.append(search.row(switch, points[-1]))
            index.append(setting)
    table = pd.DataFrame(rows, pd.Index(index, name="setting"), list(_COLUMNS)).astype(_COLUMNS)
    table.attrs["searched"] = {name: (at[0], at[-1]) for name, (_, at, _) in searches.items()}
    return table
