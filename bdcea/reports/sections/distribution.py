"""Who gains and who loses. Nothing here is weighted by aversion to inequality."""

import math

import numpy as np
import pandas as pd

from bdcea import formats, units
from bdcea.diseases import benchmark, need, placing
from bdcea.reports import answer
from bdcea.reports.columns import chances, numbers, words
from bdcea.reports.draft import Draft
from bdcea.reports.findings import MOST_COMPARISONS, Findings
from bdcea.tables import equity, inputs, terms

WEIGHTED = [*terms.DEPEND_ON_ETA, "quadrant", "quadrant_by"]
"""The columns of `impact` that depend on η."""
TOTALS = {
    "benefit": "Total benefit",
    "opportunity_cost": "Opportunity cost",
    "net_benefit": "Net health benefit",
}
_PANELS_ON_A_PAGE = 4


def group_rows(findings: Findings, most_rows: int | None) -> pd.DataFrame:
    """`nice_table()` with the limits of each total, for as many comparisons as fill the rows."""
    table = findings.result.nice_table()
    each = len(findings.result.groups) + 1
    pairs = findings.pairs[: math.ceil((most_rows or len(table)) / each)]
    table = table.head(len(pairs) * each).copy()
    limits = [equity.group_limits(findings.result, pair) for pair in pairs]
    whole = [equity.total_limits(findings.result, pair) for pair in pairs]
    for name in TOTALS:
        both = np.hstack(
            [np.column_stack([a[name], b[name]]) for a, b in zip(limits, whole, strict=True)]
        )
        table[f"{name}_lower"], table[f"{name}_upper"] = both
    return table


def _gains_and_losses(findings: Findings) -> str:
    """Who gains and who loses, in the comparison that decides the choice."""
    groups = np.array(findings.result.groups)
    if findings.runner_up is None or len(groups) < 2:
        return ""
    pair = findings.rivals(findings.best, findings.runner_up)
    net, parts = equity.net_benefit_by_group(findings.result, pair), []
    for verb, some in (("gain", net > 0), ("lose", net < 0)):
        if some.all():
            parts.append(f"every group {verb}s")
        elif some.any():
            names = groups[some].tolist()
            parts.append(f"{answer.some(names)} {verb}{'s' * (len(names) == 1)}")
    a, b = findings.names(pair)
    return f"With {a} in place of {b}, {'; '.join(parts) or 'no group gains or loses'}."


def by_group(draft: Draft, name: str = "by_group") -> str:
    findings = draft.findings
    data = group_rows(findings, draft.most_rows)
    shown = [numbers("People treated", "treated")]
    shown += [
        numbers(findings.heading(header, total), total, like=list(TOTALS))
        for total, header in TOTALS.items()
    ]
    caption = [
        "Who gains and who loses. Net health benefit is the benefit less the opportunity cost."
    ]
    rows = len(findings.pairs) * (len(findings.result.groups) + 1)
    mention = "gives what each group gains, and what it loses to the spending."
    return draft.table(name, mention, caption, data, ["Comparison", "Group"], shown, rows)


def groups(draft: Draft, table: str) -> None:
    """`table` is the sentence that mentions the table by group."""
    findings, result = draft.findings, draft.findings.result
    labels, mentions = result.comparisons[:MOST_COMPARISONS], []
    for at in range(0, len(labels), _PANELS_ON_A_PAGE):
        mentions.append(
            draft.figure(
                "by_group",
                "continues it." if at else "draws the same.",
                "Benefit, opportunity cost and net health benefit by group"
                f"{', continued' * bool(at)}.",
                _gains_and_losses(findings),
                comparisons=labels[at : at + _PANELS_ON_A_PAGE],
            )
        )
    if result.population and len(result.population.characteristics) > 1:
        caption = "Net health benefit per 100,000 people, by two characteristics."
        mention, some = "gives net health benefit per head.", labels[:_PANELS_ON_A_PAGE]
        mentions.append(draft.figure("by_characteristics", mention, caption, "", comparisons=some))
    if findings.sampled:
        about = "Each group's benefit, opportunity cost and net health benefit, with 95% intervals."
        draft.sheet("group_intervals", about, lambda: result.intervals(by="group"))
    draft.say(table, *mentions, _gains_and_losses(findings))


def _size(relative: float) -> str:
    return "" if math.isnan(relative) else str(benchmark.size_class(np.array(relative)))


