"""What each strategy achieves in each draw, by any objective and at any willingness to pay."""

import numpy as np

from bdcea.analysis import defaults
from bdcea.analysis.blocks import distribution, welfare
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, snap


def price(state: State, objective: str, wtp: float) -> float:
    """The one price of health on which an objective depends: `wtp`, or the threshold."""
    if objective == "cost_effectiveness":
        return float(wtp)
    return float(defaults.threshold(wtp, state.opportunity_cost_threshold, state.population))


def flows_at(state: State, threshold: float) -> distribution.Flows:
    """The result's flows of health, computed afresh at an opportunity cost threshold."""
    base = state.flows
    return distribution.flows(
        base.delivery, base.population, base.reference, threshold, base.cost_shares
    )


def values(state: State, objective: str, price: float) -> FloatArray:
    """[strategy, draw], less that of the best on average, with ties made exact."""
    if objective == "cost_effectiveness":
        achieved, slack = state.delivery.net_benefit(price)
    else:
        flows = state.flows if price == state.threshold else flows_at(state, price)
        achieved, slack = flows.nhb[:], flows.slack
        if objective != "health":
            achieved = _ede_gain(state, flows) - (achieved if objective == "equity" else 0)
    by_strategy = np.ascontiguousarray(achieved.T)
    return snap(by_strategy - by_strategy[by_strategy.mean(axis=1).argmax()], slack)


def evpi(state: State, objective: str, price: float) -> float:
    return float(values(state, objective, price).max(axis=0).mean())


def _ede_gain(state: State, flows: distribution.Flows) -> FloatArray:
    if flows is state.flows:
        return state.gains.gain[:]
    welfare.check_defined(flows, state.welfare, state.outcomes)
    return welfare.strategy_gains(flows, state.welfare, state.aversion)[:]


def linear_parts(
    state: State, objective: str, prices: FloatArray
) -> tuple[FloatArray, FloatArray] | None:
    """Health and money [part, strategy, draw], and the mix [price, part] that is the objective.

    None for equity and welfare, which are no such mix.
    """
    delivery, ones = state.delivery, np.ones_like(prices)
    if objective == "cost_effectiveness":
        parts, mix = [delivery.effect.extra, delivery.cost.extra], [prices, -ones]
    elif objective == "health":
        parts, mix = [delivery.benefit[:].sum(axis=2), delivery.spending[:]], [ones, -1 / prices]
    else:
        return None
    return np.array([part.T for part in parts]), np.column_stack(mix)
