"""A comparison's row of cost-effectiveness, for effects or costs that are not the result's own."""

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.cea import choice, frontier, sampling


def row(
    effect: float, cost: float, effects: FloatArray, costs: FloatArray, wtp: float, level: float
) -> dict[str, float | str]:
    """`effect` and `cost` are the mean increments, and `effects` and `costs` their draws."""
    benefit = frontier.net_benefit(effects, costs, wtp)
    lower, upper = sampling.interval(benefit, level)
    return {
        "effect": effect,
        "cost": cost,
        "icer": frontier.icer(effect, cost),
        "verdict": frontier.verdict(effect, cost),
        "eib": float(frontier.net_benefit(np.array(effect), np.array(cost), wtp)),
        "eib_lower": lower,
        "eib_upper": upper,
        "p_cost_effective": choice.probability(benefit),
    }
