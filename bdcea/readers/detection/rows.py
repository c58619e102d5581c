"""Which of a block's rows are draws, among live rows, means, notes and the next table."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdcea.arrays import BoolArray, FloatArray
from bdcea.errors import InputError, listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import headers, keys
from bdcea.readers.detection.vocabulary import STATISTIC
from bdcea.readers.grid import EMPTY, FAILED, NUMBER, WORD
from bdcea.readers.layout import Keys, Selection
from bdcea.readers.refusals import Choice
from bdcea.readers.table import CellTable

MANY = 10
"""With this many rows, a block is taken to hold draws."""
_MOST_SUMMARY_ROWS = 12
_TOTAL = re.compile(r"(grand |overall )?(mean|average|avg|median|total|sum)s?\W*", re.IGNORECASE)
_MEAN = re.compile(r"\W*(?:mean|average|avg)(?![a-z])", re.IGNORECASE)
_SUM = re.compile("total|sum", re.IGNORECASE)
_LOWER = re.compile(r"\b(?:below|low(?:er)?)\b", re.IGNORECASE)
_HIGHER = re.compile(r"\b(?:above|high(?:er)?)\b", re.IGNORECASE)


def _kinds(table: CellTable, columns: Sequence[int]) -> FloatArray:
    """[column, row]"""
    return np.array([table.kinds(column) for column in columns]).reshape(-1, len(table.rows))


def _extent(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """The rows from the header down to the next header in the same columns, or the end."""
    grid = table.grid
    if table.is_fixed or grid.header_rows:
        return table
    top = int(table.rows[0])  # A table beside these columns may have its header lower down.
    is_headed = any(table.headers[column] for column in values)
    while (
        is_headed
        and top > 1
        and (grid.kinds[top - 1, list(values)] == NUMBER).all()
        and not _is_the_header(table, top - 1, values)
    ):
        top -= 1
    is_whole = len(table.rows) == len(grid.rows) - top
    whole = table if is_whole else replace(table, rows=np.arange(top, len(grid.rows)))
    kinds = _kinds(whole, values)
    has_numbers = (kinds >= FAILED).any(axis=0)
    is_worded = (kinds == WORD).any(axis=0) & ~has_numbers
    start = int(np.argmax(has_numbers))
    if row_keys.draw is not None:  # Live rows may have words of their own below them.
        start = int(np.argmax(keys.numbered(whole, row_keys.draw) & has_numbers))
    ends = np.flatnonzero(is_worded[start:]) + start
    if len(ends):
        _refuse_a_break(whole, int(ends[0]), row_keys, values)
        whole = whole.only(np.s_[: ends[0]])
    return whole


def _is_the_header(table: CellTable, row: int, values: Sequence[int]) -> bool:
    return all((table.grid.text(row, column),) == table.headers[column][-1:] for column in values)


def _refuse_a_break(table: CellTable, row: int, row_keys: Keys, values: Sequence[int]) -> None:
    """Words in the middle of the draws must not be taken for their end."""
    if not 0 < row < len(table.rows) - 1:
        return
    above, below = table.only(np.s_[row - 1 : row]), table.only(np.s_[row + 1 : row + 2])
    texts = [table.grid.text(table.rows[row], column) for column in values]
    if not (_kinds(below, values)[:, 0] == NUMBER).all():
        return
    is_header = _is_the_header(table, table.rows[row], values)
    if row_keys.draw is not None and table.is_numeric(row_keys.draw):
        step = below.values(row_keys.draw)[0] - above.values(row_keys.draw)[-1]
        goes_on = 0 <= step <= 2
    else:
        is_next = np.diff(table.grid.rows[table.rows[row - 1 : row + 1]]) == 1
        goes_on = bool(is_next.all()) and (
            is_header or not any(headers.wording(text) for text in texts)
        )
    if goes_on and is_header:
        raise Choice(
            f"{table.grid.place}: its header comes again in row "
            f"{table.grid.rows[table.rows[row]]}.",
            [
                ("All the rows are draws of one run", table.address(table.cells())),
                ("Only the rows above it", table.address(table.only(np.s_[:row]).cells())),
            ],
        )
    if goes_on:
        raise table.refusal(
            next(c for c, text in zip(values, texts, strict=True) if text), row, "a number"
        )


def data(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """The table without totals and notes, and with a note of each row left out."""
    if _is_clean(table, row_keys, values):
        return table
    table = _extent(table, row_keys, values)
    _refuse_a_scale(table, values)
    table = _without_blanks(table, row_keys, values)
    table = _without_summaries(table, row_keys, values)
    return _without_notes(table, row_keys, values)


def draws(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """As `data`, and without the live rows and unlabelled means that stand beside draws."""
    table = data(table, row_keys, values)
    is_wide = row_keys.strategy is None and not row_keys.groups
    table = _without_first_row(table, row_keys)
    if row_keys.draw is not None:
        table = _numbered_only(table, row_keys.draw)
    if is_wide and not table.is_fixed:
        table = _without_unfilled(table, values)
        table = _without_live_rows(table, row_keys, values)
    if is_wide and row_keys.draw is None:
        table = _without_unlabelled_summary(table, values)
    return table


def _is_clean(table: CellTable, row_keys: Keys, values: Sequence[int]) -> bool:
    """Whether every row below a first one of headers is numbered, and has its numbers."""
    grid, top = table.grid, table.rows[0]
    if row_keys.draw is None or top != 1 or len(table.rows) != len(grid.rows) - 1:
        return False
    is_whole = all((table.kinds(column) == NUMBER).all() for column in (row_keys.draw, *values))
    return is_whole and bool(keys.numbered(table, row_keys.draw).all())


def _refuse_a_scale(table: CellTable, values: Sequence[int]) -> None:
    """A row under the header may say £000."""
    row = table.rows[0]
    if any(
        headers.is_scale(table.grid.text(row, c))
        for c in values
        if table.grid.kinds[row, c] != EMPTY
    ):
        raise InputError(
            f"{table.grid.place}: row {table.grid.rows[row]} says that its numbers are in "
            "thousands "
            "or millions. Multiply them out, or give cells= to read them as they stand."
        )


def _without_blanks(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """Rows that only another table fills, and rows that repeat the header."""
    filled = (_kinds(table, [*values, *row_keys.columns]) != EMPTY).any(axis=0)
    if not (_kinds(table, values) != EMPTY).any():
        raise InputError(f"{table.grid.place}: has no rows of data.")
    if row_keys.draw is not None:  # The counter's header may stand on a row of its own.
        filled[0] &= (
            table.grid.text(table.rows[0], row_keys.draw) not in table.headers[row_keys.draw]
        )
    inside = np.maximum.accumulate(filled) & np.maximum.accumulate(filled[::-1])[::-1]
    table = table.only(inside)
    table = table.without(~filled[inside], "no outcomes")
    worded = np.flatnonzero((_kinds(table, values) == WORD).all(axis=0))
    again = np.zeros(len(table.rows), bool)
    again[worded[:1000]] = [_is_the_header(table, row, values) for row in table.rows[worded[:1000]]]
    return table.without(again, "the header again")


def _without_summaries(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """Rows that a label calls a mean, a total or the like."""
    counters = (row_keys.draw, *row_keys.row_numbers)
    has_draw = np.zeros(len(table.rows), bool)
    if row_keys.draw is not None:
        has_draw = keys.numbered(table, row_keys.draw)
    summaries, titles = np.zeros(len(table.rows), bool), dict[str, None]()
    for column in table.columns:
        is_worded = table.kinds(column) == WORD
        worded = np.flatnonzero(
            (is_worded if column != row_keys.draw else table.kinds(column) != EMPTY) & ~has_draw
        )
        is_key = column in row_keys.columns or column in counters
        panel = (
            [c for c in table.panels if table.panels[c] == table.panels.get(column)]
            if len(worded)
            else []
        )
        is_own = table.panels.get(column) == table.panels.get(values[0]) or (
            column < values[0] and len(panel) < 3 and not any(map(table.is_numeric, panel))
        )
        if not len(worded) or not (is_key or is_own):
            continue
        codes, texts = table.only(worded).distinct(column)
        is_sparse = len(worded) <= min(_MOST_SUMMARY_ROWS, len(table.rows) / 3) and not is_key
        is_label = column in counters or (is_sparse and column not in values)
        hits = np.array(
            [bool(STATISTIC.search(t) if is_label else _TOTAL.fullmatch(t)) for t in texts]
        )
        if (
            not (is_key or is_label or column in values)
            and row_keys.draw is None
            and len(table.rows) > 2 * MANY
        ):
            is_rare = np.bincount(codes) == 1  # Such as one row of "Base case" below many of "PSA".
            at_ends = np.isin(np.arange(len(texts)), [*codes[:3], *codes[-3:]])
            hits |= (
                is_rare
                & at_ends
                & (len(texts) < 8)
                & np.array([bool(STATISTIC.search(t)) for t in texts])
            )
        if hits.any() and column in (row_keys.strategy, *row_keys.groups):
            hits &= ~_are_midpoints(texts)
        if hits.any() and column == row_keys.strategy:
            hits &= ~_are_strategies(table.only(worded), column, hits, values)
        if hits.any() and (is_key or hits[codes].sum() < len(table.rows)):
            summaries[worded[hits[codes]]] = True
            titles |= dict.fromkeys(np.array(texts, dtype=object)[hits])
    return table.without(summaries, f"{listing(titles)}, a summary")


def _are_midpoints(names: list[str]) -> BoolArray:
    """Which names stand in the middle of a scale, as in "Low", "Average", "High"."""
    lower, higher = (
        np.array([False, *(bool(side.search(name)) for name in names), False])
        for side in (_LOWER, _HIGHER)
    )
    is_between: BoolArray = (lower[:-2] & higher[2:]) | (higher[:-2] & lower[2:])
    is_between &= np.array([not _SUM.search(name) for name in names])
    return is_between


def _are_strategies(
    table: CellTable, column: int, is_summary: BoolArray, values: Sequence[int]
) -> BoolArray:
    """Which names are neither a sum nor a mean, as that of a "Total" knee replacement is not."""
    codes, names = table.distinct(column)
    sizes = np.bincount(codes)
    means = np.array([np.bincount(codes, table.values(c)) / sizes for c in values])
    is_other = ~is_summary & np.isfinite(means).all(axis=0)
    if not is_other.any():
        return np.ones(len(names), bool)
    others = means[:, is_other]
    is_sum = np.isclose(means, others.sum(axis=1, keepdims=True), rtol=0.01, atol=0).any(axis=0)
    is_outside = (means < others.min(axis=1)[:, None]) | (means > others.max(axis=1)[:, None])
    is_like_them = np.isin(sizes, sizes[is_other]) & np.isfinite(means).all(axis=0)
    middles = np.array([others.mean(axis=1), np.median(others, axis=1)])[..., None]
    is_mean = np.isclose(means, middles, rtol=0.002, atol=0).all(axis=1).any(axis=0)
    is_mean |= ~is_outside.any(axis=0) & (sizes == 1)  # Its weights are not known.
    are_strategies: BoolArray = is_like_them & (is_other.sum() < 2 or ~(is_sum | is_mean))
    return are_strategies


def _without_notes(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """Text above or below the numbers."""
    has_numbers = (_kinds(table, values) >= FAILED).any(axis=0)
    first, last = (
        np.flatnonzero(has_numbers)[[0, -1]] if has_numbers.any() else (0, len(table.rows))
    )
    notes = np.zeros(len(table.rows), bool)
    named = [column for role in ("strategy", "group") for column in row_keys.by_role.get(role, ())]
    for row in [*range(first), *range(last + 1, len(table.rows))][:200]:
        text = " ".join(table.grid.text(table.rows[row], column) for column in named).strip()
        is_apart = (
            row > last
            and table.grid.rows[table.rows[row]] - table.grid.rows[table.rows[last]] > row - last
        )
        is_numbered = row_keys.draw is not None and table.kinds(row_keys.draw)[row] == NUMBER
        # A strategy or a group whose values are missing is a fault, and so is a scale.
        is_note = not text or len(text) >= 30 or is_apart or ":" in text
        notes[row] = (
            is_note
            and not is_numbered
            and not (table.is_fixed and _kinds(table, values)[:, row].any())
        )
    return table.without(notes, "a note")


def _without_first_row(table: CellTable, row_keys: Keys) -> CellTable:
    """The row under the header may number the columns, or be a base case that is numbered 0."""
    if len(table.rows) <= MANY:
        return table
    first = table.rows == table.rows[0]
    cells = table.grid.values[table.rows[0], table.columns]
    if (
        len(cells) > 3
        and cells[0] % 1 == 0
        and (np.diff(cells) == np.diff(table.grid.columns[table.columns])).all()
    ):
        second = table.grid.values[table.rows[1], table.columns]
        return table.without(first & bool((second % 1 != 0).any()), "the columns' numbers")
    if row_keys.draw is not None and STATISTIC.search(
        re.sub(r"^[^(]*", "", table.header(row_keys.draw))
    ):
        return table.without(table.values(row_keys.draw) == 0, "the base case")
    return table


def _numbered_only(table: CellTable, counter: int) -> CellTable:
    """A live or summary row lies outside the run of numbered rows."""
    is_draw = keys.numbered(table, counter)
    if not is_draw.any():  # The draws have names.
        return table
    first, last = np.flatnonzero(is_draw)[[0, -1]]
    if not is_draw[first:last].all():
        raise table.refusal(
            counter, int(first + np.argmin(is_draw[first:last])), "the number of a draw"
        )
    outside = np.ones(len(is_draw), bool)
    outside[first : last + 1] = False
    lines = table.grid.rows[table.rows[last:]]
    is_apart = len(lines) > 1 and lines[1] - lines[0] > 1
    if first > 2 * _MOST_SUMMARY_ROWS or (len(lines) - 1 > _MOST_SUMMARY_ROWS and not is_apart):
        row = 0 if first > 2 * _MOST_SUMMARY_ROWS else int(last) + 1
        raise table.refusal(counter, row, "the number of a draw")
    return table.without(outside, "not numbered as a draw")


def _without_unfilled(table: CellTable, values: Sequence[int]) -> CellTable:
    """Rows at the end that are made ready for more draws than were run."""
    is_idle = np.ones(len(table.rows), bool)
    for column in values:
        is_idle &= (table.kinds(column) == EMPTY) | (table.values(column) == 0)
        if not is_idle[-1]:
            return table
    run = len(is_idle) - int(np.argmin(is_idle[::-1]))
    if run < MANY or is_idle[:run].any():
        return table
    return table.without(is_idle, "not yet filled with draws")


def _without_live_rows(table: CellTable, row_keys: Keys, values: Sequence[int]) -> CellTable:
    """A macro copies a row of formulas, the model's current state, to the rows below."""
    grid, top = table.grid, table.rows[:6]
    if len(table.rows) < MANY or not grid.marks.formulas:
        return table
    live = [sum(grid.cell(row, c) in grid.marks.formulas for c in values) for row in top]
    count = next((at for at, formulas in enumerate(live) if formulas <= live[-1]), 0)
    is_data_table = count == 2 and live[1] == 1 < live[0]  # Its formula is in its first cell.
    is_live = np.arange(len(table.rows)) < count - is_data_table
    if live[0] < max(2, len(values) / 2):
        return table
    if row_keys.draw is not None:
        is_live &= table.values(row_keys.draw) == 0
    return table.without(is_live, "live formulas, above draws that are values")


