"""The model's parameters, draw by draw, for the value of information."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import draw_labels, frames, labels
from bdcea.inputs.by_group import is_xarray, sample_dimensions
from bdcea.inputs.draw_labels import DrawLabels
from bdcea.inputs.outcomes import SOURCE, Outcomes

Levels = tuple[str, ...]

_BOOLEAN = ("False", "True")
_NUMBER_AS_TEXT = re.compile(r"[-−+(£$€\s]*[.,]?\d[\d.,\s]*(?:e[-+]?\d+)?[%)£$€\s]*", re.IGNORECASE)
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9])?")
_NUMBERED = "bdcea_categories"
_LEVELS_ALWAYS_ALLOWED = 30


@dataclass(frozen=True, eq=False)
class Parameters:
    values: FloatArray
    """[draw, parameter]. A category holds the position of each draw's level, from 0."""
    names: tuple[str, ...]
    reading: tuple[str, ...] = ()
    """Sentences that say where in a file the parameters were read, and what was left out."""
    levels: dict[str, Levels] = field(default_factory=dict)
    """The levels of each parameter that is a category: text, booleans or a `Categorical`."""
    draws: "DrawLabels | None" = None
    """The labels of the rows, if they have any."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading", tuple(map(checks.printable, self.reading)))

    def table(self, index: DrawLabels) -> pd.DataFrame:
        """A new table. Booleans are 0 and 1, and other categories are `Categorical`.

        A category of numbers stays numbers. `attrs` marks it, so that the table can be given again.
        """
        table = pd.DataFrame(self.values, index, list(self.names), copy=True)
        for name, levels in self.levels.items():
            if all(_NUMBER.fullmatch(level) for level in levels):
                table[name] = np.array(levels, dtype=float)[table[name].astype(int)]
                table.attrs.setdefault(_NUMBERED, {})[name] = [*map(float, levels)]
            elif not set(levels) <= set(_BOOLEAN):
                table[name] = pd.Categorical.from_codes(table[name].astype(int), pd.Index(levels))
        return table


def parameters(given: Any, outcomes: Outcomes) -> Parameters:
    """Checked parameters, with their rows in the order of the outcomes' draws."""
    count = len(outcomes.effect)
    table, draws = draw_labels.of_table(_table(given, count))
    if SOURCE in table.attrs and draws is not None and draws.identical(pd.RangeIndex(len(table))):
        draws = None  # A file's rows have no labels, unless it numbers its draws.
    names = tuple(checks.label(column, "parameters") for column in table.columns)
    if repeated := sorted(name for name, times in Counter(names).items() if times > 1):
        raise InputError(f"parameters: the names {listing(repeated)} repeat; each must differ.")
    table, levels = _coded(table.set_axis(names, axis=1))
    values = checks.finite(table, "parameters", [("draw", None), ("parameter", names)])
    if count != len(table) or count == 1:
        return Parameters(values, names, levels=levels, draws=draws)

    order, draws = outcomes.matcher().place("parameters", draws)
    if outcomes.given_order is not None and not draw_labels.same(draws, outcomes.draws):
        warn(
            "parameters: have no `draw` column, and the outcomes were not given in rising order "
            "of draw. The parameters' rows are paired with the outcomes' in the order given."
        )
    if (np.diff(order) < 0).any():
        values = np.asfortranarray(values[order])
    return Parameters(values, names, levels=levels, draws=draws)


def _coded(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Levels]]:
    """The table with each category as its codes, and the categories' levels."""
    codes, levels = {}, {}
    for name, numbers in table.attrs.get(_NUMBERED, {}).items():
        if name in table and table[name].isin(numbers).all():
            table = table.astype({name: "category"})
    for name, dtype in table.dtypes.items():
        if dtype.kind not in "iuf" and (category := _category(table[name], str(name))):
            codes[str(name)], levels[str(name)] = category
    if codes:
        table = pd.DataFrame({name: codes.get(str(name), table[name]) for name in table.columns})
    return table, levels


