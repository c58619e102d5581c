"""Keeping each draw's rows together across inputs, by the labels of the rows.

Labels are a pandas index, or None where rows have none. Those of an xarray always have the two
levels chain and draw.
"""

import re
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from bdcea.arrays import IntArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import frames, labels

DrawLabels: TypeAlias = "pd.Index[Any]"

_NO_CHAIN = -1


def of_table(table: pd.DataFrame) -> tuple[pd.DataFrame, "DrawLabels | None"]:
    """A table without the columns that number its draws, and the labels of its rows."""
    by_word = {labels.key(name).lstrip("."): name for name in table.columns}
    numbering = [by_word[word] for word in ("chain", "draw", "iteration") if word in by_word][:2]
    if "chain" in by_word and len(numbering) == 2 and table.columns.is_unique:
        table = table.set_index(numbering).rename_axis(["chain", "draw"])
    elif (counter := labels.draw_column(table)) is not None:
        if not table.columns.is_unique and list(table.columns).count(counter) > 1:
            raise InputError(f"The column {counter!r} is there twice; each name must differ.")
        axis = None if labels.numbers_only_rows(counter) else "draw"
        table = table.set_index(counter).rename_axis(axis)
    elif frames.lacks_index(table):
        return table, None
    return table, table.index


def of_xarray(array: Any, chain: Any, draw: Any) -> "DrawLabels | None":
    """The labels of an array's draws, chain after chain. Either dimension's name may be None."""
    if chain not in array.indexes and draw not in array.indexes:
        return None
    if chain is None and array.indexes[draw].nlevels > 1:  # Stacked, as by `arviz.extract`.
        stacked: DrawLabels = array.indexes[draw]
        return stacked
    chains = [_NO_CHAIN] if chain is None else array[chain].to_numpy()
    draws = [0] if draw is None else array[draw].to_numpy()
    return pd.MultiIndex.from_product([chains, draws], names=["chain", "draw"])


def are_draws(index: "pd.Index[Any]") -> bool:
    """Whether labels could be those of draws, rather than of groups or strategies."""
    if index.nlevels > 1:
        return not {"strategy", "group"} & set(index.names)
    if index.dtype.kind in "iuf":
        return True
    pattern = r"(?:draws?|iter(?:ation)?|sim(?:ulation)?|sample|run)?[\W_]*\d+"
    return all(re.fullmatch(pattern, labels.key(label)) for label in index)


def without_lone_chain(draws: DrawLabels) -> DrawLabels:
    if list(draws.names) == ["chain", "draw"] and len(draws.unique("chain")) == 1:
        return draws.get_level_values("draw")
    return draws


def same(first: "DrawLabels | None", second: "DrawLabels | None") -> bool:
    return first is second or (first is not None and second is not None and first.equals(second))


def counts_from(start: int, draws: DrawLabels) -> bool:
    return draws.nlevels == 1 and draws.equals(pd.RangeIndex(start, start + len(draws)))


