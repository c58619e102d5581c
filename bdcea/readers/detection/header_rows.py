"""Finding a block's header among titles, live rows, merged cells and rows of units."""

import re
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from bdcea.arrays import IntArray
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.readers.detection import headers, keys
from bdcea.readers.detection.vocabulary import NEUTRAL, OUTCOMES, PLAIN
from bdcea.readers.grid import FAILED, NUMBER, WORD, Grid
from bdcea.readers.table import CellTable

Labels = dict[int, str]

_REACH, _UPPER_REACH = 40, 6
_UNIT = re.compile(r"[(\[]?(?:[-–£$€#]|GBP|USD|EUR|CAD|QALYs?|years?|text|n)[)\]]?", re.IGNORECASE)
_DESCRIPTION = re.compile(
    r"(?:beta|gamma|(?:log.?|multivariate )?normal|uniform|dirichlet|triangular|fixed|probability"
    r"|proportion|rate|ratio|%|(?:[£$€]\s*)?(?:per|/) ?\w+|days|months|weeks|utility|cost)"
    r"(?: ?\(.*\))?",
    re.IGNORECASE,
)


class _Header(NamedTuple):
    row: int
    """Its last row; −1 if there is no header."""
    names: Labels
    units: Labels
    above: list[Labels]
    """The rows above it, nearest first, with each label spread over its columns."""


def whole(grid: Grid) -> CellTable:
    """A data frame, which is one table and nothing else."""
    if len(grid.rows) <= grid.header_rows:
        raise InputError(f"{grid.place}: has no rows of data.")
    return of_frame(grid, np.arange(grid.header_rows, len(grid.rows)))


def of_frame(
    grid: Grid, rows: IntArray, columns: list[int] | None = None, *, is_fixed: bool = False
) -> CellTable:
    names = {
        column: tuple(filter(None, (grid.text(row, column) for row in range(grid.header_rows))))
        for column in columns or range(len(grid.columns))
    }
    return CellTable(grid, rows, names, is_fixed=is_fixed)


def headed(
    grid: Grid, panels: list[list[int]], numeric: set[int], first: int, last: int
) -> CellTable:
    """The table whose numbers are in the rows `first` to `last`, and those just above them."""
    found = [_header(grid, panel, numeric, first, last) for panel in panels]
    parts: dict[int, tuple[str, ...]] = {
        c: (name,) if name else () for header in found for c, name in header.names.items()
    }
    context = {column: unit for header in found for column, unit in header.units.items()}
    for depth in range(max(len(header.above) for header in found)):
        upper = {
            c: text for h in found for level in h.above[depth:][:1] for c, text in level.items()
        }
        needed = _needed(parts, upper, numeric, depth)
        for column, text in upper.items():
            if column in needed:
                parts[column] = (text, *parts[column])
            else:
                context[column] = f"{text} {context.get(column, '')}".strip()
    # The widest panel decides where the rows start: a counter's own header may stand lower.
    widths = [len(numeric.intersection(panel)) for panel in panels]
    top = found[int(np.argmax(widths))].row
    rows = np.arange(top + 1 if top >= 0 else first, last + 1)
    return CellTable(grid, rows, parts, context, {c: panel[0] for panel in panels for c in panel})