def _category(column: "pd.Series[Any]", name: str) -> tuple[FloatArray, Levels] | None:
    """Codes and levels; None for a column that the check of numbers is to accept or refuse."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        used = column.cat.remove_unused_categories()
        codes, levels = used.cat.codes.to_numpy(), [*map(labels.text, used.cat.categories)]
        if len(set(levels)) < len(levels):
            raise InputError(f"parameters: {name!r} has levels that read alike: {listing(levels)}.")
    elif (kind := pd.api.types.infer_dtype(column)) == "boolean":
        return np.asarray(column.astype("boolean").astype(float), dtype=float), _BOOLEAN
    elif kind == "string":
        texts = column.map(labels.text, na_action="ignore")
        codes, distinct = pd.factorize(texts.mask(texts == ""), sort=True)
        levels = list(distinct)
        _refuse_unless_categories(levels, codes, name)
    else:
        return None
    levels = [checks.label(level, f"parameter {name!r}") for level in levels]
    return np.where(codes < 0, np.nan, codes), tuple(levels)


def _refuse_unless_categories(levels: list[str], codes: Any, name: str) -> None:
    advice = "If it is a category, pass it as a pandas Categorical."
    words = [at for at, level in enumerate(levels) if not _NUMBER_AS_TEXT.fullmatch(level)]
    if len(words) < len(levels):
        row = int(np.isin(codes, words).argmax() if words else np.argmax(codes >= 0))
        raise InputError(
            f"parameters: found the text {levels[codes[row]][:60]!r} at draw {row + 1}, parameter "
            f"{name!r}; it needs numbers, stored as numbers. {advice}"
        )
    if len(levels) > max(_LEVELS_ALWAYS_ALLOWED, len(codes) / 2):
        raise InputError(
            f"parameters: {name!r} is text, with {len(levels):,} different values in "
            f"{len(codes):,} draws, such as {listing(levels[:2])}. Leave it out, or make it "
            f"numbers. {advice}"
        )


def _table(given: Any, count: int) -> pd.DataFrame:
    """`count` is the outcomes' number of draws."""
    given = frames.as_pandas(given) if hasattr(given, "dtype") else frames.as_table_or_array(given)
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series):
        return given.to_frame(given.name or "Parameter 1")
    posterior = getattr(given, "posterior", given)
    if hasattr(posterior, "data_vars"):
        return _from_variables(posterior.data_vars, count)
    if is_xarray(posterior):
        return _from_variables({posterior.name or "Parameter": posterior}, count)
    if isinstance(given, Mapping):
        return _from_variables(given, count)
    array = _array(given, "parameters")
    if array.dtype.names:
        return frames.without_index(pd.DataFrame(array))  # type: ignore[no-any-return]
    if array.ndim not in (1, 2):
        raise InputError("parameters: needs a table of draws × parameters, a path or a posterior.")
    table = pd.DataFrame(array).rename(columns=lambda at: f"Parameter {int(at) + 1}")
    return frames.without_index(table)  # type: ignore[no-any-return]


def _array(value: Any, name: str) -> Any:
    array = checks.as_array(value, name)
    # NumPy would turn the numbers beside one piece of text into text too.
    return np.asarray(value, dtype=object) if array.dtype.kind in "US" else array


def _from_variables(variables: Mapping[Any, Any], count: int) -> pd.DataFrame:
    """A column for each element of each variable, with chain after chain, as for the outcomes."""
    if not variables:
        raise InputError("parameters: is empty; it needs at least one parameter.")
    if count == 1:
        count = _draws_of(variables)
    parts = {name: _variable(str(name), value, count) for name, value in variables.items()}
    if len({len(table) for table, _ in parts.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(table):,}" for name, (table, _) in parts.items())
        raise InputError(f"parameters: their numbers of draws differ: {lengths}.")
    matcher = draw_labels.Matcher(len(next(iter(parts.values()))[0]), None, False)
    tables = [
        table.take(matcher.place(f"parameter {name!r}", draws)[0]).reset_index(drop=True)
        for name, (table, draws) in parts.items()
    ]
    whole = pd.concat(tables, axis=1)
    return frames.without_index(whole) if matcher.draws is None else whole.set_axis(matcher.draws)


def _draws_of(variables: Mapping[Any, Any]) -> int:
    """The number of draws that plain arrays imply, where the outcomes have only one."""
    shapes = [checks.as_array(value, "parameters").shape or (1,) for value in variables.values()]
    chains = len({shape[:2] for shape in shapes}) == 1 and shapes[0][0] < math.prod(shapes[0][1:2])
    return math.prod(min(shapes, key=len)[: 2 if chains else 1])


def _variable(name: str, value: Any, count: int) -> tuple[pd.DataFrame, "DrawLabels | None"]:
    """One variable's columns, and the labels of its draws."""
    value = frames.as_pandas(value)
    if isinstance(value, pd.Categorical):
        return pd.DataFrame({name: value}), None
    if isinstance(value, pd.Series):
        return value.to_frame(name), None if frames.lacks_index(value) else value.index
    if isinstance(value, pd.DataFrame):
        table, draws = draw_labels.of_table(value)
        return table.rename(columns=lambda element: f"{name}[{element}]"), draws
    if is_xarray(value):
        chain, draw = sample_dimensions(value)
        if draw is None:
            raise InputError(f"parameters: {name!r} has no `draw` dimension.")
        sample = [draw] if chain is None else [chain, draw]
        others = [dim for dim in value.dims if dim not in sample]
        values = checks.as_array(value.transpose(*sample, *others), "parameters")
        elements = [value[dim].to_numpy() for dim in others]
        return _flattened(name, values, elements), draw_labels.of_xarray(value, chain, draw)
    values = np.atleast_1d(_array(value, f"parameter {name!r}"))
    chains = values.ndim > 1 and len(values) != count
    if chains and (math.prod(values.shape[:2]) != count or len(values) > values.shape[1]):
        raise InputError(
            f"parameter {name!r}: has the shape {values.shape}, but the outcomes have "
            f"{formats.count(count, 'draw')}. Its first axis must be the draws, or its first two a "
            "few chains × their draws."
        )
    return _flattened(name, values, [range(size) for size in values.shape[1 + chains :]]), None


def _flattened(name: str, values: Any, elements: list[Any]) -> pd.DataFrame:
    """`elements` has the labels of the last axes; those before them are the draws."""
    shape = [len(axis) for axis in elements]
    columns = [
        f"{name}[{', '.join(str(axis[i]) for axis, i in zip(elements, at, strict=True))}]"
        for at in np.ndindex(*shape)
    ]
    rows = math.prod(values.shape[: values.ndim - len(shape)])
    return pd.DataFrame(values.reshape(rows, len(columns)), columns=columns if shape else [name])
