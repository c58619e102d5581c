"""What tables of scenarios and one-way tables share: finding one, and reading its runs.

Only the labels of the runs are found here. Costs and effects are read as draws are, by `psa.read`.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.arrays import IntArray
from bdcea.errors import InputError, collected_warnings, listing, unknown, warn
from bdcea.inputs.outcomes import READING, SOURCE
from bdcea.readers import account, addresses, plain, psa
from bdcea.readers.detection import headers, keys, repeats, vocabulary
from bdcea.readers.document import Document
from bdcea.readers.grid import EMPTY, FAILED, NUMBER, WORD
from bdcea.readers.refusals import Choice, Options, as_arguments
from bdcea.readers.request import ROLES, Request, request
from bdcea.readers.table import CellTable

BASE_CASE = re.compile(r"\W*(?:base(?:line)?|base.?case|reference.?case|deterministic)\W*", re.I)
_KEYS = ("draw", "strategy", "group")
_UNNAMED = (
    "a name. If a run has a row for each strategy, name their column: columns={'strategy': ...}"
)
_BLOCKS_IN_A_SHEET = 6
_BEFORE_A_COMPARISON = re.compile(
    r".*(?::|\s[-–—]|\b(?:results|analys[ie]s) (?:for|of))\s+(?=.* vs)"
)


class RunsChoice(Choice):
    def __str__(self) -> str:
        which = "these options" if len(self.readings) == 1 else "one of these"
        return self.worded(f"Pass {which} to bdcea.{self.function}():", as_arguments)


class Asked(NamedTuple):
    """The user's options: the roles that only a table of runs has, and all the rest."""

    roles: dict[str, list[str]]
    request: Request

    def names(self, role: str) -> list[str]:
        return self.roles.get(role) or self.request.roles.get(role, [])


def asked(options: Options, own_roles: Sequence[str]) -> Asked:
    columns = options.get("columns")
    if not isinstance(columns, Mapping):
        return Asked({}, request(options))
    roles = {
        role: [*map(str, names if isinstance(names, list | tuple) else [names])]
        for role, names in columns.items()
        if role in own_roles and names is not None
    }
    others = {key: value for key, value in columns.items() if key not in own_roles}
    return Asked(roles, request(options | {"columns": others or None}))


@contextmanager
def asking(function: str, options: Options) -> Iterator[None]:
    """Put any question in the terms of `function`, each answer with the options so far."""
    try:
        yield
    except Choice as choice:
        typed = Request({name: value for name, value in options.items() if value is not None})
        readings = [(title, typed.merged(more)) for title, more in choice.readings]
        raise RunsChoice(choice.question, readings, function) from None


def tables(document: Document, given: Asked, roles: Sequence[str]) -> list[CellTable]:
    """The tables that have every column that the user named, without those to ignore."""
    found = list(plain.tables(document, given.request, each=_BLOCKS_IN_A_SHEET))
    for name in given.request.renamed:
        if all(table.named(name) is None for table in found):
            raise unknown("columns: there is no role", name, dict.fromkeys([*roles, *ROLES]))
    named = [name for names in given.roles.values() for name in names]
    holding = [table for table in found if None not in (_named(table, n) for n in named)]
    if found and not holding:
        max(found, key=lambda table: len(table.headers)).find(named, "columns")
    return [replace(table, headers=_headers(table, given)) for table in holding]


def _headers(table: CellTable, given: Asked) -> keys.Names:
    """Of a title such as "Scenarios: Drug vs Usual care", only the comparison is a header."""
    return {
        column: (*(_BEFORE_A_COMPARISON.sub("", row) for row in header[:-1]), *header[-1:])
        for column, header in keys.names_in(table, replace(given.request, renamed={})).items()
    }


def find(table: CellTable, names: Sequence[str]) -> list[int]:
    """As `CellTable.find`, where the last row of a header is enough if no other has it."""
    short = replace(table, headers={c: header[-1:] for c, header in table.headers.items()})
    is_short = None in map(table.named, names) and None not in map(short.named, names)
    return (short if is_short else table).find(names, "columns")


def _named(table: CellTable, name: str) -> int | None:
    try:
        return find(table, [name])[0]
    except InputError:
        return None


def one_of(rivals: list[CellTable], document: Document, given: Asked, what: str) -> CellTable:
    """The one table, with all of its rows that the user asked for."""
    whole: list[CellTable] = []
    for each in sorted(map(_to_its_end, rivals), key=lambda table: -len(table.rows)):
        if not any(x.grid is each.grid and _holds(x, each) for x in whole):
            whole.append(each)
    table = plain.one_of(whole, document, what)
    table.find(list(given.request.where), "where")
    return repeats.filtered(table, given.request.where)[0]


def _holds(table: CellTable, other: CellTable) -> bool:
    return other.headers.keys() <= table.headers.keys() and {*other.rows} <= {*table.rows}