def _header(grid: Grid, panel: list[int], numeric: set[int], first: int, last: int) -> _Header:
    long = [column for column in panel if column in numeric]
    if long:
        is_full = (grid.kinds[first : min(last + 1, first + 12)][:, long] >= FAILED).all(axis=1)
        first += int(np.argmax(is_full))
    row = _header_row(grid, panel, long or panel, first)
    if row < 0:
        return _Header(row, dict.fromkeys(panel, ""), {}, [])

    def texts(at: int) -> Labels:
        return {column: grid.text(at, column) for column in panel}

    def adjoins(upper: int, lower: int) -> bool:
        return upper >= 0 and bool(grid.rows[lower] - grid.rows[upper] == 1)

    bottom, names, units = row, texts(row), {}
    if adjoins(row - 1, row) and _describes(texts(row - 1), names):
        row, names, units = row - 1, texts(row - 1), names
        names |= {c: f"{names[c]} {unit}" for c, unit in units.items() if headers.is_scale(unit)}
    # A counter's header may stand alone on a row below, and a merged cell's on a row above.
    for column in (column for column in panel if not names[column]):
        near = [*range(bottom + 1, first), *(at for at in (row - 1, row - 2) if at >= 0)]
        has_labels = column not in numeric and (grid.kinds[first : last + 1, column] == WORD).any()
        for at in near[first - bottom - 1 :] if has_labels else near:
            is_label = at > bottom and long and (grid.kinds[at, long] >= FAILED).any()
            if (
                grid.kinds[at, column] == WORD
                and not is_label
                and (at > row or grid.rows[row] - grid.rows[at] == row - at)
            ):
                names[column] = grid.text(at, column)
                break
    above, is_past_numbers = [], False
    for upper in range(row - 1, max(row - 1 - _UPPER_REACH, -1), -1):
        if grid.rows[upper + 1] - grid.rows[upper] > 3:
            break
        numbers = (grid.kinds[upper, long or panel] == NUMBER).sum()
        if 2 * numbers < len(long or panel):
            spread = _spread(grid, upper, panel, names)
            if is_past_numbers and any(headers.wording(text) for text in set(spread.values())):
                break  # The header of a table of results, above this one.
            above += [spread] if spread else []
        is_past_numbers |= numbers > 1
    return _Header(bottom, names, units, above)


def _header_row(grid: Grid, panel: list[int], long: list[int], first: int) -> int:
    """The nearest row of words above the numbers."""
    start = max(first - _REACH, 0)
    kinds = grid.kinds[start:first][:, long]
    worded, numbered = (kinds == WORD).sum(axis=1), (kinds == NUMBER).sum(axis=1)
    wordy = np.flatnonzero((2 * worded >= len(long)) & (worded > numbered))
    # Strategies may be numbered instead of named.
    counts = len(long) > 1 and (grid.values[first, long] == np.arange(1, len(long) + 1)).all()
    if counts and not (len(wordy) and 2 * worded[wordy[-1]] > len(long)):
        return first
    if len(wordy):
        row = start + int(wordy[-1])
        # With two columns, one word on a row may be a stray one under the real header.
        is_sparse = 2 * worded[wordy[-1]] == len(long) and len(wordy) > 1
        return (
            row - 1
            if is_sparse and wordy[-2] == wordy[-1] - 1 and worded[wordy[-2]] == len(long)
            else row
        )
    with_words = np.flatnonzero((grid.kinds[start:first][:, panel] == WORD).any(axis=1))
    return start + int(with_words[-1]) if len(with_words) else -1


def _describes(above: Labels, row: Labels) -> bool:
    """Whether a row of words only describes the header above it, by its units or distributions."""
    first, *rest = row
    names, texts = [above[c] for c in rest], [row[c] for c in rest if row[c]]
    if _are_units(above, row):
        return True
    if (
        not all(names)
        or len({*names}) < len(names)
        or headers.name_both_outcomes((t,) for t in texts)
    ):
        return False
    is_counter = [keys.role_of((text,)) == "draw" for text in (above[first], row[first])]
    is_described = len({*texts}) < len(texts) or all(map(_DESCRIPTION.fullmatch, texts))
    is_outcome = all(headers.roles_in((text,), PLAIN) for text in texts)
    is_led = is_counter == [True, False] and bool(row[first])
    return bool(texts) and (is_led or (is_described and not is_outcome and not is_counter[1]))


def _are_units(above: Labels, row: Labels) -> bool:
    """Whether a row only gives the units of the header above it."""
    units = {column: text for column, text in row.items() if text.strip("-–")}
    names = [above[column] for column in units]
    if not all(names) or not all(
        _UNIT.fullmatch(text) or _is_only_a_scale(text) for text in units.values()
    ):
        return False
    return len(set(names)) == len(names) or all(headers.roles_in((name,)) for name in names)


def _is_only_a_scale(text: str) -> bool:
    return (
        len(text) < 14
        and headers.is_scale(text)
        and not re.search("cost|qaly", text, re.IGNORECASE)
    )


