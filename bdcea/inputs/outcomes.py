"""Costs and effects as checked arrays [draw, strategy, group]."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, formats, limits
from bdcea.arrays import FloatArray, IntArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import counters, differences, draw_labels, frames, labels
from bdcea.inputs.by_group import common_draws, is_xarray, xarray_draws
from bdcea.inputs.plausibility import warn_if_implausible

Names = tuple[str, ...]
Axes = dict[str, "pd.Index[Any] | None"]

_SUMMARIES = {"mean", "median", "average", "total", "sum", "std", "sd", "se", "min", "max"}
_DEFAULT_NAME = re.compile(r"(?:V|X|X\.|Var|Col|Column|\.\.\.)[ _]?(\d{1,9})", re.IGNORECASE)
_AS_THEY_ARE = "To take all as they are, list them in `strategies`."
OF_INCREMENTS = ("Comparator", "Intervention")
"""What the two strategies are called where only their increments were given."""
NOTE, SOURCE, READING = "bdcea_note", "bdcea_source", "bdcea_reading"
"""Keys in a table's `attrs`, for the fields of `Outcomes` with these names."""
CURRENCY, UNIT, COMPARATOR = "bdcea_currency", "bdcea_unit", "bdcea_comparator"
"""Keys in a table's `attrs`, for what its file states."""


@dataclass(frozen=True, eq=False)
class Outcomes:
    effect: FloatArray
    cost: FloatArray
    """The total, whoever pays it, at list price."""
    strategies: Names
    groups: Names | None = None
    """The labels of the last axis, if it has any."""
    draws: "pd.Index[Any] | None" = None
    """The labels of the first axis, if it has any."""
    resorted: bool = False
    """Whether the draws were put in another order than that in which they first appeared."""
    source: str | None = None
    """The name of the file that they came from."""
    note: str | None = None
    """A caveat that every summary, figure and report repeats."""
    reading: tuple[str, ...] = ()
    """Sentences that say which cells and columns of the source were read, and what was left out."""
    given_order: IntArray | None = None
    """For resorted draws, where each stood as given; None if the rows were in no one order."""
    cost_parts: dict[str, FloatArray] = field(default_factory=dict)
    """Each is shaped as `cost`. They need not add up to it."""
    other_outcomes: dict[str, FloatArray] = field(default_factory=dict)
    """Each is shaped as `effect`."""
    cost_is_sum: bool = False
    """Whether no cost was given but its parts, so that it changes with them."""
    at_fallback_price: dict[str, FloatArray] = field(default_factory=dict)
    """After pooling, the amount within each part that is at the price of `pooled_fallback`.

    It is the fallback's mean cost in all the eligible, less that in those who take a strategy up.
    """
    pooled_fallback: str | None = None

    def __post_init__(self) -> None:
        for name in ("source", "note"):
            if (text := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.printable(str(text)))
        object.__setattr__(self, "reading", tuple(map(checks.printable, self.reading)))

    def arrays(self) -> list[FloatArray]:
        named = self.cost_parts, self.other_outcomes, self.at_fallback_price
        return [self.effect, self.cost, *(values for each in named for values in each.values())]

    def mapped(self, change: Callable[[FloatArray], FloatArray], **fields: Any) -> "Outcomes":
        """With `change` made to each of the `arrays` in turn, and with other `fields`."""
        return replace(
            self,
            effect=change(self.effect),
            cost=change(self.cost),
            cost_parts={name: change(x) for name, x in self.cost_parts.items()},
            other_outcomes={name: change(x) for name, x in self.other_outcomes.items()},
            at_fallback_price={name: change(x) for name, x in self.at_fallback_price.items()},
            **fields,
        )

    def matcher(self) -> draw_labels.Matcher:
        """What puts other inputs' rows in the order of these draws."""
        matcher = draw_labels.Matcher(len(self.effect), self.given_order, self.resorted)
        matcher.keep("effects", self.draws)
        return matcher


def aligned(outcomes: Outcomes, groups: Names | None) -> Outcomes:
    """Outcomes with their groups in the population's order."""
    count = outcomes.effect.shape[2]
    if groups is None:
        return outcomes
    if outcomes.groups is None:
        if count not in (1, len(groups)):
            raise InputError(f"effects: has {count} groups, but the population has {len(groups)}.")
        names = outcomes.strategies
        if (
            count == 1 < len(groups)
            and not names[0].isdigit()
            and len(names) == len(groups)
            and None not in labels.positions(names, groups)
        ):
            raise InputError(
                f"effects: {listing(names)} were read as strategies, but they are the population's "
                "groups. Pass the table to dcea() together with the population."
            )
        return outcomes
    order = labels.group_order(outcomes.groups, groups, "effects")
    if (order == np.arange(count)).all():
        return outcomes
    return outcomes.mapped(lambda values: values.T[order].T, groups=groups)


