"""A result's tables, worded and rounded for a page."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd

from bdcea.formats import exact, number, percent
from bdcea.questions.gradients import by_gradient
from bdcea.reports.document import Table
from bdcea.reports.findings import Findings
from bdcea.tables import inputs, terms
from bdcea.tables.distribution import IMPACT

_MOST_ROWS = 400
_WEIGHTED = [*terms.DEPEND_ON_ETA, "quadrant", "quadrant_by"]
_INDICES = {
    "sii": "Slope index",
    "rii": "Relative index",
    "gap": "Gap between the end fifths",
    "concentration": "Concentration index",
    "gini": "Gini index",
    "atkinson": "Atkinson index",
    "kolm": "Kolm index",
}

Column = tuple[str, Callable[[Any], str]]
"""A header, and how to write its cell from a row of the data."""


def _table(
    name: str,
    caption: str,
    data: pd.DataFrame,
    first: str,
    columns: Sequence[Column],
    words: int = 1,
) -> Table:
    """A table for a report. The outer level of a two-level index becomes heading rows."""
    rows, section = [], None
    for key, values in zip(
        data.index[:_MOST_ROWS], data.head(_MOST_ROWS).to_dict("records"), strict=True
    ):
        outer, inner = key if isinstance(key, tuple) else (None, key)
        if outer != section:
            rows.append([section := str(outer)])
        row = {**values, "outer": outer, "inner": inner}
        rows.append(
            [
                _INDICES[inner] if first == "Index" else str(inner),
                *(cell(row) for _, cell in columns),
            ]
        )
    if len(data) > _MOST_ROWS:
        rows.append([f"{len(data) - _MOST_ROWS:,} more rows are in the Excel form of this report."])
    return Table(name, caption, data, [first, *(header for header, _ in columns)], rows, words)


def _plain(header: str, name: str, show: Callable[[float], str] = number) -> Column:
    return header, lambda row: "–" if math.isnan(row[name]) else show(row[name])


def _words(header: str, name: str) -> Column:
    return header, lambda row: row[name] if isinstance(row[name], str) else "–"


def _with_interval(
    findings: Findings, header: str, name: str, show: Callable[[float], str] = number
) -> Column:
    pairs = {pair.label: pair for pair in findings.pairs}

    def cell(row: dict[str, Any]) -> str:
        low, high = findings.limits(pairs[row["inner"]], name)
        interval = f"\n({show(low)} to {show(high)})" if low < high else ""
        return "–" if math.isnan(row[name]) else show(row[name]) + interval

    return header, cell


def _chances(findings: Findings, *columns: tuple[str, str]) -> list[Column]:
    return [_plain(header, name, percent) for header, name in columns if findings.sampled]


def _brackets(findings: Findings) -> str:
    return " Brackets give 95% intervals." if findings.sampled else ""


def incremental(findings: Findings) -> Table:
    def ratio(row: dict[str, Any]) -> str:
        if row["verdict"].startswith("less"):
            return f"{findings.money(row['icer'])} saved per {findings.unit} lost"
        return (
            findings.money(row["icer"])
            if row["verdict"].startswith("more")
            else str(row["verdict"])
        )

    columns = [
        _with_interval(findings, f"Effect ({findings.units})", "effect"),
        _with_interval(findings, "Cost", "cost", findings.money),
        ("ICER", ratio),
        _with_interval(findings, "Net benefit", "eib", findings.money),
        *_chances(findings, ("Probability cost-effective", "p_cost_effective")),
    ]
    price = findings.money(findings.result.wtp)
    caption = f"Incremental results {findings.per_person}, at {price} per {findings.unit}."
    return _table(
        "incremental",
        caption + _brackets(findings),
        findings.result.incremental,
        "Comparison",
        columns,
    )


def frontier(findings: Findings) -> Table:
    data = findings.result.frontier

    def telling_apart(name: str) -> Callable[[float], str]:
        """Enough digits to show the smallest difference between two strategies."""
        steps = data[name].sort_values().diff()
        ratio = data[name].abs().max() / steps[steps > 0].min()
        digits = 3 if math.isnan(ratio) else min(10, 3 + math.floor(math.log10(max(ratio, 1))))
        return lambda value: number(value, digits)

    columns = [
        _words("Status", "status"),
        _plain(f"Effect ({findings.units})", "effect", telling_apart("effect")),
        _plain(f"Cost ({findings.result.currency})", "cost", telling_apart("cost")),
        _plain("Sequential ICER", "icer", findings.money),
    ]
    caption = (
        f"Sequential analysis: mean results {findings.per_person}, by rising cost. Each ICER is "
        "against the previous strategy on the frontier."
    )
    return _table("frontier", caption, data, "Strategy", columns, words=2)


def population(findings: Findings) -> Table:
    columns = [
        _plain("People", "size"),
        _plain(f"Lifetime health ({findings.units})", "health", lambda value: number(value, 4)),
        _plain("Eligible", "eligible"),
        _plain("Share of opportunity cost", "opportunity_cost_share", percent),
    ]
    data = inputs.population(findings.result)
    return _table("population", "The population and the recipients.", data, "Group", columns)


def _group_columns() -> list[Column]:
    names = {
        "treated": "People treated",
        "benefit": "Total benefit",
        "opportunity_cost": "Opportunity cost",
        "net_benefit": "Net benefit",
    }
    return [_plain(header, name) for name, header in names.items()]


def by_group(findings: Findings) -> Table:
    caption = f"Who gains and who loses, in total {findings.units}."
    return _table("by_group", caption, findings.result.by_group, "Group", _group_columns())


def nice(findings: Findings) -> Table:
    caption = f"Total benefit, opportunity cost and net benefit by group, in {findings.units}."
    columns = [*_group_columns(), _plain("Fall in the gap", "gap_reduction")]
    return _table("nice_table", caption, findings.result.nice_table(), "Group", columns)


def impact(findings: Findings, whole: bool) -> Table:
    """The impact table. Unless `whole`, even a spreadsheet omits the columns that depend on η."""
    columns = [
        _with_interval(findings, "Net health benefit", "nhb"),
        _with_interval(findings, "Fall in the gap", "gap_reduction"),
        _plain("Fall in the gap per unit of opportunity cost", "gap_per_opportunity_cost"),
        *_chances(
            findings, ("Probability health rises", "p_health"), ("Probability gap narrows", "p_gap")
        ),
    ]
    data = findings.result.impact[[name for name in IMPACT if whole or name not in _WEIGHTED]]
    caption = (
        f"Impact on total health and on the gap, in {findings.units}. A positive value is good."
    )
    return _table("impact", caption + _brackets(findings), data, "Comparison", columns)


def trade_off(findings: Findings) -> Table:
    data = findings.result.impact[_WEIGHTED].join(findings.result.trade_off)
    columns = [
        _words("Quadrant", "quadrant"),
        _with_interval(findings, "Equity gain", "equity_gain"),
        _with_interval(findings, "Welfare gain", "ede_gain"),
        *_chances(findings, ("Probability welfare rises", "p_welfare")),
        _plain("Critical η", "critical_eta"),
        _plain("Equity-weighted ICER", "equity_weighted_icer", findings.money),
    ]
    caption = (
        f"Equity and welfare in {findings.units}, at {findings.aversion()}. The gain in welfare "
        "is 0 at the critical η, and at a threshold equal to the equity-weighted ICER."
    )
    return _table("trade_off", caption + _brackets(findings), data, "Comparison", columns, words=2)


def inequality(findings: Findings) -> Table:
    levels = [
        _plain(name.capitalize(), name, lambda x: number(x, 5)) for name in ("before", "after")
    ]
    caption = (
        f"Indices of inequality; a fall is good. The {findings.result.welfare.capitalize()} index "
        f"uses η = {exact(findings.result.eta)}, and the others their usual values "
        "(Atkinson 10.95, Kolm 0.15, Gini 2)."
    )
    return _table(
        "inequality",
        caption,
        findings.result.inequality,
        "Index",
        [*levels, _plain("Change", "change")],
    )


def gradient_scenarios(findings: Findings) -> tuple[Table, list[str]]:
    """Net benefit by group under each gradient, and why any gradient is missing."""
    data, errors = by_gradient(findings.result)
    missing = [f"The {name} gradient could not be analysed. {why}" for name, why in errors.items()]
    columns = [_plain(name.capitalize(), name) for name in data.columns]
    caption = (
        f"Net benefit in {findings.units} under each gradient of opportunity cost. Slight, "
        "moderate and steep put more of it on the disadvantaged, and reverse less."
    )
    return _table("gradients", caption, data, "Group", columns), missing


def evppi(findings: Findings, objective: str, data: pd.DataFrame, shown: Iterable[str]) -> Table:
    unit, aim = terms.objective_unit(findings.result, objective), objective.replace("_", "-")
    columns = [
        _plain(f"EVPPI ({unit})", "evppi"),
        _plain("Standard error", "se", lambda x: number(x, 2)),
        _plain("Share of EVPI", "share_of_evpi", percent),
    ]
    basis = f", at {findings.aversion()}" if objective in ("equity", "welfare") else ""
    caption = f"The parameters with the highest estimated EVPPI for {aim}{basis}."
    table = _table(f"evppi {objective}", caption, data.loc[list(shown)], "Parameter", columns)
    table.data = data
    return table