def _spread(grid: Grid, row: int, panel: list[int], names: Labels) -> Labels:
    """A row's labels, each over the columns that it heads."""
    written = {c: grid.text(row, c) for c in panel if grid.kinds[row, c] == WORD}
    written = {column: text for column, text in written.items() if text != names[column]}
    spread: Labels = {}
    label = ""
    for column in panel:
        label = written.get(column, label)
        spread[column] = label
    for group in _repeats(panel, names):  # A label may be typed over the middle of its columns.
        within = [written[column] for column in group if column in written]
        spread |= dict.fromkeys(group, within[0]) if len(within) == 1 else {}
    for cells in (m for m in grid.marks.merged if m.top <= grid.rows[row] <= m.bottom):
        top = int(grid.rows.searchsorted(cells.top))
        left = int(grid.columns.searchsorted(cells.left))
        if left < len(grid.columns) and grid.cell(top, left) == (cells.top, cells.left):
            text = grid.text(top, left)
            merged = [c for c in panel if cells.left <= grid.columns[c] <= cells.right]
            spread |= {column: text for column in merged if text != names[column]}
    return {column: text for column, text in spread.items() if text}


def _repeats(panel: list[int], names: Labels) -> list[list[int]]:
    """The runs of columns whose headers repeat as a pattern, such as Cost, QALYs, Cost, QALYs."""
    texts = [names[column] for column in panel]
    counts = Counter(texts)
    start = next((at for at, text in enumerate(texts) if text and counts[text] > 1), None)
    if start is None:
        return []
    period = texts.index(texts[start], start + 1) - start
    pattern, groups = texts[start : start + period], []
    while period > 1 and texts[start : start + period] == pattern:
        groups.append(panel[start : start + period])
        start += period
    return groups if len(groups) > 1 else []


def _needed(
    parts: dict[int, tuple[str, ...]], upper: Labels, numeric: set[int], depth: int
) -> set[int]:
    """The columns whose upper label is part of their header. Any other is a title."""
    columns = [column for column in parts if column in numeric and parts[column]]
    wordings = {column: headers.wording(*parts[column]) for column in columns}
    said: dict[int, Hashable] = {
        column: (own.unit, own.marks - NEUTRAL, _plain_words(parts[column]))
        if own
        else tuple(map(labels.key, parts[column]))
        for column, own in wordings.items()
    }
    rivals: dict[Hashable, set[str]] = {}
    for column in columns:
        rivals.setdefault(said[column], set()).add(upper.get(column, ""))
    needed = {column for column in columns if len(rivals[said[column]]) > 1}
    if any(wordings[column] for column in needed):  # Their neighbours belong to the same arms.
        used = {upper.get(column) for column in needed}
        near = {c: own for c, own in wordings.items() if own and upper.get(c) in used}
        needed |= {c for c, own in near.items() if not own.extras and not own.is_loss}
        # One arm may have a part of the cost that the others lack.
        costs = {c: own for c, own in near.items() if own.role == "cost" and own.strength >= PLAIN}
        if any(costs[column].extras for column in needed & costs.keys()):
            needed |= costs.keys()
    if depth < 2:
        needed |= {c for c in columns if wordings[c] and headers.is_marker(upper.get(c, ""))}
    above = {c: headers.wording(upper.get(c, "")) for c in columns if not wordings[c]}
    roles = {
        c: own.role for c, own in above.items() if own and own.strength >= PLAIN and not own.extras
    }
    lower = {own.role for own in wordings.values() if own and own.strength >= PLAIN}
    if roles and len({*roles.values(), *lower}) == 2 and not lower >= set(roles.values()):
        needed |= (needed & set(roles)) or set(roles)
    return needed


def _plain_words(header: tuple[str, ...]) -> tuple[str, ...]:
    """Those that could be a strategy's name, which "Total" may be unless the outcome follows it."""
    words = headers.words_in(headers.text_of(header))
    last = max((at for at, word in enumerate(words) if word.tag in OUTCOMES), default=0)
    return tuple(
        word.key
        for at, word in enumerate(words)
        if word.tag not in OUTCOMES
        and not (word.tag in NEUTRAL and (at == last - 1 or word.tag == "money"))
    )
