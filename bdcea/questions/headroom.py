"""How much more a strategy could cost for each person treated, and still be worth choosing."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks import welfare
from bdcea.analysis.blocks.delivery import people_to_average_over, price_rise
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.cea import sampling
from bdcea.roots import root
from bdcea.tables import indexes
from bdcea.tables.cache import cached_table

OBJECTIVES = ("cost_effectiveness", "health", "welfare")
_MOST_STEPS = 100


class _Response:
    """How a comparison's objective answers a rise in the cost of each person treated with A."""

    def __init__(
        self, mean: float, draws: Callable[[float], FloatArray], fall: float, linear: bool
    ) -> None:
        """`fall` is how far the expected objective falls for a rise of 1: exactly, if linear."""
        self.mean, self.draws, self.fall, self.linear = mean, draws, fall, linear

    def headroom(self) -> float:
        if self.fall <= 0:
            return math.nan
        if self.linear or self.mean == 0:
            return self.mean / self.fall
        return _root(lambda rise: float(self.draws(rise).mean()), self.fall)

    def limit(self, quantile: float) -> float:
        """The rise at which the objective is below 0 in this share of the draws."""
        if self.fall <= 0 or len(self.draws(0)) == 1:
            return math.nan
        return _root(lambda rise: float(sampling.quantiles(self.draws(rise), quantile)), self.fall)


def _root(objective: Callable[[float], float], fall: float) -> float:
    """Where a falling function is 0. It is NaN past the point at which a group has no health."""
    objective = cache(objective)
    near, step = 0.0, 1.5 * objective(0.0) / fall
    for _ in range(_MOST_STEPS):
        if objective(near) == 0:
            return near
        far = near + step
        if math.isnan(objective(far)):
            step /= 4
        elif (objective(far) > 0) != (objective(near) > 0):
            return _between(objective, near, far)
        else:
            near, step = far, 1.5 * step
    return math.nan


def _between(objective: Callable[[float], float], near: float, far: float) -> float:
    """The root between two points. Both axes are scaled, as the solver's products can underflow."""
    height = abs(objective(near))

    def scaled(share: float) -> float:
        return objective(far if share == 1 else near + share * (far - near)) / height

    return near + root(scaled, 0, 1, xtol=1e-14, rtol=1e-12) * (far - near)


def _welfare_draws(
    state: State, pair: Comparison, displaced: FloatArray, rise: float
) -> FloatArray:
    """`displaced` is the health that a rise of 1 displaces under A and under B, [draw, 2]."""
    flows, health = state.flows, state.need_health("headroom")
    per_head = (flows.cost_shares / flows.size)[:, None, :]
    change = np.multiply(-rise * displaced[..., None], per_head, order="F")
    change += flows.change[:, [pair.a, pair.b]]
    if state.welfare == "atkinson" and (change.min(axis=1) <= -health).any():
        return np.full(state.n_draws, np.nan)
    gain = welfare.ede_gains(flows, state.welfare, np.array([state.aversion]))(change, slice(None))
    return np.subtract(gain[:, 0, 0], gain[:, 1, 0])


def _linear(mean: float, draws: FloatArray, fall: FloatArray) -> _Response:
    return _Response(mean, lambda rise: draws - rise * fall, float(fall.mean()), linear=True)


def _responses(state: State, at: int) -> dict[str, _Response]:
    """The response of each objective that the result has."""
    pair, eib = state.pairs[at], state.increments[at].eib
    benefit = ce.benefit_draws(state.delivery, pair, state.wtp)
    if state.population is None:
        return {"cost_effectiveness": _linear(eib, benefit, np.ones(1))}

    strategies = [pair.a, pair.b, state.reference]
    people = people_to_average_over(state.aligned, state.fallback, state.staircase)
    per_person, total = price_rise(state.staircase, people, pair.a, strategies, state.n_draws)
    displaced = (total[:, :2] - total[:, 2:]) / state.threshold
    nhb = state.flows.contrast(pair).of(state.flows.nhb)
    health = _linear(state.health_impacts[at].means["nhb"], nhb, displaced[:, 0] - displaced[:, 1])
    responses = {
        "cost_effectiveness": _linear(eib, benefit, per_person[:, 0] - per_person[:, 1]),
        "health": health,
    }
    if state.health is not None:
        gain = float(state.welfare_impacts[at].means["ede_gain"] or 0)
        draws = partial(_welfare_draws, state, pair, displaced)
        responses["welfare"] = _Response(gain, draws, health.fall, linear=False)
    return responses


@cached_table
def headroom(state: State, level: float | None) -> pd.DataFrame:
    tails = {} if level is None else {"lower": (1 - level) / 2, "upper": (1 + level) / 2}
    rows = []
    for at in range(len(state.pairs)):
        row = {}
        for name, response in _responses(state, at).items():
            row[name] = response.headroom()
            row |= {f"{name}_{end}": response.limit(tail) for end, tail in tails.items()}
        rows.append(row)
    columns = [*OBJECTIVES, *(f"{name}_{end}" for name in OBJECTIVES for end in tails)]
    return pd.DataFrame(rows, indexes.comparisons(state), columns, dtype=float)
