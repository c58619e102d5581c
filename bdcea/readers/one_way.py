"""`read_one_way`: a model's own one-way sensitivity analysis, as a row for each end."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels
from bdcea.inputs.outcomes import NOTE, OF_INCREMENTS, READING, SOURCE
from bdcea.readers import run_tables
from bdcea.readers.detection import headers
from bdcea.readers.document import Document
from bdcea.readers.grid import NUMBER
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import VALUE_ROLES
from bdcea.readers.run_tables import BASE_CASE, Asked
from bdcea.readers.table import CellTable
from bdcea.types import Table

KEYS = ("parameter", "end", "value")
MEASURES = {"net_benefit": "net benefits, in money", "icer": "ICERs"}
"""What a table may hold in place of costs and effects."""
_OUTCOMES = ("effect", "loss", "cost", "saving")
_ROLES = (*KEYS, *MEASURES, *_OUTCOMES)
_ENDS = {
    **dict.fromkeys(["low", "lower", "lowest", "lo", "min", "minimum", "lb", "lci"], "low"),
    **dict.fromkeys(["high", "higher", "highest", "upper", "hi", "max", "maximum"], "high"),
    **dict.fromkeys(["ub", "uci"], "high"),
    **dict.fromkeys(["base", "baseline", "basecase", "deterministic"], "base"),
}
_BESIDE_AN_END = {"bound", "limit", "value", "val", "case", "end", "estimate", "at", "with"}
_PARAMETER = re.compile(
    r"(?:varied|model)?(?:param(?:eter)?|par|input|variable|var)s?(?:name|label|varied)?"
)
_INPUT = re.compile(r"(?:param(?:eter)?|par|input|variable|tested)?(?:val(?:ue)?)?s?")
_NAMING = (
    "Name its columns. With a row for each parameter, give the low and then the high one, as "
    "columns={'parameter': ..., 'effect': [..., ...], 'cost': [..., ...]}. With a row for each "
    "run, give one of each, and its 'end' or 'value'. 'net_benefit' or 'icer' can stand in place "
    "of 'effect' and 'cost'."
)

Ends = dict[str, int]
"""One quantity's column at each end, and perhaps in the base case."""


def read_one_way(
    source: Table,
    *,
    columns: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    arms: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comparator: str | None = None,
) -> pd.DataFrame:
    """Read a model's one-way sensitivity analysis, for `one_way(runs=...)`.

    The options that are not described here are those of `read_psa`.

    Args:
        source: A file or table, with a row for each parameter or for each run.
        columns: The header or letter of each role: the `parameter`, its `value`, and any `strategy`
            and `group`. The results are `effect` or `loss` with `cost` or `saving`, or else
            `net_benefit` or `icer`. If a row holds both ends, the value and the results each take
            two columns, low and then high: `{"icer": ["I", "J"]}`. Otherwise `end` is any column
            that says low or high.

    Returns:
        `parameter`, `end` (low, high or base), the input's `value`, any `strategy` and `group`, and
        then `effect` and `cost`, or `net_benefit`, or `icer`.

    Raises:
        InputError: If the table can be read in several ways, with the options for each.
    """
    options: Options = {"columns": columns, "sheet": sheet, "cells": cells, "where": where}
    options |= {"arms": arms, "decimal": decimal, "encoding": encoding, "comparator": comparator}
    if _is_read(source) and all(value is None for value in options.values()):
        return cast(pd.DataFrame, source).copy()
    # One name for an outcome may be some words of several headers, which `psa.read` looks for.
    named = columns if isinstance(columns, Mapping) else {}
    single = [role for role in VALUE_ROLES if isinstance(named.get(role), str)]
    given = run_tables.asked(options, [role for role in _ROLES if role not in single])
    with run_tables.asking("read_one_way", options):
        document = Document(source, decimal, given.request.encoding)
        table = run_tables.one_of(_rivals(document, given), document, given, "one-way table")
        is_wide = any(len(names) > 1 for role, names in given.roles.items() if role != "parameter")
        is_long = not is_wide and (
            given.roles.keys() - {"parameter"} or _end_column(table, given) or not _paired(table)
        )
        read = _long(table, given) if is_long else _wide(table, given)
    note = getattr(source, "attrs", {}).get(NOTE)
    return _with_attrs(read, read.attrs | ({NOTE: note} if note else {}))


