"""From what a visitor typed or uploaded to the entries of an `analysis.toml`.

Nothing typed is ever used as a path: names are looked up, and numbers are parsed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from shiny import Inputs

import bdcea
from bdcea import InputError
from bdcea.app import controls, fields
from bdcea.app.controls import AS_GIVEN, NO_POPULATION, OWN_POPULATION, PLAIN_SETTINGS, PLAIN_STEPS
from bdcea.app.uploads import UploadFolder
from bdcea.frontend import appraisal, typed
from bdcea.frontend.analysis_file import SETTINGS
from bdcea.frontend.entries import comparator_of, strategies_of

_NEEDS = {
    "counts": ["counts"],
    "shares": ["total", "shares"],
    "disease": ["total", "codes", "first_age", "last_age"],
    "risk": ["risk_factor"],
}


@dataclass(frozen=True)
class Given:
    """What one or more of the visitor's sources give. Two are equal if their `entries` are."""

    entries: Mapping[str, Any] = field(default_factory=dict)
    read: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """Some of the entries as they have been read already."""
    strategies: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    problem: str = ""

    def __or__(self, other: "Given") -> "Given":
        return Given(
            {**self.entries, **other.entries},
            {**self.read, **other.read},
            self.strategies or other.strategies,
            self.doubts + other.doubts,
            self.problem or other.problem,
        )


@dataclass(frozen=True)
class Data:
    """All that stands under Data at one moment."""

    source: str
    given: Given
    typed: Mapping[str, str]

    def name(self, strategy: str) -> str:
        return self.typed.get(f"name_{fields.key(strategy)}", strategy)

    def named(self, key: object) -> str | None:
        """The strategy that an option stands for, under its new name."""
        return next((self.name(s) for s in self.given.strategies if fields.key(s) == key), None)


class Shown(NamedTuple):
    """The analysis on the page, and what it was made from."""

    data: Data
    entries: Mapping[str, Any]
    result: bdcea.DCEA


@cache
def _example_entries() -> dict[str, Any]:
    given = bdcea.examples.smoking()
    people, recipients, outcomes = given["population"], given["recipients"], given["effects"]
    return {
        "note": outcomes.attrs["bdcea_note"],
        "effects": outcomes,
        "parameters": given["parameters"].reset_index(),
        "population": {"builtin": "england", "size": people.size.tolist(), "name": people.name},
        "recipients": {
            step: pd.DataFrame(getattr(recipients, step), columns=people.groups)
            for step in ("prevalence", "uptake")
        },
    }


def example() -> Given:
    return Given(strategies=tuple(strategies_of(_example_entries()["effects"])))


def increments(effect: str, cost: str) -> Given:
    names = ("Comparator", "Intervention")
    if not (effect and cost):
        problem = "Type a number for both the extra health and the extra cost."
        return Given(strategies=names, problem=problem)
    try:
        given = {
            "effects": typed.number(effect, "Extra health"),
            "costs": typed.number(cost, "Extra cost", amount=True),
        }
    except InputError as error:
        return Given(strategies=names, problem=str(error))
    return Given(given, strategies=names)


def data(form: Inputs, given: Given) -> Data:
    """Only the controls that apply are read, so that no other makes the results out of date."""
    source, population = fields.text(form, "source"), fields.text(form, "population")
    names, by_strategy = ["population"], [] if source == "saved" else ["name"]
    if population != NO_POPULATION:
        by_strategy.append("programme")
    if population not in (NO_POPULATION, AS_GIVEN):
        names += ["need", "uptake", *_NEEDS.get(fields.text(form, "need"), ())]
        names += [f"recipients_{step}" for step in PLAIN_STEPS]
        names += ["size"] if population != OWN_POPULATION else []
        by_strategy.append("uptake")
    for strategy in given.strategies[: controls.MOST_STRATEGIES]:
        names += [f"{part}_{fields.key(strategy)}" for part in by_strategy]
    texts = {name: fields.text(form, name) for name in names}
    return Data(source, given, {name: text for name, text in texts.items() if text})


def settings(form: Inputs, upload_folder: UploadFolder) -> dict[str, Any]:
    """What is in the controls under Settings."""
    given = {
        name: fields.filled(form, upload_folder, name, x) for name, x in PLAIN_SETTINGS.items()
    }
    family = given["welfare"]
    given["eta"] = fields.text(form, f"eta_{family}") if family in controls.FAMILIES else ""
    return given | {n: fields.value(form, n) for n in ("comparator", "fallback", "leave_out")}


