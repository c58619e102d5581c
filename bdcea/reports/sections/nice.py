"""What NICE's support document on health inequalities (PMG36) asks for, beyond the other parts."""

import math

import pandas as pd

from bdcea import formats
from bdcea.errors import InputError
from bdcea.questions import variants
from bdcea.questions.gradients import by_gradient, gradient_shares
from bdcea.reports import answer, columns
from bdcea.reports.assumptions import eligible_shares, shares
from bdcea.reports.columns import numbers, words
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import MOST_COMPARISONS, Findings
from bdcea.reports.sections import distribution, key_findings, sensitivity
from bdcea.tables.comparisons import Comparison
from bdcea.tables.nice import departures

_DISCOUNT_RATE = 0.035
_SIDES = {"base_case": "Base case", "departure": "Departure"}


def opening(draft: Draft) -> Findings | None:
    """Say whether the analysis follows the base case. Returns the base case, if it is another."""
    findings = draft.findings
    if not findings.has_people:
        text = "This analysis has no population, so it gives no evidence on health inequalities."
        draft.say(text, warning=True)
        return None
    differences, rate = list(departures(findings.result).values()), draft.about.discount_rate
    if rate is not None and not math.isclose(rate, _DISCOUNT_RATE):
        differences.append("the discount rate is not 3.5% a year")
    role = (
        "It is supporting evidence on health inequalities, and does not replace the reference-case "
        f"analysis {draft.cite('NICE, PMG36')}."
    )
    if not differences:
        draft.say(
            "This analysis follows the base case in NICE's support document: quintiles of "
            "deprivation, equal uptake, opportunity cost spread equally, and no weights for "
            "aversion to inequality.",
            role,
        )
        return None
    text = f"This analysis departs from NICE's base case: {formats.series(differences)}."
    text += " Each departure needs its own justification."
    try:
        base = variants.nice_base_case(findings.result)
    except InputError as error:
        base, text = None, f"{text} The base case could not be analysed: {error}"
    draft.say(text, role.replace("It is", "The analysis is"), warning=True)
    return None if base is None else Findings(base, weighted=False)


