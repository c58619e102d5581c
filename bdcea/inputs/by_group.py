"""A quantity given as one number, one value per group, or draws × groups."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.arrays import BoolArray, FloatArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import draw_labels, frames, group_order, labels
from bdcea.inputs.draw_labels import DrawLabels


class ByGroup(NamedTuple):
    name: str
    values: FloatArray
    """[draw, group]; either axis may have length 1."""
    groups: tuple[str, ...] | None
    draws: "DrawLabels | None" = None
    """The labels of the rows, if there are several and they have any."""

    def same_as(self, other: "ByGroup") -> bool:
        labelled_alike = self.groups == other.groups and draw_labels.same(self.draws, other.draws)
        return labelled_alike and np.array_equal(self.values, other.values)

    @property
    def for_all(self) -> bool:
        """Whether one value stands for every group."""
        return self.groups is None and self.values.shape[1] == 1

    def require(self, good: BoolArray, rule: str) -> None:
        draws, count = self.values.shape
        axes = [("draw" if draws > 1 else "", None), ("group" if count > 1 else "", self.groups)]
        checks.require(good, self.values, self.name, rule, axes)

    def aligned(self, groups: Sequence[str], *, one_per_group: bool = False) -> FloatArray:
        """The values in the population's order. `one_per_group` refuses one number for all."""
        if self.groups is not None:
            if self.groups == tuple(map(str, range(len(groups)))) != tuple(groups):
                raise InputError(
                    f"{self.name}: is labelled 0, 1, 2…, and labelled input is never matched by "
                    f"row order. Label it with the groups, {listing(groups)}, or pass a plain list."
                )
            order = labels.group_order(self.groups, groups, self.name)
            return np.asfortranarray(self.values[:, order])
        count = self.values.shape[1]
        if count != len(groups) and (one_per_group or count != 1):
            raise InputError(
                f"{self.name}: has {formats.count(count, 'value')} per draw, but the population "
                f"has {formats.count(len(groups), 'group')}. Give one value per group, or "
                "draws × groups."
            )
        return self.values


def by_group(value: Any, name: str) -> ByGroup:
    value, groups, draws = frames.as_table_or_array(value), None, None
    if is_xarray(value):
        value, named = xarray_draws(value, name, ["group"])
        value, draws = value[:, None] if value.ndim == 1 else value, named["draw"]
        if (names := named.get("group")) is not None and not isinstance(names, pd.RangeIndex):
            groups = labels.distinct(names, f"{name}: groups")
    elif isinstance(value, Mapping):
        value = pd.Series(dict(value), dtype=object)
    elif isinstance(value, pd.DataFrame):
        value, draws = draw_labels.of_table(value)
    if isinstance(value, pd.Series | pd.DataFrame):
        groups = labels.distinct(value.axes[-1], f"{name}: groups")
        if doubt := group_order.doubt_of_numbers(str(value.axes[-1].name), groups):
            warn(f"{name}: {doubt}.")
    array = checks.as_array(value, name)
    if array.ndim > 2:
        raise InputError(
            f"{name}: has shape {array.shape}; give a number, one value per group, "
            "or draws × groups."
        )
    axes = [("draw", None), ("group", groups)][2 - array.ndim :]
    values = np.atleast_2d(checks.finite(value, name, axes))
    return ByGroup(name, values, groups, draws if len(values) > 1 else None)


def common_draws(counts: Mapping[str, int]) -> int:
    """The number of draws, which every input that has more than one must share."""
    several = {name: count for name, count in counts.items() if count > 1}
    if len(set(several.values())) > 1:
        listed = ", ".join(f"{name} has {count:,}" for name, count in several.items())
        raise InputError(
            f"The numbers of draws differ: {listed}. Every input needs the same draws."
        )
    return max(counts.values())


def is_xarray(value: object) -> bool:
    """Recognised by its attributes, so that xarray need not be installed."""
    return hasattr(value, "dims") and hasattr(value, "coords") and hasattr(value, "to_pandas")


_DIMENSIONS = {
    "chain": ("chain",),
    "draw": ("draw", "draws", "sample", "iteration", "sim", "simulation"),
    "strategy": ("strategy", "strategies", "arm", "treatment", "intervention"),
    "group": ("group", "groups", "subgroup", "quintile", "imd"),
}


def sample_dimensions(array: Any) -> tuple[Any, Any]:
    """The names of an xarray's chain and draw dimensions; None for one that it lacks."""
    by_word = {labels.key(dim): dim for dim in array.dims}
    draw = next((by_word[word] for word in _DIMENSIONS["draw"] if word in by_word), None)
    return by_word.get("chain"), draw


def xarray_draws(
    array: Any, name: str, others: Sequence[str]
) -> tuple[Any, dict[str, "pd.Index[Any] | None"]]:
    """Values with the draws first, chain after chain, then any of `others`; and their labels."""
    if hasattr(array, "data_vars"):
        raise InputError(
            f"{name}: is a Dataset of {listing(array.data_vars)}. Pass one of its variables, or "
            f"join them with .to_array({others[0]!r})."
        )
    roles = {word: role for role in ("chain", "draw", *others) for word in _DIMENSIONS[role]}
    dims = {roles.get(labels.key(dim)): dim for dim in array.dims}
    if None in dims or len(dims) < len(array.dims):
        raise InputError(
            f"{name}: has the dimensions {listing(array.dims)}; rename them to any of "
            f"{listing(['chain', 'draw', *others])}."
        )
    values = checks.as_array(array.transpose(*(dims[r] for r in _DIMENSIONS if r in dims)), name)
    kept = {role: dims[role] for role in others if role in dims}
    axes = {"draw": draw_labels.of_xarray(array, dims.get("chain"), dims.get("draw"))}
    axes |= {role: array.indexes.get(dim) for role, dim in kept.items()}
    shape = [array.sizes[dim] for dim in kept.values()]
    return values.reshape(-1 if values.size else 0, *shape), axes
