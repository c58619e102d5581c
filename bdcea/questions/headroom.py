"""How much more a strategy could cost, or how much less it must, to be worth choosing."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from bdcea.analysis import plausibility
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks import welfare
from bdcea.analysis.blocks.delivery import people_to_average_over
from bdcea.analysis.blocks.pooling import pooled
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.cea import sampling
from bdcea.inputs import parts, prices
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


def _responses(
    state: State, at: int, amount: FloatArray, payer: str = "health"
) -> dict[str, _Response]:
    """The response of each objective that the result has.

    A rise of 1 adds `amount` to what `payer` pays for each person treated. It is
    [draw, strategy, group], with any dropped fallback last.
    """
    pair, eib = state.pairs[at], state.increments[at].eib
    is_counted = payer == "health" or state.perspective == "societal"
    benefit = ce.benefit_draws(state.delivery, pair, state.wtp)
    if state.population is None:
        return {
            "cost_effectiveness": _linear(
                eib, benefit, is_counted * (amount[:, pair.a, 0] - amount[:, pair.b, 0])
            )
        }

    stairs = state.staircase
    people = people_to_average_over(state.aligned, state.fallback, stairs)
    # If A is the fallback, those who do not take up another strategy are treated with it too.
    base = amount[:, -1 if stairs.fallback is None else stairs.fallback]
    rises = [
        pooled(amount[:, s] - base, s, stairs, people, True)
        for s in (pair.a, pair.b, state.reference)
    ]
    per_person, total = (
        np.column_stack([np.broadcast_to(x, state.n_draws) for x in each])
        for each in zip(*rises, strict=True)
    )
    per_person *= is_counted
    displaced = (payer == "health") * (total[:, :2] - total[:, 2:]) / state.threshold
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


def _table(
    state: State, level: float | None, responses: Callable[[int], dict[str, _Response]]
) -> pd.DataFrame:
    tails = {} if level is None else {"lower": (1 - level) / 2, "upper": (1 + level) / 2}
    rows = []
    for at in range(len(state.pairs)):
        row = {}
        for name, response in responses(at).items():
            row[name] = response.headroom()
            row |= {f"{name}_{end}": response.limit(tail) for end, tail in tails.items()}
        rows.append(row)
    columns = [*OBJECTIVES, *(f"{name}_{end}" for name in OBJECTIVES for end in tails)]
    return pd.DataFrame(rows, indexes.comparisons(state), columns, dtype=float)


@cached_table
def headroom(state: State, level: float | None) -> pd.DataFrame:
    each = np.arange(len(state.listed.strategies))[None, :, None]
    return _table(state, level, lambda at: _responses(state, at, 1.0 * (each == state.pairs[at].a)))


def _to_a_cut(state: State, at: int, part: str) -> tuple[dict[str, _Response], float, float]:
    """The responses to a change in A's part, and two numbers: a rise r is the cut `now` − `sign` r.

    A part that is a saving has the sign −1, so that a rise is always for the worse.
    """
    a, costs = state.pairs[at].a, state.costing
    unpaid = costs._replace(cuts={state.strategies[a]: {part: 1.0}}).net(part)
    listed = costs._replace(cuts={}).net(part) - unpaid
    sign = -1.0 if listed[:, a].mean() < 0 else 1.0
    now = costs.cuts.get(state.strategies[a], {}).get(part, 0.0)
    return _responses(state, at, sign * listed, costs.payers[part]), now, sign


def break_even_cut(state: State, part: object, level: float | None) -> pd.DataFrame:
    name = prices.part_named(part, state.every_part, "part")
    each = [_to_a_cut(state, at, name) for at in range(len(state.pairs))]
    if base := parts.increments_over(state.listed):
        plausibility.warn_of_increments(base, name, "break_even_cut")
    now, sign = np.array([one[1:] for one in each]).T
    table = _table(state, level, lambda at: each[at][0]).mul(-sign, axis=0).add(now, axis=0)
    for objective in OBJECTIVES if level else ():
        ends = [f"{objective}_lower", f"{objective}_upper"]
        table.loc[sign > 0, ends] = table.loc[sign > 0, ends[::-1]].to_numpy()
    return table


def by_cut(result: ResultBase, part: str, cuts: FloatArray) -> dict[str, dict[str, FloatArray]]:
    """For each comparison and objective, its mean at each of these cuts from A's list price."""
    state = state_of(result)
    name, curves = prices.part_named(part, state.every_part, "part"), {}
    for at, pair in enumerate(state.pairs):
        responses, now, sign = _to_a_cut(state, at, name)
        curves[pair.label] = {
            objective: np.array([response.draws(sign * (now - cut)).mean() for cut in cuts])
            for objective, response in responses.items()
        }
    return curves
