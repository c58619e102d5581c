"""How uncertain the cost-effectiveness results are: statistics that only figures show."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks.welfare import quadrant_shares
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import FloatArray, IntArray, evenly
from bdcea.cea import density, sampling

_BAND_POINTS = 101


def eib_band(result: ResultBase, pair: Comparison) -> tuple[FloatArray, FloatArray]:
    """Some points of the grid, and the 95% limits of net benefit there, as [2, point]."""
    state = state_of(result)
    points = state.grid[evenly(len(state.grid), _BAND_POINTS)]
    limits = [sampling.interval(ce.benefit_draws(state.delivery, pair, wtp)) for wtp in points]
    return points, np.column_stack(limits)


class PlaneDraws(NamedTuple):
    """A comparison's draws on the cost-effectiveness plane."""

    effect: FloatArray
    cost: FloatArray

    def quadrant_shares(self) -> list[float]:
        """The share of draws to the north-east, north-west, south-east and south-west."""
        return quadrant_shares(self.cost, self.effect)

    def has_area(self) -> bool:
        """Whether effect and cost both vary, as they must for an outline."""
        return density.varies(self.effect) and density.varies(self.cost)

    def contours(self) -> list[density.Outline]:
        return density.contours(self.effect, self.cost)

    def ellipse(self) -> list[density.Outline]:
        return density.ellipse(self.effect, self.cost)


def cloud(result: ResultBase, pair: Comparison) -> PlaneDraws:
    delivery = state_of(result).delivery
    return PlaneDraws(
        delivery.unweighted_effect.between(pair.a, pair.b), delivery.cost.between(pair.a, pair.b)
    )


def benefit_density(result: ResultBase, pair: Comparison) -> tuple[FloatArray, FloatArray] | None:
    """Values of a comparison's net benefit and its density there; None if it does not vary."""
    state = state_of(result)
    benefit = ce.benefit_draws(state.delivery, pair, state.wtp)
    return density.density(benefit) if density.varies(benefit) else None


class Convergence(NamedTuple):
    draws: IntArray
    benefit: FloatArray
    """The running mean of net benefit, [point, comparison]."""
    evpi: FloatArray


def convergence(result: ResultBase) -> Convergence:
    state = state_of(result)
    counts = evenly(state.n_draws, 200) + 1
    counts = counts[counts >= min(10, state.n_draws // 2)]
    values, _ = state.delivery.net_benefit(state.wtp)
    means = sampling.running_mean(values, counts)
    evpi = (sampling.running_mean(values.max(axis=1), counts) - means.max(axis=1)).clip(0)
    benefit = np.column_stack([means[:, a] - means[:, b] for a, b, _ in state.pairs])
    return Convergence(counts, benefit, evpi)
