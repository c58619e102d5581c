"""From whatever the user has, in memory or in a file, to checked inputs."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import baselines, frames, labels, outcomes, parameters, parts, population, tidy
from bdcea.inputs.groups_as_strategies import warn_of_groups_as_strategies
from bdcea.inputs.outcomes import COMPARATOR, CURRENCY, NOTE, READING, SOURCE, UNIT, Outcomes
from bdcea.inputs.population import Population

_STATED = {"currency": CURRENCY, "unit": UNIT}
_COST = re.compile(r"(?<![a-z])(?<!low.)(?<!high.)cost", re.IGNORECASE)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_table(value: object) -> bool:
    return is_path(value) or isinstance(frames.as_pandas(value), pd.DataFrame)


def read_outcomes(
    effects: Any,
    costs: Any,
    strategies: Any,
    people: Population | None,
    extra: Mapping[str, Any] | None = None,
) -> tuple[Outcomes, dict[str, str]]:
    """The outcomes, and any `currency`, `unit` and `comparator` that their file states.

    Any `cost_parts` and `other_outcomes` in `extra` take the place of the file's own.
    """
    extra = {kind: x for kind, x in (extra or {}).items() if kind in parts.KINDS and x is not None}
    groups = people.groups if people else None
    only_parts = costs is None and "cost_parts" in extra and not _holds_costs(effects)
    if _is_by_arm(effects):
        effects, costs = _read(effects, costs), None
    elif is_path(effects):
        if costs is not None and not is_path(costs):
            raise InputError("costs: must be a file too, or left out, when effects is a file.")
        effects, costs = _read(effects, costs), None
    elif is_path(costs):
        raise InputError(f"costs: found the text {str(costs)!r}, but effects is not a file.")
    elif costs is None and isinstance(effects := frames.as_pandas(effects), pd.DataFrame):
        effects = effects if only_parts else _tidy(effects)
    about = effects.attrs if isinstance(effects, pd.DataFrame) else {}

    in_order = not extra or _keeps_order(effects, costs, strategies, groups)
    if only_parts:
        read = parts.from_parts(effects, extra, strategies, groups, in_order)
    elif costs is not None:
        read = outcomes.from_arrays(effects, costs, strategies, groups)
    elif isinstance(effects, pd.DataFrame):
        read = tidy.from_tidy(effects, strategies, about.get(SOURCE) or "effects")
        increments = read.groups is None and not read.effect[:, 0].any()
        if people and increments and len(read.effect) == len(people.groups) > 1:
            warn(
                f"effects: its {len(people.groups)} rows are read as draws. If they are the "
                "population's groups, add a `group` column."
            )
    else:
        raise InputError(
            "costs: are missing. Pass them too, or pass one table or file that holds both."
        )
    if not only_parts:
        read = parts.with_parts(read, extra, groups, in_order)
    if read.effect.shape[2] == 1:
        warn_of_groups_as_strategies(read.strategies, groups or (), not read.effect[:, 0].any())
    read = replace(
        read, source=about.get(SOURCE), note=about.get(NOTE), reading=about.get(READING, ())
    )
    stated = {name: about[key] for name, key in _STATED.items() if key in about}
    if strategies is None and about.get(COMPARATOR) in read.strategies:
        stated["comparator"] = about[COMPARATOR]
    return read, stated


def _is_by_arm(effects: Any) -> bool:
    return isinstance(effects, Mapping) and bool(effects) and all(map(is_table, effects.values()))


def _holds_costs(effects: Any) -> bool:
    """Whether this is a file or a table of both outcomes, and not the effects alone."""
    table = frames.as_pandas(effects)
    if isinstance(table, pd.DataFrame):
        return any(name == "effect" or _COST.search(str(name)) for name in table.columns)
    return is_path(effects) or _is_by_arm(effects)


def _keeps_order(effects: Any, costs: Any, strategies: Any, groups: Any) -> bool:
    """Whether `strategies` leaves the strategies in the order in which they were given."""
    if strategies is None:
        return True
    if costs is None and _holds_costs(effects):
        named = [effects["strategy"].unique()] if "strategy" in effects else []
    else:
        layouts = (
            outcomes.labelled(x, "effects", groups) for x in (effects, costs) if x is not None
        )
        named = [names for x in layouts if (names := x.axes.get("strategy")) is not None]
    wanted = [labels.key(name) for name in labels.distinct(strategies, "strategies")]
    given = ([labels.key(name) for name in names] for names in named)
    return all(keys == wanted or set(keys) != set(wanted) for keys in given)


def _read(source: Any, costs: Any = None) -> pd.DataFrame:
    from bdcea.readers import psa, request

    return psa.read(source, request.request({"costs": costs}), "effects")


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """The tidy table from a DataFrame in any layout that a file may have."""
    columns = set(frame.columns)
    if set(frame.index.names) & set(tidy.KEYS) - columns:
        return _tidy(frame.reset_index())
    return frame if tidy.is_tidy(frame) else _read(frame)


def read_population(value: Any) -> Population | None:
    if value is None or isinstance(value, Population):
        return value
    value = frames.as_pandas(value)
    if not (is_path(value) or isinstance(value, pd.DataFrame)):
        raise InputError(
            f"population: found {type(value).__name__}; it needs a built-in name, a path, "
            "a DataFrame or a Population."
        )
    if isinstance(value, str) and (value.casefold() in baselines.names() or not Path(value).suffix):
        return Population.builtin(value)
    if is_path(value) or not population.is_plain(value):
        from bdcea.readers import populations

        value = populations.from_source(value)
    return population.from_frame(value, value.attrs.get(SOURCE), value.attrs.get(READING, ()))


def read_parameters(value: Any, draws: Outcomes) -> parameters.Parameters:
    if is_path(value) or (isinstance(value, pd.DataFrame) and READING in value.attrs):
        from bdcea.readers import parameters as parameter_files

        value = parameter_files.read(value, draws)
    reading = value.attrs.get(READING, ()) if isinstance(value, pd.DataFrame) else ()
    return replace(parameters.parameters(value, draws), reading=reading)