def positions(
    wanted: DrawLabels, given: DrawLabels, name: str, wanted_by: str, *, strict: bool = False
) -> IntArray | None:
    """Where each wanted draw stands among those given; None if the labels cannot tell.

    Labels cannot tell when one side merely numbers its rows. Others that differ are refused, and
    with `strict` so are row numbers.

    >>> positions(pd.Index([3, 1, 2]), pd.Index([1, 2, 3]), "uptake", "effects")
    array([2, 0, 1])
    >>> positions(pd.Index([3, 1, 2]), pd.RangeIndex(3), "uptake", "effects") is None
    True
    """
    first, second = _on_the_same_levels(wanted, given)
    if first.equals(second):
        return np.arange(len(first))
    alike, repeats = first.nlevels == second.nlevels, not (first.is_unique and second.is_unique)
    if alike and not repeats and (order := _indexer(first, second)).min() >= 0:
        return order
    shuffled_repeats = repeats and sorted(map(str, first)) == sorted(map(str, second))
    if not shuffled_repeats and not (strict and wanted.nlevels == given.nlevels):
        if _numbers_rows(wanted) or _numbers_rows(given):
            return None
        if not alike or _sampler_beside_table(wanted, given):
            return _by_rank(first, second, name, wanted_by)
        if wanted.nlevels == 1 and counts_from(0, first) and counts_from(1, second):
            warn(f"{name} counts its draws from 1, and {wanted_by} from 0. They are paired so.")
            return np.arange(len(first))
    if not alike:
        return None
    if repeats:
        repeating = second if first.is_unique else first
        draw = repeating[int(repeating.duplicated().argmax())]
    else:
        draw = first[int(order.argmin())]
    raise InputError(
        f"{name} and {wanted_by} label their rows differently: draw {_shown(draw)} needs exactly "
        f"one row in each. They begin {listing(map(_shown, second[:3]))} and "
        f"{listing(map(_shown, first[:3]))}. Give them the same labels, or pass plain arrays to "
        "pair the rows as they stand."
    )


def _shown(draw: object) -> str:
    return f"({', '.join(map(str, draw))})" if isinstance(draw, tuple) else labels.text(draw)


def _on_the_same_levels(first: DrawLabels, second: DrawLabels) -> tuple[DrawLabels, DrawLabels]:
    if isinstance(second, pd.MultiIndex) and first.nlevels == second.nlevels:
        if None not in first.names and set(first.names) == set(second.names):
            second = second.reorder_levels(first.names)
        if _NO_CHAIN not in (first[0][0], second[0][0]):
            return first, second
    return without_lone_chain(first), without_lone_chain(second)


def _indexer(wanted: DrawLabels, given: DrawLabels) -> IntArray:
    """As `get_indexer`, but 1 is also "1", as it is when one side has been through a file."""
    order = given.get_indexer(wanted)
    if order.min() < 0 and (wanted.dtype != given.dtype or wanted.dtype == object):
        wanted_text, given_text = (pd.Index(map(labels.key, side)) for side in (wanted, given))
        if given_text.is_unique and wanted_text.is_unique:
            return given_text.get_indexer(wanted_text)
    return order


def _numbers_rows(draws: DrawLabels) -> bool:
    """Whether labels are only pandas' row numbers, of one table or of several put end to end."""
    unnamed = draws.nlevels == 1 and draws.name != "draw"
    return unnamed and (counts_from(0, draws) or not draws.is_unique)


def _sampler_beside_table(first: DrawLabels, second: DrawLabels) -> bool:
    """A sampler counts its draws from 0, whatever the table of outcomes that it led to does."""
    sampler = first if first.nlevels > 1 else second
    return first.nlevels != second.nlevels and counts_from(0, without_lone_chain(sampler))


def _by_rank(wanted: DrawLabels, given: DrawLabels, name: str, wanted_by: str) -> IntArray | None:
    """Pair the lowest label with the lowest, where two inputs number their draws in two ways."""
    if not (wanted.is_unique and given.is_unique):
        return None
    order = natural_order(given)[np.argsort(natural_order(wanted))]
    if (np.diff(order) < 0).any():
        warn(
            f"{name} and {wanted_by} number their draws in different ways, and list them in "
            "different orders. They are paired in rising order of draw, chain after chain."
        )
    return order


def natural_order(draws: Any) -> IntArray:
    """The order that sorts draws by their number, even where it stands in text.

    >>> natural_order(["sim10", "sim9"])
    array([1, 0])
    """
    names = np.asarray(draws)
    if names.dtype.kind in "iuf":
        return np.argsort(names)
    if isinstance(draws, pd.MultiIndex) and all(level.dtype.kind in "iu" for level in draws.levels):
        return draws.argsort()
    words = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(name)) for name in names]
    return np.argsort(words)


