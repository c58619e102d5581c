"""Warnings about settings whose currency, unit or scale would make a result wrong."""

import re
from collections.abc import Collection

import numpy as np

from bdcea import formats, limits, units
from bdcea.analysis.defaults import DEFAULT_WTP
from bdcea.analysis.state import State
from bdcea.errors import warn
from bdcea.inputs import labels, parts
from bdcea.inputs.population import Population, health_measure, is_abroad

_POUNDS = ("£", "gbp", "gb£", "uk£", "pound", "pounds", "sterling", "pounds sterling")
_NAMES_A_COMPARATOR = re.compile(r"comparator|control|current (?:practice|care)", re.IGNORECASE)
_USUAL_PAYERS = {
    "society": re.compile(
        r"productiv|absentee|presentee|societ|informal|unpaid| indirect | friction | earnings? "
        r"| wages? | carers? |caregiv| (work|time|income) (loss|lost)| (lost|loss of) (work|income)"
        r"| off work | sick leave | workdays? | work days? | non health| prod loss"
        r"|^ (work|income|time|prod) $"
    ),
    "patient": re.compile(
        r"pocket| oop | co ?pay| travel | user fee| household| patient (time|paid|borne)"
        r"|^ patients? (costs? )?$"
    ),
}
_HIGHEST_SEVERITY = 1.7
_HIGHEST_UTILITY = 1.0
_KOLM_AS_ATKINSON = 100
"""Kolm's η times mean health acts as Atkinson's. The highest elicited are about 30."""


def is_pounds(currency: str) -> bool:
    return currency.casefold() in _POUNDS


def check_default_wtp(currency: str, population: Population | None) -> None:
    """For a result whose willingness to pay was left at the default."""
    if not is_pounds(currency):
        warn(
            f"wtp: is still the default of {DEFAULT_WTP:,}, which is meant in pounds, and is now "
            f"taken as {formats.money(DEFAULT_WTP, currency)}. Give the wtp that applies."
        )
    elif is_abroad(population):
        warn(
            f"wtp: is still the default of £{DEFAULT_WTP:,}, which is England's, but the "
            "population is not in the United Kingdom. Give the wtp and currency that apply."
        )


def check_unit(unit: str) -> None:
    if units.is_burden(unit):
        warn(
            f"unit: are the effects {unit!r} incurred, or averted? More effect is taken to be "
            f"better, so they are read as {units.plural(unit)}. If so, give the unit as "
            f"{units.singular(unit)!r}. If they are incurred, turn their sign too."
        )


def check_scales(state: State, changed: Collection[str]) -> None:
    """Of the settings that have `changed`, against the outcomes and each other."""
    if units.is_years(state.unit):
        if {"population", "unit", "effects"} & {*changed} and state.population is not None:
            _check_lifetimes(state)
        for name in ("wtp", "opportunity_cost_threshold"):
            if name in changed and is_pounds(state.currency):
                _check_price(name, getattr(state, name), state)
    elif {"population", "unit"} & {*changed}:
        _check_units_add(state)
    if state.welfare == "kolm" and {"welfare", "eta"} & {*changed}:
        _check_kolm(state)
    if state.severity is not None and {"severity", "unit"} & {*changed}:
        check_severity(state.severity, state.unit, "severity")
    if {"cost_parts", "payers", "perspective"} & {*changed}:
        _check_payers(state)
    if "price_cuts" in changed:
        for strategy, by_part in state.costing.cuts.items():
            for part in by_part:
                check_cut(state, strategy, part, "price_cuts")


def check_severity(weight: float, unit: str, name: str) -> None:
    if not 1 <= weight <= _HIGHEST_SEVERITY:
        warn(f"{name}: {weight:g} is outside NICE's severity weights, which are 1, 1.2 and 1.7.")
    if not labels.key(unit).startswith(("qaly", "quality")):
        warn(f"{name}: the severity weight is defined for QALYs, but the unit here is {unit!r}.")