def size_of_the_impact(draft: Draft) -> str:
    """Whether the new strategy that comes out best moves the gap much, for what it displaces."""
    findings = draft.findings
    current = findings.result.comparator
    new = next(rank.name for rank in findings.ranking() if rank.name != current)
    if not findings.has_gap:
        return ""
    relative = findings.means(findings.between(new, current))["gap_per_opportunity_cost"]
    if math.isnan(relative) or relative == 0:
        return ""
    displaced = f"{findings.unit} that it displaces"
    if findings.averts:
        displaced = f"{units.one_lost(findings.unit)} that its cost causes elsewhere"
    return (
        f"The impact of {new} on the gap, against {current}, is {_size(relative)} for its cost: "
        f"{findings.health(abs(relative))} in favour of the {'most' if relative > 0 else 'least'} "
        f"disadvantaged for each {displaced}."
    )


def impact(draft: Draft) -> None:
    findings, result = draft.findings, draft.findings.result
    caption = ["Impact on total health" + " and on the health gap" * findings.has_gap + "."]
    hidden = WEIGHTED if findings.has_health and not findings.weighted else []
    draft.sheet("impact", caption[0], result.impact.drop(columns=hidden))
    data = findings.estimates(findings.pairs[: draft.most_rows])
    shown = [numbers(f"Net health benefit ({findings.units})", "nhb")]
    shown += [
        chances("Probability health rises", "p_health", result.n_draws)
    ] * findings.probabilistic
    if findings.has_gap:
        shown.append(numbers(findings.heading(findings.gap_name, "gap_reduction"), "gap_reduction"))
        chance = "Probability gap narrows" if findings.gap_is_usual else "Probability of a shift"
        shown += [chances(chance, "p_gap", result.n_draws)] * findings.sampled
    mention, rows = "sums this up for the whole population.", len(findings.pairs)
    table = draft.table("impact", mention, caption, data, ["Comparison"], shown, rows)
    plane = ""
    if findings.has_gap and not findings.weighted:
        plane = draft.figure(
            "equity_plane",
            "plots health against the gap: up is more health, and right favours the disadvantaged.",
            "Net health benefit against the fall in the health gap.",
            answer.against_the_runner_up(findings),
            across="gap_reduction",
        )
    draft.say(table, plane)
    _how_large(draft)


def _how_large(draft: Draft) -> None:
    """Only a comparison that costs more displaces health, against which to judge the change."""
    findings, result = draft.findings, draft.findings.result
    data = result.impact[["gap_reduction", "opportunity_cost", "gap_per_opportunity_cost"]].dropna()
    if data.empty:
        return
    data["class"] = data["gap_per_opportunity_cost"].map(_size)
    shown = [
        numbers(findings.heading(findings.gap_name, "gap_reduction"), "gap_reduction"),
        numbers(findings.heading("Opportunity cost", "opportunity_cost"), "opportunity_cost"),
        numbers("Ratio", "gap_per_opportunity_cost", formats.number),
        words("Size", "class", leading=False),
    ]
    among_diseases, percentiles = "", placing.percentiles_if_at_hand(result)
    if percentiles is not None and percentiles.notna().any():
        data["percentile"] = percentiles
        shown.append(numbers("Percentile among diseases", "percentile", _percentile))
        among_diseases = (
            "The percentile is among 1,336 diseases, each with a treatment of the same "
            f"cost-effectiveness {draft.cite('University of York')}."
        )
        if not any(need.DUPLICATE in note for note in inputs.coverage(result).notes):
            among_diseases += f" {need.DUPLICATE}"
    caption = "The change in the gap, against the health that is displaced."
    draft.sheet("size_of_impact", caption, data)
    mention = "says whether the change in the gap is large for what it costs."
    draft.say(
        draft.table("size_of_impact", mention, [caption], data, ["Comparison"], shown),
        "A ratio of under 0.05 either way is called small, up to 0.10 medium, and above that large "
        f"{draft.cite('Cookson et al.')}.",
        among_diseases,
    )


def _percentile(place: float) -> str:
    return "below 1" if place < 1 else "above 99" if place > 99 else f"{place:.0f}"


def who_gains(draft: Draft) -> None:
    findings = draft.findings
    table = findings.result.by_group
    if findings.has_health and not findings.weighted:
        table = table.drop(columns="weight")
    draft.sheet("by_group", "Who gains and who loses.", table)
    groups(draft, by_group(draft))
    impact(draft)