class LabelledValues(NamedTuple):
    """One outcome, not yet copied, with what each of its axes means."""

    values: Any
    axes: Axes


def from_arrays(
    effects: Any, costs: Any, strategies: Any, groups: Names | None, review: bool = True
) -> Outcomes:
    """`review` is whether to warn of numbers that are implausible."""
    effects, costs = counters.without_counter(
        _table_or_array(effects, "effects"), _table_or_array(costs, "costs")
    )
    effect, cost = labelled(effects, "effects", groups), labelled(costs, "costs", groups)
    # A plain number is an increment that is the same in every draw and group.
    if not cost.axes and "strategy" not in effect.axes:
        cost = _spread(checks.number(cost.values, "costs"), effect)
    elif not effect.axes and "strategy" not in cost.axes:
        effect = _spread(checks.number(effect.values, "effects"), cost)
    if list(effect.axes) != list(cost.axes) or effect.values.shape != cost.values.shape:
        raise InputError(
            f"effects is {describe(effect)}, but costs is {describe(cost)}. They must match."
        )
    _refuse_if_unsure(effect, cost, strategies)
    for at, (axis, names) in enumerate(effect.axes.items()):
        others = cost.axes[axis]
        if names is None or others is None or names.equals(others):
            continue
        if (order := _matching(names, others, axis, groups)) is not None:
            cost = LabelledValues(cost.values.take(order, axis=at), cost.axes)
    axes = {axis: cost.axes[axis] if at is None else at for axis, at in effect.axes.items()}
    values, axes = true_strategies([effect.values, cost.values], axes, strategies)
    return assemble(values[0], values[1], axes, strategies, review)


def true_strategies(values: list[Any], axes: Axes, strategies: Any) -> tuple[list[Any], Axes]:
    """Effects and costs without the differences among them, and with any comparator they imply.

    They stay as they are if `strategies` lists them all. Any further `values` follow them.
    """
    if (names := axes.get("strategy")) is None or _names_all(strategies, len(names)):
        return values, axes
    if len(names) > limits.STRATEGIES or not (firsts := _first_draws(values[:2], axes)):
        return values, axes
    at = list(axes).index("strategy")
    dropped, comparators, doubts = differences.review([*map(labels.text, names)], firsts)
    for doubt in (
        *(f"{differences.left_out(labels.text(names[each]))}." for each in dropped),
        *doubts,
    ):
        warn(f"effects: {doubt} {_AS_THEY_ARE}")
    if dropped:
        values, names = [np.delete(v, dropped, axis=at) for v in values], names.delete(dropped)
    if len(comparators) > 1:
        raise InputError(
            f"effects: {listing(names)} are increments over different comparators, so they cannot "
            f"be compared. Give each one's increment over {comparators[0]!r}. {_AS_THEY_ARE}"
        )
    if comparators:
        warn(f"effects: all are increments over {comparators[0]!r}, so that is added at 0.")
        values = [np.insert(v, 0, 0, axis=at) for v in values]
        names = pd.Index([*comparators, *names], name=names.name)
    return values, axes | {"strategy": names}


def _names_all(strategies: Any, count: int) -> bool:
    return strategies is not None and len(labels.distinct(strategies, "strategies")) == count


def _first_draws(outcomes: list[Any], axes: Axes) -> list[FloatArray]:
    """The first group's outcomes as [strategy, draw]. `assemble` refuses any but numbers."""
    firsts = [v[: differences.ROWS_COMPARED] if "draw" in axes else v[None] for v in outcomes]
    try:
        arrays = [np.atleast_3d(np.asarray(values, float))[:, :, 0].T for values in firsts]
    except (TypeError, ValueError, IndexError):
        return []
    return arrays if arrays[0].size and np.isfinite(arrays).all() else []


def _refuse_if_unsure(effect: LabelledValues, cost: LabelledValues, strategies: Any) -> None:
    """Refuse names for the strategies that could go with the numbers in two ways."""
    if strategies is None:
        return
    wanted = labels.distinct(strategies, "strategies")
    if list(effect.axes) == ["draw"] and len(effect.values) == len(wanted):
        raise InputError(
            f"effects: {len(wanted)} values are ambiguous: they could be draws of an increment or "
            "one for each strategy. For strategies, pass one row, as [[5, 6]]."
        )
    named = [
        names for outcome in (effect, cost) if (names := outcome.axes.get("strategy")) is not None
    ]
    column_keys, keys = (
        [labels.key(name) for name in named[0]] if len(named) == 1 else [],
        [*map(labels.key, wanted)],
    )
    if column_keys != keys and set(column_keys) == set(keys):
        raise InputError(
            f"strategies: is in another order than the columns {listing(named[0])}, and only one "
            "of effects and costs names its columns. Name the columns of both."
        )


