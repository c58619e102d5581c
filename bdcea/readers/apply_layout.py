"""Reading the cells that a layout names, as the tidy table. Nothing here guesses."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.arrays import FloatArray, IntArray
from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.inputs.outcomes import check_size
from bdcea.inputs.tidy import KEYS, PREFIXES
from bdcea.readers.detection import keys as key_columns
from bdcea.readers.layout import Arm, Layout, Selection
from bdcea.readers.table import CellTable


@np.errstate(over="ignore", invalid="ignore")  # A number too large is refused later, by name.
def tidy(layout: Layout) -> pd.DataFrame:
    """`effect` and `cost`, with a row for each of any `draw`, `strategy` and `group`.

    Parts of the cost and other outcomes follow, as `cost: Drug` and `outcome: Life years`.
    """
    keys, order = row_keys(layout.effects), None
    if layout.costs is not layout.effects:
        keys, order = _matched(layout.effects, keys, layout.costs, row_keys(layout.costs))
    count, arms = len(keys), _in_every_group(layout.arms)
    check_size(count, len({arm.strategy for arm in arms}), len({arm.group for arm in arms}))
    numbers = [
        dict(zip(columns, part.table.numbers(columns), strict=True))
        for part in layout.parts
        for columns in [layout.outcomes_in(part)]
    ]
    effects = _sums([arm.effect for arm in arms], numbers[0], count)
    costs = _sums([arm.cost for arm in arms], numbers[-1], count)
    costs = costs if order is None else costs[order]
    costs = costs.copy() if np.may_share_memory(effects, costs) else costs

    further = _further(layout, arms, keys, order)

    if keys.columns.empty:
        keys = keys.assign(draw=np.arange(1, count + 1))
    columns: dict[str, Any] = {
        str(name): values.array.repeat(len(arms)) if len(arms) > 1 else values.array
        for name, values in keys.items()
    }
    named = {key: columns[key] for key in ("strategy", "group") if key in columns}
    for key in ("strategy", "group"):
        if any(names := [getattr(arm, key) for arm in arms]):
            codes, distinct = pd.factorize(np.array(names, dtype=object))
            every_row = np.tile(codes.astype(np.min_scalar_type(-len(arms))), count)
            named[key] = pd.Categorical.from_codes(every_row, pd.Index(distinct), validate=False)
    columns |= {
        key: pd.Index(list(own.categories)).array.take(own.codes) for key, own in named.items()
    }
    ordered: dict[str, Any] = {
        name: columns[name] for name in ("draw", "strategy", "group") if name in columns
    }
    values = {"effect": effects, "cost": costs, **further}
    table = pd.DataFrame(ordered | {name: x.ravel() for name, x in values.items()}, copy=False)
    comparator = layout.comparator if arms[0].effect or arms[0].cost else arms[0].strategy
    return table if comparator is None else _with_comparator(table, comparator)


def _further(
    layout: Layout, arms: list[Arm], keys: pd.DataFrame, order: IntArray | None
) -> dict[str, FloatArray]:
    """The tidy table's columns of parts and other outcomes, each as [row, arm]."""
    found = {}
    for kind, prefix in PREFIXES.items():
        is_cost = kind == "cost_parts"
        part = layout.costs if is_cost else layout.effects
        numbers = further_numbers(layout, kind)
        for name in dict.fromkeys(name for arm in arms for name in getattr(arm, kind)):
            sums = _sums([getattr(arm, kind).get(name, {}) for arm in arms], numbers, len(keys))
            found[prefix + name] = sums[order] if is_cost and order is not None else sums.copy()
        if is_cost and not found:
            found = {prefix + n: x for n, x in _categories(part, arms, keys).items()}
    return found


def further_numbers(layout: Layout, kind: str) -> dict[int, FloatArray]:
    """The columns of the `cost_parts` or `other_outcomes`. An arm may lack a part, which is 0."""
    part = layout.costs if kind == "cost_parts" else layout.effects
    arms = [arm for arm in layout.arms if arm.effect or arm.cost]
    names = dict.fromkeys(name for arm in arms for name in getattr(arm, kind))
    labels.distinct(names, kind)
    for arm in arms if kind == "other_outcomes" else ():
        if lacking := [name for name in names if name not in arm.other_outcomes]:
            raise InputError(f"arms: {arm.strategy!r} has no column for {listing(lacking)}.")
    own = {column for arm in arms for terms in getattr(arm, kind).values() for column in terms}
    # The totals are read with them, since they may be all that shows the decimal mark.
    columns = sorted(own.union(layout.outcomes_in(part))) if own else []
    return dict(zip(columns, part.table.numbers(columns), strict=True)) if own else {}


def _categories(total: Selection, arms: list[Arm], keys: pd.DataFrame) -> dict[str, FloatArray]:
    """The cost in the rows of each category. A row that a category lacks is 0."""
    found, columns = {}, sorted({column for arm in arms for column in arm.cost})
    for name, part in total.categories.items():
        numbers = dict(zip(columns, part.table.numbers(columns), strict=True))
        sums = _sums([arm.cost for arm in arms], numbers, len(part.table.rows))
        mine, theirs = (
            pd.MultiIndex.from_frame(frame.apply(_comparable)) for frame in (keys, row_keys(part))
        )
        if mine.names != theirs.names or not theirs.is_unique:
            raise InputError(f"{name!r} does not have one row for each row of the total.")
        found[name] = np.vstack([sums, np.zeros(len(arms))])[theirs.get_indexer(mine)]
    return found