def for_tables(draws: "DrawLabels | None", count: int) -> DrawLabels:
    """What a result's tables call the draws: their own labels if they have any, or 1, 2, 3…

    A table so labelled can be passed back in, and its rows find their draws.
    """
    numbered = pd.RangeIndex(1, count + 1, name="draw")
    if draws is None or len(draws) != count or not draws.is_unique:
        return numbered
    flat = without_lone_chain(draws)
    if flat.nlevels > 1:
        return numbered.take(np.argsort(natural_order(flat)))
    automatic = draws.nlevels > 1 or (isinstance(draws, pd.RangeIndex) and draws.name != "draw")
    return numbered if automatic and counts_from(0, flat) else flat.rename("draw")


class _Placed(NamedTuple):
    name: str
    draws: "DrawLabels | None"
    """Its labels, in the order of the analysis."""


class Matcher:
    """Finds the order in which to take each input's rows, so that row i of all is one draw.

    An input is matched by label to the first earlier one whose labels say where its rows go.
    Failing that, its rows follow the order in which the outcomes were given.
    """

    def __init__(self, count: int, given_order: IntArray | None, resorted: bool) -> None:
        self._as_given = np.arange(count) if given_order is None else given_order
        self._no_order = resorted and given_order is None
        self._leads: list[_Placed] = []
        """The inputs that could not be matched by label to any before them."""
        self._rivals: tuple[str, str] | None = None
        """Two inputs, neither of them the outcomes, that list the same draws in two orders."""

    @property
    def draws(self) -> "DrawLabels | None":
        """The labels of the analysis: those of the first input that has any of its own."""
        labelled = [lead.draws for lead in self._leads if lead.draws is not None]
        first = labelled[0] if labelled else None
        return next((draws for draws in labelled if not _numbers_rows(draws)), first)

    def keep(self, name: str, draws: "DrawLabels | None") -> None:
        """Add an input whose rows are in order already."""
        if draws is None or not any(same(draws, lead.draws) for lead in self._leads):
            self._lead(name, draws)

    def place(self, name: str, draws: "DrawLabels | None") -> tuple[IntArray, "DrawLabels | None"]:
        """Add an input. Returns the order in which to take its rows, and their labels then."""
        for lead in self._leads:
            if draws is None or lead.draws is None:
                continue
            if (order := positions(lead.draws, draws, name, lead.name)) is None:
                continue
            if not np.array_equal(order, self._as_given):
                self._note_reordering(name, draws, lead)
            return order, lead.draws
        if self._no_order:
            warn(
                f"{name}: has no labels for its draws, and the outcomes' rows are in no one order "
                "of draw. Its rows are taken to be in rising order of draw. Add a `draw` column."
            )
        placed = None if draws is None else draws[self._as_given]
        self._lead(name, placed)
        return self._as_given, placed

    def _note_reordering(self, name: str, draws: DrawLabels, lead: _Placed) -> None:
        if lead.name != "effects":
            self._rivals = (lead.name, name)
            self._refuse_if_unsure()
        if isinstance(draws, pd.RangeIndex) and draws.name is None and counts_from(0, draws):
            warn(
                f"{name}: its rows are numbered 0, 1, 2…, and {lead.name} has those labels in "
                "another order, so they are matched by label and taken to be in rising order of "
                "draw. To pair the rows as they stand, pass a plain array or a dict of them."
            )

    def _lead(self, name: str, draws: "DrawLabels | None") -> None:
        self._leads.append(_Placed(name, draws))
        self._refuse_if_unsure()

    def _refuse_if_unsure(self) -> None:
        if self._rivals and len(self._leads) > 1:
            other = next(lead.name for lead in self._leads if lead.name != self._rivals[0])
            raise InputError(
                f"{' and '.join(self._rivals)} list their draws in different orders, and {other} "
                "has no such labels, so its rows could follow either. Label its draws too, or put "
                "the two in one order."
            )