def _setting_entries(data: Data, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """An empty field leaves the default, or what was saved."""
    typed_in = {name: chosen.get(name) for name in (*PLAIN_SETTINGS, "eta")}
    entries = fields.entries(typed_in, SETTINGS)
    threshold, saved = "opportunity_cost_threshold", data.given.read.get("effects")
    if isinstance(saved, bdcea.DCEA) and saved.settings.get(threshold) and threshold not in entries:
        entries[threshold] = entries.get("wtp", saved.wtp)  # Emptied, and TOML cannot write None.
    entries["comparator"] = data.named(chosen["comparator"])
    entries["leave_out"] = [name for name in map(data.named, chosen["leave_out"] or ()) if name]
    return {name: value for name, value in entries.items() if value not in (None, "", [])}


def _by_strategy(data: Data, part: str) -> dict[str, str]:
    texts = {data.name(s): data.typed.get(f"{part}_{fields.key(s)}") for s in data.given.strategies}
    return {name: text for name, text in texts.items() if text}


def _need(data: Data, groups: int) -> dict[str, Any]:
    def text(name: str, control: str) -> str:
        if name not in data.typed:
            raise InputError(f"Fill in “{control}” under Data.")
        return data.typed[name]

    kind = fields.one_of(data.typed.get("need"), _NEEDS, "recipients")
    if kind == "counts":
        return {"eligible": typed.people(text("counts", "People by group"), groups, "recipients")}
    if kind == "risk":
        return {
            "risk_factor": fields.one_of(
                data.typed.get("risk_factor"), controls.RISK_FACTORS, "Risk"
            )
        }
    need = {"eligible": typed.number(text("total", "Eligible people in all"), "recipients", True)}
    if kind == "shares":
        return need | {
            "shares": typed.numbers(text("shares", "Shares"), "recipients shares", is_list=True)
        }
    ages = [
        typed.number(data.typed[n], "ages") for n in ("first_age", "last_age") if n in data.typed
    ]
    span = {} if ages == [0] else {"ages": [int(age) for age in ages]}
    return need | {"disease": text("codes", "Disease"), **span}


def _default_fallback(data: Data, comparator: str | None) -> str:
    """What those who take nothing up get, if the visitor has not said."""
    effects = data.given.read.get("effects")
    if isinstance(effects, bdcea.DCEA):
        if effects.recipients is not None:
            return str(effects.recipients.fallback)
        return comparator or effects.comparator
    first = data.given.strategies[0] if effects is None else comparator_of(effects)
    return comparator or data.name(first)


def _uptake(data: Data, fallback: str) -> Any:
    general = typed.numbers(data.typed.get("uptake", ""), "recipients uptake")
    own = {
        s: typed.numbers(x, "recipients uptake") for s, x in _by_strategy(data, "uptake").items()
    }
    others = [name for name in map(data.name, data.given.strategies) if name != fallback]
    return dict.fromkeys(others, general) | own if own else general


def entries(data: Data, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The whole analysis. Files are `Path`s, and the example's are tables."""
    if data.given.problem:
        raise InputError(data.given.problem)
    start = _example_entries() if data.source == "example" else {}
    whole = {**start, **data.given.entries, **_setting_entries(data, chosen)}
    if renamed := {s: data.name(s) for s in data.given.strategies if data.name(s) != s}:
        whole["rename"] = renamed
    if costs := _by_strategy(data, "programme"):
        whole["programme_costs"] = {
            s: typed.number(x, "programme_costs", True) for s, x in costs.items()
        }

    population = fields.one_of(
        data.typed.get("population"), controls.populations(data.source), "population"
    )
    if population == NO_POPULATION:
        return {
            key: value for key, value in whole.items() if key not in ("population", "recipients")
        }
    if population in controls.BUILT_IN:
        whole["population"] = population
        if size := data.typed.get("size"):
            whole["population"] = {
                "builtin": population,
                "size": typed.numbers(size, "population", True),
            }
    fallback = data.named(chosen["fallback"])
    if population != AS_GIVEN:
        groups = appraisal.group_count(appraisal.opened({**whole, **data.given.read}, Path()))
        usual = fallback or _default_fallback(data, whole.get("comparator"))
        whole["recipients"] = _need(data, groups) | {"uptake": _uptake(data, usual)}
        steps = {step: data.typed.get(f"recipients_{step}") for step in PLAIN_STEPS}
        whole["recipients"] |= fields.entries(steps, PLAIN_STEPS)
    if fallback:
        whole["recipients"] = {**whole.get("recipients", {}), "fallback": fallback}
    return whole


FIRST = Data("example", example(), {"population": AS_GIVEN})
"""What a new page shows."""