def _is_read(source: object) -> bool:
    if not isinstance(source, pd.DataFrame) or READING not in source.attrs:
        return False
    has_results = {"effect", "cost"} <= {*source} or bool(MEASURES.keys() & {*source})
    return has_results and tuple(source.columns[:3]) == KEYS


def _with_attrs(table: pd.DataFrame, attrs: Mapping[Any, Any]) -> pd.DataFrame:
    table.attrs = dict(attrs)
    return table


def _rivals(document: Document, given: Asked) -> list[CellTable]:
    tables = run_tables.tables(document, given, _ROLES)
    named = [table for table in tables if _parameter_columns(table, given)]
    with_ends = [
        table
        for table in named
        if _paired(table) or _end_column(table, given) or _value_column(table, given)
    ]
    with_results = [
        table
        for table in with_ends
        if any(_measure(header) for header in map(table.header, table.headers))
        or headers.name_both_outcomes(table.headers.values())
    ]
    if not (rivals := with_results or with_ends or named):
        raise InputError(f"{document.name}: has no table with the names of parameters. {_NAMING}")
    return rivals


def _parameter_columns(table: CellTable, given: Asked) -> list[int]:
    """Those that may name the parameters, the likeliest first."""
    if "parameter" in given.roles:
        return table.find(given.roles["parameter"], "columns")
    taken = [*run_tables.key_columns(table, given).values(), *_end_column(table, given)]
    words = [column for column in run_tables.text_columns(table) if column not in taken]
    return sorted(words, key=lambda column: not _is_headed(table, column, _PARAMETER))


def _is_headed(table: CellTable, column: int, pattern: re.Pattern[str]) -> bool:
    header = table.headers[column]
    return bool(header and pattern.fullmatch(labels.word(header[-1])))


def _end_of(text: str) -> str | None:
    """
    >>> _end_of("Lower bound"), _end_of("base_case"), _end_of("Low dose")
    ('low', 'base', None)
    """
    return next((end for end, rest in _splits(text) if _INPUT.fullmatch(labels.word(rest))), None)


def _splits(header: str) -> list[tuple[str, str]]:
    """Each end that a header may name, and what is left of the header without it.

    >>> _splits("Lower bound Incremental costs"), _splits("nmb_high")
    ([('low', 'Incremental costs')], [('high', 'nmb')])
    """
    words, found = headers.words_in(header), []
    for at, word in enumerate(words):
        if word.key in _ENDS:
            first = at - (at > 0 and words[at - 1].key in _BESIDE_AN_END)
            last = at + (at + 1 < len(words) and words[at + 1].key in _BESIDE_AN_END)
            pieces = header[: words[first].start], header[words[last].end :]
            found.append((_ENDS[word.key], " ".join(filter(None, map(headers.trimmed, pieces)))))
    return found


def _end_column(table: CellTable, given: Asked) -> list[int]:
    if "end" in given.roles:
        return table.find(given.roles["end"], "columns")
    return [
        column
        for column in run_tables.text_columns(table)
        if len(texts := table.distinct(column)[1]) < 8 and {"low", "high"} <= {*map(_end_of, texts)}
    ][:1]


def _value_column(table: CellTable, given: Asked) -> list[int]:
    if "value" in given.roles:
        return table.find(given.roles["value"], "columns")
    return [c for c in table.headers if table.is_numeric(c) and _is_headed(table, c, _INPUT)][:1]


def _paired(table: CellTable) -> list[tuple[str, Ends]]:
    """Each quantity that has a column for both ends, under what their headers share."""
    found: dict[tuple[str, int], tuple[str, Ends]] = {}
    for column in table.headers:
        for end, rest in _splits(table.header(column)) if _has_numbers(table, column) else ():
            key, count = labels.word(rest), 0
            while end in found.setdefault((key, count), (rest, {}))[1]:
                count += 1
            found[key, count][1][end] = column
    return [(rest, ends) for rest, ends in found.values() if {"low", "high"} <= ends.keys()]


def _has_numbers(table: CellTable, column: int) -> bool:
    return bool((table.kinds(column) == NUMBER).any())


