"""A model's inputs from a file, which may hold its outputs in the same rows."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from bdcea.errors import InputError, listing, warn
from bdcea.inputs.outcomes import READING, SOURCE, Outcomes
from bdcea.readers import account, follow, plain, psa, surroundings
from bdcea.readers.detection import keys, outputs, r_search, rows, search, words
from bdcea.readers.document import Document
from bdcea.readers.grid import EMPTY, NUMBER
from bdcea.readers.layout import Layout, Part
from bdcea.readers.refusals import Choice
from bdcea.readers.request import request
from bdcea.readers.table import Table

_NO_OPTIONS = request({})
_AMOUNT_IN_WORDS = re.compile(r"\W{0,2}\d[\d.,]* ?(?:[kmb]n?|[mb]illion|thousand)", re.IGNORECASE)
_SPREAD = re.compile(r"s\.?[de]\b|std|standard (?:dev|err)|variance|lower|upper", re.IGNORECASE)


def read(source: object, outcomes: Outcomes | None = None) -> pd.DataFrame:
    """A column for each parameter, and `draw` if the table numbers its draws.

    Without `outcomes`, the table is any with a row for each draw, such as draws of uptake.
    """
    document = Document(source, None, None, "parameters")
    try:
        part, inputs, left_out = _find(document, outcomes)
        values = part.table.numbers(inputs)
    except Choice as choice:
        raise plain.with_function(choice, _NO_OPTIONS) from None
    table = part.table
    frame = pd.DataFrame(
        np.column_stack(values), columns=pd.Index([table.title(c) for c in inputs])
    )
    frame = pd.concat([follow.row_keys(part), frame], axis=1)
    if (
        part.keys.draw is not None
        and keys.role_of(table.headers[part.keys.draw]) == "row"
        and table.is_numeric(part.keys.draw)
    ):
        frame = frame.set_index("draw").rename_axis(
            None
        )  # Row numbers, which say less than a draw's.
    rest = account.unused_beside(part, [*inputs, *left_out])
    doubts = account.table_doubts(table, inputs)
    if outcomes is None:
        _refuse_other_than_draws(part, rest)
        doubts += surroundings.of_plain_table(table)
    if left_out:
        doubts.append(
            f"{table.grid.place}: left out {table.describe(left_out)} from the parameters, as "
            "outputs of the model."
        )
    if rest:
        doubts.append(
            f"{table.grid.place}: the columns {table.describe(rest)} hold no number for each draw, "
            "and are not used."
        )
    earlier = getattr(source, "attrs", {}).get(READING, ())
    where = [account.sentence(part, inputs, "parameters from ")] if document.is_file else earlier
    frame.attrs[SOURCE] = table.grid.place
    frame.attrs[READING] = (*where, *(account.without_place(doubt, table) for doubt in doubts))
    for doubt in doubts:
        warn(doubt)
    return frame


def _refuse_other_than_draws(part: Part, unread: list[int]) -> None:
    """A few rows may be the sexes, the items of a budget, or a mean and its standard error."""
    table = part.table
    for column in [*unread, *part.keys.columns] if len(table.rows) < rows.MANY else ():
        texts = [table.grid.text(row, column) for row in table.rows]
        if column in unread and _AMOUNT_IN_WORDS.fullmatch(texts[0]):
            raise table.refusal(column, 0, "a number")
        is_named = column == table.columns[0] and not any(map(re.compile(r"\d").search, texts))
        if is_named and (len({*texts}) > 1 or _SPREAD.match(texts[0])):
            raise InputError(
                f"{table.grid.place}: its rows {listing(texts)} are not draws. Give one row that "
                "holds the values, or a numbered row for each draw."
            )


@np.errstate(over="ignore", invalid="ignore")  # A number too large is refused later, by name.
def _find(document: Document, outcomes: Outcomes | None) -> tuple[Part, list[int], list[int]]:
    """The rows, the columns of inputs, and the columns of outputs.

    A table that is named for the inputs comes first, then the outcomes' own rows, then any other.
    """
    tables = list(plain.tables(document, _NO_OPTIONS, each=3))
    tables = [table for table in tables if len(tables) == 1 or not _lists_inputs(table)]
    count = 1 if outcomes is None else len(outcomes.effect)
    named = [
        t for t in tables if _is_named_for_inputs(t) and (len(t.rows) >= count > 1 or count == 1)
    ]
    apart = [
        found
        for table in named
        for found in _alone(table, outcomes)
        if count in (1, len(found[0].table.rows))
    ]
    has_outcomes = words.name_both_outcomes(h for table in tables for h in table.headers.values())
    if not apart and document.single is not None and not has_outcomes:
        apart = [found for table in tables[:1] for found in _alone(table, outcomes, is_strict=True)]
    if not apart and outcomes:
        for layout in _layouts(document):
            if outputs.are_those_of(layout, outcomes) and (found := _beside(layout, outcomes))[1]:
                return found
    if not apart:
        others = [
            found
            for table in tables
            for found in _alone(table, outcomes, is_strict=len(tables) == 1)
        ]
        apart = [found for found in others if count in (1, len(found[0].table.rows))]
        apart = apart or others[: len(tables) == 1 or document.single is not None]
    chosen = plain.one_of(
        [found[0].table for found in apart],
        document,
        f"parameters, with a row for each of {count:,} draws",
    )
    return next(found for found in apart if found[0].table is chosen)


def _lists_inputs(table: Table) -> bool:
    """Whether a table has a row for each input, and not for each draw."""
    first = table.columns[0]
    if table.is_numeric(first) or keys.numbered(table, first).any() or len(table.rows) < 2:
        return False
    return table.grid.origin == "workbook" and len(table.distinct(first)[1]) > 0.8 * len(table.rows)


def _is_named_for_inputs(table: Table) -> bool:
    name = (table.grid.sheet or "").rpartition("$")[2]
    is_r = table.grid.origin == "frame"
    return (
        bool(r_search.PARAMETERS.fullmatch(name))
        if is_r
        else "param" in name.casefold() or "input" in name.casefold()
    )


def _layouts(document: Document) -> Iterator[Layout]:
    try:
        yield search.detect(document, _NO_OPTIONS)[0]
    except Choice as choice:
        yield from (
            layout for _, _, layout in psa.readings_of(document, _NO_OPTIONS, choice) if layout
        )
    except InputError:
        return


def _alone(
    table: Table, outcomes: Outcomes | None, *, is_strict: bool = False
) -> Iterator[tuple[Part, list[int], list[int]]]:
    """A table taken by itself, if it has any inputs. With `is_strict`, a fault in it is raised."""
    row_keys = plain.draw_keys(table, _NO_OPTIONS)
    table = table.with_columns(
        list(keys.without_traces(table, table.headers))
        if len(set(table.panels.values())) > 1
        else table.columns
    )
    try:
        columns = plain.numeric(table, row_keys)
        part = plain.cut(table, row_keys, columns, _NO_OPTIONS, rows.draws)
    except InputError:
        if is_strict:
            raise
        return
    used = outputs.matching(part.table, columns, outcomes) if outcomes else []
    left_out = outputs.among(part.table, columns, used, outcomes) if outcomes else []
    if inputs := [column for column in columns if column not in left_out]:
        yield part, inputs, left_out


def _beside(layout: Layout, outcomes: Outcomes) -> tuple[Part, list[int], list[int]]:
    """The inputs in the outcomes' own rows. In a long table, every strategy has the same."""
    part = layout.effects
    table, used = part.table, layout.outcomes_in(part)
    if len(layout.parts) > 1 or table.grid.references:
        return part, [], []
    taken = {*part.keys.columns, *part.keys.row_numbers, *part.where}
    names = keys.without_traces(table, table.headers)
    below = table.grid.kinds[table.rows[-1] + 1 :][:20] == NUMBER
    longer = np.flatnonzero(below.sum(axis=0) > below[:, used].sum(axis=0).max() + 2).tolist()
    taken |= {*longer}  # A curve beside the draws may be longer than they are.
    columns = [
        c
        for c in names
        if c not in taken and table.is_numeric(c) and (table.kinds(c) != EMPTY).mean() > 0.9
    ]
    if part.keys.strategy is None and not part.keys.groups:
        left_out = outputs.among(table, columns, used, outcomes)
        return part, [column for column in columns if column not in left_out], left_out
    draws = follow.row_keys(part).get("draw")
    if draws is None:
        return part, [], []
    codes, _ = pd.factorize(draws)
    firsts = np.unique(codes, return_index=True)[1]
    shared = [
        c
        for c in columns
        if c not in used and (table.values(c) == table.values(c)[firsts][codes]).all()
    ]
    inputs = [
        c
        for c in shared
        if not outputs.is_named_as_one(table.header(c)) and not table.header(c).startswith(".")
    ]
    once = Part(
        table.only(firsts),
        part.keys._replace(strategy=None, groups=()),
        part.where,
        tuple(part.keys.columns),
    )
    return once, inputs, [column for column in columns if column not in inputs]
