"""The deterministic tornado: each objective at the two ends of the model's own one-way table."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import OF_INCREMENTS, READING
from bdcea.questions import progress, scenarios
from bdcea.readers.one_way import KEYS, read_one_way
from bdcea.tables import terms
from bdcea.tables.draws import checked_objective

_ONLY = {"net_benefit": "cost_effectiveness", "icer": "icer"}
_WORDS = {"net_benefit": "net benefits", "icer": "ICERs"}

Run = tuple[str, str]
"""A parameter and an end. The base case has no parameter."""
Values = dict[Run, dict[str, dict[str, float]]]
"""Each run's statistics, by comparison."""
_BASE = ("", "base")


def objective_for(table: pd.DataFrame, objective: str) -> str:
    """The objective to show. A table of net benefits or of ICERs has only that one."""
    only = next((name for column, name in _ONLY.items() if column in table), None)
    name = checks.option(objective, "objective", terms.TORNADOES)
    if only == "icer" and name == "cost_effectiveness":
        return only
    if only not in (None, name):
        raise InputError(
            f"objective: the table has only {'ICERs' if only == 'icer' else 'net benefits'}. "
            f"For {name!r} it needs costs and effects at each end."
        )
    return name


def ranges(result: ResultBase, runs: Any, parameters: object, objective: str) -> pd.DataFrame:
    """The table of `one_way`. Its `attrs` have the `objective`, and a `note` on how to read it."""
    state, table = state_of(result), read_one_way(runs)
    name = objective_for(table, objective)
    if name != "icer":
        checked_objective(state, "health" if name == "gap" else name)
    rows = {
        (str(parameter), str(end)): own
        for (parameter, end), own in table.groupby(list(KEYS[:2]), sort=False, dropna=False)
    }
    chosen = _chosen([parameter for parameter, end in rows if end == "low"], parameters)
    rows = {run: own for run, own in rows.items() if run == _BASE or run[0] in chosen.values()}
    only = next((column for column in _ONLY if column in table), None)
    if only and state.price_cuts:
        warn(
            f"price_cuts: cannot be taken off the table's own {_WORDS[only]}, which are at "
            "whatever prices the model used."
        )
    statistic = terms.TORNADOES[name]
    values = _as_stated(state, rows, only, statistic) if only else _analysed(state, rows)
    own = scenarios.rows_of(state)
    for parameter in (each for each in chosen.values() if _is_flat(rows, each)):
        values.setdefault(_BASE, values[parameter, "low"])

    records = {}
    for pair in (pair for pair in state.pairs if pair.label in next(iter(values.values()))):
        base = values[_BASE][pair.label] if _BASE in values else own[pair.label]
        found = {
            label: _row(
                [values[parameter, end][pair.label] for end in ("low", "high")],
                [float(rows[parameter, end]["value"].iloc[0]) for end in ("low", "high")],
                statistic,
                base[statistic],
            )
            for label, parameter in chosen.items()
        }
        _warn_of_another_base(state, pair, values, own[pair.label], only)
        for label in sorted(found, key=lambda k: -np.nan_to_num(found[k]["swing"], nan=np.inf)):
            records[pair.label, label] = found[label]
    index = pd.MultiIndex.from_tuples(list(records), names=["comparison", "parameters"])
    ranged = pd.DataFrame(list(records.values()), index)
    notes = [
        "Each input is moved alone, in the model's own runs.",
        f"The {_WORDS.get(only or '')} are the table's own, and no setting changes them."
        * bool(only),
        "The table has no base case, so that is this analysis's result." * (_BASE not in values),
    ]
    ranged.attrs = {"note": " ".join(filter(None, notes)), "objective": name, "stated": bool(only)}
    ranged.attrs[READING] = table.attrs[READING]
    ranged.attrs["less_effective"] = any(
        row.get("effect", 0) < 0 for by_pair in values.values() for row in by_pair.values()
    )
    return ranged


def _is_flat(rows: Mapping[Run, pd.DataFrame], parameter: str) -> bool:
    """Whether an input changes nothing, so that its runs are the model's base case."""
    low, high = (_tidy(rows[parameter, end]) for end in ("low", "high"))
    return bool(low.size) and low.equals(high)


def _chosen(known: list[str], given: Any) -> dict[str, str]:
    if given is None:
        return {name: name for name in known}
    listed = [given] if isinstance(given, str | int) else given
    names = listed.values() if isinstance(listed, Mapping) else listed
    found = [known[labels.find(name, known, "parameters: the table has no")] for name in names]
    if not found:
        raise InputError("parameters: is empty; leave it out for all of them.")
    return dict(zip(map(str, listed) if isinstance(listed, Mapping) else found, found, strict=True))


