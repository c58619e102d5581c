"""Indices of inequality before and after.

A change is computed directly, because subtracting two nearly equal indices would lose its digits.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bdcea.analysis.blocks.derived import Derived, Strategies
from bdcea.analysis.blocks.distribution import Contrast, Flows, sii_weights
from bdcea.analysis.blocks.welfare import Welfare, no_health_left, strategy_gains
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import FloatArray, rows, snap
from bdcea.equity import slope, welfare
from bdcea.errors import warn

INDICES = ("sii", "rii", "gap", "concentration", "gini", "atkinson", "kolm")


class Index(NamedTuple):
    """An index that is `scale` × a quantity of health per head, or × its ratio to mean health."""

    level: FloatArray
    """That quantity at baseline, by draw."""
    rise: Derived
    """N × its rise with each strategy, [draw, strategy]."""
    relative: bool = False
    scale: float = 1.0


def index(flows: Flows, name: str, eta: float | None = None, gain: Derived | None = None) -> Index:
    """One of `INDICES`. A welfare family's `gain` at `eta` is computed unless it is given."""
    health, size = _baseline(flows), flows.size
    if name not in welfare.FAMILIES:
        scales = {"gap": slope.gap_per_sii(size), "concentration": 2 * slope.ridit_variance(size)}
        level = (health - health[:, :1]) @ sii_weights(flows.population)
        rise = _times(flows.gap_reduction, -size.sum() / scales["gap"])
        return Index(level, rise, name in ("rii", "concentration"), scales.get(name, 1.0))
    eta = welfare.aversion(name, eta)
    if flows.health is None:
        return Index(health[:, 0], _times(flows.nhb, np.nan))
    level = slope.mean(health, size) - welfare.ede(health, size, name, eta)
    if gain is None and name == "atkinson" and no_health_left(flows):
        warn("inequality: a group is left with no health, so the Atkinson index is NaN.")
        return Index(level + np.nan, _times(flows.nhb, np.nan))
    gain = strategy_gains(flows, name, eta) if gain is None else gain
    return Index(level, flows.nhb.less(gain), relative=name != "kolm")


def _times(values: Derived, factor: float) -> Derived:
    return Derived(values.shape, lambda run, some: factor * values[run, some])


def _baseline(flows: Flows) -> FloatArray:
    health = flows.health
    return np.full((1, len(flows.population.groups)), np.nan) if health is None else health


@np.errstate(divide="ignore", invalid="ignore")
def _levels(flows: Flows, measure: Index) -> tuple[FloatArray, Derived, FloatArray]:
    """The index at baseline, its change [draw, strategy], and the change that one unit of total
    health could make."""
    people = flows.size.sum()
    unit = np.full(1, measure.scale / people)
    if not measure.relative:
        return measure.scale * measure.level, _times(measure.rise, unit.item()), unit
    mean = slope.mean(_baseline(flows), flows.size)
    ratio = measure.level / mean

    @np.errstate(divide="ignore", invalid="ignore")
    def change(run: slice, some: Strategies) -> FloatArray:
        nhb = flows.nhb[run, some]
        rise = measure.rise[run, some] - rows(ratio, run)[:, None] * nhb
        return np.asarray(measure.scale * rise / (rows(mean, run)[:, None] * people + nhb))

    return measure.scale * ratio, Derived(flows.nhb.shape, change), unit / mean


def change_draws(flows: Flows, measure: Index, contrast: Contrast) -> FloatArray:
    """A comparison's change in the index, by draw."""
    _, change, unit = _levels(flows, measure)
    return contrast._replace(floor=contrast.floor * unit).of(change)


Rows = dict[str, FloatArray]
"""By index: before, after and change, as [comparison, 3]."""


def _rows(flows: Flows, pairs: Iterable[Comparison], measures: Iterable[tuple[str, Index]]) -> Rows:
    floors = np.array([flows.mean_floor(pair) for pair in pairs])
    a, b = np.array([pair[:2] for pair in pairs]).T
    table = {}
    for name, measure in measures:
        level, change, unit = _levels(flows, measure)
        mean = change.mean()
        difference = snap(mean[a] - mean[b], floors * unit.mean())
        before = level.mean() + mean[b]
        table[name] = np.column_stack([before, before + difference, difference])
    return table


def other_indices(flows: Flows, family: str, pairs: tuple[Comparison, ...]) -> Rows:
    """Every index but that of the family in use, so none of them depends on η."""
    return _rows(flows, pairs, ((name, index(flows, name)) for name in INDICES if name != family))


def family_index(
    flows: Flows, family: str, eta: float, gains: Welfare, pairs: tuple[Comparison, ...]
) -> Rows:
    """The index of the welfare family in use, at the result's η."""
    return _rows(flows, pairs, [(family, index(flows, family, eta, gains.gain))])
