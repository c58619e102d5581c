"""A result's tables and figures as parts of a page."""

from typing import Any

import pandas as pd
from htmltools import HTMLDependency
from shiny import ui

from bdcea import DCEA, InputError
from bdcea.app import markup
from bdcea.app.fields import hint
from bdcea.app.messages import in_page_terms, notice
from bdcea.frontend import headings, tables
from bdcea.frontend.figures import draw
from bdcea.record.questions import TABLES

_PLOTLY = HTMLDependency("plotly", "1", source={"href": "plotly"}, script={"src": "plotly.min.js"})
"""It takes a second to load, so it comes with the first figure and holds nothing else up."""
_MOST_ROWS = 200
_MOST_COLUMNS, _FEW_ROWS, _FEW_PARTS = 6, 5, 6
_PHONE_PIXELS, _ONE_PANEL_PIXELS, _LAPTOP_PIXELS, _MOST_PIXELS_TO_SHRINK = 346, 720, 840, 1100
_PIXELS_PER_INCH = 96
_TITLES = {
    "totals": "What each strategy costs and yields",
    "incremental": "Incremental results",
    "frontier": "Sequential analysis",
    "by_group": "By group",
    "impact": "Impact on health and its distribution",
    "inequality": "Indices of inequality",
    "trade_off": "Where each comparison's verdict turns",
    "switching_values": "Switching values: where the best strategy for welfare changes",
    "quadrants": "Probability of each quadrant",
    "subgroups": "Cost-effectiveness in each group",
    "choice_by_group": "What choosing group by group would gain",
    "headroom": "Headroom: how much more each person treated could cost",
    "decision": "The best choice, and the value of being sure",
} | {name: declared.title for name, declared in TABLES.items()}
_USE_ETA = (
    "scenarios",
    "impact",
    "by_group",
    "headroom",
    "choice_by_group",
    "decision",
    "switching_values",
    "trade_off",
    "quadrants",
    "inequality",
)


def figure(result: DCEA, name: str, is_phone: bool = False, **options: Any) -> ui.Tag:
    """A figure is drawn to fit a laptop, or a phone if it has one panel. A wider one scrolls."""
    try:
        drawn = draw(result, name, "plotly", **options)
        width, height = drawn.layout.width or 0, drawn.layout.height
        room = _PHONE_PIXELS if is_phone and width <= _ONE_PANEL_PIXELS else _LAPTOP_PIXELS
        if height and room < width <= _MOST_PIXELS_TO_SHRINK:
            size = room / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH
            drawn = draw(result, name, "plotly", size=size, **options)
    except InputError as error:
        return notice(in_page_terms(str(error)))
    page = drawn.to_html(full_html=False, include_plotlyjs=False, config={"displaylogo": False})
    return scrolling("Figure", ui.TagList(_PLOTLY, ui.HTML(page)))


def scrolling(label: str, content: Any, class_: str = "") -> ui.Tag:
    """A box that the keyboard can scroll too, where it is wider than the screen."""
    return ui.div(content, class_=f"result {class_}", tabindex="0", role="region", aria_label=label)


def cells(label: str, text: pd.DataFrame) -> ui.Tag:
    """A table of text, whose first `attrs["labels"]` columns head the rows."""
    labels, rows = text.attrs.get("labels", 1), text.to_numpy().tolist()
    kinds = []
    for at, column in enumerate(zip(*rows, strict=True)):
        is_text = at < labels or any(cell[:2].isalpha() and cell != "n/a" for cell in column)
        kinds.append("text" * is_text + " long" * (max(map(len, column)) > 22))

    def row(values: list[str]) -> list[str]:
        return [
            markup.cell("th", cell, kind, scope="row")
            if at < labels
            else markup.cell("td", cell, kind)
            for at, (cell, kind) in enumerate(zip(values, kinds, strict=True))
        ]

    head = (markup.cell("th", str(n), k, scope="col") for n, k in zip(text, kinds, strict=False))
    return scrolling(label, markup.table(head, map(row, rows), "table table-sm"))


def _fitted(label: str, text: pd.DataFrame) -> ui.Tag:
    """A table with many columns and few rows is turned, so that all of it is in view."""
    is_wide = text.shape[1] > _MOST_COLUMNS or not text.attrs["labels"]
    return cells(label, headings.transposed(text) if is_wide and len(text) <= _FEW_ROWS else text)


def _by_comparison(title: str, text: pd.DataFrame) -> ui.TagList:
    parts = []
    for comparison, rows in text.groupby(text.iloc[:, 0], sort=False):
        part = rows.iloc[:, 1:]
        part.attrs = {"labels": 1}
        parts += [ui.h4(str(comparison), class_="part"), _fitted(f"{title}: {comparison}", part)]
    return ui.TagList(*parts)


def table(
    result: DCEA, name: str, frame: pd.DataFrame, objective: str = "cost_effectiveness"
) -> ui.Tag:
    if name in TABLES and TABLES[name].brief:
        limits = (f"{column}_{end}" for column in TABLES[name].brief for end in ("lower", "upper"))
        frame = frame.filter([*TABLES[name].brief, *limits])
    title, text = _TITLES[name], headings.worded(result, name, frame.head(_MOST_ROWS), objective)
    content: ui.Tag | ui.TagList
    if frame.empty:
        content = hint("One strategy is best over the whole range of η and of the threshold.")
    elif frame.index.nlevels == 2 and text.iloc[:, 0].nunique() <= _FEW_PARTS:
        content = _by_comparison(title, text)
    else:
        content = cells(title, text) if name == "switching_values" else _fitted(title, text)
    if len(frame) > _MOST_ROWS:
        title += f" (the first {_MOST_ROWS} of {len(frame):,} rows)"
    uses_eta = name in _USE_ETA or objective in ("equity", "welfare")
    eta = f"Welfare and equity are at {result.welfare.title()} η = {result.eta:g}."
    note = hint(f"{eta} That is a value judgement.") if uses_eta and result.population else None
    return ui.div(ui.h3(title, class_="part"), content, note, id=f"table_{name}")


def named_tables(result: DCEA, *names: str) -> ui.TagList:
    """Each table, or once the reason why the result has no such table."""
    shown, reasons = [], dict[str, None]()
    for name in names:
        try:
            shown.append(table(result, name, tables.table(result, name)))
        except InputError as error:
            reasons[in_page_terms(str(error))] = None
    return ui.TagList(*shown, *map(notice, reasons))
