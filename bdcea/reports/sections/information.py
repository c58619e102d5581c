"""What more research would be worth. An input is named only if its value is above the noise."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from bdcea import formats
from bdcea.errors import InputError
from bdcea.questions.information import NOISE_ERRORS, valuable
from bdcea.reports import columns
from bdcea.reports.columns import Column
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.tables import costing, terms
from bdcea.tables.choice import best_choice
from bdcea.types import Objective

_LEADING_INPUTS = 8
_AIMS = {
    "cost_effectiveness": "cost-effectiveness",
    "health": "total health",
    "equity": "equity",
    "welfare": "welfare",
}


def _open_choices(findings: Findings, in_appendix: bool = False) -> list[Objective]:
    """The objectives of this part of a report in which some draw favours another strategy."""
    objectives: list[Objective] = []
    if not in_appendix:
        objectives += (
            ["cost_effectiveness", "health"] if findings.has_people else ["cost_effectiveness"]
        )
    if findings.weighted:
        objectives += ["equity", "welfare"]
    return [name for name in objectives if best_choice(findings.result, name).evpi > 0]


def _on_the_page(findings: Findings, objectives: Sequence[Objective]) -> list[Objective]:
    """At one threshold, total health is net benefit in another unit, and is not shown twice."""
    same = findings.result.opportunity_cost_threshold == findings.result.wtp
    same = same and not costing.departs_from_health(findings.result)
    repeats = same and "cost_effectiveness" in objectives
    return [name for name in objectives if not (repeats and name == "health")]


def in_brief(findings: Findings) -> str:
    if not findings.probabilistic:
        return ""
    worth = best_choice(findings.result, "cost_effectiveness").evpi
    if worth == 0:
        return (
            f"None of the {findings.result.n_draws:,} draws favours another strategy on "
            "cost-effectiveness, so they show no value in more research on that choice."
        )
    text = f"Removing all uncertainty would be worth {findings.money(worth)} {findings.per_person}."
    if not findings.origin.parameter_count:
        return text
    try:
        tables = valuable(findings.result, _on_the_page(findings, _open_choices(findings)))
    except InputError:  # The section on the value of information says why.
        return text
    if (valued := tables["cost_effectiveness"]).empty:
        return f"{text} No single parameter's value can be told from 0."
    share = valued["share_of_evpi"].iloc[0]
    amount = f"{share:.0%}" if share >= 0.01 else formats.percent(share)
    return (
        f"{text} The most valuable parameter to know is {valued.index[0]}, with {amount} of that."
    )


def _cells(objective: str, rows: pd.DataFrame) -> list[str]:
    values, errors = rows[objective], rows[f"{objective} se"]
    show = columns.common_rounding(values, whole=False)
    return [
        f"{show(value)} ({show(error)})" if error > 0 else show(value)
        for value, error in zip(values.tolist(), errors.where(values.notna()).tolist(), strict=True)
    ]


def section(draft: Draft, level: int) -> None:
    """One table, with a column for each objective whose choice is open; none without parameters."""
    findings, result = draft.findings, draft.findings.result
    objectives = _open_choices(findings, draft.in_appendix)
    if not (findings.origin.parameter_count and findings.probabilistic and objectives):
        return
    draft.heading("Value of information", level)
    shown = _on_the_page(findings, objectives)
    try:
        valued = valuable(result, shown)
    except InputError as error:
        draft.say(f"It could not be estimated: {error}", warning=True)
        return
    for name in objectives:
        unit = terms.objective_unit(result, name)
        meanings = {
            "evppi": ColumnMeaning("Expected value of partial perfect information", unit),
            "se": ColumnMeaning(
                f"Its standard error; below {NOISE_ERRORS} of these it may be noise", unit
            ),
        }
        about = f"What it is worth to know each parameter, for {_AIMS[name]}."
        draft.sheet(f"evppi {name}", about, partial(result.evppi, objective=name), meanings)

    importance = pd.concat([table["share_of_evpi"] for table in valued.values()], axis=1).max(
        axis=1
    )
    leaders = list(importance.sort_values(ascending=False, kind="stable").index[:_LEADING_INPUTS])
    method = (
        "The expected value of perfect information (EVPI) is what it would be worth to remove all "
        "uncertainty before choosing. The partial value (EVPPI) is that of knowing one parameter, "
        f"and is estimated by regression on the draws {draft.cite('Strong et al. 2014')}. A value "
        f"counts only if it is above {NOISE_ERRORS} standard errors, and 0.1% of the EVPI."
    )
    if draft.in_appendix and any(sheet.name.startswith("evppi") for sheet in draft.sheets):
        method = ""
    nothing = [_AIMS[name] for name, table in valued.items() if table.empty]
    noise = f"For {formats.series(nothing)}, no single parameter's value can be told from 0."
    if not leaders:
        draft.say(method, noise)
        return
    data = pd.DataFrame(index=leaders)
    for aim, table in valued.items():
        data[aim], data[f"{aim} se"] = table["evppi"], table["se"]
    whole = pd.DataFrame(
        {name: best_choice(result, name).evpi for name in shown}, ["Everything (EVPI)"]
    )
    caption = [
        "The value of knowing everything, and of knowing each leading parameter (EVPPI), with its "
        "standard error in brackets. A dash is a value that cannot be told from 0.",
        f"Equity and welfare are at {findings.aversion}." * bool({"equity", "welfare"} & {*shown}),
    ]
    headers = [
        Column(f"For {_AIMS[name]} ({terms.objective_unit(result, name)})", partial(_cells, name))
        for name in shown
    ]
    mention = "gives the parameters that it is worth most to know."
    draft.say(
        method,
        draft.table("evppi", mention, caption, pd.concat([whole, data]), ["Parameter"], headers),
        noise * bool(nothing),
    )