def check_categories(layout: Layout) -> None:
    """Refuse categories of cost that cannot be read, or that do not add up to their total."""
    labels.distinct(layout.costs.categories, "categories")
    total, keys = layout.costs, row_keys(layout.costs)
    whole = _categories(replace(total, categories={"": total}), layout.arms, keys)[""]
    parts = _categories(total, layout.arms, keys).values()
    if not (np.abs(sum(parts) - whole) <= 1e-3 * np.abs(whole).max()).all():
        raise InputError("They do not add up to the total.")
    if list(keys) != list(row_keys(layout.effects)):
        raise InputError("The effects' rows are labelled in another way.")


def _sums(arms: list[dict[int, float]], numbers: dict[int, FloatArray], rows: int) -> FloatArray:
    """Each arm's weighted sum of columns, [row, arm]. One column as it stands is not copied."""
    if len(arms) == 1 and list(arms[0].values()) == [1]:
        [column] = arms[0]
        return numbers[column][:, None]
    sums = np.zeros((rows, len(arms)), order="F")
    for at, weights in enumerate(arms):
        for column, weight in weights.items():
            sums[:, at] += weight * numbers[column]
    return sums


def check_marks(layout: Layout) -> None:
    """Ask for the decimal mark now, if reading would have to."""
    for part in layout.parts:
        part.table.decimal_mark(layout.outcomes_in(part))


def _in_every_group(arms: list[Arm]) -> list[Arm]:
    """A comparator at 0 is so in each group."""
    groups = list(dict.fromkeys(arm.group for arm in arms if arm.group))
    spread = []
    for arm in arms:
        if groups and not arm.group and (arm.effect or arm.cost):
            raise InputError(
                f"arms: {arm.strategy!r} needs its columns for each group, as the others have."
            )
        spread += (
            [arm._replace(group=group) for group in groups] if groups and not arm.group else [arm]
        )
    return spread


def _with_comparator(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Increments, led by the strategy that they are measured from."""
    if "strategy" not in table:
        table.insert(int("draw" in table), "strategy", "Intervention")
    names = table["strategy"].unique()
    leads = table["strategy"].isin(
        [other for other in names if labels.key(other) == labels.key(name)]
    )
    if table.loc[leads, ["effect", "cost"]].to_numpy().any():
        raise InputError(f"arms: {name!r} is given as 0, but the table has other numbers for it.")
    nothing = {str(column): 0.0 for column in table if column not in KEYS}
    first = table[table["strategy"] == names[0]]
    zero = table[leads] if leads.any() else first.assign(strategy=name, **nothing)
    return pd.concat([zero, table[~leads]], ignore_index=True)


def row_keys(part: Selection) -> pd.DataFrame:
    """The columns `draw`, `strategy` and `group`, so far as a part has them."""
    table, keys = part.table, part.keys
    columns: dict[str, Any] = {}
    if keys.draw is not None:
        columns["draw"] = _draws(table, keys.draw)
        if keys.chain is not None:
            both = pd.DataFrame({"chain": _draws(table, keys.chain), **columns})
            columns["draw"] = both.groupby(["chain", "draw"]).ngroup().to_numpy() + 1
    if keys.strategy is not None:
        columns["strategy"] = table.labels(keys.strategy)
    if keys.groups:
        first, *others = map(table.labels, keys.groups)
        joined = (
            pd.Categorical([" ".join(row) for row in zip(first, *others, strict=True)])
            if others
            else first
        )
        columns["group"] = joined
    frame = pd.DataFrame(columns, pd.RangeIndex(len(table.rows)), copy=False)
    if part.is_in_order:
        frame.insert(0, "draw", frame.groupby(list(columns), observed=True).cumcount() + 1)
    return frame


def _draws(table: CellTable, column: int) -> Any:
    """Whole numbers where the draws are numbered, and otherwise their names."""
    if not table.is_numeric(column):
        is_numbered = key_columns.numbered(table, column)
        if is_numbered.any() and not is_numbered.all():
            raise table.refusal(column, int(np.argmin(is_numbered)), "the number of a draw")
        return np.asarray(table.labels(column))

    def merit(values: FloatArray) -> tuple[int, int]:
        return int((values % 1 == 0).sum()), len(pd.unique(values))

    with np.errstate(invalid="ignore"):  # Draw 1,000 may be written so, or as 1.000.
        both = table.under_each_mark(column)
        values = both[0] if len(both) == 1 else max(both, key=merit)
        counts = values.astype(np.int64)
    if not (counts == values).all():
        raise table.refusal(column, int(np.argmin(counts == values)), "the number of a draw")
    return counts


def _matched(
    effects: Selection, keys: pd.DataFrame, costs: Selection, others: pd.DataFrame
) -> tuple[pd.DataFrame, IntArray | None]:
    """The rows' keys, and the row of the costs that goes with each row of the effects."""
    places = effects.table.grid.place, costs.table.grid.place
    if len(keys) != len(others):
        raise InputError(
            f"{places[0]} has {formats.count(len(keys), 'row')} of effects, but "
            f"{places[1]} has {formats.count(len(others), 'row')} of costs."
        )
    if keys.columns.empty or others.columns.empty:
        return (others if keys.columns.empty else keys), None
    mine, theirs = (pd.MultiIndex.from_frame(frame.apply(_comparable)) for frame in (keys, others))
    if mine.equals(theirs):
        return keys, None
    is_comparable = mine.names == theirs.names and theirs.is_unique
    order = theirs.get_indexer(mine) if is_comparable else np.full(len(keys), -1)
    if order.min() < 0:
        row = ", ".join(f"{name} {value}" for name, value in keys.iloc[int(order.argmin())].items())
        raise InputError(f"{places[1]}: needs exactly one row for {row}, as in {places[0]}.")
    return keys, order


def _comparable(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return column if column.dtype.kind in "iu" else column.map(labels.key).astype(object)
