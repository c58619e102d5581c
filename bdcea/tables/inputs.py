"""What went into a result, for the text of figures and reports."""

import hashlib
import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.arrays import FloatArray
from bdcea.inputs import recipients
from bdcea.inputs.population import in_england
from bdcea.inputs.population import notes as notes_of_population
from bdcea.tables import indexes


class Origin(NamedTuple):
    """Where the model's draws came from."""

    source: str | None
    """The name of the file."""
    note: str | None
    """A caveat that every summary, figure and report repeats."""
    reading: tuple[str, ...]
    """Sentences on how the outcomes were read from their file."""
    parameter_reading: tuple[str, ...]
    parameter_count: int


def origin(result: ResultBase) -> Origin:
    outcomes, parameters = state_of(result).outcomes, state_of(result).parameters
    reading, names = (parameters.reading, parameters.names) if parameters else ((), ())
    return Origin(outcomes.source, outcomes.note, outcomes.reading, reading, len(names))


def checksum(result: ResultBase) -> str:
    """SHA-256 of the effects and then the costs: little-endian doubles, draws varying fastest."""
    state, digest = state_of(result), hashlib.sha256()
    for values in (state.aligned.effect, state.aligned.cost):
        digest.update(np.ascontiguousarray(values.T, dtype="<f8").data)
    return digest.hexdigest()


def gradient(result: ResultBase) -> str | None:
    """The name of the opportunity cost gradient; None if shares were given by group."""
    shares = state_of(result).opportunity_cost_shares
    return shares if isinstance(shares, str) else None


def population(result: ResultBase) -> pd.DataFrame:
    """Each group's size, and its mean health, eligible people and share of the opportunity cost."""
    state = state_of(result)
    people = state.need_population("The table of the population")
    columns = {
        "size": people.size,
        "health": math.nan if state.health is None else state.health.mean(axis=0),
        "eligible": state.staircase.eligible.mean(axis=0),
        "opportunity_cost_share": state.cost_shares.mean(axis=0),
    }
    return pd.DataFrame(columns, indexes.groups(state))


def population_notes(result: ResultBase) -> tuple[str, ...]:
    """The caveats that came with the population."""
    people = state_of(result).population
    return notes_of_population(people) if people else ()


class Reach(NamedTuple):
    """Whom the strategies reach, as means over draws."""

    eligible: float
    equal_need: bool
    """Whether a total was spread by group size."""
    steps: dict[str, FloatArray]
    """The uptake, adherence and effect multiplier of every group and strategy but the fallback."""
    fallback: str
    notes: list[str]


def reach(result: ResultBase) -> Reach:
    state = state_of(result)
    state.need_population("The description of the recipients")
    stairs = state.staircase
    steps = {
        step: np.concatenate(
            [
                factor.mean(axis=0)
                for s, factor in enumerate(getattr(stairs, step))
                if s != stairs.fallback
            ]
        )
        for step in recipients.STEPS
    }
    return Reach(
        float(stairs.eligible.sum(axis=1).mean()),
        stairs.equal_need,
        steps,
        state.fallback.name,
        recipients.notes(state.recipients) if state.recipients else [],
    )


def programme_costs(result: ResultBase) -> dict[str, float]:
    """The mean fixed cost of each strategy that was given one."""
    costs = state_of(result).programme_costs or {}
    return {name: float(total.values.mean()) for name, total in costs.items()}


def eta_is_borrowed(result: ResultBase) -> bool:
    """Whether η is England's by default, for a population that is not known to be there."""
    state = state_of(result)
    if state.population is None or state.eta is not None or state.welfare == "gini":
        return False
    return not in_england(state.population)
