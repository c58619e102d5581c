"""A file for each strategy, joined into one tidy table."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.inputs.outcomes import CURRENCY, READING, SOURCE, UNIT
from bdcea.inputs.tidy import PREFIXES
from bdcea.readers.request import Request


def requests(sources: Mapping[Any, Any], asked: Request) -> dict[str, Request]:
    """The options for each file. `costs` may have a file for each strategy too."""
    names, costs = labels.distinct(list(sources), "effects"), asked.typed.get("costs")
    if len(names) < 2:
        raise InputError(
            f"effects: needs a file for each of two or more strategies, not {len(names)}."
        )
    if asked.arms:
        raise InputError(
            "arms: cannot go with a file for each strategy. Name their columns with "
            "columns={'effect': ..., 'cost': ...}."
        )
    if isinstance(costs, Mapping):
        costs = {labels.key(name): file for name, file in costs.items()}
        if costs.keys() != {*map(labels.key, names)}:
            raise InputError(f"costs: needs a file for each of {listing(names)}, and for no other.")
    own = {
        name: {"costs": costs[labels.key(name)]} if isinstance(costs, dict) else {}
        for name in names
    }
    return {
        name: replace(asked, typed=asked.typed | own[name], is_one_arm=True, comparator=None)
        for name in names
    }


def joined(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Draws are matched by their numbers, which a file without any gives in order."""
    places = {n: table.attrs.get(SOURCE) or f"the table of {n!r}" for n, table in tables.items()}
    first, rows = next(iter(tables)), []
    for name, table in tables.items():
        if "strategy" in table and len(found := table["strategy"].unique()) > 1:
            raise InputError(
                f"{places[name]}: should hold the totals of {name!r} alone, but has "
                f"{listing(found)}. Choose its rows with where=, or its columns with columns=."
            )
        _check_rows(table, places[name], tables[first], places[first])
        rows.append(table.drop(columns="strategy", errors="ignore"))
        rows[-1].insert(int("draw" in table), "strategy", name)
    rows, notes = _with_the_same_columns(rows)
    whole = pd.concat(rows, ignore_index=True, join="inner")
    sentences = ((name, each) for name, table in tables.items() for each in table.attrs[READING])
    whole.attrs = {
        READING: tuple(f"{name}: {each[0].lower()}{each[1:]}" for name, each in sentences) + notes
    }
    if all(SOURCE in table.attrs for table in tables.values()):
        whole.attrs[SOURCE] = formats.series(list(dict.fromkeys(places.values())))
    for key, what in ((CURRENCY, "currencies"), (UNIT, "units")):
        stated = sorted({table.attrs[key] for table in tables.values() if key in table.attrs})
        if len(stated) > 1:
            raise InputError(f"effects: the files mix the {what} {listing(stated)}.")
        if stated:
            whole.attrs[key] = stated[0]
    return whole


def _with_the_same_columns(
    tables: list[pd.DataFrame],
) -> tuple[list[pd.DataFrame], tuple[str, ...]]:
    """A part that a file lacks is 0, if its other parts add up to its cost. Notes say the rest."""
    spelled: dict[str, str] = {}
    tables = [
        table.rename(columns=lambda name: spelled.setdefault(labels.key(name), name))
        for table in tables
    ]
    parts = [name for name in spelled.values() if name.startswith(PREFIXES["cost_parts"])]

    def adds_up(table: pd.DataFrame) -> bool:
        rest = table["cost"] - table[[name for name in parts if name in table]].sum(axis=1)
        return bool(rest.abs().max() <= 1e-3 * table["cost"].abs().max())

    tables = [
        table.assign(**{name: 0.0 for name in parts if name not in table and adds_up(table)})
        for table in tables
    ]
    lost = [
        name.partition(": ")[2]
        for name in spelled.values()
        if name.startswith(tuple(PREFIXES.values())) and not all(name in x for x in tables)
    ]
    return tables, (f"Not in every file, and so left out: {listing(lost)}.",) * bool(lost)


def _check_rows(table: pd.DataFrame, place: str, first: pd.DataFrame, first_place: str) -> None:
    keys = [key for key in ("draw", "group") if key in first]
    if len(table) != len(first) or keys != [key for key in ("draw", "group") if key in table]:
        raise InputError(
            f"{first_place} has {formats.count(len(first), 'row')} of outcomes, but {place} has "
            f"{len(table):,}. Every strategy needs the same draws and groups."
        )
    wanted, held = (pd.MultiIndex.from_frame(own[keys or ["cost"]]) for own in (first, table))
    if keys and len(absent := wanted.difference(held)):
        row = ", ".join(f"{key} {value}" for key, value in zip(keys, absent[0], strict=True))
        raise InputError(f"{place}: has no row for {row}, which {first_place} has.")
