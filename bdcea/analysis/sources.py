"""From whatever the user has, in memory or in a file, to checked inputs."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import baselines, frames, outcomes, parameters, population, tidy
from bdcea.inputs.groups_as_strategies import warn_of_groups_as_strategies
from bdcea.inputs.outcomes import COMPARATOR, CURRENCY, NOTE, READING, SOURCE, UNIT, Outcomes
from bdcea.inputs.population import Population

_STATED = {"currency": CURRENCY, "unit": UNIT}


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_table(value: object) -> bool:
    return is_path(value) or isinstance(frames.as_pandas(value), pd.DataFrame)


def read_outcomes(
    effects: Any, costs: Any, strategies: Any, people: Population | None
) -> tuple[Outcomes, dict[str, str]]:
    """The outcomes, and any `currency`, `unit` and `comparator` that their file states."""
    if isinstance(effects, Mapping) and effects and all(map(_is_table, effects.values())):
        effects, costs = _read(effects, costs), None
    elif is_path(effects):
        if costs is not None and not is_path(costs):
            raise InputError("costs: must be a file too, or left out, when effects is a file.")
        effects, costs = _read(effects, costs), None
    elif is_path(costs):
        raise InputError(f"costs: found the text {str(costs)!r}, but effects is not a file.")
    elif costs is None and isinstance(effects := frames.as_pandas(effects), pd.DataFrame):
        effects = _tidy(effects)
    about = effects.attrs if isinstance(effects, pd.DataFrame) else {}

    if costs is not None:
        groups = people.groups if people else None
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
    if read.effect.shape[2] == 1:
        groups, is_first_zero = people.groups if people else (), not read.effect[:, 0].any()
        warn_of_groups_as_strategies(read.strategies, groups, is_first_zero)
    read = replace(
        read, source=about.get(SOURCE), note=about.get(NOTE), reading=about.get(READING, ())
    )
    stated = {name: about[key] for name, key in _STATED.items() if key in about}
    if strategies is None and about.get(COMPARATOR) in read.strategies:
        stated["comparator"] = about[COMPARATOR]
    return read, stated


def _read(source: Any, costs: Any = None) -> pd.DataFrame:
    from bdcea.readers import psa, request

    return psa.read(source, request.request({"costs": costs}), "effects")


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """The tidy table from a DataFrame in any layout that a file may have."""
    columns = set(frame.columns)
    if set(frame.index.names) & set(tidy.KEYS) - columns:
        return _tidy(frame.reset_index())
    is_tidy = frame.columns.is_unique and {*tidy.VALUES} <= columns <= {*tidy.KEYS, *tidy.VALUES}
    return frame if is_tidy else _read(frame)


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