def _beside(base: pd.DataFrame, departure: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The columns `base_case_nhb`, `departure_nhb` and so on."""
    sides = zip(_SIDES, (base, departure), strict=True)
    kept = [
        table.filter(regex=f"^({'|'.join(names)})(_lower|_upper)?$").add_prefix(f"{side}_")
        for side, table in sides
    ]
    return pd.concat(kept, axis=1)


def _impacts(findings: Findings) -> dict[str, str]:
    gap = {"gap_reduction": findings.gap_name.lower()} if findings.has_gap else {}
    return {"nhb": "net health benefit", **gap}


def _columns(findings: Findings, names: dict[str, str]) -> list[columns.Column]:
    like = [f"{side}_{name}" for side in _SIDES for name in names]
    return [
        numbers(findings.heading(f"{title}: {header}", name), f"{side}_{name}", like=like)
        for side, title in _SIDES.items()
        for name, header in names.items()
    ]


def findings_of_both(draft: Draft, base: Findings) -> None:
    """The key findings of the base case, and then of the departure from it."""
    findings = draft.findings
    draft.heading("In the base case", 2)
    draft.bullets([*key_findings.choice(base), answer.turns_with_wtp(base)])
    draft.heading("With the departure", 2)
    draft.bullets([*key_findings.choice(findings), answer.turns_with_wtp(findings)])
    draft.say(answer.sample_warning(base), warning=True)
    names = _impacts(findings)
    pairs = findings.pairs[: None if draft.most_rows is None else MOST_COMPARISONS // 2]
    caption = ["The base case, and the departure beside it."]

    def both(some: tuple[Comparison, ...]) -> pd.DataFrame:
        return _beside(base.estimates(some), findings.estimates(some), list(names))

    draft.sheet("base_case", caption[0], lambda: both(findings.pairs))
    shown, rows = _columns(findings, names), len(findings.pairs)
    draft.say(
        draft.table(
            "base_case",
            "sets the two side by side.",
            caption,
            both(pairs),
            ["Comparison"],
            shown,
            rows,
        ),
        "Later results are those with the departure, unless they are marked as the base case.",
    )


def how_the_base_case_is_made(findings: Findings) -> str:
    changed, parts = departures(findings.result), []
    if "change in uptake" in changed:
        parts.append("every strategy has the mean uptake of current practice, in every group")
    elif "uptake" in changed:
        parts.append("uptake is the same in every group, with as many people treated in all")
    parts += ["adherence is its mean in every group"] * ("adherence" in changed)
    parts += ["the opportunity cost is spread equally per head"] * ("gradient" in changed)
    return f"In the base case, {formats.series(parts)}."


def by_group(draft: Draft, base: Findings | None) -> None:
    findings = draft.findings
    about = "Total benefit, opportunity cost and net health benefit by group."
    draft.sheet("nice_table", about, findings.result.nice_table())
    if base is None:
        distribution.groups(draft, distribution.by_group(draft, "nice_table"))
    else:
        names = {name: header.lower() for name, header in distribution.TOTALS.items()}
        tables = [distribution.group_rows(side, draft.most_rows) for side in (base, findings)]
        draft.sheet("base_case_by_group", f"The base case. {about}", base.result.nice_table())
        rows = len(findings.pairs) * (len(findings.result.groups) + 1)
        mention = "gives what each group gains, and what it loses to the spending."
        data, index = _beside(tables[0], tables[1], list(names)), ["Comparison", "Group"]
        table = draft.table(
            "nice_table", mention, [about], data, index, _columns(findings, names), rows
        )
        distribution.groups(draft, table)
    distribution.impact(draft)


def gradients(draft: Draft) -> None:
    findings, result = draft.findings, draft.findings.result
    data, errors = by_gradient(result)
    if "steep" in data:
        draft.cite("University of York")
    by_name = gradient_shares(result)
    listed = [f"{name}, {shares(by_name[name])}" for name in by_name if name in data]
    caption = [
        f"Net health benefit in {findings.units} under each gradient of opportunity cost.",
        f"The groups' shares of it, from the most disadvantaged, are: {'; '.join(listed)}.",
    ]
    meaning = ColumnMeaning(
        "Net health benefit, or the fall in the gap, under that gradient", findings.units
    )
    draft.sheet("gradients", " ".join(caption), data, every_column=meaning)
    names = [str(name) for name in data.columns]
    shown = [numbers(f"{name.capitalize()} ({findings.units})", name, like=names) for name in names]
    data = data.rename(index={"Fall in the gap": findings.gap_name}, level=1)
    mention = "lets the opportunity cost fall on the groups in other ways."
    draft.say(draft.table("gradients", mention, caption, data, ["Comparison", "Group"], shown))
    draft.say(
        *(f"The {name} gradient could not be analysed. {why}" for name, why in errors.items()),
        warning=True,
    )


def selected_analyses(draft: Draft, base: Findings | None) -> None:
    """The recipients' shares and the opportunity cost threshold, each varied alone."""
    findings, names = draft.findings, _impacts(draft.findings)

    def of(side: Findings) -> tuple[pd.DataFrame, dict[str, str]]:
        return sensitivity.evaluated(side, {"Unchanged": {}, **variants.selected(side.result)})

    data, errors = of(findings)
    changes = data["changes"]
    shown = [
        numbers(findings.heading(header.capitalize(), name), name) for name, header in names.items()
    ]
    if base is not None:
        data, shown = _beside(of(base)[0], data, list(names)), _columns(findings, names)
    data = data[[name for name in data if base is not None or name in names]].assign(
        changes=changes
    )
    caption = [
        "Selected sensitivity analyses. The recipients' shares are by group, in the groups' order.",
        f"Unchanged, they are {eligible_shares(findings.result)}, and the "
        f"threshold is {findings.price(findings.result.opportunity_cost_threshold)}.",
    ]
    draft.sheet("sensitivity", " ".join(caption), data)
    data["value"] = data["changes"].str.replace(r"^[^:]*: (.* eligible )?\(?|\)$", "", regex=True)
    mention = "varies the groups' shares of the recipients, and the opportunity cost threshold."
    index = ["Comparison", "Analysis"]
    draft.say(
        draft.table("sensitivity", mention, caption, data, index, [words("Value", "value"), *shown])
    )
    draft.say(
        *(f"“{name}” could not be analysed. {why}" for name, why in errors.items()), warning=True
    )