def _measure(header: str) -> str | None:
    """Whether a header is plainly that of net monetary benefits or of ICERs."""
    words = headers.words_in(header)
    tags, spelt = {word.tag for word in words}, {word.key for word in words}
    is_change = any(word.tag == "increment" and word.key[0] != "i" for word in words)
    if is_change or tags & {"", "change"} or spelt & {"nhb", "inhb", "health", "acer"}:
        return None
    return "icer" if "ratio" in tags else "net_benefit" if "net benefit" in tags else None


def _one_measure(table: CellTable, candidates: Sequence[tuple[str, list[int]]]) -> tuple[str, int]:
    """What a table without costs and effects holds, and which of the candidates it is."""
    measures = [_measure(header) for header, _ in candidates]
    for measure in MEASURES:
        if measures.count(measure) == 1:
            return measure, measures.index(measure)
        if measure in measures:
            break
    readings = [
        (
            f"{table.describe(columns)}: {what}",
            run_tables.address(table) | {"columns": {measure: _typed(table, columns)}},
        )
        for (_, columns), known in zip(candidates, measures, strict=True)
        for measure, what in MEASURES.items()
        if known == measure or not any(measures)
    ]
    question = f"{table.grid.place}: does not say which columns are the results, and of what kind."
    if not readings:
        raise InputError(f"{question} {_NAMING}")
    raise Choice(f"{question} Name the columns.", readings[:8])


def _typed(table: CellTable, columns: Sequence[int]) -> str | list[str]:
    references = table.references(columns)
    return references if len(columns) > 1 else references[0]


def _given_results(table: CellTable, given: Asked, count: int) -> dict[str, list[int]]:
    named = {r: given.roles[r] for r in (*_OUTCOMES, *MEASURES) if r in given.roles}
    for role, names in given.roles.items():
        if role not in ("parameter", "end") and len(names) != count:
            needs = "two columns, low and then high" if count == 2 else "one column"
            raise InputError(f"columns: {role!r} needs {needs}; found {listing(names) or 'none'}.")
    kinds = [{"effect", "loss"} & {*named}, {"cost", "saving"} & {*named}, {*MEASURES} & {*named}]
    is_saving_alone = count == 1 and [*named] == ["saving"]
    if named and not is_saving_alone and [*map(len, kinds)] not in ([1, 1, 0], [0, 0, 1]):
        raise InputError(
            "columns: needs 'effect' or 'loss' with 'cost' or 'saving', or else one of "
            f"'net_benefit' and 'icer'; found {listing(named)}."
        )
    return {role: run_tables.find(table, names) for role, names in named.items()}


def _parameter(table: CellTable, given: Asked, result: int) -> list[int]:
    """Tables that stand side by side may be in different orders, so each has its own names."""
    columns = _parameter_columns(table, given)
    beside = _names_beside(table, result)
    if "parameter" not in given.roles:
        return ([column for column in columns if column in beside] or columns)[:1]
    names = run_tables.texts(table, columns[0])
    for column in beside if columns[0] not in beside else ():
        if (own := run_tables.texts(table, column)) != names and {*own} == {*names}:
            raise InputError(
                f"{table.grid.place}: the results are in the order of column "
                f"{table.grid.letters(column)}, and not of {table.grid.letters(columns[0])}. Name "
                "that one as the 'parameter'."
            )
    return columns


def _names_beside(table: CellTable, column: int) -> list[int]:
    panel = table.panels.get(column)
    return [c for c in run_tables.text_columns(table) if table.panels.get(c) == panel]


