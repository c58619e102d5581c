"""Matching labels by what they say, never by where they stand."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import IntArray
from bdcea.errors import InputError, listing, unknown

_NUMBERED = re.compile(
    r"(?:[sw]?imd|quintile|decile|subgroup|group|ses|q|d|g|[_.-])*0*(\d{1,9})"
    r"(?:\((?:most|least)(?:deprived|disadvantaged)?\))?"
)
_ONE_NUMBER = re.compile(r"\D*?0*(\d{1,9})\D*")
_DRAW = re.compile(
    r"[._]?(?:psa|mc|mcmc)?[._-]?(?:draw|iter|iteration|sample|sim|simulation|run|rep|replicate"
    r"|replication)[._-]?(?:id|no\.?|num|number|index|#)?"
)
_UNNAMED = {"unnamed:0"}
_ROW = {"id", "index", "row", "rowid", "row_id", "row_nr", "rownames", "row.names"}


def text(label: object) -> str:
    """A label as text, with no control characters, and a whole number without decimals."""
    if isinstance(label, float) and label.is_integer():
        return str(int(label))
    return checks.printable(str(label)).strip()


def key(label: object) -> str:
    return "".join(unicodedata.normalize("NFKC", text(label)).casefold().split())


def word(label: object) -> str:
    """Only a label's letters and digits, for matching headers however they are punctuated."""
    return re.sub(r"[\W_]", "", str(label).casefold())


def word_by_word(label: str) -> str:
    """Its words and numbers with a space around each, for finding one label within another.

    >>> word_by_word("Drug_IMD1")
    ' drug imd 1 '
    """
    return " ".join(["", *re.findall(r"[^\W\d_]+|\d+", label.casefold()), ""])


def distinct(labels: object, name: str) -> tuple[str, ...]:
    """Labels as text: none empty, and no two that differ only in case or spaces."""
    if isinstance(labels, str | set | frozenset) or not isinstance(labels, Iterable):
        raise InputError(f"{name}: needs a list of names, not {labels!r}.")
    given = list(labels)
    for position, label in enumerate(given, 1):
        missing = label is None or str(label) == "<NA>" or label != label
        if missing or not text(label):
            raise InputError(f"{name}: name {position} is missing.")
    refuse_repeats(given, name)
    return tuple(checks.label(text(label), name) for label in given)


def refuse_repeats(given: Sequence[object], name: str) -> None:
    counts = Counter(key(label) for label in given)
    repeated = [text(label) for label in given if counts[key(label)] > 1]
    if repeated:
        raise InputError(f"{name}: {listing(repeated)} repeat; each name must differ.")


def find(label: object, names: Sequence[str], what: str) -> int:
    """The position of one name, ignoring case and spaces."""
    keys = [key(name) for name in names]
    if key(label) not in keys:
        raise unknown(what, label, names)
    return keys.index(key(label))


def is_numbered(label: object) -> bool:
    """Whether a label is a number, alone or after a word for a group.

    >>> is_numbered("IMD 3"), is_numbered(3), is_numbered("Arm 3")
    (True, True, False)
    """
    return bool(_NUMBERED.fullmatch(key(label)))


def positions(labels: Iterable[object], groups: Sequence[str]) -> list[int | None]:
    """For each label, the group that it names, if any.

    >>> positions(["imd 2", "Q1", "North"], ["IMD1", "IMD2"])
    [1, 0, None]
    """
    by_key = {key(group): position for position, group in enumerate(groups)}
    by_number: dict[str, int | None] = {}
    for word, position in by_key.items():
        if number := _ONE_NUMBER.fullmatch(word):
            by_number[number[1]] = None if number[1] in by_number else position

    def position_of(word: str) -> int | None:
        numbered = _NUMBERED.fullmatch(word)
        return by_key.get(word, by_number.get(numbered[1]) if numbered else None)

    return [position_of(key(label)) for label in labels]


def draw_column(table: pd.DataFrame) -> Any:
    """The name of the column that numbers a table's draws or, failing that, its rows; or None."""
    columns = {key(name): (name, values) for name, values in table.items()}
    if "draw" in columns:
        return columns["draw"][0]
    named = [word for word in columns if _DRAW.fullmatch(word)]
    for word in [*sorted(named, key=lambda word: "draw" not in word), *columns.keys() & _UNNAMED]:
        name, values = columns[word]
        if values.is_unique and (values.dtype.kind != "f" or (values % 1 == 0).all()):
            return name
    return next((n for word, (n, v) in columns.items() if word in _ROW and counts_rows(v)), None)


def numbers_only_rows(name: object) -> bool:
    """Whether a column that counts is named for its rows, and not for draws."""
    return key(name) in _UNNAMED | _ROW


def counts_rows(column: "pd.Series[Any]") -> bool:
    """Whether a column counts three or more rows from 0 or 1, in any order."""
    if len(column) < 3 or column.dtype.kind not in "iuf" or column.hasnans:
        return False
    start = column.min()
    if start not in (0, 1) or column.max() != start + len(column) - 1:
        return False
    return bool((np.sort(column.to_numpy()) == start + np.arange(len(column))).all())


def group_order(labels: Sequence[object], groups: Sequence[str], name: str) -> IntArray:
    """The positions in `labels` of the population's groups, each of which must be there once."""
    order = np.full(len(groups), -1)
    for at, (label, position) in enumerate(zip(labels, positions(labels, groups), strict=True)):
        if position is None:
            raise unknown(f"{name}: the population has no group", text(label), groups)
        if order[position] >= 0:
            both = listing([labels[order[position]], label])
            raise InputError(f"{name}: {both} both name the group {groups[position]!r}.")
        end = re.search(r"(most|least)(?:deprived|disadvantaged)", key(label))
        if end and key(label) != key(groups[position]) and (position == 0) != (end[1] == "most"):
            raise InputError(
                f"{name}: {text(label)!r} is numbered the other way round from the population, "
                f"whose most disadvantaged group is {groups[0]!r}. Number the groups from that end."
            )
        order[position] = at
    if (order < 0).any():
        absent = [group for group, at in zip(groups, order, strict=True) if at < 0]
        raise InputError(f"{name}: has no value for {listing(absent)}; every group needs one.")
    return order