def _to_its_end(table: CellTable) -> CellTable:
    """A block stops at a row of words such as "not run", and the runs go on below that."""
    grid, numeric = table.grid, [c for c in table.headers if table.is_numeric(c)]
    last = int(table.rows[-1])
    for row in () if table.is_fixed or not numeric else range(last + 1, len(grid.rows)):
        is_header = any(table.headers[c][-1:] == (grid.text(row, c),) for c in numeric)
        if is_header or grid.rows[row] > grid.rows[row - 1] + 1:
            break
        last = row if (grid.kinds[row, numeric] != EMPTY).mean() >= 0.5 else last
    return replace(table, rows=np.append(table.rows, np.arange(table.rows[-1] + 1, last + 1)))


def texts(table: CellTable, column: int) -> list[str]:
    codes, names = table.distinct(column)
    return [names[code] for code in codes]


def key_columns(table: CellTable, given: Asked, taken: Sequence[int] = ()) -> dict[str, int]:
    """The columns that say which draw, strategy and group a row of one run is for."""
    found, others = {}, [column for column in text_columns(table) if column not in taken]
    for role in _KEYS:
        headed = [
            column
            for column, header in table.headers.items()
            if column not in taken
            and (keys.names_draws(header) if role == "draw" else keys.role_of(header) == role)
        ]
        headed = headed or [c for c in others if role == "strategy" and _has_arms(table, c)]
        if columns := table.find(given.names(role), "columns") or headed:
            found[role] = columns[0]
    return found


def _has_arms(table: CellTable, column: int) -> bool:
    """Whether usual care and a few other names each stand in as many rows."""
    codes, names = table.distinct(column)
    counts = {count for name, count in zip(names, np.bincount(codes), strict=True) if name}
    is_even = len(counts) == 1 and min(counts) > 1 and len([*filter(None, names)]) > 1
    return is_even and any(map(vocabulary.USUAL_CARE.fullmatch, names))


def text_columns(table: CellTable) -> list[int]:
    """Those that could name the rows: of words, and not a verdict such as "Dominant"."""
    return [
        column
        for column in table.headers
        if not table.is_numeric(column)
        and (table.kinds(column) == WORD).any()
        and not headers.is_derived(table.header(column))
    ]


def labelled(
    table: CellTable,
    labels: Sequence[int],
    results: Sequence[int],
    fill: bool,
    is_base: Any = False,
) -> tuple[CellTable, list[str]]:
    """The rows that have results, and the name of each.

    With `fill`, a name that is written once, as in merged cells, holds for the rows below it.
    A row that `is_base` needs no name.
    """
    parts = pd.DataFrame({column: texts(table, column) for column in labels})
    if fill or len(labels) > 1:
        filled = labels if fill else labels[:-1]
        parts[list(filled)] = parts[list(filled)].mask(parts == "").ffill().fillna("")
    names = np.array([", ".join(filter(None, row)) for row in parts.to_numpy().tolist()], object)
    names = np.where(is_base & (names == ""), "Base case", names)
    kinds = np.array([table.kinds(column) for column in results])
    is_blank = (kinds == EMPTY).all(axis=0)
    # Where a run has several rows, the comparator's may well hold only dashes.
    has_failed = ~is_blank & (kinds != NUMBER).all(axis=0) & (len(results) > 1 and not fill)
    if has_failed.any():
        warn(f"{table.grid.place}: left out {listing(names[has_failed])}, with no results.")
    kept = ~(is_blank | has_failed)
    table = table.without(~kept, "no results")
    if not all(names[kept]):
        raise table.refusal(labels[-1], names[kept].tolist().index(""), _UNNAMED)
    return table, names[kept].tolist()


def is_outcome(header: str) -> bool:
    """Whether a header names a cost or an effect, and not an input such as its multiplier."""
    wording = headers.wording(header)
    return (
        wording is not None
        and (wording.strength >= vocabulary.VAGUE or wording.is_saving)
        and not vocabulary.INPUT.search(" ".join(wording.extras))
    )


def result_columns(table: CellTable, given: Asked, taken: Sequence[int]) -> list[int]:
    """The columns of numbers that are no labels, and any that are headed as costs or effects."""
    return [
        column
        for column, header in table.headers.items()
        if column not in (*taken, *map(table.named, given.request.where))
        and (table.is_numeric(column) or is_outcome(table.header(column)))
        and (table.kinds(column) >= FAILED).any()
        and (keys.role_of(header) not in ("row", "draw") or column in _given(table, given))
    ]


def _given(table: CellTable, given: Asked) -> list[int | None]:
    roles = ("effect", "loss", "cost", "saving")
    return [_named(table, name) for role in roles for name in given.names(role)]