def _wide(table: CellTable, given: Asked) -> pd.DataFrame:
    """A row for each parameter, with columns for each end."""
    paired, told = _paired(table), _given_results(table, given, 2)
    results: dict[str, Ends] = {}
    for role, (low, high) in told.items():
        same = (each for each in paired if (each[1]["low"], each[1]["high"]) == (low, high))
        header, ends = next(same, (table.header(low), {"low": low, "high": high}))
        results[header if header and header not in results else role] = ends
    headed = dict(zip(told, results, strict=True))
    measure = next((role for role in told if role in MEASURES), None)
    if not told:
        measure, results = _wide_results(table, given, paired)
    used = [ends[end] for ends in results.values() for end in ("low", "high")]
    named, row_keys = _parameter(table, given, used[0]), run_tables.key_columns(table, given)
    inputs = table.find(given.roles.get("value", []), "columns")
    bare = [
        [ends["low"], ends["high"]]
        for rest, ends in paired
        if _INPUT.fullmatch(labels.word(rest))
        and ends["low"] not in used
        and (table.panels.get(ends["low"]) == table.panels.get(used[0]) or "base" in ends)
    ]
    inputs, whole = inputs or (bare[0] if len(bare) == 1 else []), table

    is_total = [labels.word(name) in ("total", "sum") for name in run_tables.texts(table, named[0])]
    table = table.without(np.array(is_total), "a total")
    table, names = run_tables.labelled(table, named, used, fill=bool(row_keys))
    run_tables.refuse_repeats(table, [*map(repr, names)], row_keys, _TELL_APART)
    is_base = np.array([bool(BASE_CASE.fullmatch(name)) for name in names])
    # Each of the runs' rows, as an end and a row of the table.
    stack = [(end, row) for row in np.flatnonzero(~is_base).tolist() for end in ("low", "high")]
    runs = [(names[row], end) for end, row in stack]
    if all("base" in ends for ends in results.values()):
        base = [("base", row) for row, name in enumerate(names) if name == names[0]]
    else:
        base = [("low", row) for row in np.flatnonzero(is_base).tolist()]
    if all(table.kinds(own[end])[row] == NUMBER for end, row in base for own in results.values()):
        stack, runs = stack + base, runs + [("", "base")] * len(base)
    values = dict(zip(("low", "high"), _inputs_of(table, whole, inputs, named[0]), strict=False))
    at = {
        run: values[end][row]
        for run, (end, row) in zip(runs, stack, strict=True)
        if values and run[0]
    }
    by_end = {
        end: run_tables.cut(table, row_keys, {name: ends[end] for name, ends in results.items()})
        for end in {end for end, _ in stack}
    }
    frame = pd.concat(by_end).loc[stack].reset_index(drop=True)

    def cell(row: int, column: int) -> str:
        end, own = stack[row]
        columns = [*row_keys.values(), *(ends[end] for ends in results.values())]
        return table.grid.address(table.rows[own], columns[column])

    distinct = {run: code for code, run in enumerate(dict.fromkeys(runs))}
    part = run_tables.Cut(table, frame, np.array([distinct[run] for run in runs]), cell)
    if measure:
        _warn_if_sorted(table, *results.values())
        tidy = _measured(part, measure, table.header(used[0]))
    else:
        roles = {"cost" if role == "saving" else role: [name] for role, name in headed.items()}
        asked = replace(given.request, roles=given.request.roles | roles)
        signed = run_tables.with_given_signs(frame, [headed[r] for r in told if r == "saving"])
        tidy = run_tables.read_each(part._replace(frame=signed), asked, [n for n, _ in distinct])
    return _joined(table, list(distinct), at, tidy)


_TELL_APART = (
    "Name the columns that tell the parameters apart, as columns={'parameter': [..., ...]}, or the "
    "column of strategies, as columns={'strategy': ...}, or choose rows with where=."
)


def _wide_results(
    table: CellTable, given: Asked, paired: list[tuple[str, Ends]]
) -> tuple[str | None, dict[str, Ends]]:
    """The results that the headers name: costs and effects if they can be had."""
    place, address = table.grid.place, run_tables.address(table)
    paired = sorted(paired, key=lambda each: "base" in each[1])  # Those are more often inputs.
    both = [(rest, [ends["low"], ends["high"]]) for rest, ends in paired]
    if not headers.name_both_outcomes((rest,) for rest, _ in paired if run_tables.is_outcome(rest)):
        measure, at = _one_measure(table, both)
        return measure, {measure: paired[at][1]}
    results = {rest: ends for rest, ends in paired if run_tables.is_outcome(rest) or _measure(rest)}
    outcomes = [columns for rest, columns in both if run_tables.is_outcome(rest)]
    if len({column for columns in outcomes for column in columns}) < 2 * len(outcomes):
        raise InputError(f"{place}: its headers say low or high more than once. {_NAMING}")
    if _is_told(given):
        return None, results
    typed = {rest: _typed(table, columns) for rest, columns in both if rest in results}
    is_repeated = len(results) < sum(rest in results for rest, _ in paired)
    doubt = "the same results are headed in several places" * is_repeated
    has_strategies = "strategy" in run_tables.key_columns(table, given)
    run_tables.ask_unless_plain(place, typed, has_strategies, address, doubt)
    return None, results


