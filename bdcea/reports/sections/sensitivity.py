"""What would change the result: the price, the model's inputs, and scenarios."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.questions import one_way, scenarios
from bdcea.reports import columns
from bdcea.reports.assumptions import eligible_shares, shares
from bdcea.reports.columns import Column, numbers, words
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import MOST_COMPARISONS, Findings
from bdcea.tables import costing, inputs, needs, terms
from bdcea.tables.result import Tables
from bdcea.tables.settings import SETTINGS, stated

_LEADING_INPUTS = 8
_SWING_ERRORS = 4.5
"""A swing is a curve's whole range, so noise passes 3 standard errors for one input in 50."""
_AVERSION = {name for name, setting in SETTINGS.items() if setting.affects == "welfare"}


def headroom(draft: Draft) -> None:
    """For the result's comparisons, and for each new strategy against the best of the others."""
    findings, result = draft.findings, draft.findings.result
    first, second = (rank.name for rank in findings.ranking()[:2])
    pairs = list(findings.pairs[:MOST_COMPARISONS])
    for rank in findings.ranking()[:MOST_COMPARISONS]:
        if rank.name != result.comparator:
            pairs.append(findings.between(rank.name, second if rank.name == first else first))
    compared = result.set_comparisons([findings.names(pair) for pair in dict.fromkeys(pairs)])
    table = compared.headroom(level=0.95 if findings.probabilistic else None)
    aims = {"cost_effectiveness": "For cost-effectiveness"}
    differs = result.opportunity_cost_threshold != result.wtp or costing.departs_from_health(result)
    if findings.has_people and differs:
        aims["health"] = "For total health"
    if findings.weighted:
        aims["welfare"] = "For welfare"
    caption = [
        "Headroom: the extra cost for each person treated with the first strategy at which the two "
        "are level. A negative value is the cut that it needs.",
        f"Cost-effectiveness is at {costing.basis(result)}." * bool(costing.valuation(result)),
        f"Welfare is at {findings.aversion}." * findings.weighted,
    ]
    unit = f"{findings.currency} per person treated"
    meanings = {
        name: ColumnMeaning(f"Headroom {header.lower()}", unit) for name, header in aims.items()
    }
    kept = [
        column
        for column in table
        if str(column).removesuffix("_lower").removesuffix("_upper") in aims
    ]
    draft.sheet("headroom", " ".join(filter(None, caption)), table[kept], meanings)
    shown = [
        numbers(f"{header} ({findings.currency})", name, like=list(aims))
        for name, header in aims.items()
    ]
    draft.say(
        draft.table(
            "headroom", "shows how far prices could move.", caption, table, ["Comparison"], shown
        ),
        ""
        if draft.in_appendix
        else _headroom_sentence(findings, table["cost_effectiveness"], first, second),
    )


def _headroom_sentence(
    findings: Findings, headroom: "pd.Series[float]", first: str, second: str
) -> str:
    a, b = (second, first) if first == findings.result.comparator else (first, second)
    room = headroom[findings.between(a, b).label]
    if math.isnan(room) or room == 0:
        return ""
    amount = f"{findings.money(abs(room))} {'more' if room > 0 else 'less'} for each person treated"
    if room > 0:
        return f"{a} could cost up to {amount} and still be as cost-effective as {b}."
    return f"{a} would have to cost {amount} to be as cost-effective as {b}."


def drivers(draft: Draft) -> None:
    """The inputs that move the comparison on which the choice rests."""
    findings, result = draft.findings, draft.findings.result
    if not findings.origin.parameter_count or not findings.probabilistic or not findings.runner_up:
        return
    pair = findings.between(findings.best, findings.runner_up)
    try:
        alone = result.set_comparisons([findings.names(pair)])
        table = alone.one_way(one_way.candidates(result, pair, _LEADING_INPUTS)).droplevel(0)
    except InputError as error:
        draft.say(f"The inputs that drive the result are not given: {error}", warning=True)
        return
    money = f"{findings.currency} {findings.per_person}"
    about = f"The expected net benefit of {pair.label}, in {money}, given each input."
    draft.sheet("drivers", about, lambda: alone.one_way().droplevel(0))
    clear = table[table["swing"] > _SWING_ERRORS * np.hypot(table["low_se"], table["high_se"])]
    if (clear := clear.head(_LEADING_INPUTS)).empty:
        draft.say(f"No single input's effect on {pair.label} can be told from noise.")
        return

    def values(name: str) -> Column:
        def cells(rows: pd.DataFrame) -> list[str]:
            def show(value: Any, low: Any, high: Any) -> str:
                return (
                    value
                    if isinstance(value, str)
                    else columns.common_rounding([high - low], 3, whole=False)(value)
                )

            return [
                columns.BLANK if pd.isna(value) else show(value, low, high)
                for value, low, high in zip(
                    rows[name], rows["low_at"], rows["high_at"], strict=True
                )
            ]

        return Column(
            {"low_at": "Low value", "high_at": "High value"}.get(name, "Switching value"), cells
        )

    like = ["low", "high"]
    shown = [
        values("low_at"),
        numbers(f"Net benefit at the low value ({findings.currency})", "low", like=like),
        values("high_at"),
        numbers(f"Net benefit at the high value ({findings.currency})", "high", like=like),
        values("switch"),
    ]
    caption = [
        f"The inputs that most move the net benefit of {pair.label}, {findings.per_person}.",
        "Low and high are the 2.5th and 97.5th percentiles, or a category's worst and best levels. "
        "At the switching value the two strategies are level; a dash means that there is "
        "none in that range. Inputs whose swing may be noise are left out.",
        one_way.CORRELATED * bool(clear["correlated_with"].notna().any()),
    ]
    draft.say(
        draft.table(
            "drivers", "gives the inputs that drive the choice.", caption, clear, ["Input"], shown
        ),
        f"The widest swing comes from {clear.index[0]}.",
    )


