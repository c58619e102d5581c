"""From whatever the user has, in memory or in a file, to checked inputs."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.errors import InputError, warn
from bdcea.inputs import baselines, frames, outcomes, parameters, population, tidy
from bdcea.inputs.outcomes import NOTE, SOURCE, Outcomes
from bdcea.inputs.population import Population


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def read_outcomes(effects: Any, costs: Any, strategies: Any, people: Population | None) -> Outcomes:
    if is_path(effects):
        from bdcea.readers.psa import read_psa

        if costs is not None and not is_path(costs):
            raise InputError("costs: must be a file too, or left out, when effects is a file.")
        effects, costs = read_psa(effects, costs=costs), None
    elif is_path(costs):
        raise InputError(f"costs: found the text {str(costs)!r}, but effects is not a file.")
    elif costs is None:
        effects = frames.as_pandas(effects)
    about = effects.attrs if isinstance(effects, pd.DataFrame) else {}
    source, note = about.get(SOURCE), about.get(NOTE)

    if costs is not None:
        groups = people.groups if people else None
        found = outcomes.from_arrays(effects, costs, strategies, groups)
    elif isinstance(effects, pd.DataFrame):
        found = tidy.from_tidy(_tidy(effects), strategies, source or "effects")
        increments = found.groups is None and not found.effect[:, 0].any()
        if people and increments and len(found.effect) == len(people.groups) > 1:
            warn(
                f"effects: its {len(people.groups)} rows are read as draws. If they are the "
                "population's groups, add a `group` column."
            )
    else:
        raise InputError(
            "costs: are missing. Pass them too, or pass one table or file that holds both."
        )
    return replace(found, source=source, note=note)


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    columns = set(frame.columns)
    if set(frame.index.names) & set(tidy.KEYS) - columns:
        return _tidy(frame.reset_index())
    if frame.columns.is_unique and {*tidy.VALUES} <= columns <= {*tidy.KEYS, *tidy.VALUES}:
        return frame
    from bdcea.readers.psa import from_frame

    return from_frame(frame)


def read_population(value: Any) -> Population | None:
    if value is None or isinstance(value, Population):
        return value
    if isinstance(value := frames.as_pandas(value), pd.DataFrame):
        return population.from_frame(value)
    if not is_path(value):
        raise InputError(
            f"population: found {type(value).__name__}; it needs a built-in name, a path, "
            "a DataFrame or a Population."
        )
    if isinstance(value, str) and (value.casefold() in baselines.names() or not Path(value).suffix):
        return Population.builtin(value)
    from bdcea.readers.tables import read_population_table

    return population.from_frame(read_population_table(value), Path(value).name)


def read_parameters(value: Any, draws: Outcomes) -> parameters.Parameters | None:
    if is_path(value):
        from bdcea.readers.tables import read_parameter_table

        value = read_parameter_table(value)
    return None if value is None else parameters.parameters(value, draws)