def assemble(
    effect: Any,
    cost: Any,
    axes: Mapping[str, "pd.Index[Any] | None"],
    strategies: Any,
    review: bool = True,
) -> Outcomes:
    """Check and copy two arrays whose axes are any of draw, strategy and group, in that order."""
    sizes = dict(zip(axes, effect.shape, strict=True))
    shape = [sizes.get(axis, 1) for axis in ("draw", "strategy", "group")]
    count = sizes.get("strategy", 2)
    check_size(shape[0], count, shape[2])
    if count < 2 and effect.size:
        raise InputError(
            "effects: has one strategy, and a comparison needs two. For increments, pass them "
            "as one dimension, or as a table without a strategy column."
        )
    words = [
        (axis, None if names is None else draw_labels.without_lone_chain(names))
        for axis, names in axes.items()
    ]
    arrays = [
        checks.finite(values, name, words).reshape(shape, order="F")
        for name, values in (("effects", effect), ("costs", cost))
    ]
    names, order = _strategies(axes, count, strategies)
    by_column = [names[at] for at in np.argsort(order)[-shape[1] :]]
    if review:
        warn_if_implausible(arrays[0], arrays[1], axes.get("draw"), by_column)
    if "strategy" not in axes:
        arrays = [np.asfortranarray(np.pad(values, [(0, 0), (1, 0), (0, 0)])) for values in arrays]
    if order != sorted(order):
        arrays = [np.asfortranarray(values[:, order]) for values in arrays]
    groups = axes.get("group")
    named = None if groups is None else labels.distinct(groups, "effects: groups")
    return Outcomes(arrays[0], arrays[1], names, named, axes.get("draw"))


def check_size(draws: int, strategies: int, groups: int) -> None:
    limits.check(strategies, limits.STRATEGIES, "effects: number of strategies")
    limits.check(groups, limits.GROUPS, "effects: number of groups")
    what = " × ".join(
        map(formats.count, (draws, strategies, groups), ("draw", "strategy", "group"))
    )
    limits.check(draws * strategies * groups, limits.VALUES, what, "Use fewer draws.")


def _strategies(
    axes: Mapping[str, "pd.Index[Any] | None"], count: int, given: Any
) -> tuple[Names, list[int]]:
    """The strategies' names, and the column of each."""
    axis_labels, order = axes.get("strategy"), list(range(count))
    if axis_labels is not None:
        names = labels.distinct(axis_labels, "effects: strategies")
    elif "strategy" in axes:
        names = tuple(f"Strategy {i + 1}" for i in order)
    else:
        names = OF_INCREMENTS
    if given is None:
        return names, order
    wanted = labels.distinct(given, "strategies")
    if len(wanted) != count:
        raise InputError(
            f"strategies: has {formats.count(len(wanted), 'name')}, but the outcomes have {count}: "
            f"{listing(names)}."
        )
    reordered = {*map(labels.key, names)} & {*map(labels.key, wanted)}
    if axis_labels is None or (are_placeholders(names) and not reordered):
        return wanted, order
    return wanted, [labels.find(n, names, "strategies: the outcomes have no") for n in wanted]


def are_placeholders(names: Names) -> bool:
    """Whether names are numbers, or those that R and others give to columns that have none.

    >>> are_placeholders(("V1", "V2")), are_placeholders(("V2", "V1"))
    (True, False)
    """
    numbers = [int(match[1]) for match in map(_DEFAULT_NAME.fullmatch, names) if match]
    in_order = len(numbers) == len(names) and numbers == sorted(numbers)
    return in_order or all(name.isdecimal() for name in names)


def _from_columns(columns: Mapping[Any, Any], name: str) -> pd.DataFrame:
    """A table from a dict of numbers, or of draws, by strategy or by group."""
    labels.distinct(columns, f"{name}: keys")
    values = {key: checks.vector(column, f"{name} {key!r}") for key, column in columns.items()}
    counts = {f"{name} {key!r}": len(column) for key, column in values.items()}
    count = common_draws(counts or {name: 0})
    matcher = draw_labels.Matcher(count, None, False)
    for key, column in columns.items():
        if len(values[key]) > 1:
            draws = labelled(column, name, None).axes["draw"]
            values[key] = values[key][matcher.place(f"{name} {key!r}", draws)[0]]
    table = pd.DataFrame({key: np.broadcast_to(column, count) for key, column in values.items()})
    return frames.without_index(table) if matcher.draws is None else table.set_axis(matcher.draws)


