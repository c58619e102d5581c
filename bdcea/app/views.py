"""A result's tables and figures as parts of a page."""

import re
from typing import Any

import pandas as pd
from shiny import ui

from bdcea import DCEA, InputError, formats
from bdcea.app.page import FIGURES
from bdcea.types import Objective

_MOST_ROWS = 200


def draw(result: DCEA, name: str, backend: str, **options: Any) -> Any:
    if not any(name in names for names in FIGURES.values()):
        raise InputError("Choose a figure from the list.")
    method = result.plot if name == "overview" else getattr(result.plot, name)
    return method(backend, pyplot=False, **options)


def notice(text: str, kind: str = "secondary") -> ui.Tag:
    return ui.div(text, class_=f"alert alert-{kind}", role="alert")


def figure(result: DCEA, name: str, **options: Any) -> ui.Tag:
    try:
        drawn = draw(result, name, "plotly", **options)
    except InputError as error:
        return notice(_for_visitors(result, error))
    page = drawn.to_html(full_html=False, include_plotlyjs=False, config={"displaylogo": False})
    return ui.div(ui.HTML(page), class_="result")


def _for_visitors(result: DCEA, error: InputError) -> str:
    if result.population is None and "needs a population" in str(error):
        return "This needs a population. Choose one under Data, and analyse again."
    return str(error)


def table(title: str, frame: pd.DataFrame) -> ui.Tag:
    def cell(value: Any) -> str:
        return formats.number(value, 4) if isinstance(value, float) else str(value)

    shown = frame.head(_MOST_ROWS)
    if "verdict" in shown:  # A negative ratio means nothing.
        shown = shown.assign(icer=shown["icer"].where(shown["icer"] > 0))
    words = shown.map(cell).rename(
        columns=lambda name: re.sub("^p ", "probability ", name.replace("_", " "))
    )
    text = words.to_html(classes="table table-sm", border=0, escape=True)
    more = f" (the first {_MOST_ROWS} of {len(frame):,} rows)" if len(frame) > _MOST_ROWS else ""
    return ui.div(ui.h5(title + more), ui.HTML(text), class_="result")


def tables(result: DCEA, **titles: str) -> ui.TagList:
    """The named tables, or nothing if the result has no population for them."""
    try:
        return ui.TagList(*(table(title, getattr(result, name)) for name, title in titles.items()))
    except InputError:
        return ui.TagList()


def preview(outcomes: pd.DataFrame) -> ui.Tag:
    """How an upload was read."""
    counts = [
        f"{outcomes[key].nunique():,} {word}"
        for key, word in (("draw", "draws"), ("strategy", "strategies"), ("group", "groups"))
        if key in outcomes
    ]
    kind = "" if "strategy" in outcomes else " Each row is an increment over current practice."
    title = f"The file was read as {len(outcomes):,} rows: {formats.series(counts)}.{kind}"
    return ui.card(table(title, outcomes.head(6).set_index(list(outcomes.columns[:-2]))))


def ranking(result: DCEA, objective: Objective) -> ui.TagList:
    if result.parameters is None:
        return ui.TagList(
            notice("This needs a file of parameters, under Data: More files and options.")
        )
    try:
        values = result.evppi(objective=objective)
    except InputError as error:
        return ui.TagList(notice(_for_visitors(result, error)))
    leading = {name: name for name in values.index[:12]}
    drawn = figure(result, "information_rank", parameters=leading, objectives=[objective])
    return ui.TagList(drawn, table("The value of knowing each parameter", values))
