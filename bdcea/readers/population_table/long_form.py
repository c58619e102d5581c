"""Tables with one column of values, whose rows say what each value is.

Statistics Canada's downloads are so: `VALUE` holds a measure, its lower limit and its upper limit
in turn, and `Characteristics` says which.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.readers.detection import repeats
from bdcea.readers.grid import EMPTY, NUMBER, WORD
from bdcea.readers.population_table.headers import GROUP, dimension, is_everyone, role_of
from bdcea.readers.refusals import Choice
from bdcea.readers.table import CellTable

_VALUE = re.compile(r"(?:obs|observation|data|fact)?(?:value|valeur)(?:numeric)?|estimate|val")
_SCALE = re.compile(r"scalarfactor|facteurscalaire")
_BOOKKEEPING = re.compile(
    r"dguid|uom(?:id)?|scalar(?:factor|id)|vector|coordinate|status|symbole?|terminated|decimals"
    r"|unitédemesure|identificateur.*|facteurscalaire|vecteur|coordonnées|terminé|décimales"
    r"|obs(?:flag|status)|valuenote"
)
_PLACE = re.compile(r"g[eé]o(?:graphy)?|country|location|province|area(?:name|code)?|refarea")
_MULTIPLES = {
    **dict.fromkeys(["units", "unités", ""], 1),
    **dict.fromkeys(["tens", "dizaines"], 10),
    **dict.fromkeys(["hundreds", "centaines"], 100),
    **dict.fromkeys(["thousands", "milliers"], 1_000),
    "millions": 1_000_000,
}


class LongForm(NamedTuple):
    value: int
    """The column of the numbers."""
    measure: int | None
    """The column that says what each is, if one does."""
    names: dict[str, str]
    """For "health", "size" or both, its label in that column; "" for every row."""

    def rows_of(self, table: CellTable, *roles: str) -> CellTable:
        names = [self.names[role] for role in roles if self.names.get(role)]
        if self.measure is None or not names:
            return table
        codes, texts = table.distinct(self.measure)
        return table.only(np.isin(np.array(texts, object), names)[codes])


def value_column(table: CellTable) -> int | None:
    found = [c for c in table.headers if _VALUE.fullmatch(labels.word(table.header(c)))]
    return found[0] if len(found) == 1 else None


def without_bookkeeping(table: CellTable) -> list[int]:
    """The columns other than codes, units and flags."""
    return [c for c in table.headers if not _BOOKKEEPING.fullmatch(labels.word(table.header(c)))]


def find(table: CellTable, value: int, given: Mapping[str, Any], *, has_size: bool) -> LongForm:
    """`given` may name a measure by its label, or say what the whole column of values is."""
    wanted = {role: str(given[role]) for role in ("health", "size") if role in given}
    whole = [role for role, name in wanted.items() if table.named(name) == value]
    for column in _label_columns(table, value):
        if ((table.kinds(column) == EMPTY) & (table.kinds(value) == NUMBER)).any():
            continue  # Such as a column of remarks.
        texts, names = table.distinct(column)[1], {}
        for role in ("health",) if has_size else ("health", "size"):
            named = [text for text in texts if labels.key(text) == labels.key(wanted.get(role))]
            alike = [text for text in texts if role_of(text)[0] == role]
            if rivals := named or (alike if role in whole or role not in wanted else []):
                names[role] = rivals
        if "health" in names or ("size" in names and "size" in wanted and whole != ["health"]):
            return LongForm(value, column, {r: _one(table, r, each) for r, each in names.items()})
    if whole:
        return LongForm(value, None, {whole[0]: ""})
    if "health" in wanted:
        table.find([wanted["health"]], "columns")
    title = table.title(value)
    raise Choice(
        f"{table.grid.place}: what does the column {title!r} hold?",
        [
            ("Years of health or of life", {"columns": {"health": title}}),
            *[("Numbers of people", {"columns": {"size": title}})]
            * (not has_size and "size" not in given),
        ],
    )


def _one(table: CellTable, role: str, rivals: list[str]) -> str:
    if len(rivals) > 1:
        raise Choice(
            f"{table.grid.place}: {listing(rivals, 4)} could each be the groups' {role}.",
            [(repr(name), {"columns": {role: name}}) for name in rivals],
        )
    return rivals[0]


def _label_columns(table: CellTable, value: int) -> list[int]:
    return [
        column
        for column in without_bookkeeping(table)
        if column != value
        and not dimension(table, column)
        and (WORD in table.kinds(column) or _is_ranked(table.header(column)))
    ]


def group_column(table: CellTable, form: LongForm) -> int:
    """The labels that vary, other than sex, age, period and measure. A place comes last."""
    rivals: list[int] = []
    for column in _label_columns(table, form.value):
        count = len(table.distinct(column)[1])
        is_alias = any(
            repeats.count(table, [other, column]) == count == len(table.distinct(other)[1])
            for other in rivals
        )
        if column != form.measure and count > 1 and not is_alias:
            rivals.append(column)
    ranked = [c for c in rivals if any(map(_is_ranked, [table.header(c), *table.distinct(c)[1]]))]
    social = [c for c in rivals if not _PLACE.fullmatch(labels.word(table.header(c)))]
    if len(chosen := ranked or social) == 1:
        return chosen[0]
    if not rivals:
        raise InputError(
            f"{table.grid.place}: has no column of groups, such as income quintiles, among "
            f"{table.describe(without_bookkeeping(table))}."
        )
    raise Choice(
        f"{table.grid.place}: which column names the groups?",
        [
            (
                f"{table.title(c)!r}, with {listing(table.distinct(c)[1], 2)}",
                {"columns": {"group": table.title(c)}},
            )
            for c in chosen or rivals
        ],
    )


def _is_ranked(label: str) -> bool:
    return bool(GROUP.search(labels.word(label))) and not is_everyone(label)


def refuse_mixed_groups(table: CellTable, column: int) -> None:
    """One column may divide the same people in several ways, as by income and by education."""
    names = [name for name in table.distinct(column)[1] if not is_everyone(name)]
    series: dict[str, list[str]] = {}
    for name in names:
        # What comes before "quintile", or the like, says of what. Ordinals may stand there too.
        ranked = re.search(rf"([^\W\d]*)\W*(?:{GROUP.pattern})\D*\d", name.casefold())
        series.setdefault(re.sub(r"\d", "", ranked[0]) if ranked else "", []).append(name)
    if len(rivals := [each for each in series.values() if len(each) > 1]) > 1:
        title = table.title(column)
        raise Choice(
            f"{table.grid.place}: {title!r} seems to divide the same people in several ways. List "
            "the groups of one of them.",
            [(f"Only {listing(each, 2)}", {"where": {title: each}}) for each in rivals],
        )


def scale_column(table: CellTable) -> int | None:
    return next((c for c in table.headers if _SCALE.fullmatch(labels.word(table.header(c)))), None)


def multiples(table: CellTable) -> FloatArray:
    """What each row's value is counted in, where a column says so: 1,000 for "thousands"."""
    if (column := scale_column(table)) is None:
        return np.ones(len(table.rows))
    codes, texts = table.distinct(column)
    factors = np.array([_MULTIPLES.get(text.casefold(), np.nan) for text in texts])[codes]
    if np.isnan(factors).any():
        raise table.refusal(column, int(np.isnan(factors).argmax()), "a scale such as 'units'")
    return np.asarray(factors, float)
