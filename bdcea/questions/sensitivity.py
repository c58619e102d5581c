"""One-way sensitivity analysis: each setting over its range, with the others as they are."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.state import State
from bdcea.arrays import TOLERANCE
from bdcea.equity.welfare import FAMILIES
from bdcea.errors import InputError, warn
from bdcea.inputs import opportunity_cost
from bdcea.questions import scenarios, variants
from bdcea.tables.cache import cached_table
from bdcea.tables.distribution import IMPACT
from bdcea.tables.terms import DEPEND_ON_ETA

COLUMNS = ("eib", *(name for name in IMPACT if not name.startswith("quadrant")))
_BASE = "base case"


class _Span(NamedTuple):
    """How far one setting moves one comparison: a row of the table."""

    base: float
    low: float
    high: float
    swing: float
    low_at: str
    high_at: str

    @property
    def moves(self) -> bool:
        return self.swing > TOLERANCE * max(abs(self.low), abs(self.high))


def _span(values: dict[str, float]) -> _Span:
    """`values` are by the label of each value of the setting. Those that are NaN do not count."""
    defined = [at for at, value in values.items() if not np.isnan(value)] or [_BASE]
    low_at, high_at = min(defined, key=values.__getitem__), max(defined, key=values.__getitem__)
    low, high = values[low_at], values[high_at]
    return _Span(values[_BASE], low, high, high - low, low_at, high_at)


def usual_column(result: ResultBase) -> str:
    """The most complete measure of benefit that the result has."""
    state = state_of(result)
    if state.population is None:
        return "eib"
    return "nhb" if state.health is None else "ede_gain"


def _usual_ranges(state: State) -> dict[str, Any]:
    ranges: dict[str, Any] = {"wtp": sorted({0.5 * state.wtp, 1.5 * state.wtp})}
    people = state.population
    if people is None or state.recipients is None:
        return ranges
    return {
        "eta": sorted({*state.etas[[0, -1]].tolist()}),
        **ranges,
        "opportunity_cost_threshold": [0.5 * state.threshold, 1.5 * state.threshold],
        "opportunity_cost_shares": opportunity_cost.gradients(people),
        "recipients": variants.tilted_recipients(state),
        "welfare": list(FAMILIES),
    }


def _etas_between(state: State, column: str, ends: list[object]) -> list[float]:
    """The points of the grid to try within a range of η, since an impact can turn inside it."""
    numbers = [end for end in ends if isinstance(end, int | float | np.integer | np.floating)]
    if len(ends) != 2 or len(numbers) != 2 or column not in DEPEND_ON_ETA or state.health is None:
        return []
    inside = (state.etas > min(numbers)) & (state.etas < max(numbers))
    etas = state.etas[inside]
    if column in ("ede_gain", "equity_gain") and inside.any():
        # The result already has these at every point, up to a constant, so only their extremes
        # are computed again.
        profiles = np.array([turn.profile[inside] for turn in state.turns])
        etas = etas[np.union1d(profiles.argmin(axis=1), profiles.argmax(axis=1))]
    return [float(eta) for eta in etas]


def sensitivity(result: ResultBase, column: str | None, ranges: Mapping[str, Any]) -> pd.DataFrame:
    """`attrs["left_out"]` says why each setting that has no row is left out."""
    state = state_of(result)
    if isinstance(column, str) and column.casefold() == "icer":
        raise InputError(
            "column: a range of ICERs means nothing once the effect changes sign. Use 'eib', the "
            "net benefit, or an impact such as 'nhb'."
        )
    column = usual_column(result) if column is None else checks.option(column, "column", COLUMNS)
    if column != "eib":
        state.need_population(f"The column {column!r}")
    return _table(state, column, ranges) if ranges else _usual_table(state, column)


@cached_table
def _usual_table(state: State, column: str) -> pd.DataFrame:
    return _table(state, column, {})


def _table(state: State, column: str, ranges: Mapping[str, Any]) -> pd.DataFrame:
    labels = [pair.label for pair in state.pairs]
    base = scenarios.rows_of(state)
    if all(np.isnan(row[column]) for row in base.values()):
        raise InputError(f"column: {column!r} is not defined for this result; choose another.")

    rows, left_out = dict[tuple[str, str], _Span](), {}
    for name, given in (ranges or _usual_ranges(state)).items():
        values = scenarios.labelled_values(name, given)
        if name == "eta" and not isinstance(given, Mapping):
            values |= {eta: eta for eta in _etas_between(state, column, list(values.values()))}
        evaluated = scenarios.evaluate_all(state, [{name: value} for value in values.values()])
        for message in dict.fromkeys(text for scenario in evaluated for text in scenario.warnings):
            warn(f"In the range of {name}: {message}")
        errors = [
            f"at {at!r}, {scenario.error}"
            for at, scenario in zip(values, evaluated, strict=True)
            if scenario.error
        ]
        if errors and ranges:
            raise InputError(f"{name}: {errors[0]}")
        if errors:
            left_out[name] = f"its usual range is not possible here ({errors[0].rstrip('.')})"
            continue
        tried = {_BASE: base} | {
            formats.exact(at) if isinstance(at, int | float) else str(at): scenario.rows
            for at, scenario in zip(values, evaluated, strict=True)
            if scenario.rows is not None
        }
        if any(list(scenario) != labels for scenario in tried.values()):
            raise InputError(f"{name}: changes the comparisons, so it has no one-way range.")
        spans = {
            label: _span(
                {at: scenario[label].get(column, np.nan) for at, scenario in tried.items()}
            )
            for label in labels
        }
        if not any(span.moves for span in spans.values()):
            left_out[name] = unmoved(column)
            continue
        rows |= {(label, name): span for label, span in spans.items() if not np.isnan(span.base)}

    order = sorted(rows, key=lambda key: (labels.index(key[0]), -rows[key].swing))
    index = pd.MultiIndex.from_tuples(order, names=["comparison", "setting"])
    table = pd.DataFrame([rows[key] for key in order], index, list(_Span._fields))
    table.attrs = {"column": column, "left_out": left_out}
    return table


def unmoved(column: str) -> str:
    """The reason for leaving out a setting that makes no difference."""
    return f"it does not move {column}"


def left_out_text(table: pd.DataFrame) -> str:
    """Why settings are missing from a table of ranges, in a sentence; empty if none is."""
    reasons = [f"{name}, because {why}" for name, why in table.attrs["left_out"].items()]
    return f"Left out: {'; '.join(reasons)}." if reasons else ""
