"""The model's parameters, draw by draw, for the value of information."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import Outcomes


@dataclass(frozen=True, eq=False)
class Parameters:
    values: FloatArray
    """[draw, parameter]"""
    names: tuple[str, ...]
    reading: tuple[str, ...] = ()
    """Sentences that say where in a file the parameters were read, and what was left out."""


def parameters(given: Any, outcomes: Outcomes) -> Parameters:
    """Checked parameters, with their rows in the order of the outcomes' draws."""
    table = _table(given)
    if (counter := labels.draw_column(table)) is not None:
        table = table.set_index(counter).rename_axis(None if counter == "Unnamed: 0" else "draw")
    names = tuple(str(column) for column in table.columns)
    if len(set(names)) < len(names):
        repeated = sorted({name for name in names if names.count(name) > 1})
        raise InputError(f"parameters: the names {listing(repeated)} repeat; each must differ.")
    table = table.astype({name: float for name, kind in table.dtypes.items() if kind == "bool"})
    values = checks.finite(table, "parameters", [("draw", None), ("parameter", names)])

    draws = outcomes.draws
    if draws is None or len(draws) != len(table):
        return Parameters(values, names)
    labelled = table.index.name == "draw"
    comparable = table.index.is_unique and table.index.nlevels == draws.nlevels
    order = table.index.get_indexer(draws) if comparable else np.array([-1])
    if labelled and order.min() < 0 and not draws.equals(pd.RangeIndex(len(draws))):
        raise InputError(
            f"parameters: its draws are not the outcomes': draw {draws[int(order.argmin())]} "
            "needs exactly one row."
        )
    if order.min() >= 0 and (labelled or not table.index.equals(pd.RangeIndex(len(table)))):
        return Parameters(np.asfortranarray(values[order]), names)
    if outcomes.resorted:
        warn(
            "parameters: have no `draw` column, and the outcomes' rows were not in order of "
            "draw. The parameters' rows are taken to be in rising order of draw."
        )
    return Parameters(values, names)


def _table(given: Any) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series):
        return given.to_frame(given.name or "Parameter 1")
    posterior = getattr(given, "posterior", given)
    if hasattr(posterior, "data_vars"):
        return _flattened(posterior.data_vars)
    if hasattr(posterior, "dims"):
        return _flattened({posterior.name or "Parameter": posterior})
    if isinstance(given, Mapping):
        columns = {name: checks.vector(each, f"parameter {name!r}") for name, each in given.items()}
        if len({len(each) for each in columns.values()}) > 1:
            lengths = ", ".join(f"{name} has {len(each):,}" for name, each in columns.items())
            raise InputError(f"parameters: their numbers of draws differ: {lengths}.")
        return pd.DataFrame(columns)
    array = checks.as_array(given, "parameters")
    if array.ndim not in (1, 2):
        raise InputError("parameters: needs a table of draws × parameters, a path or a posterior.")
    return pd.DataFrame(array).rename(columns=lambda at: f"Parameter {int(at) + 1}")


def _flattened(variables: Mapping[Any, Any]) -> pd.DataFrame:
    """A column for each element of each variable, with chain after chain, as for the outcomes."""
    columns = {}
    for name, variable in variables.items():
        sample = [dim for dim in ("chain", "draw", "sample") if dim in variable.dims]
        if not sample:
            raise InputError(f"parameters: {name!r} has no `draw` dimension.")
        others = [dim for dim in variable.dims if dim not in sample]
        values = checks.as_array(variable.transpose(*sample, *others), "parameters")
        coordinates = [variable[dim].to_numpy() for dim in others]
        for at in np.ndindex(*values.shape[len(sample) :]):
            element = ", ".join(str(each[i]) for each, i in zip(coordinates, at, strict=True))
            columns[f"{name}[{element}]" if at else str(name)] = values[(..., *at)].ravel()
    return _table(columns)
