"""What went into a result, for the text of figures and reports."""

import hashlib
import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.arrays import FloatArray
from bdcea.cea import sampling
from bdcea.inputs import baselines, recipients
from bdcea.inputs.baseline_tables import Published as Published
from bdcea.inputs.population import in_england, published
from bdcea.inputs.population import notes as notes_of_population
from bdcea.tables import costing, indexes
from bdcea.tables.cache import cached_table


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
    return Origin(outcomes.source, costing.caveat(result), outcomes.reading, reading, len(names))


def account_of_sources(result: ResultBase) -> str:
    """All that the result says of the files that it was read from, which includes their names."""
    told, people = origin(result), state_of(result).population
    of_people = [people.name, *notes_of_population(people)] if people else []
    return " ".join(filter(None, [told.source, *told.reading, *told.parameter_reading, *of_people]))


def checksum(result: ResultBase) -> str:
    """SHA-256 of the effects and then the costs: little-endian doubles, draws varying fastest.

    The costs are at list price, since trying every cut against the checksum would reveal it.
    """
    state, digest = state_of(result), hashlib.sha256()
    for values in (state.aligned.effect, state.listed.cost[:, : len(state.strategies)]):
        digest.update(np.ascontiguousarray(values.T, dtype="<f8").data)
    return digest.hexdigest()


def gradient(result: ResultBase) -> str | None:
    """The name of the opportunity cost gradient; None if shares were given by group."""
    shares = state_of(result).opportunity_cost_shares
    return shares if isinstance(shares, str) else None


@cached_table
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


class PopulationOrigin(NamedTuple):
    """Where a population came from."""

    table: Published | None
    """The built-in table of its health."""
    head_count: list[str]
    """Sentences on how many people it has."""
    caveats: list[str]
    weight_caveats: list[str]
    """Those that matter only where aversion to inequality is applied."""


def baseline(result: ResultBase) -> PopulationOrigin:
    people = state_of(result).need_population("The description of the population")
    table, notes = published(people), list(notes_of_population(people))
    notes = notes[1:] if table else notes
    head_count = [note for note in notes if note.startswith(baselines.HEAD_COUNT)]
    of_weights = [note for note in notes if note == baselines.STRONGER_WEIGHTS]
    caveats = [note for note in notes if note not in head_count + of_weights]
    return PopulationOrigin(table, head_count, caveats, of_weights)


def need(result: ResultBase) -> pd.DataFrame:
    """Each group's people in need, and the share of them who are eligible, as means over draws."""
    state = state_of(result)
    stairs, size = state.staircase, state.need_population("The table of need").size
    columns = {
        "prevalence": stairs.need.mean(axis=0) / size,
        "eligibility": stairs.eligibility.mean(axis=0) * np.ones_like(size),
    }
    return pd.DataFrame(columns, indexes.groups(state))


@cached_table
def staircase(result: ResultBase) -> pd.DataFrame:
    """The mean of each step from the eligible to the effect, by strategy and group.

    The fallback, which people get when they take nothing up, has no rows.
    """
    state = state_of(result)
    groups, stairs = state.need_population("The table of the staircase").groups, state.staircase
    taken = [s for s in range(len(state.strategies)) if s != stairs.fallback]
    factors = {
        "eligible": [stairs.eligible] * len(taken),
        "uptake": [stairs.uptake[s] for s in taken],
        "treated": [stairs.eligible * stairs.uptake[s] for s in taken],
        "adherence": [stairs.adherence[s] for s in taken],
        "effect_multiplier": [stairs.effect[s] for s in taken],
    }
    columns = {
        name: np.concatenate([np.broadcast_to(f.mean(axis=0), len(groups)) for f in by_strategy])
        for name, by_strategy in factors.items()
    }
    names = [state.strategies[s] for s in taken]
    index = indexes.product(pd.Index(names, name="strategy"), indexes.groups(state))
    return pd.DataFrame(columns, index)


class Coverage(NamedTuple):
    """Whom the strategies reach."""

    eligible: float
    """The mean number of people."""
    equal_need: bool
    """Whether a total was spread by group size."""
    fallback: str
    notes: list[str]
    totals: bool
    """Whether the outcomes were given as totals for each group."""
    sample_size: float | None


def coverage(result: ResultBase) -> Coverage:
    state = state_of(result)
    state.need_population("The description of the recipients")
    return Coverage(
        float(state.staircase.eligible.sum(axis=1).mean()),
        state.staircase.equal_need,
        state.fallback.name,
        recipients.notes(state.recipients) if state.recipients else [],
        recipients.are_totals(state.recipients),
        state.recipients.sample_size if state.recipients else None,
    )


def _varies(*arrays: FloatArray | None) -> bool:
    """Whether any of them differs from draw to draw."""
    return any(a is not None and bool((a.min(axis=0) < a.max(axis=0)).any()) for a in arrays)


def uncertain(result: ResultBase) -> dict[str, bool]:
    """For each input that the result has, whether it differs from draw to draw."""
    state = state_of(result)
    varies = {
        "effect": _varies(state.aligned.effect),
        "cost": _varies(state.aligned.cost, state.programme),
    }
    if state.population:
        stairs = state.staircase
        total = stairs.eligible.sum(axis=1, keepdims=True)
        shares = (stairs.eligible / np.where(total, total, 1)).round(12)
        varies |= {
            "eligible": _varies(stairs.eligible),
            "shares": _varies(shares),
            "uptake": _varies(*stairs.uptake, *stairs.adherence, *stairs.effect),
            "health": _varies(state.health),
            "gradient": _varies(state.cost_shares),
        }
    return varies


def outcomes_differ_by_group(result: ResultBase) -> bool:
    """Whether the model gives a person treated another effect or cost in another group."""
    outcomes = state_of(result).aligned
    return any(
        bool((a.min(axis=2) < a.max(axis=2)).any()) for a in (outcomes.effect, outcomes.cost)
    )


def parameters(result: ResultBase) -> pd.DataFrame:
    """Each of the model's inputs, with its mean and 95% limits.

    A category has a row for each level, whose `mean` is its share of the draws.
    """
    given = state_of(result).parameters
    rows: list[tuple[str, float, float, float, bool]] = []
    if given is not None:
        means, limits = given.values.mean(axis=0), sampling.interval(given.values)
        for at, name in enumerate(given.names):
            for code, level in enumerate(given.levels.get(name, ())):
                share = float(np.mean(given.values[:, at] == code))
                rows.append((f"{name} = {level}", share, math.nan, math.nan, True))
            if name not in given.levels:
                rows.append((name, means[at], limits[0, at], limits[1, at], False))
    columns = ["parameter", "mean", "lower", "upper", "is_level"]
    return pd.DataFrame(rows, columns=columns).set_index("parameter")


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
