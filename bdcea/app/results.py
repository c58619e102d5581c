"""The tabs that show a result."""

from collections.abc import Callable
from functools import partial

from shiny import Inputs, Session, ui

from bdcea import DCEA
from bdcea.app import fields, views, work
from bdcea.app.page import FIGURES

_TABS = {
    "value": ("Cost-effectiveness", "incremental", "totals", "frontier"),
    "distribution": ("Distribution", "by_group", "impact", "inequality"),
    "trade": ("Trade-offs", "switching_values", "trade_off", "quadrants"),
    "subgroups": ("Subgroups", "subgroups", "choice_by_group"),
    "headroom": ("Headroom", "headroom"),
}


def show(form: Inputs, session: Session, result: Callable[[], DCEA]) -> None:
    work.view(session, "summary", lambda: partial(_summary, result()))
    work.view(session, "overview", lambda: partial(views.figure, result(), "overview"))
    work.view(session, "information_tables", lambda: partial(_decision, result(), _is_phone(form)))

    def tab(name: str, title: str, *tables: str) -> None:
        def figure() -> Callable[[], ui.Tag]:
            chosen = fields.text(form, f"{name}_choice")
            known = chosen if chosen in FIGURES[title] else next(iter(FIGURES[title]))
            return partial(views.figure, result(), known, _is_phone(form))

        work.view(session, f"{name}_figure", figure)
        work.view(session, f"{name}_tables", lambda: partial(views.named_tables, result(), *tables))

    for name, contents in _TABS.items():
        tab(name, *contents)


def _summary(result: DCEA) -> ui.HTML:
    return ui.HTML(result._repr_html_())


def _is_phone(form: Inputs) -> bool:
    return fields.value(form, "is_phone") is True


def _decision(result: DCEA, is_phone: bool) -> ui.TagList:
    return ui.TagList(
        views.named_tables(result, "decision"), views.figure(result, "evpi", is_phone)
    )
