"""The first page."""

import pandas as pd

from bdcea.reports import answer
from bdcea.reports.columns import Column, chances, numbers
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.reports.sections import distribution, information
from bdcea.tables import costing

_MOST_ROWS, _MOST_WITH_INTERVALS = 6, 4
"""More strategies than these would not fit the page."""


def choice(findings: Findings) -> list[str]:
    """The answer, as far as it does not depend on η."""
    return [
        " ".join(filter(None, [answer.best_choice(findings), answer.per_person(findings)])),
        answer.against_the_runner_up(findings, intervals=True),
        answer.why_health_differs(findings),
    ]


def in_full(draft: Draft) -> None:
    findings = draft.findings
    items = [*choice(findings), " ".join(answer.against_current_practice(findings))]
    items += [distribution.size_of_the_impact(draft), answer.turns_with_wtp(findings)]
    if findings.weighted:
        items.append(f"{answer.best_for_welfare(findings)} {answer.turns_with_eta(findings)}")
    draft.bullets([*items, information.in_brief(findings)])
    draft.say(answer.sample_warning(findings), warning=True)
    against_the_best(draft)


def impacts(findings: Findings) -> list[Column]:
    """The columns of health, the gap and welfare that the result has."""
    shown = [("Net health benefit", "nhb")] * findings.has_people
    shown += [(findings.gap_name, "gap_reduction")] * findings.has_gap
    shown += [("Welfare gain", "ede_gain")] * findings.weighted
    return [numbers(findings.heading(words, name), name) for words, name in shown]


def against_the_best(draft: Draft) -> None:
    findings = draft.findings
    ranks = findings.ranking()
    names = ["eib", *["nhb"] * findings.has_people, *["gap_reduction"] * findings.has_gap]
    names += ["ede_gain"] * findings.weighted
    estimates = findings.estimates([findings.between(rank.name, findings.best) for rank in ranks])
    ends = ("", "_lower", "_upper") if findings.sampled else ("",)
    data = estimates[[name + end for name in names for end in ends]]
    data = data.set_axis(pd.Index([rank.name for rank in ranks], name="strategy"))
    shown = [numbers(f"Net benefit {findings.per_person} ({findings.currency})", "eib")]
    shown += impacts(findings)
    if findings.probabilistic:
        data["p_best"] = [rank.p_best for rank in ranks]
        shown.append(chances("Probability most cost-effective", "p_best", findings.result.n_draws))
    caption = [
        f"Each strategy less {findings.best}, from the most cost-effective, at "
        f"{costing.basis(findings.result)}.",
        "A positive value favours the row's strategy.",
        f"Welfare is at {findings.aversion}." * findings.weighted,
    ]
    draft.sheet("against_best", " ".join(filter(None, caption)), data)
    if draft.most_rows is not None:
        if len(data) > _MOST_WITH_INTERVALS:
            data = data.filter(regex="(?<!_lower)(?<!_upper)$")
        data = data.head(_MOST_ROWS)
    mention = "sets each strategy against the most cost-effective one."
    draft.say(draft.table("against_best", mention, caption, data, ["Strategy"], shown, len(ranks)))
