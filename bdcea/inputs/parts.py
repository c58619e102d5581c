"""Parts of the cost and other outcomes, matched to the effects' draws, strategies and groups."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.errors import InputError, listing
from bdcea.inputs import frames, labels
from bdcea.inputs.outcomes import (
    LabelledValues,
    Names,
    Outcomes,
    are_placeholders,
    describe,
    from_arrays,
    labelled,
)
from bdcea.inputs.plausibility import warn_if_implausible

OTHER = "Other"
"""The part that is whatever the given parts leave of the total."""
KINDS = ("cost_parts", "other_outcomes")


def by_name(value: Any, name: str) -> dict[str, Any]:
    """A dict of parts or outcomes whose names are checked, and whose values are not yet."""
    value = frames.as_pandas(value)
    if not isinstance(value, Mapping | pd.DataFrame):
        example = "Acquisition" if name == "cost_parts" else "Life years"
        raise InputError(
            f"{name}: found {type(value).__name__}; it needs a dict of draws by name, such as "
            f"{{{example!r}: draws}}. To name a file's columns, use `columns` or `arms`."
        )
    names = labels.distinct(list(value.keys()), name)
    return dict(zip(names, (values for _, values in value.items()), strict=True))


def with_parts(
    outcomes: Outcomes, given: Mapping[str, Any], groups: Names | None, by_position: bool = True
) -> Outcomes:
    """Outcomes with the `cost_parts` and `other_outcomes` that are `given`, in place of their own.

    `groups` are the population's. Unless `by_position`, the strategies have been put in another
    order than they were given in, so columns without names could follow either.
    """
    new: dict[str, Any] = {}
    for kind in (kind for kind in KINDS if given.get(kind) is not None):
        named = by_name(given[kind], kind)
        limits.check(len(named) * outcomes.effect.size, limits.VALUES, f"{kind}: values")
        new[kind] = {
            name: _matched(values, f"{kind} {name!r}", outcomes, groups, by_position)
            for name, values in named.items()
        }
    if outcomes.at_fallback_price and "cost_parts" in new:
        raise InputError("cost_parts: cannot be changed after pooling. Change them before it.")
    if outcomes.cost_is_sum and "cost_parts" in new:
        parts = new["cost_parts"]
        new |= {"cost": total(parts)} if parts else {"cost_is_sum": False}
    return replace(outcomes, **new) if new else outcomes


def from_parts(
    effects: Any, given: Mapping[str, Any], strategies: Any, groups: Names | None, by_position: bool
) -> Outcomes:
    """Outcomes whose cost is the sum of the `cost_parts` that are `given`."""
    parts = by_name(given["cost_parts"], "cost_parts")
    if not parts:
        raise InputError("cost_parts: is empty, and there are no `costs`. Pass one or the other.")
    layouts = {n: labelled(values, f"cost_parts {n!r}", groups) for n, values in parts.items()}
    largest = max(layouts, key=lambda name: layouts[name].values.size)
    own = labelled(effects, "effects", groups)
    # A part may name the strategies, or have the draws, where the effects do not.
    fits = not own.axes or own.values.shape == layouts[largest].values.shape
    try:
        frame = from_arrays(effects, parts[largest] if fits else effects, strategies, groups, False)
    except InputError:  # Any fault of the part's is found again below, under the part's name.
        frame = from_arrays(effects, effects, strategies, groups, False)
    read = with_parts(replace(frame, cost_is_sum=True), given, groups, by_position)
    first = int(_zero_strategy(read) == 0)
    warn_if_implausible(
        read.effect[:, first:], read.cost[:, first:], read.draws, read.strategies[first:]
    )
    return read


def total(parts: Mapping[str, FloatArray]) -> FloatArray:
    first, *others = parts.values()
    summed = first.copy(order="F")
    for part in others:
        summed += part
    return summed


def all_parts(outcomes: Outcomes) -> dict[str, FloatArray]:
    """The given parts, and what they leave of the total unless that is only rounding."""
    parts = outcomes.cost_parts
    if not parts:
        return {OTHER: outcomes.cost}
    if outcomes.cost_is_sum:
        return parts
    rest = total(parts)
    np.subtract(outcomes.cost, rest, out=rest)
    if _size(rest) <= TOLERANCE * 1e-3 * _size(outcomes.cost):
        return parts
    name = next((name for name in parts if labels.key(name) == labels.key(OTHER)), OTHER)
    return parts | {name: rest + parts[name] if name in parts else rest}


def _size(values: FloatArray) -> float:
    return float(max(values.max(), -values.min()))


def increments_over(outcomes: Outcomes) -> str | None:
    """If the outcomes are increments, the strategy that they are measured from."""
    at = _zero_strategy(outcomes)
    return None if at is None or outcomes.cost[:, at].any() else outcomes.strategies[at]


def _zero_strategy(outcomes: Outcomes) -> int | None:
    candidates = np.flatnonzero(outcomes.effect[0, :, 0] == 0)
    return next((int(s) for s in candidates if not outcomes.effect[:, s].any()), None)


def _matched(
    value: Any, name: str, outcomes: Outcomes, groups: Names | None, by_position: bool
) -> FloatArray:
    """One part or outcome as a new array, shaped and ordered as the outcomes are."""
    if isinstance(value, str):
        raise InputError(f"{name}: found text; it needs numbers, shaped as the effects are.")
    shape = draws, count, n_groups = outcomes.effect.shape
    known = outcomes.groups or groups
    layout = labelled(value, name, known if n_groups > 1 else None)
    axes = layout.axes
    sizes = dict(zip(axes, layout.values.shape, strict=True))
    names, zero = axes.get("strategy"), _zero_strategy(outcomes)
    if names is not None and are_placeholders(texts := labels.distinct(names, name)):
        names = names if {*texts} & {*outcomes.strategies} else None
    # One number for each named strategy, or one increment, holds for every draw and group.
    constant = not axes or (names is not None and layout.values.size == len(names))
    fits = constant or (sizes.get("draw", 1), sizes.get("group", 1)) == (draws, n_groups)
    if "strategy" not in axes:
        fits = fits and count == 2 and zero is not None
    if not fits or (names is None and sizes.get("strategy", count) != count):
        own = dict.fromkeys(["draw", "strategy", "group"][: 2 + (n_groups > 1)])
        wanted = LabelledValues(outcomes.effect if n_groups > 1 else outcomes.effect[..., 0], own)
        raise InputError(
            f"{name}: is {describe(layout)}, but the effects are {describe(wanted)}. "
            "They must match."
        )
    values = checks.finite(layout.values, name, list(axes.items()))
    values = values.reshape(
        [sizes.get(axis, 1) for axis in ("draw", "strategy", "group")], order="F"
    )
    if "strategy" not in axes:
        values = np.insert(values, zero or 0, 0, axis=1)
    elif names is not None:
        values = _by_strategy(values, labels.distinct(names, name), name, outcomes, zero)
    elif not by_position:
        raise InputError(
            f"{name}: does not name its strategies, and `strategies` puts them in another order "
            "than the effects have. Name its columns."
        )
    if len(values) > 1:
        values = _taken(values, outcomes.matcher().place(name, axes["draw"])[0], 0)
    if (given := axes.get("group")) is not None and known is not None:
        values = _taken(values, labels.group_order(list(given), known, name), 2)
    return np.asfortranarray(values if values.shape == shape else np.broadcast_to(values, shape))


def _by_strategy(
    values: FloatArray, names: Names, name: str, outcomes: Outcomes, zero: int | None
) -> FloatArray:
    keys = [labels.key(each) for each in names]
    missing = [s for s in outcomes.strategies if labels.key(s) not in keys]
    if missing and (strangers := {*keys} - {*map(labels.key, outcomes.strategies)}):
        labels.find(names[keys.index(min(strangers))], outcomes.strategies, f"{name}: no strategy")
    if zero is not None and missing == [outcomes.strategies[zero]]:  # They are all increments.
        values, keys = np.insert(values, 0, 0, axis=1), [labels.key(missing[0]), *keys]
    elif missing:
        raise InputError(f"{name}: has nothing for {listing(missing)}. If there is none, give 0.")
    return _taken(values, np.array([keys.index(labels.key(s)) for s in outcomes.strategies]), 1)


def _taken(values: FloatArray, order: Any, axis: int) -> FloatArray:
    unchanged = np.array_equal(order, np.arange(values.shape[axis]))
    return values if unchanged else values.T.take(order, axis=2 - axis).T
