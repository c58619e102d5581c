"""What a population's groups are made of, such as region and deprivation."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing
from bdcea.inputs import frames, labels
from bdcea.inputs.by_group import ByGroup

CHARACTERISTICS, RANKED = "bdcea_characteristics", "bdcea_ranked"
"""Keys in a table's `attrs`: the columns that were named as characteristics, and which rank."""


class Characteristic(NamedTuple):
    name: str
    levels: tuple[str, ...]
    """From the most disadvantaged, if they are ranked."""
    codes: tuple[int, ...]
    """The position among the levels of each group's own."""
    ranked: bool

    def of_groups(self) -> tuple[str, ...]:
        return tuple(self.levels[code] for code in self.codes)

    def total(self, values: FloatArray) -> FloatArray:
        """Sums over the groups of each level. The last axis is the groups, and then the levels."""
        members = np.equal.outer(range(len(self.levels)), self.codes).astype(float)
        sums = members @ values.T.reshape(len(self.codes), -1)
        return np.asarray(sums.reshape(len(self.levels), *values.T.shape[1:]).T)


def checked(given: Any, ranked: Any, groups: Sequence[str] | None) -> tuple[Characteristic, ...]:
    """`groups` are the groups' names, if they have any by which to match labelled values."""
    given = {} if given is None else frames.as_pandas(given)
    if not isinstance(given, Mapping | pd.DataFrame):
        raise InputError(
            "population characteristics: needs each group's level by name, as "
            "{'region': ['North', 'South']}."
        )
    names = labels.distinct(list(given), "population characteristics")
    listed = [] if ranked is None else [ranked] if isinstance(ranked, str) else ranked
    if not isinstance(listed, Iterable) or (ranked is not None and not names):
        raise InputError("population ranked: needs the names of some of its `characteristics`.")
    orders = {
        labels.find(name, names, "population ranked: there is no characteristic"): order
        for name, order in (
            listed if isinstance(listed, Mapping) else dict.fromkeys(listed)
        ).items()
    }
    return tuple(
        _characteristic(name, values, groups, at in orders, orders.get(at))
        for at, (name, (_, values)) in enumerate(zip(names, given.items(), strict=True))
    )


def _characteristic(
    name: str, values: Any, groups: Sequence[str] | None, is_ranked: bool, order: Any
) -> Characteristic:
    where = f"population characteristic {name!r}"
    if isinstance(values, str | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"{where}: needs a list with each group's level, not {values!r}.")
    dtype = getattr(values, "dtype", None)
    if order is None and isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
        order = dtype.categories[dtype.categories.isin(values)]
    if isinstance(values, Mapping | pd.Series) and groups is not None:
        keys, cells = list(values.keys()), [cell for _, cell in values.items()]
        values = [cells[at] for at in labels.group_order(keys, groups, where)]
    cells = list(values.values() if isinstance(values, Mapping) else values)
    if groups is not None and len(cells) != len(groups):
        raise InputError(
            f"{where}: has {formats.count(len(cells), 'value')} for "
            f"{formats.count(len(groups), 'group')}. Give each group's level."
        )
    for at, cell in enumerate(cells, 1):
        if not pd.api.types.is_scalar(cell) or pd.isna(cell) or not labels.text(cell):
            raise InputError(f"{where}: group {at} has no level, but {cell!r}.")
    levels = labels.distinct(list(dict.fromkeys(map(labels.text, cells))), where)
    if order is not None:
        wanted = labels.distinct(order, f"population ranked {name!r}")
        if sorted(map(labels.key, wanted)) != sorted(map(labels.key, levels)):
            raise InputError(
                f"population ranked {name!r}: has {listing(wanted)}; it needs each of "
                f"{listing(levels, 12)} once, from the most disadvantaged."
            )
        levels = tuple(levels[labels.find(level, levels, where)] for level in wanted)
    position = {labels.key(level): at for at, level in enumerate(levels)}
    return Characteristic(name, levels, tuple(position[labels.key(c)] for c in cells), is_ranked)


def look_like_levels(cells: Sequence[object]) -> bool:
    """Whether a column has words or small whole numbers, which several groups share."""
    texts = [labels.text(cell) for cell in cells]
    are_labels = all(
        re.fullmatch(r"\d\d?", text) or (isinstance(cell, str) and re.search(r"[^\d\s.,%]", text))
        for cell, text in zip(cells, texts, strict=True)
    )
    count = len(set(texts))
    return are_labels and 1 < count == len({*map(labels.key, texts)}) <= len(texts) / 2


def _positions(given: Sequence[object], characteristic: Characteristic) -> list[int | None]:
    """Q1 stands for IMD1, but only in a ranking that is numbered from the most disadvantaged."""
    levels = characteristic.levels
    numbers = range(1, len(levels) + 1)
    if characteristic.ranked and labels.positions(numbers, levels) == [n - 1 for n in numbers]:
        return labels.positions(given, levels)
    position = {labels.key(level): at for at, level in enumerate(levels)}
    return [position.get(labels.key(label)) for label in given]


def labelled_by(
    given: Sequence[object], known: Sequence[Characteristic], name: str
) -> Characteristic | None:
    """The characteristic of which all these labels are levels, if there is one."""
    fitting = [each for each in known if given and None not in _positions(given, each)]
    whole = [each for each in fitting if len(each.levels) == len(given)] or fitting
    keys = {*map(labels.key, given)}
    best = [each for each in whole if keys <= {*map(labels.key, each.levels)}] or whole
    if len(best) > 1:
        raise InputError(
            f"{name}: {listing(given)} could be the levels of any of "
            f"{listing(each.name for each in best)}. Give a value for each group, or give those "
            "characteristics' levels different names."
        )
    return best[0] if best else None


def for_each_group(
    quantity: ByGroup,
    groups: tuple[str, ...],
    known: Sequence[Characteristic],
    size: FloatArray | None = None,
) -> ByGroup:
    """Values that were given by the levels of one characteristic, as values by group.

    Each group has its level's value or, with the groups' `size`, its share of that per head.
    """
    given = quantity.groups
    if given is None or not known or {*map(labels.key, given)} <= {*map(labels.key, groups)}:
        return quantity
    if (found := labelled_by(given, known, quantity.name)) is None:
        return quantity
    if absent := set(range(len(found.levels))) - set(_positions(given, found)):
        missing = listing(found.levels[at] for at in sorted(absent))
        raise InputError(
            f"{quantity.name}: has no value for {missing}; every level of {found.name!r} needs one."
        )
    values = quantity.aligned(found.levels)[:, found.codes]
    if size is not None:
        values = values * (size / found.total(size)[list(found.codes)])
    return quantity._replace(values=np.asfortranarray(values), groups=groups)