def outcome_columns(table: CellTable, given: Asked, results: Sequence[int]) -> list[int]:
    """Those of the results that are filled in wherever a row is a run."""
    if not results:
        raise InputError(f"{table.grid.place}: has no column of results.")
    named = [column for column in results if column in _given(table, given)]
    return named or [c for c in results if is_outcome(table.header(c))] or list(results)


class Cut(NamedTuple):
    """Some runs' cells, with one row of `frame` for each row of a run."""

    table: CellTable
    frame: pd.DataFrame
    runs: IntArray
    """Each row's run, counted from 0 in order of appearance."""
    cell: Callable[[int, int], str]
    """The file's address for a row and a column of `frame`."""


def cut(table: CellTable, row_keys: Mapping[str, int], results: Mapping[str, int]) -> pd.DataFrame:
    """The keys under the names of their roles, and then the results under these headers."""
    numbers = plain.frame(table.with_columns(results.values()))
    filled = [name for name, column in results.items() if (table.kinds(column) != EMPTY).any()]
    frame = numbers.set_axis(filled, axis=1).reindex(columns=list(results))
    labels = pd.DataFrame({role: texts(table, column) for role, column in row_keys.items()})
    return pd.concat([labels, frame], axis=1) if row_keys else frame


def read_each(part: Cut, given: Request, names: Sequence[str]) -> list[pd.DataFrame]:
    """Each run's tidy table. Runs of one shape are read together, so that all are read alike."""
    frame, shapes = part.frame, dict[object, list[int]]()
    rows = [np.flatnonzero(part.runs == run) for run in range(len(names))]
    labels = frame[[key for key in _KEYS if key in frame]].to_numpy()
    for run, own in enumerate(rows):
        shape = run if "draw" in frame else frozenset(map(tuple, labels[own].tolist()))
        shapes.setdefault(shape, []).append(run)
    tidy: dict[int, pd.DataFrame] = {}
    for runs in shapes.values():
        chosen = np.concatenate([rows[run] for run in runs])
        some = frame.iloc[chosen].reset_index(drop=True)
        if "draw" in frame:
            tidy[runs[0]] = _read(part, some, chosen, given)
            continue
        numbered = some.assign(draw=np.repeat(range(1, len(runs) + 1), len(rows[runs[0]])))
        read = _read(part, numbered, chosen, given)
        by_draw = read.groupby("draw", observed=True).indices if "draw" in read else {1: [0]}
        for number, run in enumerate(runs, 1):
            if number not in by_draw:
                raise InputError(f"{part.table.grid.place}: {names[run]!r} could not be read.")
            table = read.iloc[by_draw[number]].drop(columns="draw", errors="ignore")
            tidy[run] = table.reset_index(drop=True)
    return [tidy[run] for run in range(len(names))]


def _read(part: Cut, frame: pd.DataFrame, rows: IntArray, given: Request) -> pd.DataFrame:
    def in_the_file(match: re.Match[str]) -> str:
        row, column = int(match[2]) - 2, addresses.column_of(match[1])
        is_known = 0 <= row < len(rows) and column < part.frame.shape[1]
        return f"cell {part.cell(int(rows[row]), column)}" if is_known else match[0]

    kept = {name: given.typed[name] for name in ("arms", "comparator") if name in given.typed}
    roles = {role: names for role, names in given.roles.items() if role not in (*_KEYS, "ignore")}
    ignored = [name for name in given.roles.get("ignore", ()) if name in frame]
    columns = roles | given.renamed | {key: key for key in _KEYS if key in frame}
    columns |= {"ignore": ignored} if ignored else {}
    place = part.table.grid.place
    with collected_warnings() as doubts:
        try:
            table = psa.read(frame, request(kept | {"columns": columns}), place)
        except Choice as choice:
            readings = [(title, _own_options(each, columns)) for title, each in choice.readings]
            raise Choice(choice.question, readings) from None
        except InputError as error:
            raise InputError(re.sub(r"cell ([A-Z]+)(\d+)", in_the_file, str(error))) from None
    for doubt in doubts:
        warn(doubt)
    table.attrs |= {SOURCE: place, READING: sentences(part.table, table.attrs[READING][1:])}
    return table


def _own_options(options: Options, added: Mapping[str, Any]) -> Options:
    """An answer without the roles that were given to the cut, which the file knows nothing of."""
    columns = {k: v for k, v in options.get("columns", {}).items() if added.get(k) != v}
    return {name: value for name, value in (options | {"columns": columns}).items() if value}


def sentences(table: CellTable, more: Sequence[str] = ()) -> tuple[str, ...]:
    notes = (account.without_place(note, table) for note in account.table_notes(table))
    return (f"Read as runs of the model: {account.place(table, [])}.", *more, *notes)


