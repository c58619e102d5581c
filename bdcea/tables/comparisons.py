"""A result's comparisons one by one."""

from typing import Any

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import cost_effectiveness, distribution, welfare
from bdcea.analysis.comparisons import Comparison as Comparison
from bdcea.analysis.comparisons import labelled_pair
from bdcea.cea import sampling
from bdcea.tables import draws


def pairs(result: ResultBase) -> tuple[Comparison, ...]:
    """Each comparison's label, and the positions of its two strategies."""
    return state_of(result).pairs


def between(result: ResultBase, a: int, b: int) -> Comparison:
    """The comparison of any two strategies, whether or not it is one of the result's own."""
    return labelled_pair(a, b, state_of(result).strategies)


def means(result: ResultBase, pair: Comparison) -> dict[str, Any]:
    """What the rows of `incremental` and `impact` are, or would be, for a comparison."""
    state = state_of(result)
    row = cost_effectiveness.increments(state.delivery, (pair,), state.wtp)[0]._asdict()
    if state.population:
        row |= distribution.health_impacts(state.flows, (pair,))[0].means
        row |= welfare.welfare_impacts(state.flows, state.gains, (pair,))[0].means
    return row


def limits(
    result: ResultBase, pair: Comparison, impacts: bool = True
) -> dict[str, tuple[float, float]]:
    """The 95% interval of each of a comparison's statistics; NaN for a single draw.

    Without `impacts`, those of the effect, the cost and the net benefit alone.
    """
    statistics = (draws.all_draws if impacts else draws.increment_draws)(state_of(result), pair)
    intervals = {name: sampling.interval(values) for name, values in statistics.items()}
    return {name: (float(low), float(high)) for name, (low, high) in intervals.items()}
