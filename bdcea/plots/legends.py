"""The columns and line breaks that keep a legend within a width."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bdcea.plots.chart import Mark, Panel
from bdcea.plots.text import height, width, wrap, wrap_label
from bdcea.plots.themes import LegendMetrics

_KEY = 4.2
"""Font sizes that an entry takes beside its text: its symbol and the gaps."""
_LEAST_LINE = 16
"""Font sizes. An entry is not broken into shorter lines than this to gain a column."""


class LegendFit(NamedTuple):
    columns: int
    width: float
    height: float


def fit_legend(
    panels: Sequence[Panel], room: float, size: float, metrics: LegendMetrics, most_columns: int = 6
) -> LegendFit:
    """Break the labels of the panels' marks for the shortest legend within `room` points."""
    marks = [mark for panel in panels for mark in panel.legend()]
    if not metrics.separate_references:
        return _fit_block(marks, room, size, metrics, most_columns)
    series = _fit_block([m for m in marks if not m.reference], room, size, metrics, most_columns)
    references = _fit_block([mark for mark in marks if mark.reference], room, size, metrics, 1)
    return LegendFit(
        series.columns, max(series.width, references.width), series.height + references.height
    )


def _fit_block(
    marks: list[Mark], room: float, size: float, metrics: LegendMetrics, most_columns: int
) -> LegendFit:
    in_order = sorted(marks, key=lambda mark: mark.reference)
    labels = list(dict.fromkeys(mark.label or "" for mark in in_order))
    if not labels:
        return LegendFit(1, 0.0, 0.0)
    key_width = max(_KEY * size, metrics.least_key)
    widths = [width(label, size) + key_width for label in labels]

    def tall(columns: int, line: float) -> float:
        lines = (height(wrap(label, line, size), size) for label in labels)
        rows = [
            max(text + (0.45 if metrics.within_panels else 0.3) * size, metrics.least_row)
            for text in lines
        ]
        per_column = math.ceil(len(rows) / columns)
        return size + max(sum(rows[at : at + per_column]) for at in range(0, len(rows), per_column))

    if sum(widths) <= room and len(labels) <= most_columns:
        return LegendFit(len(labels), sum(widths), tall(len(labels), math.inf))
    lines = {1: max(room - key_width, 4 * size)}
    for columns in range(2, min(most_columns, len(labels)) + 1):
        line = room / columns - key_width
        if line + key_width >= max(widths) or (line >= _LEAST_LINE * size and len(labels) > 4):
            lines[columns] = line
    columns = min(lines, key=lambda count: round(tall(count, lines[count])))
    for mark in marks:
        mark.label = wrap_label(mark.label or "", lines[columns], size)
    return LegendFit(columns, min(room, columns * max(widths)), tall(columns, lines[columns]))
