"""The ordinary cost-effectiveness analysis, for everyone and within each group."""

from collections.abc import Iterable

import pandas as pd

from bdcea import formats
from bdcea.errors import InputError
from bdcea.reports import answer, columns
from bdcea.reports.columns import Column, numbers, words
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.tables import choice, costing, inputs
from bdcea.tables.sequential import sequential as steps

_DEFINITIONS = {
    "dominated": "A strategy is dominated if another is at least as effective and costs no more.",
    "extendedly dominated": "A strategy is extendedly dominated if a mix of two others is better.",
}


def _basis(findings: Findings) -> str:
    return f"{findings.per_person}, at {costing.basis(findings.result)}"


def _increments(findings: Findings, data: pd.DataFrame) -> list[Column]:
    cost, effect = columns.roundings_for_icers(data["cost"], data["effect"], data)
    weight, ratio = findings.result.severity, f"{findings.currency} per {findings.unit}"
    icer = columns.ratios(f"{'ICER' if weight == 1 else 'Weighted ICER'} ({ratio})")

    def unweighted(rows: pd.DataFrame) -> Iterable[str]:
        return icer.cells(rows.assign(icer=weight * rows["icer"]))

    shown = [
        numbers(f"Extra effect ({findings.units})", "effect", effect),
        numbers(f"Extra cost ({findings.currency})", "cost", cost),
        icer,
        *[Column(f"Unweighted ICER ({ratio})", unweighted)] * (weight != 1),
        numbers(f"Net benefit ({findings.currency})", "eib"),
    ]
    chance = columns.benefit_chances("Probability net benefit is above 0", findings.result.n_draws)
    return shown + [chance] * findings.probabilistic


def _own_outcomes(findings: Findings) -> dict[str, ColumnMeaning]:
    money, health = (
        f"{unit} {findings.per_person}" for unit in (findings.currency, findings.units)
    )
    effect = "effect" if findings.result.severity == 1 else "severity-weighted effect"
    return {
        "cost": ColumnMeaning("The strategy's own mean cost", money),
        "effect": ColumnMeaning("The strategy's own mean effect", health),
        "net_benefit": ColumnMeaning(
            f"Willingness to pay times the {effect}, less the cost", money
        ),
    }


def _totals(draft: Draft) -> str:
    findings, data = draft.findings, draft.findings.result.totals
    caption = f"Each strategy's own results {_basis(findings)}."
    draft.sheet("totals", caption, data, _own_outcomes(findings))
    if not data.loc[findings.result.comparator].fillna(0).any():
        return ""  # The outcomes were given as increments, which have their own table.

    def with_enough_decimals(header: str, name: str) -> Column:
        """With the decimals that the differences between the strategies need."""
        differences = data[name].sort_values().diff().dropna()
        whole = (data.filter(regex=f"^{name}").fillna(0) % 1 == 0).all(axis=None)
        sizes = differences if differences.any() else data[name]
        return numbers(header, name, columns.common_rounding(sizes, whole=bool(whole)))

    shown = [
        with_enough_decimals(f"Effect ({findings.units})", "effect"),
        with_enough_decimals(f"Cost ({findings.currency})", "cost"),
        with_enough_decimals(f"Net benefit ({findings.currency})", "net_benefit"),
    ]
    mention = "gives each strategy's effect and cost."
    return draft.table("totals", mention, [caption], data, ["Strategy"], shown)


def pairwise(draft: Draft) -> None:
    findings = draft.findings
    data = findings.estimates(findings.pairs[: draft.most_rows])
    caption = f"Incremental results {_basis(findings)}."
    draft.sheet("incremental", caption, findings.result.incremental)
    draft.say(
        _totals(draft),
        draft.table(
            "incremental",
            "gives the differences between the strategies.",
            [caption, columns.saved_note(data, findings.unit)],
            data,
            ["Comparison"],
            _increments(findings, data),
            len(findings.pairs),
        ),
        "Each of its rows is about those two strategies alone: one that beats current practice may "
        "still lose to a third." * (len(findings.result.strategies) > 2),
        draft.figure(
            "ce_plane",
            "plots those differences. A point below the line is cost-effective.",
            "The cost-effectiveness plane.",
            answer.best_choice(findings),
        ),
    )


def _best_by_wtp(findings: Findings) -> str:
    points, (first, *later) = (
        findings.result.break_even.tolist(),
        choice.best_by_wtp(findings.result),
    )
    if len(later) < 2 or len(later) > 6:
        return ""
    steps = [
        f"to {name} at {answer.threshold(findings, point, points)}"
        for name, point in zip(later, points, strict=True)
    ]
    turns = ", then ".join(steps)
    return f"As the willingness to pay rises, the best choice turns from {first} {turns}."