def _described_run(scenario: Tables) -> str:
    draws, source = scenario.n_draws, inputs.origin(scenario).source
    kind = "deterministic" if draws == 1 else f"with {formats.count(draws, 'draw')}"
    return f"Another run of the model, {kind}" + f", from {source}" * bool(source)


def _described(findings: Findings, changes: Mapping[str, Any], scenario: Tables) -> str:
    """What a scenario changes, in words, with each new value where it is short."""
    parts = [_described_run(scenario)] if scenarios.is_run(changes) else []
    changes = {name: value for name, value in changes.items() if name in SETTINGS}
    for name in changes if findings.weighted else (n for n in changes if n not in _AVERSION):
        value = stated(scenario, name)
        if isinstance(value, float):
            value = findings.price(value) if SETTINGS[name].amount else formats.exact(value)
        elif name == "strategies":
            value = formats.series(scenario.strategies)
        elif name == "programme_costs":
            costs = inputs.programme_costs(scenario).items()
            value = ", ".join(f"{findings.price(cost)} for {strategy}" for strategy, cost in costs)
        elif SETTINGS[name].affects == "distribution" and scenario.population is None:
            value = "none"
        elif name == "opportunity_cost_shares":
            value = shares(inputs.population(scenario)["opportunity_cost_share"])
        elif name == "recipients":
            eligible = inputs.population(scenario)["eligible"]
            value = f"{formats.rounded(eligible.sum())} eligible ({eligible_shares(scenario)})"
        parts.append(f"{terms.SETTINGS[name]}: {value or 'none'}")
    return "; ".join(parts)


def evaluated(
    findings: Findings, named: Mapping[str, Mapping[str, Any]]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows of each scenario by comparison, and the error of each that has none."""
    tables, errors = {}, {}
    for name, changes in named.items():
        try:
            with collected_warnings() as messages:
                scenario = scenarios.changed(findings.result, changes)
        except InputError as error:
            errors[name] = str(error)
            continue
        increments, best = scenario.incremental, scenario.decision["best"]
        columns: dict[str, Any] = {key: increments[key] for key in ("icer", "verdict", "eib")}
        columns["best"] = best["cost_effectiveness"]
        if scenario.population:
            impact = scenario.impact
            columns |= {key: impact[key] for key in ("nhb", "gap_reduction")}
            if findings.weighted and needs.has_health(scenario):
                columns |= {"ede_gain": impact["ede_gain"], "best_for_welfare": best["welfare"]}
        columns |= {
            "changes": _described(findings, changes, scenario),
            "doubts": " ".join(messages),
        }
        tables[name] = pd.DataFrame(columns)
    table = pd.concat(tables, names=["scenario", "comparison"]).swaplevel()
    order = table.index.get_level_values("comparison").factorize()[0].argsort(kind="stable")
    return table.iloc[order], errors


def own_scenarios(draft: Draft) -> None:
    """The user's scenarios. Those that change only the aversion are left out with it."""
    findings = draft.findings
    named = {
        name: changes
        for name, changes in draft.scenarios.items()
        if findings.weighted or not changes or not changes.keys() <= _AVERSION
    }
    if not named:
        return
    base = "Main analysis" if "Main analysis" not in named else "Main analysis (unchanged)"
    data, errors = evaluated(findings, {base: {}, **named})
    doubts = data.pop("doubts").droplevel("comparison")
    problems = [f"No result for the scenario “{name}”: {error}" for name, error in errors.items()]
    problems += [
        f"In the scenario “{name}”: {text}" for name, text in dict(doubts.items()).items() if text
    ]
    for problem in problems if not draft.in_appendix else ():
        warn(problem)
    shown = [words("Most cost-effective of all", "best")] * (not draft.in_appendix)
    shown += [words("Best of all for welfare", "best_for_welfare")] * findings.weighted
    if not draft.in_appendix:
        shown.append(columns.ratios(f"ICER ({findings.currency} per {findings.unit})"))
        shown.append(numbers(f"Net benefit ({findings.currency})", "eib"))
        impacts = {"nhb": "Net health benefit", "gap_reduction": findings.gap_name}
        shown += [
            numbers(f"{header} ({findings.units})", name)
            for name, header in impacts.items()
            if name in data and data[name].notna().any()
        ]
    shown += [numbers(f"Welfare gain ({findings.units})", "ede_gain")] * findings.weighted
    caption = ["The result under each scenario.", columns.saved_note(data, findings.unit)]
    draft.sheet(
        "scenarios",
        caption[0],
        data,
        {"best": ColumnMeaning("The most cost-effective of all the strategies")},
    )
    changes = dict(data["changes"].droplevel("comparison").items())
    listed = [name for name in named if name in changes]
    if draft.in_appendix:  # The others have been described already.
        listed = [name for name in listed if named[name].keys() & _AVERSION]
    draft.say("The scenarios change these settings:" * bool(listed))
    draft.bullets(f"{name}. {changes[name] or 'No change'}." for name in listed)
    mention = "gives the result under each scenario."
    draft.say(draft.table("scenarios", mention, caption, data, ["Comparison", "Scenario"], shown))
    draft.say(*problems, warning=True)
