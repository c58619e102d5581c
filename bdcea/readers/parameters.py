"""A model's inputs from a file, which may hold its outputs in the same rows."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import arithmetic
from bdcea.inputs.outcomes import READING, SOURCE, Outcomes
from bdcea.readers import account, apply_layout, plain, psa, surroundings
from bdcea.readers.detection import headers, keys, r_search, roles, rows
from bdcea.readers.document import Document
from bdcea.readers.layout import Layout, Selection
from bdcea.readers.refusals import Choice
from bdcea.readers.request import request
from bdcea.readers.table import CellTable

_NO_OPTIONS = request({})
_MOST_READINGS = 60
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
    frame = pd.concat([apply_layout.row_keys(part), frame], axis=1)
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
    notes = account.table_notes(table)
    if left_out:
        notes.append(
            f"{table.grid.place}: left out {table.describe(left_out)} from the parameters, as "
            "outputs of the model."
        )
    if rest:
        is_lost = any(
            column not in left_out and _may_be_a_parameter(table, column) for column in rest
        )
        (doubts if is_lost else notes).append(
            f"{table.grid.place}: the columns {table.describe(rest)} hold no number for each draw, "
            "and are not used."
        )
    earlier = getattr(source, "attrs", {}).get(READING, ())
    where = [account.sentence(part, inputs, "parameters from ")] if document.is_file else earlier
    frame.attrs[SOURCE] = table.grid.place
    frame.attrs[READING] = (
        *where,
        *(account.without_place(each, table) for each in notes + doubts),
    )
    for doubt in doubts:
        warn(doubt)
    return frame


def _may_be_a_parameter(table: CellTable, column: int) -> bool:
    """Whether a column that is left out has numbers, or could be a category of the draws."""
    is_beside = table.panels.get(column) == table.panels.get(table.columns[0])
    header = table.header(column)
    return is_beside and not (
        roles.is_named_as_a_result(header) or roles.is_named_as_a_verdict(header)
    )


def _refuse_other_than_draws(part: Selection, unread: list[int]) -> None:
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
def _find(document: Document, outcomes: Outcomes | None) -> tuple[Selection, list[int], list[int]]:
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
    has_outcomes = headers.name_both_outcomes(h for table in tables for h in table.headers.values())
    if not apart and document.single is not None and not has_outcomes:
        apart = [found for table in tables[:1] for found in _alone(table, outcomes, is_strict=True)]
    if not apart and outcomes:
        for layout in _layouts(document):
            if not _holds(layout, outcomes):
                continue
            if (found := _beside(layout))[1]:
                return found
            tables = [
                t for t in tables if t.grid is not layout.effects.table.grid or len(tables) > 1
            ]
            break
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


def _lists_inputs(table: CellTable) -> bool:
    """Whether a table has a row for each input, and not for each draw."""
    first = table.columns[0]
    if table.is_numeric(first) or keys.numbered(table, first).any() or len(table.rows) < 2:
        return False
    return table.grid.origin == "workbook" and len(table.distinct(first)[1]) > 0.8 * len(table.rows)


def _is_named_for_inputs(table: CellTable) -> bool:
    name = (table.grid.sheet or "").rpartition("$")[2]
    is_r = table.grid.origin == "frame"
    return (
        bool(r_search.PARAMETERS.fullmatch(name))
        if is_r
        else "param" in name.casefold() or "input" in name.casefold()
    )


def _layouts(document: Document) -> Iterator[Layout]:
    """The file's layout or, where it can be read in several ways, each of the first few."""
    waiting = [_NO_OPTIONS]
    for _ in range(_MOST_READINGS):
        try:
            yield psa.detected(document, waiting.pop())[0]
        except Choice as choice:
            readings = choice.readings[::-1]
            waiting += [request(options) for _, options in readings if "decimal" not in options]
        except InputError:
            pass
        if not waiting:
            return


def _fingerprints(values: FloatArray) -> FloatArray:
    """For columns of draws, [draw, column], what does not depend on their order or sign."""
    return np.array([np.abs(values).mean(axis=0), values.std(axis=0)]).T


def _known(outcomes: Outcomes) -> FloatArray:
    both = np.hstack([each.reshape(len(each), -1) for each in (outcomes.effect, outcomes.cost)])
    return _fingerprints(both[:, both.any(axis=0)])[:40]


def _holds(layout: Layout, outcomes: Outcomes) -> bool:
    """Whether a layout gives the outcomes of the analysis, and perhaps more strategies."""
    try:
        table = apply_layout.tidy(layout)
    except InputError:
        return False
    by = [key for key in ("strategy", "group") if key in table]
    sets = [own for _, own in table.groupby(by)] if by else [table]
    found = np.vstack([_fingerprints(own[["effect", "cost"]].to_numpy()) for own in sets])
    return all(np.isclose(found, row, rtol=1e-9).all(axis=1).any() for row in _known(outcomes))


def _outcomes_among(table: CellTable, columns: list[int], outcomes: Outcomes) -> list[int]:
    """The columns that are the outcomes, if all are there and something is beside them."""
    if len(table.rows) != len(outcomes.effect) or len(table.rows) < arithmetic.FEWEST_ROWS:
        return []
    own = _fingerprints(np.column_stack([table.values(column) for column in columns]))
    same = np.asarray(np.isclose(own[:, None], _known(outcomes), rtol=1e-9).all(axis=2))
    is_both = outcomes.effect.std(axis=0).any() and outcomes.cost.std(axis=0).any()
    hits = np.atleast_1d(same.any(axis=1))
    is_whole = is_both and same.any(axis=0).all() and not hits.all()
    return [column for column, hit in zip(columns, hits, strict=True) if hit] if is_whole else []


def _alone(
    table: CellTable, outcomes: Outcomes | None, *, is_strict: bool = False
) -> Iterator[tuple[Selection, list[int], list[int]]]:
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
    used = _outcomes_among(part.table, columns, outcomes) if outcomes else []
    left_out = (
        roles.results_among(part.table, columns, used, outcomes.strategies)
        if outcomes and used
        else []
    )
    if inputs := [column for column in columns if column not in left_out]:
        yield part, inputs, left_out


def _beside(layout: Layout) -> tuple[Selection, list[int], list[int]]:
    """The inputs in the outcomes' own rows. A long table has them once for each strategy."""
    part, found = layout.effects, layout.roles[0]
    inputs = [column for column in part.table.columns if found.get(column) == "input"]
    others = [c for c in part.table.columns if found.get(c) not in ("input", "key", "label", None)]
    if part.keys.strategy is None and not part.keys.groups:
        return part, inputs, others
    firsts = np.unique(part.draw_codes, return_index=True)[1]
    row_keys = part.keys._replace(strategy=None, groups=())
    once = Selection(part.table.only(firsts), row_keys, part.where, tuple(part.keys.columns))
    return once, inputs if part.keys.draw is not None or part.is_in_order else [], others