def sequential(draft: Draft) -> None:
    findings, frontier = draft.findings, draft.findings.result.frontier
    step = steps(findings.result)
    data = frontier[["effect", "cost", "icer"]].join(step)
    caption = (
        f"Sequential analysis: mean results {findings.per_person}, by rising cost. Each step, and "
        "its ICER, is from the previous strategy on the frontier."
    )
    caption += f" They are with {valued}." if (valued := costing.valuation(findings.result)) else ""
    icer = ColumnMeaning(
        "ICER against the previous strategy on the frontier",
        f"{findings.currency} per {findings.unit}",
    )
    draft.sheet("frontier", caption, frontier, _own_outcomes(findings) | {"icer": icer})
    cost, effect = columns.roundings_for_icers(
        data["extra_cost"], data["extra_effect"], data[["cost", "effect"]]
    )
    shown = [
        words("Status", "status"),
        numbers(f"Effect ({findings.units})", "effect", effect),
        numbers(f"Cost ({findings.currency})", "cost", cost),
        numbers(f"Extra effect ({findings.units})", "extra_effect", effect),
        numbers(f"Extra cost ({findings.currency})", "extra_cost", cost),
        numbers(f"ICER ({findings.currency} per {findings.unit})", "icer", formats.number),
    ]
    statuses, several = set(step["status"]), len(frontier) > 2
    mention = (
        "lists the strategies by cost. Those on the frontier are best at some willingness to pay."
    )
    draft.say(
        draft.table("frontier", mention, [caption], data, ["Strategy"], shown),
        *(text for status, text in _DEFINITIONS.items() if status in statuses),
        answer.ruled_out(findings),
        _best_by_wtp(findings),
        draft.figure(
            "frontier",
            "draws the frontier.",
            "The efficiency frontier.",
            answer.turns_with_wtp(findings),
            comparisons=None,
        )
        if several
        else "",
    )


def by_wtp(draft: Draft) -> None:
    findings = draft.findings
    if findings.probabilistic:
        mention = draft.figure(
            "ceaf",
            "shows how sure the choice is at other values of the willingness to pay.",
            "Each strategy's probability of being the best of all, by willingness to pay.",
            answer.best_choice(findings),
            comparisons=None,
        )
    else:
        mention = draft.figure(
            "eib",
            "shows net benefit at other values of the willingness to pay.",
            "Net benefit by willingness to pay.",
            answer.turns_with_wtp(findings),
        )
    draft.say(mention)


def subgroups_table(draft: Draft, data: pd.DataFrame) -> str:
    findings = draft.findings
    caption = f"Incremental results within each group, {_basis(findings)}."
    p_best = ColumnMeaning("Probability that the group's best strategy is its best", "probability")
    draft.sheet("subgroups", caption, data, {"p_best": p_best})
    return draft.table(
        "subgroups",
        "gives cost-effectiveness within each group.",
        [caption, columns.saved_note(data, findings.unit)],
        data,
        ["Comparison", "Group"],
        _increments(findings, data.iloc[: draft.most_rows]),
    )


def subgroups(draft: Draft) -> None:
    """Left out where a person treated fares alike in every group."""
    findings, result = draft.findings, draft.findings.result
    if len(result.groups) < 2:
        return
    response = inputs.staircase(result)[["adherence", "effect_multiplier"]].groupby(level=0)
    if not inputs.outcomes_differ_by_group(result) and response.nunique().max().max() == 1:
        return
    draft.heading("Subgroups", 2)
    try:
        data, gain = result.subgroups(), result.choice_by_group().iloc[0]
    except InputError as error:
        draft.say(f"The subgroups could not be analysed. {error}", warning=True)
        return
    groups: dict[str, list[str]] = {}
    for group, (name, _) in answer.best_by_group(data).items():
        groups.setdefault(name, []).append(group)
    parts = [f"{name} in {answer.some(where)}" for name, where in groups.items()]
    finding = f"The best choice is {next(iter(groups))} in every group."
    if len(groups) > 1:
        finding = f"The best choice is {'; '.join(parts[:6])}{'; and so on' * (len(parts) > 6)}."
        moves = findings.change(gain["nhb"], ending="")
        finding += f" Choosing group by group would {moves} against {findings.best} for all"
        if abs(shift := gain["gap_reduction"]) > 0:
            side = "most" if shift > 0 else "least"
            finding += (
                f", and would move the gap by {findings.health(abs(shift))} in favour of the "
                f"{side} disadvantaged"
            )
        finding += "."
    draft.say(subgroups_table(draft, data), finding)
