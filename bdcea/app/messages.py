"""Errors and warnings in the terms of the page's controls."""

from collections.abc import Iterable, Mapping
from typing import Any

from shiny import ui

from bdcea.frontend.wording import Door

_CONTROLS = {
    "wtp": "Willingness to pay",
    "eta": "Inequality aversion",
    "welfare": "Welfare function",
    "opportunity_cost_threshold": "Opportunity cost threshold",
    "opportunity_cost_shares": "Opportunity cost gradient",
    "comparator": "Comparator",
    "leave_out": "Leave out",
    "fallback": "Those who take nothing up get",
    "currency": "Currency",
    "unit": "Unit of health",
    "population": "Population",
    "recipients": "Who is eligible",
    "recipients eligible": "Who is eligible",
    "recipients shares": "Shares",
    "recipients uptake": "Uptake",
    "codes": "Disease",
    "ages": "Ages",
    "programme_costs": "Programme cost",
    "rename": "Name",
    "strategies": "Name",
    "parameters": "Parameters",
    "sheet": "Sheet",
    "cells": "Cells",
    "where": "Rows to keep",
    "columns": "Columns",
    "arms": "Each strategy's columns",
    "costs": "Costs",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "age": "Age",
    "remaining_qalys": "QALYs expected with current care",
    "female": "Women",
    "discount": "Discount rate",
    "norms": "Norms",
    "n": "Size of each arm",
    "sd": "Standard deviation",
    "study": "The study observes",
    "people": "People each year",
    "years": "Years",
    "fixed_cost": "Fixed cost",
    "cost_per_participant": "Cost per participant",
}
_PHRASES = {
    r"^.*? needs a population\..*": "This needs a population. Choose one under Data, and analyse "
    "again.",
    r"^.*? needs the model's inputs.*": "This needs the model's parameters. Give their file under "
    "Data, and analyse again.",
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


_DOOR = Door({name: f"“{label}”" for name, label in _CONTROLS.items()}, _spell, _PHRASES)


def for_visitors(message: str) -> str:
    return _DOOR.reworded(message)


def notice(text: str, kind: str = "secondary") -> ui.Tag:
    role = "alert" if kind == "danger" else "status"
    return ui.div(text, class_=f"alert alert-{kind}", role=role)


def notices(problem: str, doubts: Iterable[str], kind: str = "danger") -> ui.TagList:
    error = notice(problem, kind) if problem else None
    return ui.TagList(error, *(notice(doubt, "warning") for doubt in doubts))
