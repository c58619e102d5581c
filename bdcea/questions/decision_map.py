"""The best strategy for welfare over two value judgements: η, and the opportunity cost."""

from typing import Any, NamedTuple

import numpy as np

from bdcea import checks, limits
from bdcea.analysis import defaults
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import trade_off, welfare
from bdcea.arrays import FloatArray, IntArray, evenly
from bdcea.cea.frontier import first_best
from bdcea.questions import objectives, progress


class DecisionMap(NamedTuple):
    etas: FloatArray
    thresholds: FloatArray
    best: IntArray
    """The strategy with the most expected welfare, [threshold, η]; −1 where that is undefined."""
    probability: FloatArray
    """The probability that it is the best, [threshold, η]."""


def decision_map(result: ResultBase, etas: Any = None, thresholds: Any = None) -> DecisionMap:
    """By default at 11 points of the η grid, and from 0.2 to 2 times the result's threshold."""
    state = state_of(result)
    state.need_health("decision_map")
    if etas is None:
        etas = state.etas[evenly(len(state.etas), 11)]
    else:
        etas = defaults.eta_points(state.welfare, defaults.grid(etas, "etas"))
    if thresholds is None:
        thresholds = state.threshold * np.arange(1, 11) / 5
    else:
        thresholds = defaults.grid(thresholds, "thresholds")
        checks.positive(thresholds[0], "thresholds")
    limits.check(len(etas) * len(thresholds), 2_500, "decision_map: number of cells")
    best = np.full((len(thresholds), len(etas)), -1)
    probability = np.full(best.shape, np.nan)
    for at, threshold in progress.track(enumerate(thresholds), len(thresholds), "Decision map"):
        flows = objectives.flows_at(state, threshold)
        if state.welfare != "atkinson" or not welfare.no_health_left(flows):
            profile = trade_off.profile(flows, state.welfare, etas)
            best[at] = first_best(profile.gain, flows.slack.mean(), state.funding.cost.mean)
            probability[at] = profile.p_best[np.arange(len(etas)), best[at]]
    return DecisionMap(etas, thresholds, best, probability)
