"""A result's comparisons one by one."""

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.comparisons import Pair as Pair
from bdcea.cea import sampling
from bdcea.tables import draws


def pairs(result: ResultBase) -> tuple[Pair, ...]:
    """Each comparison's label, and the positions of its two strategies."""
    return state_of(result).pairs


def limits(result: ResultBase, pair: Pair) -> dict[str, tuple[float, float]]:
    """The 95% interval of each of a comparison's statistics; NaN for a single draw."""
    statistics = draws.all_draws(state_of(result), pair)
    intervals = {name: sampling.interval(values) for name, values in statistics.items()}
    return {name: (float(low), float(high)) for name, (low, high) in intervals.items()}