def _without_unlabelled_summary(table: CellTable, values: Sequence[int]) -> CellTable:
    """Rows at either end that hold the mean or the sum of the others, or that stand apart."""
    count = len(table.rows)
    if count <= MANY:
        return table
    lines = table.grid.rows[table.rows]
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    bounds = np.array([0, *starts, count])
    main = int(np.argmax(np.diff(bounds)))
    apart = np.ones(count, bool)
    apart[bounds[main] : bounds[main + 1]] = False
    numbers = np.array([table.values(column) for column in values[:8]])
    if (
        apart.any()
        and apart.sum() <= min(2 * _MOST_SUMMARY_ROWS, count - MANY)
        and not table.is_fixed
    ):
        has_mean = any(
            _summary(numbers[:, row], numbers[:, ~apart]) for row in np.flatnonzero(apart)
        )
        is_odd = (
            np.isnan(numbers[:, apart]).any() and (_kinds(table, values)[:, apart] != FAILED).all()
        )
        if has_mean or is_odd or (table.grid.origin == "workbook" and bounds[main] in (1, 2)):
            return table.without(apart, "set apart from the draws")
    for size in range(1, min(8, count - MANY - 1) + 1):
        for block in (np.s_[count - size :], np.s_[:size]):
            rows: BoolArray = np.zeros(count, bool)
            rows[block] = True
            others = numbers[:, size:] if rows[0] else numbers[:, : count - size]
            for row in np.flatnonzero(rows)[[0, -1]][: 1 + (rows[0] and size > 1)]:
                if name := _summary(numbers[:, row], others):
                    return table.without(rows, f"a summary, with the {name} of the others")
    return table


