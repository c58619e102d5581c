"""The same analysis under other assumptions, which a report sets beside the result."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.state import State
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.equity.slope import ridits
from bdcea.errors import collected_warnings
from bdcea.inputs import recipients
from bdcea.inputs.recipients import Recipients
from bdcea.questions.result import Analysis
from bdcea.tables import nice

Result = TypeVar("Result", bound=Analysis)

_TILTS = {"more disadvantaged": 0.5, "less disadvantaged": -0.5}


def _labelled(rows: FloatArray, state: State) -> FloatArray | pd.DataFrame:
    """Rows that are in the analysis's order already, labelled so that they stay in it."""
    draws = state.matched.labels
    return rows if draws is None or len(rows) == 1 else pd.DataFrame(rows, draws, state.groups)


def _with_need(state: State, shares: FloatArray) -> Recipients:
    """The same number of people in need, divided among the groups in proportion to `shares`."""
    assert state.recipients is not None
    total = shares.sum(axis=1, keepdims=True)
    need = shares * (state.staircase.need.sum(axis=1, keepdims=True) / np.where(total, total, 1))
    return recipients.changed(
        state.recipients, eligible=_labelled(need, state), shares=None, prevalence=None
    )


def tilted_recipients(state: State) -> dict[str, Recipients]:
    """As many recipients, with their shares moved to either end of the social order."""
    people = state.need_population("A change in the recipients")
    if recipients.are_totals(state.recipients):
        return {}
    return {
        label: _with_need(state, state.staircase.need * (1 + slope * (0.5 - ridits(people.size))))
        for label, slope in (_TILTS.items() if people.ordered else ())
    }


def selected(result: ResultBase) -> Mapping[str, Mapping[str, Any]]:
    """Changes to the recipients' shares and to the opportunity cost threshold, by name."""
    state = state_of(result)
    size = state.need_population("A sensitivity analysis").size
    changes: dict[str, dict[str, Any]] = {}
    if len(size) > 1 and not recipients.are_totals(state.recipients):
        for label, tilted in tilted_recipients(state).items():
            changes[f"Recipients {label}"] = {"recipients": tilted}
        changes["Equal need in every group"] = {"recipients": _with_need(state, size[None, :])}
    for label, factor in (("Lower", 0.5), ("Higher", 1.5)):
        changes[f"{label} threshold"] = {"opportunity_cost_threshold": factor * state.threshold}
    return changes


def _levelled(factor: FloatArray, people: FloatArray) -> FloatArray:
    """In each draw, the mean of a factor over these people, for every group."""
    weights = np.where(people.sum(axis=1, keepdims=True) > 0, people, 1)
    mean = (factor * weights).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    return np.repeat(mean.clip(0, 1), people.shape[1], axis=1)


def nice_base_case(result: Result) -> Result | None:
    """The result with equal uptake and flat opportunity cost; None if it has those already.

    Each strategy reaches as many people as before, unless current practice has an uptake of its
    own: every strategy then has that one.
    """
    state, departures = state_of(result), nice.departures(result)
    changes: dict[str, Any] = {}
    if "gradient" in departures:
        changes["opportunity_cost_shares"] = "flat"
    if departures.keys() & {"uptake", "adherence", "change in uptake"}:
        assert state.recipients is not None
        stairs, steps = state.staircase, dict[str, dict[str, Any]](uptake={}, adherence={})
        for s, name in enumerate(state.strategies):
            if s == stairs.fallback:
                continue
            uptake = stairs.uptake[state.reference if "change in uptake" in departures else s]
            treated = stairs.eligible * uptake
            steps["uptake"][name] = _labelled(_levelled(uptake, stairs.eligible), state)
            steps["adherence"][name] = 1.0
            if (np.abs(stairs.adherence[s] - 1) > TOLERANCE).any():
                steps["adherence"][name] = _labelled(_levelled(stairs.adherence[s], treated), state)
        changes["recipients"] = recipients.changed(state.recipients, **steps)
    with collected_warnings():  # Any that there are were given when the result was made.
        return result.replace(**changes) if changes else None