def _table_or_array(value: Any, name: str) -> Any:
    value = frames.as_table_or_array(value)
    return _from_columns(value, name) if isinstance(value, Mapping) else value


def labelled(value: Any, name: str, groups: Names | None) -> LabelledValues:
    value = _table_or_array(value, name)
    if is_xarray(value):
        return LabelledValues(*xarray_draws(value, name, ["strategy", "group"]))
    if isinstance(value, pd.Series):
        by_group = _are_groups(value.index, groups, name)
        if not by_group and not draw_labels.are_draws(value.index):
            raise InputError(
                f"{name}: is labelled {listing(value.index)}, which are neither draws nor the "
                "groups of a population. For one value per strategy, pass a table with one row."
            )
        if not by_group:
            _refuse_if_ambiguous(len(value), groups, name)
        return LabelledValues(value.to_numpy(), {"group" if by_group else "draw": value.index})
    if isinstance(value, pd.DataFrame):
        if value.columns.nlevels > 1:
            raise InputError(f"{name}: has two levels of columns; pass a tidy table instead.")
        value, draws = draw_labels.of_table(value)
        text = value.index.dtype.kind == "O" and value.index.nlevels == 1
        summaries = text and _SUMMARIES & {*map(labels.key, value.index)}
        if summaries and len(value) > 1:
            raise InputError(f"{name}: the rows {listing(sorted(summaries))} are not draws.")
        if _are_groups(value.index, groups, name, draws_first=True):
            raise InputError(
                f"{name}: its rows are the population's groups, but rows are read as draws. "
                "Pass a tidy table with the columns strategy, group, effect and cost."
            )
        axis = "group" if _are_groups(value.columns, groups, name) else "strategy"
        unnamed = value.columns.equals(pd.RangeIndex(value.shape[1]))
        axes = {"draw": draws, axis: None if unnamed else value.columns}
        return LabelledValues(checks.as_array(value, name), axes)
    array = checks.as_array(value, name)
    if array.dtype.kind in "US":
        array = np.asarray(value, dtype=object)  # So that the error names the text, not a number.
    if array.ndim > 3:
        raise InputError(f"{name}: has {array.ndim} axes; the most is draws × strategies × groups.")
    if array.ndim == 1:
        _refuse_if_ambiguous(len(array), groups, name)
    return LabelledValues(array, dict.fromkeys(["draw", "strategy", "group"][: array.ndim]))


def _are_groups(
    index: "pd.Index[Any]", groups: Names | None, name: str, draws_first: bool = False
) -> bool:
    """Whether labels are the population's groups. To name only some of them is an error."""
    if groups is None or len(index) > 2 * len(groups) or index.nlevels > 1:
        return False
    positions = labels.positions(index, groups)
    if all(labels.text(label).isdigit() for label in index):
        return not draws_first and len(positions) == len(set(positions) - {None}) == len(groups)
    if any(position is not None for position in positions):
        labels.group_order(list(index), groups, name)
        return True
    return False


def _refuse_if_ambiguous(length: int, groups: Names | None, name: str) -> None:
    if groups is not None and length == len(groups) > 1:
        raise InputError(
            f"{name}: {length} unlabelled values are ambiguous: they could be draws or one for "
            f"each group. For groups, pass a Series indexed by {listing(groups)}; for draws, pass "
            "draws × strategies."
        )


def _spread(value: float, like: LabelledValues) -> LabelledValues:
    return LabelledValues(np.broadcast_to(value, like.values.shape), like.axes)


def describe(layout: LabelledValues) -> str:
    sizes = zip(layout.values.shape, layout.axes, strict=True)
    return " × ".join(formats.count(size, axis) for size, axis in sizes) or "one number"


def _matching(
    names: "pd.Index[Any]", others: "pd.Index[Any]", axis: str, groups: Names | None
) -> Sequence[int] | Any:
    """Where each of the effects' labels stands among the costs'."""
    if axis == "strategy":
        known = labels.distinct(others, "costs: strategies")
        return [labels.find(name, known, "costs: has no strategy") for name in names]
    if axis == "group":
        known = groups or labels.distinct(names, "effects: groups")
        inverse = np.argsort(labels.group_order(list(names), known, "effects"))
        return labels.group_order(list(others), known, "costs")[inverse]
    return draw_labels.positions(names, others, "costs", "effects", strict=True)
