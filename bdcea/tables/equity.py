"""Statistics of the distributional draws that only figures and reports show."""

from typing import NamedTuple

import numpy as np

from bdcea import checks
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import distribution, inequality, welfare
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import NOISE, FloatArray, chunks, evenly, snap
from bdcea.cea import sampling
from bdcea.equity import lorenz_curves, slope
from bdcea.equity.welfare import weights
from bdcea.errors import InputError
from bdcea.tables import draws
from bdcea.tables.dominance import expected_changes

ACROSS = ("equity_gain", "gap_reduction", "sii", "atkinson", "gini")


def plane_measure(result: ResultBase, across: str | None) -> str:
    """The measure across the equity plane, which must be defined for this population."""
    state = state_of(result)
    people = state.need_population("equity_plane")
    usual = "gap_reduction" if state.health is None else "equity_gain"
    across = checks.option(
        "sii" if across == "sii_reduction" else across or usual, "across", ACROSS
    )
    if across not in ("gap_reduction", "sii"):
        state.need_health(f"equity_plane with {across} across")
    elif not people.ordered or len(people.groups) < 2:
        raise InputError(f"equity_plane: {across} needs two or more groups in a social order.")
    return across


class Plane(NamedTuple):
    """A comparison on the equity plane: the fall in inequality, and the net health benefit."""

    fall: FloatArray
    nhb: FloatArray
    mean_fall: float
    mean_nhb: float
    quadrant_shares: list[float]


def plane(result: ResultBase, pair: Comparison, across: str) -> Plane:
    state = state_of(result)
    across = plane_measure(result, across)
    impacts = draws.impact_draws(state, pair)
    if across in ("atkinson", "gini"):
        at_eta = (state.aversion, state.gains.gain) if across == state.welfare else ()
        index = inequality.index(state.flows, across, *at_eta)
        fall = 0.0 - inequality.change_draws(state.flows, index, state.flows.contrast(pair))
        if np.isnan(fall).any():
            raise InputError("equity_plane: a group has no health left, so the index is undefined.")
    else:
        fall = impacts["sii_reduction" if across == "sii" else across]
    nhb = impacts["nhb"]
    return Plane(fall, nhb, fall.mean(), nhb.mean(), welfare.quadrant_shares(nhb, fall))


def group_limits(result: ResultBase, pair: Comparison) -> dict[str, FloatArray]:
    """The 95% limits [2, group] of the `by_group` table's three totals."""
    state = state_of(result)
    benefit, lost = state.flows.benefit(pair.a, pair.b), state.flows.displaced(pair.a, pair.b)
    totals = {"benefit": benefit, "opportunity_cost": lost, "net_benefit": benefit - lost}
    return {name: sampling.interval(values) for name, values in totals.items()}


def total_limits(result: ResultBase, pair: Comparison) -> dict[str, FloatArray]:
    """The 95% limits of the same three totals, over all the groups."""
    flows = state_of(result).flows
    totals = {
        "benefit": flows.benefit(pair.a, pair.b).sum(axis=1),
        "opportunity_cost": flows.spending(pair.a, pair.b) / flows.threshold,
        "net_benefit": flows.contrast(pair).of(flows.nhb),
    }
    return {name: sampling.interval(values) for name, values in totals.items()}


def net_benefit_by_group(result: ResultBase, pair: Comparison) -> FloatArray:
    """The means, for any comparison, whether or not it is one of the result's own."""
    return distribution.health_impacts(state_of(result).flows, (pair,))[0].net_benefit


class Steps(NamedTuple):
    """The means of each step of the staircase, by group; `uptake` and `effect` by strategy too."""

    prevalence: FloatArray
    eligibility: FloatArray
    opportunity_cost: FloatArray
    uptake: FloatArray
    effect: FloatArray
    """Per person treated, over the fallback."""
    fallback: int | None
    """Its position among the strategies; None if it is no longer one of them."""
    fallback_name: str