def _is_told(given: Asked) -> bool:
    """Whether the options say where costs and effects are, in the terms of `read_psa`."""
    request = given.request
    return bool(request.arms or request.renamed or request.roles.keys() & VALUE_ROLES)


def _warn_if_sorted(table: CellTable, ends: Ends) -> None:
    """Some tables give each parameter's least and greatest result, whichever end it came from."""
    low, high = table.values(ends["low"]), table.values(ends["high"])
    says_least = any(word.key[:3] == "min" for word in headers.words_in(table.header(ends["low"])))
    if not (low > high).any() and (low < high).sum() >= (2 if says_least else 6):
        warn(
            f"{table.grid.place}: {table.title(ends['low'])!r} is the smaller result for every "
            "parameter. If the two were sorted, the swings hold, but not which input gives which."
        )


def _inputs(table: CellTable, columns: Sequence[int]) -> list[Any]:
    """An input that is no number, such as the name of a curve, is left blank."""
    mark = table.decimal_mark(columns)
    return [table.under_each_mark(column)[-(mark == ",")] for column in columns]


def _inputs_of(table: CellTable, whole: CellTable, columns: list[int], named: int) -> list[Any]:
    """For the rows of `table`. Inputs in a table of their own are looked up by name."""
    if not columns or table.panels.get(columns[0]) == table.panels.get(named):
        return _inputs(table, columns)
    names = run_tables.texts(table, named)
    for column in _names_beside(whole, columns[0]):
        if {*names} <= {*(own := run_tables.texts(whole, column))}:
            return [values[[*map(own.index, names)]] for values in _inputs(whole, columns)]
    return [] if _names_beside(whole, columns[0]) else _inputs(table, columns)


def _long(table: CellTable, given: Asked) -> pd.DataFrame:
    """A row for each run, or for each of its strategies."""
    told = _given_results(table, given, 1)
    end, row_keys = _end_column(table, given), run_tables.key_columns(table, given)
    value = [c for c in _value_column(table, given) if [c] not in told.values()]
    if not (end or value):
        raise InputError(f"{table.grid.place}: does not say which runs are low or high. {_NAMING}")
    results = run_tables.result_columns(table, given, [*end, *value, *row_keys.values()])
    measure = next((role for role in told if role in MEASURES), None)
    worded = [(table.header(c),) for c in results if run_tables.is_outcome(table.header(c))]
    if measure:
        results = told[measure]
    elif not (told or _is_told(given) or headers.name_both_outcomes(worded)):
        measure, at = _one_measure(table, [(table.header(c), [c]) for c in results])
        results = [results[at]]
    outcomes = run_tables.outcome_columns(table, given, results)
    named = _parameter(table, given, outcomes[0])
    said = [_end_of(text) for column in end for text in run_tables.texts(table, column)]
    is_base = np.array(said) == "base" if said else False
    table, names = run_tables.labelled(table, named, outcomes, fill=True, is_base=is_base)
    values = _inputs(table, value)[0] if value else np.full(len(names), np.nan)
    ends = _ends(table, names, end, value)
    if any(each == "base" for each in ends):  # It may be given again for each parameter.
        first = names[ends.index("base")]
        ends = ["" if e == "base" and n != first else e for e, n in zip(ends, names, strict=True)]
    kept = np.array([bool(each) for each in ends])
    table = table.without(~kept, "between the ends")
    rows = np.flatnonzero(kept)
    runs = [("" if ends[row] == "base" else names[row], ends[row]) for row in rows]
    described = [f"the {end} end of {name!r}" if name else "the base case" for name, end in runs]
    run_tables.refuse_repeats(table, described, row_keys, _TELL_APART)
    distinct = {run: code for code, run in enumerate(dict.fromkeys(runs))}
    codes = np.array([distinct[run] for run in runs])
    if measure:
        frame = run_tables.cut(table, row_keys, {measure: results[0]})
        part = run_tables.Cut(
            table, frame, codes, lambda row, _: table.grid.address(table.rows[row], results[0])
        )
        tidy = _measured(part, measure, table.header(results[0]))
    else:
        listed = [name for name, _ in distinct]
        tidy = run_tables.long_runs(table, given, row_keys, results, codes, listed)
    at_ends = {run: values[row] for run, row in zip(runs, rows, strict=True) if run[0]}
    return _joined(table, list(distinct), at_ends, tidy)