def _summary(row: FloatArray, others: FloatArray) -> str | None:
    """ "mean" or "sum", if a row is that of some others, [column, row]."""
    mean = others.mean(axis=1)
    near = np.ptp(others[:, :50], axis=1) + np.abs(mean) * 1e-9
    for name, summary in (("mean", mean), ("sum", mean * others.shape[1])):
        if (np.abs(row - summary) <= 0.05 * near).all():
            spread = others.std(axis=1)
            rounding = arithmetic.rounding_of(row)
            slack = np.clip(rounding, 2e-4 * spread, 0.01 * spread) + 1e-12 * np.abs(summary)
            if (spread > 0).sum() > 1 and (np.abs(row - summary) <= slack).all():
                return name
    return None


def doubts(block: CellTable, part: Selection, columns: Sequence[int]) -> list[str]:
    """Doubts that the rows of a wide table are just its draws."""
    found, count = _on_stated_means(block, part.table, columns), len(part.table.rows)
    if (
        part.keys.draw is not None
        and part.table.values(part.keys.draw)[0] == 0
        and count % 50 == 1 < count
    ):
        found.append(
            f"read {count:,} draws, from number 0; if that one is the base case, give cells= "
            "without it"
        )
    return found


def _on_stated_means(block: CellTable, draws: CellTable, columns: Sequence[int]) -> list[str]:
    """A doubt, if a row that the file calls the mean is not the mean of the rows that were read."""
    grid = block.grid
    near = np.r_[
        max(block.rows[0] - 3, 0) : draws.rows[0],
        draws.rows[-1] + 1 : min(draws.rows[-1] + 15, len(grid.rows)),
    ]
    labelled = [
        row
        for row in near[-60:]
        for column in np.flatnonzero(grid.kinds[row, : min(columns)] == WORD)[-2:]
        if _MEAN.match(grid.text(row, int(column))) and (grid.kinds[row, columns] == NUMBER).all()
    ]
    if not labelled or len(draws.rows) < 2:
        return []
    values = np.array([draws.values(column) for column in columns])
    for row in labelled:
        stated = grid.values[row, columns]
        if np.allclose(stated, values.mean(axis=1), rtol=1e-9):
            return []
        rounding = arithmetic.rounding_of(stated)
        if not (np.abs(stated - values.mean(axis=1)) > rounding + 0.01 * values.std(axis=1)).any():
            return []
    return [
        f"row {grid.rows[labelled[0]]} states means that are not those of the draws that were read"
    ]
