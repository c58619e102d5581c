"""A comparison's statistics draw by draw, and the objectives by which a strategy is chosen."""

from typing import NamedTuple

from bdcea import checks
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks.distribution import health_draws
from bdcea.analysis.blocks.welfare import welfare_draws
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, snap
from bdcea.tables.terms import OBJECTIVES
from bdcea.types import Objective


def increment_draws(state: State, pair: Comparison) -> dict[str, FloatArray]:
    return {
        "effect": state.delivery.unweighted_effect.between(pair.a, pair.b),
        "cost": state.delivery.cost.between(pair.a, pair.b),
        "eib": ce.benefit_draws(state.delivery, pair, state.wtp),
    }


def main_impact_draws(state: State, pair: Comparison, run: slice) -> dict[str, FloatArray]:
    flows, contrast = state.flows, state.flows.contrast(pair, run)
    health = {"nhb": contrast.of(flows.nhb), "gap_reduction": contrast.of(flows.gap_reduction)}
    return health | welfare_draws(flows, state.gains, contrast)


def impact_draws(state: State, pair: Comparison) -> dict[str, FloatArray]:
    contrast = state.flows.contrast(pair)
    health = health_draws(state.flows, contrast)
    return {"nhb": health.pop("nhb"), **welfare_draws(state.flows, state.gains, contrast), **health}


def all_draws(state: State, pair: Comparison) -> dict[str, FloatArray]:
    return increment_draws(state, pair) | (impact_draws(state, pair) if state.population else {})


def decisions(state: State) -> dict[str, ce.Decision]:
    in_order = [state.money_decision]
    if state.population:
        in_order += [state.health_decision, *state.welfare_decisions]
    return dict(zip(OBJECTIVES, in_order, strict=False))


def checked_objective(state: State, objective: str) -> Objective:
    """The name of an objective that this result has."""
    name = checks.option(objective, "objective", OBJECTIVES)
    if name == "health":
        state.need_population(f"The objective {name!r}")
    elif name != "cost_effectiveness":
        state.need_health(f"The objective {name!r}")
    return name


class ObjectiveDraws(NamedTuple):
    values: FloatArray
    """[draw, strategy], less the comparator's."""
    slack: FloatArray
    """How close two values must be, in each draw, to tie."""


def objective_draws(state: State, name: str) -> ObjectiveDraws:
    name = checked_objective(state, name)
    if name == "cost_effectiveness":
        values, slack = state.delivery.net_benefit(state.wtp)
        return ObjectiveDraws(values - values[:, state.reference, None], slack)
    values, slack = state.flows.nhb[:], state.flows.slack
    if name != "health":
        values = state.gains.gain[:] - (values if name == "equity" else 0)
    return ObjectiveDraws(snap(values, slack[:, None]), slack)
