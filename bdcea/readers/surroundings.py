"""What the titles and notes around a table say of it. They may be about something else."""

import re

import numpy as np

from bdcea.inputs import group_order, labels
from bdcea.readers.detection import headers
from bdcea.readers.grid import WORD
from bdcea.readers.layout import Layout
from bdcea.readers.table import CellTable

_ROWS_ABOVE, _ROWS_BELOW, _MOST_TEXTS = 14, 8, 300
_OF_OUTCOMES = re.compile(r"cost|qaly|daly|[£$€]|\b(?:values|figures|amounts|results)\b", re.I)
_AN_AMOUNT = re.compile(r"\d\s*(?:[mb]illion|[mb]n)\b", re.IGNORECASE)
_A_RATE = re.compile(r"\(%\)|\bin %|\bper ?cent(?:age)?s?\b|\bper 10{0,2},?000\b", re.IGNORECASE)


def texts(table: CellTable) -> list[str]:
    """The words just above and below some rows, other than their headers."""
    grid, top, end = table.grid, int(table.rows[0]), int(table.rows[-1]) + 1
    near = np.r_[max(top - _ROWS_ABOVE, 0) : top, end : min(end + _ROWS_BELOW, len(grid.rows))]
    cells = np.argwhere(grid.kinds[near] == WORD)[:_MOST_TEXTS]
    own = {part for header in table.headers.values() for part in header}
    found = dict.fromkeys([*(grid.text(near[row], column) for row, column in cells), *grid.labels])
    return [text for text in found if text not in own]


def doubts(layout: Layout) -> list[str]:
    """Of a model's outcomes: a scale that was not applied, and groups numbered from the top."""
    said = []
    for part in layout.parts:
        around = texts(part.table)
        found = [_on_numbering(layout, around)] if part is layout.effects else []
        found += [_on_scale(layout, around)] if not layout.is_given else []
        said += [f"{part.table.grid.place}: {doubt}." for doubt in found if doubt]
    return said


def of_plain_table(table: CellTable) -> list[str]:
    """Of a table that is read cell for cell, whose columns may be groups."""
    around, said = texts(table), []
    names = [name for name in map(table.header, table.columns) if labels.is_numbered(name)]
    said += [group_order.doubt_of_numbers(text, names) for text in around]
    said += [
        f"says {text[:80]!r}, but its numbers are read as they stand"
        for text in around
        if _states_a_scale(text) or _A_RATE.search(text)
    ]
    return [f"{table.grid.place}: {doubt}." for doubt in said if doubt]


def _states_a_scale(text: str) -> bool:
    return headers.is_scale(_AN_AMOUNT.sub("", text))


def _on_numbering(layout: Layout, around: list[str]) -> str:
    table, columns = layout.effects.table, layout.effects.keys.groups
    series = [table.distinct(column)[1] for column in columns]
    series.append(list({arm.group for arm in layout.arms}))
    headings = [*map(table.header, columns), *around]
    found = (group_order.doubt_of_numbers(text, names) for names in series for text in headings)
    return next(filter(None, found), "")


def _on_scale(layout: Layout, around: list[str]) -> str:
    if any(
        headers.is_scale(p.table.header(c)) for p in layout.parts for c in layout.outcomes_in(p)
    ):
        return ""
    for text in around:
        if _states_a_scale(text) and _OF_OUTCOMES.search(text) and not headers.is_derived(text):
            return (
                f"says {text[:80]!r}, but the draws are read in single units; if that scale is "
                "theirs, put it in their headers, or give each column its weight in arms="
            )
    return ""
