"""Errors and warnings in the terms of the page's controls."""

from collections.abc import Iterable, Mapping
from typing import Any

from shiny import ui

from bdcea.frontend.analysis_file import OF_THE_MODEL, READING, SETTINGS
from bdcea.frontend.wording import InterfaceTerms
from bdcea.record.questions import QUESTIONS

_DECLARED = {
    **{name: each for question in QUESTIONS.values() for name, each in question.arguments.items()},
    **{f"recipients {name}": each for name, each in SETTINGS["recipients"].parts.items()},
    **SETTINGS,
    **READING,
    **OF_THE_MODEL,
}
_CONTROLS = {name: each.label for name, each in _DECLARED.items() if name != "note"} | {
    "fallback": "Those who take nothing up get",
    "recipients": "Who is eligible",
    "codes": "Disease",
    "ages": "Ages",
    "programme_costs": "Programme cost",
}
_PHRASES = {
    r"scenarios\(bdcea\.read_runs\(\.\.\.\)\)": "the command bdcea run FILE --runs TABLE",
    r"one_way\(runs=\.\.\.\)": "“The model's one-way table”",
    r"bdcea\.bootstrap\([^()]*\)": "the command bdcea run FILE --bootstrap, since this page cannot",
    r"give them all, as \{.*?\}": "copy them side by side into one",
    r"^.*? needs a population\..*": "This needs a population. Choose one under Data, and analyse "
    "again.",
    r"^.*? needs the model's inputs.*": "This needs the model's parameters. Give their file under "
    "Data, and analyse again.",
    r"^\[[a-z_]+\] ": "",
    r"^[a-z_]+ needs ": "This needs ",
    r"Give the population its `health`": "Use a population that has a column of health",
    r"Give counts by group, or Recipients\(total, shares=\.\.\.\),": "Give counts by group, shares "
    "or a disease,",
    r"pass Recipients\(total, shares=\.\.\.\)": "choose “A total and shares”",
    r"give its size: Population\.builtin\(.*": "fill in “People in the population”.",
    r"with set_strategies\(\)": "under “Leave out”",
    r" If they have no order, pass ordered=False\.": "",
    r"use None for no upper age": "leave the second age open for no upper limit",
    r"pass `population` and `recipients`": "choose a population and who is eligible",
    r" and `recipients`": "",
}


def _spell(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        value = "; ".join(f"{left}={right}" for left, right in value.items())
    return f"{value} under “{_CONTROLS[name]}”"


_TERMS = InterfaceTerms({name: f"“{label}”" for name, label in _CONTROLS.items()}, _spell, _PHRASES)


def in_page_terms(message: str) -> str:
    return _TERMS.reworded(message)


def notice(text: str, kind: str = "secondary") -> ui.Tag:
    role = "alert" if kind == "danger" else "status"
    return ui.div(text, class_=f"alert alert-{kind}", role=role)


def notices(problem: str, doubts: Iterable[str], kind: str = "danger") -> ui.TagList:
    error = notice(problem, kind) if problem else None
    return ui.TagList(error, *(notice(doubt, "warning") for doubt in doubts))