def ask_unless_plain(
    place: str, results: Mapping[str, Any], has_strategies: bool, address: Options, doubt: str = ""
) -> None:
    """A few runs give arithmetic little to check, so their headers must leave no doubt.

    `results` has what a user would type for each header.
    """
    worded = {name: found for name in results if (found := headers.wording(name))}
    worded = {name: found for name, found in worded.items() if is_outcome(name)}
    best, doubts = {}, [doubt] * bool(doubt)
    for role in headers.ROLES:
        own = [name for name, wording in worded.items() if wording.role == role]
        own = [name for name in own if worded[name].is_increment] or own
        if not own:
            raise InputError(
                f"{place}: no column is headed as the runs' {role}. Name their columns, as "
                f"columns={{'effect': ..., 'cost': ...}}. It has {listing(results)}."
            )
        name = min(own, key=lambda name: (-worded[name].strength, len(worded[name].extras)))
        wording = worded[name]
        best["saving" if wording.is_saving else "loss" if wording.is_loss else role] = results[name]
        if wording.is_saving:
            doubts.append(f"{name!r} may be a saving, which is a cost with its sign turned")
        elif wording.strength < vocabulary.PLAIN:
            doubts.append(f"{name!r} may or may not be the {role}")
        elif any("per" in worded[other].extras for other in own):
            doubts.append(f"any of {listing(own)} may be the {role}")
        elif len(own) == 1 and not (has_strategies or wording.is_increment or wording.is_gain):
            doubts.append(f"{name!r} may be one strategy's total, and not an increment")
    if doubts:
        is_averted = any(each.role == "effect" and each.is_gain for each in worded.values())
        what = "" if has_strategies else ", as increments over the comparator"
        readings: list[tuple[str, Options]] = [
            (f"The {' and the '.join(best)}{what}", address | {"columns": best})
        ]
        if "effect" in best and "daly" in str(best["effect"]).casefold() and not is_averted:
            losses = {"loss" if role == "effect" else role: name for role, name in best.items()}
            readings.append(("More DALYs are worse", address | {"columns": losses}))
        if "saving" in best:
            costs = {"cost" if role == "saving" else role: name for role, name in best.items()}
            readings.append(("More of it is a greater cost", address | {"columns": costs}))
        raise Choice(f"{place}: {'; '.join(doubts)}. Name the columns.", readings)


def with_given_signs(frame: pd.DataFrame, savings: Sequence[str]) -> pd.DataFrame:
    """Savings as costs. A cell that is no number stays, to be refused by name."""
    turned = {
        name: frame[name].map(lambda cell: 0 - cell if isinstance(cell, int | float) else cell)
        for name in savings
    }
    return frame.assign(**turned)


def long_runs(
    table: CellTable,
    given: Asked,
    row_keys: Mapping[str, int],
    results: Sequence[int],
    runs: IntArray,
    names: Sequence[str],
) -> list[pd.DataFrame]:
    """The tidy table of each run, where each row belongs to one."""
    by_title: dict[str, int] = {}
    for column in results:
        title = table.title(column)
        by_title[f"{title} ({table.grid.letters(column)})" if title in by_title else title] = column
    titles: dict[int | None, str] = {column: title for title, column in by_title.items()}
    roles: dict[str, list[str]] = {}
    for role in ("effect", "loss", "cost", "saving", "cost_parts", "other_outcomes"):
        named = [titles.get(_named(table, name), name) for name in given.names(role)]
        roles |= {role: named} if named else {}
    if not (roles or given.request.arms or given.request.renamed):
        typed = dict(zip(by_title, table.references(results), strict=True))
        ask_unless_plain(table.grid.place, typed, "strategy" in row_keys, address(table))
    for name in roles.get("saving", ()):
        table.find([name] * (name not in by_title), "columns")
    frame = with_given_signs(cut(table, row_keys, by_title), roles.get("saving", []))
    roles |= {"cost": roles.pop("saving")} if "saving" in roles else {}
    order = [*row_keys.values(), *results]
    part = Cut(table, frame, runs, lambda row, at: table.grid.address(table.rows[row], order[at]))
    return read_each(part, replace(given.request, roles=given.request.roles | roles), names)


def address(table: CellTable) -> Options:
    return {} if table.grid.sheet is None else {"sheet": table.grid.sheet}


def refuse_repeats(
    table: CellTable, runs: Sequence[object], row_keys: Mapping[str, int], advice: str
) -> None:
    rows = pd.DataFrame({"run": runs} | {r: table.codes(c) for r, c in row_keys.items()})
    if (again := rows.duplicated()).any():
        second = int(again.argmax())
        first = int((rows == rows.iloc[second]).all(axis=1).argmax())
        lines = table.grid.rows[table.rows[[first, second]]]
        raise InputError(
            f"{table.grid.place}: rows {lines[0]} and {lines[1]} are both for {runs[second]}. "
            f"{advice}"
        )