def steps(result: ResultBase) -> Steps:
    state = state_of(result)
    size, stairs = state.need_population("staircase").size, state.staircase
    model, one = state.aligned.effect, np.ones_like(size)
    effect = [
        (adherence * multiplier * (model[:, s] - state.fallback.effect)).mean(axis=0) * one
        for s, (adherence, multiplier) in enumerate(
            zip(stairs.adherence, stairs.effect, strict=True)
        )
    ]
    return Steps(
        stairs.need.mean(axis=0) / size,
        stairs.eligibility.mean(axis=0) * one,
        state.cost_shares.mean(axis=0),
        np.array([uptake.mean(axis=0) * one for uptake in stairs.uptake]),
        np.array(effect),
        stairs.fallback,
        state.fallback.name,
    )


class BaselineHealth(NamedTuple):
    ridits: FloatArray
    size: FloatArray
    health: FloatArray
    limits: FloatArray
    line: FloatArray | None
    """Rows of ridits and fitted health: at 0, at the gap's ends and at 1. None without a slope."""
    sii: float
    gap: float


def baseline(result: ResultBase) -> BaselineHealth:
    state = state_of(result)
    health, people = state.need_health("baseline"), state.flows.population
    mean, size = health.mean(axis=0), people.size
    sii = float((mean - mean[0]) @ distribution.sii_weights(people))
    reach = 0.4 / slope.gap_divisor(size)
    at = np.array([-0.5, -reach, reach, 0.5])
    line = None if np.isnan(sii) else np.array([0.5 + at, slope.mean(mean, size) + sii * at])
    gap = slope.gap_per_sii(size) * sii
    return BaselineHealth(
        slope.ridits(size), size.copy(), mean, sampling.interval(health), line, sii, float(gap)
    )


def gap_divisor(result: ResultBase) -> float:
    """What the fitted gap is divided by, because the groups are very unequal; otherwise 1."""
    return slope.gap_divisor(state_of(result).flows.size)


def gaps(result: ResultBase) -> FloatArray | None:
    """The expected gap under each strategy; None without baseline health.

    It is positive where the least disadvantaged have more health.
    """
    state = state_of(result)
    if state.health is None:
        return None
    people, mean = state.flows.population, state.health.mean(axis=0)
    sii = snap((mean - mean[0]) @ distribution.sii_weights(people), NOISE * mean.max())
    falls = snap(state.flows.gap_reduction.mean(), state.flows.slack.mean())
    return np.asarray(slope.gap_per_sii(people.size) * sii - falls)


def weights_by_eta(result: ResultBase) -> tuple[FloatArray, FloatArray]:
    """Some points of the η grid, and the mean weights there, as [η, group]."""
    state = state_of(result)
    health, size = state.need_health("equity_weights"), state.flows.size
    etas = state.etas[evenly(len(state.etas), 201)]
    return etas, np.array([weights(health, size, state.welfare, eta).mean(axis=0) for eta in etas])


def eta_band(result: ResultBase, pair: Comparison) -> tuple[FloatArray, FloatArray]:
    """Some points of the η grid, and the 95% limits of `ede_gain` there, as [2, η]."""
    state = state_of(result)
    flows, etas = state.flows, state.etas[evenly(len(state.etas), 41)]
    gain = np.empty((state.n_draws, len(etas)), order="F")
    of_change = welfare.ede_gains(flows, state.welfare, etas)
    for run in chunks(state.n_draws, 2 * max(len(etas), flows.change.shape[2])):
        gains = of_change(flows.change[run, [pair.a, pair.b]], run)
        gain[run] = gains[:, 0] - gains[:, 1]
    return etas, sampling.interval(snap(gain, flows.contrast(pair).floor[:, None]))


def lorenz(result: ResultBase, pair: Comparison, generalised: bool) -> lorenz_curves.Difference:
    """The Lorenz curve of expected health with B, and A's curve less B's, at their corners."""
    state = state_of(result)
    curves = lorenz_curves.difference(*expected_changes(state, pair), state.flows.size, generalised)
    corners = np.flatnonzero(np.diff(curves.people[0], prepend=-1) > 0)
    return lorenz_curves.Difference(*(values[0, corners] for values in curves))