def _ends(table: CellTable, names: list[str], end: list[int], value: list[int]) -> list[str]:
    """Each row's end: as it says, or else by its parameter's lowest and highest value."""
    is_base = np.array([bool(BASE_CASE.fullmatch(name)) for name in names])
    if end:
        said = [_end_of(text) for text in run_tables.texts(table, end[0])]
        for row in (row for row, each in enumerate(said) if not (each or is_base[row])):
            raise table.refusal(end[0], row, "low, high or base")
        return ["base" if base else str(each) for each, base in zip(said, is_base, strict=True)]
    values = pd.Series(np.nan, range(len(names)))
    values[~is_base] = table.only(~is_base).numbers(value)[0]
    by_name = values.groupby(names)
    at_ends = [(values == by_name.transform(end)).to_numpy() for end in ("min", "max")]
    tests = np.array([is_base, *at_ends, ~is_base])
    return [str(each) for each in np.array(["base", "low", "high", ""])[np.argmax(tests, axis=0)]]


def _measured(part: run_tables.Cut, measure: str, header: str) -> list[pd.DataFrame]:
    """Each run's net benefits or ICERs. An ICER that is given as "Dominant" is left blank."""
    frame, place = part.frame, part.table.grid.place
    for key in {"draw", "group"} & {*frame}:
        raise InputError(f"{place}: has a row for each {key}, which needs costs and effects.")
    frame = frame.rename(columns={frame.columns[-1]: measure})
    numbers = pd.Series([x if isinstance(x, int | float) else np.nan for x in frame[measure]])
    is_verdict = frame[measure].astype(str).str.contains("domin|saving", case=False)
    for row in np.flatnonzero(numbers.isna() & ~(is_verdict & (measure == "icer"))).tolist():
        raise InputError(f"{place}: cell {part.cell(row, frame.shape[1] - 1)} needs a number.")
    frame = frame.assign(**{measure: numbers.astype(float) * headers.scale(header)})
    runs = [frame[part.runs == run] for run in range(part.runs.max() + 1)]
    is_increment = any(w.tag == "increment" or w.key[:2] == "in" for w in headers.words_in(header))
    if "strategy" in frame and measure == "net_benefit":
        has_zero = (frame[measure] == 0).groupby(frame["strategy"]).all().any()
        if not has_zero and (is_increment or frame["strategy"].nunique() == 1):
            zero = pd.DataFrame({"strategy": [OF_INCREMENTS[0]], measure: 0.0})
            runs = [pd.concat([zero, run]) for run in runs]
    attrs = {SOURCE: place, READING: run_tables.sentences(part.table)}
    return [_with_attrs(run, attrs) for run in runs]


def _joined(
    table: CellTable,
    runs: list[tuple[str, str]],
    values: Mapping[tuple[str, str], float],
    tidy: list[pd.DataFrame],
) -> pd.DataFrame:
    known = set(runs)
    if known <= {("", "base")}:
        raise InputError(f"{table.grid.place}: has no parameter with results.")
    for name, end in ((name, end) for name, _ in runs if name for end in ("low", "high")):
        if (name, end) not in known:
            raise InputError(
                f"{table.grid.place}: {name!r} has no {end} end. Add it, or keep the other "
                "parameters with where=."
            )
    keys = pd.DataFrame([(*run, values.get(run, np.nan)) for run in runs], columns=list(KEYS))
    rows = keys.loc[keys.index.repeat([*map(len, tidy)])].reset_index(drop=True)
    return _with_attrs(rows.join(pd.concat(tidy, ignore_index=True)), tidy[0].attrs)