def _analysed(state: State, rows: Mapping[Run, pd.DataFrame]) -> Values:
    changes = [{"effects": _tidy(own)} for own in rows.values()]
    evaluated = progress.track(scenarios.evaluate(state, changes), len(rows), "One-way analysis")
    values, said = {}, set[str]()
    for run, (by_pair, error, messages) in zip(rows, evaluated, strict=True):
        title = f"the {run[1]} end of {run[0]!r}" if run[0] else "the table's base case"
        if by_pair is None:
            reason = str(error).replace("give it ", "give the analysis ")
            raise InputError(f"runs: no result for {title}. {reason}")
        for message in set(messages) - said:
            warn(f"In {title}: {message}")
        said.update(messages)
        values[run] = by_pair
    return values


def _tidy(rows: pd.DataFrame) -> pd.DataFrame:
    """One run's rows, without any column that only other runs have."""
    return rows.drop(columns=list(KEYS)).dropna(axis=1, how="all").reset_index(drop=True)


def _as_stated(
    state: State, rows: Mapping[Run, pd.DataFrame], column: str, statistic: str
) -> Values:
    """Net benefits or ICERs as the table has them, for each comparison that it covers."""
    values: Values = {}
    for run, own in rows.items():
        if "strategy" not in own:
            if len(state.strategies) > 2 and len(state.pairs) > 1:
                raise InputError(
                    "runs: does not say which comparison it is for, and the analysis has "
                    f"{listing(pair.label for pair in state.pairs)}. First keep two with "
                    "set_strategies()."
                )
            a, b, _ = state.pairs[0]
            names = [state.strategies[b if a == state.reference else a]]
            over = state.strategies[a if a == state.reference else b]
            stated = {labels.key(names[0]): float(own[column].iloc[0]), labels.key(over): 0.0}
        else:
            stated = dict(zip(map(labels.key, own["strategy"]), own[column], strict=True))
            over, unnamed = state.comparator, labels.key(OF_INCREMENTS[0])
            if column == "icer" or unnamed in stated:
                stated.setdefault(labels.key(over), 0.0)
        values[run] = {
            pair.label: {statistic: _between(state, pair, stated, column, over)}
            for pair in state.pairs
        }
    return values


def _between(
    state: State, pair: Comparison, stated: Mapping[str, float], column: str, over: str
) -> float:
    names = [state.strategies[pair.a], state.strategies[pair.b]]
    if missing := [name for name in names if labels.key(name) not in stated]:
        raise InputError(
            f"runs: has no strategy {listing(missing)}, which {pair.label!r} needs. Strategies are "
            "matched by name."
        )
    a, b = (stated[labels.key(name)] for name in names)
    if column == "net_benefit":
        return a - b
    if over not in names:
        raise InputError(f"runs: has ICERs against {over!r}, which do not give {pair.label!r}.")
    return a if names[1] == over else b


def _row(
    ends: list[dict[str, float]], inputs: list[float], statistic: str, base: float
) -> dict[str, Any]:
    low, high = (end[statistic] for end in ends)
    # An ICER's verdict turns where the net benefit is 0.
    first, last = (end.get("eib" if statistic == "icer" else statistic, math.nan) for end in ends)
    turns = first * last <= 0 and first != last
    return {
        "low": low,
        "high": high,
        "switch": inputs[0] + np.diff(inputs)[0] * first / (first - last) if turns else math.nan,
        "base": base,
        "swing": abs(high - low),
        "low_at": inputs[0],
        "high_at": inputs[1],
        **dict.fromkeys(["low_se", "high_se", "switch_se"], math.nan),
        "correlated_with": None,
    }


def _warn_of_another_base(
    state: State, pair: Comparison, values: Values, own: Mapping[str, float], only: str | None
) -> None:
    """Runs far from the analysis have another sign, comparator, scale or willingness to pay."""
    statistic = "icer" if only == "icer" else "eib"
    ends = np.array([by_pair[pair.label][statistic] for by_pair in values.values()])
    if np.isnan(ends).any() or math.isnan(own[statistic]):
        return
    margin = 0.1 * max(np.ptp(ends), abs(own[statistic]))
    if not ends.min() - margin <= own[statistic] <= ends.max() + margin:
        what = "ICER" if only == "icer" else "net benefit"
        low, high, value = (
            formats.rounded_money(x, state.currency)
            for x in (ends.min(), ends.max(), own[statistic])
        )
        warn(
            f"runs: the {what} of {pair.label} goes from {low} to {high} in the table, but is "
            f"{value} in the analysis. Check the table's columns, signs and comparator"
            + (", and the willingness to pay that it used." if only == "net_benefit" else ".")
        )