def _check_payers(state: State) -> None:
    named = {labels.key(part) for part in state.payers or ()}
    for part in (part for part in state.every_part if labels.key(part) not in named):
        words = labels.word_by_word(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", part))
        if payer := next(
            (who for who, usual in _USUAL_PAYERS.items() if usual.search(words)), None
        ):
            warn(
                f"payers: the part {part!r} has no payer, so it counts as the health service's "
                f"spending, and displaces health. Give its payer: {payer!r}, or 'health' if that "
                "is right."
            )
    if state.perspective == "societal" and state.population and not state.payers:
        warn(
            "perspective: is societal, but no part of the cost has a payer, so all of it displaces "
            "health. Give `payers` for the parts that the health service does not pay."
        )


def check_cut(state: State, strategy: str, part: str, name: str) -> None:
    """Of a part whose price is cut. `name` is the setting or the question."""
    if not state.every_part[part][:, state.listed.strategies.index(strategy)].any():
        warn(f"{name}: {strategy!r} has no cost of {part!r}, so a cut in it changes nothing.")
    elif base := parts.increments_over(state.listed):
        warn_of_increments(base, part, name)


def warn_of_increments(base: str, part: str, name: str) -> None:
    warn(
        f"{name}: the costs are increments over {base!r}, so a cut in {part!r} is right only "
        f"if {base!r} has none of that part. If it has, give each strategy's own costs."
    )


def _check_units_add(state: State) -> None:
    people = state.population
    if people is not None and state.health is None and people.health is not None:
        own = "QALYs" if (health_measure(people) or "").startswith("Quality") else "years"
        warn(
            f"unit: the effects are in {units.plural(state.unit)}, but baseline health is in "
            f"{own}. They cannot be added, so welfare is not computed. For that, give the "
            "effects in QALYs, DALYs averted or life years."
        )


def _check_lifetimes(state: State) -> None:
    many = units.plural(state.unit)
    effect = np.abs(state.each_person.effect[:100].mean(axis=0)).max()
    if effect > limits.LONGEST_LIFE:
        warn(
            f"effects: reach {formats.number(effect)} {many} per person, which is more than a "
            "lifetime. They are multiplied by the recipients, so if they are a cohort's totals, "
            "divide them and the costs by its size. If they are each group's totals, give the "
            "recipients as outcomes='totals'."
        )
    if state.health is None:
        return
    health = state.health.mean(axis=0).max()
    if health > limits.LONGEST_LIFE:
        warn(
            f"population health: reaches {formats.number(health)} {many} per person, which is "
            "more than a lifetime. Check that it is not a total, or swapped with the sizes."
        )
    elif health <= _HIGHEST_UTILITY:
        warn(
            f"population health: is at most {formats.number(health)}, like a quality of life. It "
            f"needs the {many} of a whole lifetime, such as 70."
        )


def _check_price(name: str, price: float | None, state: State) -> None:
    """Such as 30 for £30,000, which "30.000" also gives."""
    if price and 1 < price < 100 and np.abs(state.outcomes.cost[:100]).mean() > 10 * price:
        warn(
            f"{name}: is only {formats.money(price, state.currency)} per "
            f"{units.singular(state.unit)}. If thousands were meant, give {1000 * price:,.0f}."
        )


def _check_kolm(state: State) -> None:
    if state.population is None or state.health is None:
        return
    if (relative := state.aversion * state.health.mean()) > _KOLM_AS_ATKINSON:
        warn(
            f"eta: {state.aversion:g} for Kolm welfare is like {relative:,.0f} for Atkinson's, so "
            "hardly anyone counts but the least healthy group. Kolm's is usually about 0.15."
        )


def check_comparator(state: State) -> None:
    """For a result whose comparator is only the first strategy."""
    named = [name for name in state.strategies if _NAMES_A_COMPARATOR.fullmatch(name)]
    if named and state.comparator not in named:
        warn(
            f"comparator: is {state.comparator!r}, since that comes first, and not {named[0]!r}. "
            "Give the comparator, which is current practice."
        )
