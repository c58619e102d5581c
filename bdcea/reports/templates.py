"""The academic, NICE and CADTH templates: which sections a report has, and in what order."""

from collections.abc import Callable

from bdcea.reports import answer, sheets
from bdcea.reports.document import PageBreak
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.reports.sections import (
    asked,
    closing,
    cost_effectiveness,
    distribution,
    information,
    key_findings,
    methods,
    sensitivity,
    welfare,
)
from bdcea.reports.sections import nice as for_nice
from bdcea.reports.summary import NOT_POOLED
from bdcea.tables import costing
from bdcea.types import Template

APPENDIX = "Appendix: results weighted by aversion to inequality"


def _first_page(draft: Draft) -> None:
    draft.heading("Key findings")
    key_findings.in_full(draft)
    draft.blocks.append(PageBreak())


def _trade_off(draft: Draft) -> None:
    welfare.trade_off(draft)
    welfare.switching_values(draft)
    welfare.indices(draft)


def _distribution(draft: Draft) -> None:
    """Who gains, and then the trade-off under a heading of its own."""
    distribution.who_gains(draft)
    if draft.findings.weighted:
        draft.heading("The trade-off between health and equity", 2)
        _trade_off(draft)
    elif draft.findings.has_health:
        welfare.indices(draft)


def _what_would_change_it(draft: Draft, level: int) -> None:
    draft.heading("What would change the result", level)
    sensitivity.headroom(draft)
    sensitivity.drivers(draft)
    sensitivity.own_scenarios(draft)


def _end(draft: Draft) -> None:
    closing.statements(draft)
    closing.data_and_software(draft)
    sheets.add(draft)
    closing.references(draft)


def academic(draft: Draft) -> None:
    """Methods and results in the order of a paper."""
    _first_page(draft)
    draft.heading("Methods")
    draft.heading("Inputs and assumptions", 2)
    methods.scope(draft)
    methods.assumed(draft)
    draft.heading("Analysis", 2)
    methods.analysis(draft)
    if draft.findings.weighted:
        methods.welfare(draft)
    draft.heading("Results")
    draft.heading("Cost-effectiveness", 2)
    cost_effectiveness.pairwise(draft)
    cost_effectiveness.sequential(draft)
    cost_effectiveness.by_wtp(draft)
    cost_effectiveness.subgroups(draft)
    if draft.findings.has_people:
        draft.heading("Health and inequality", 2)
        _distribution(draft)
    _what_would_change_it(draft, 2)
    information.section(draft, 2)
    asked.section(draft, 2)
    _end(draft)


def nice(draft: Draft) -> None:
    """After NICE's support document on health inequalities (PMG36): η only in the appendix."""
    weighted = draft.findings
    findings = draft.findings = Findings(weighted.result, weighted=False)
    base = for_nice.opening(draft)
    if base is None:
        _first_page(draft)
    else:
        draft.heading("Key findings")
        for_nice.findings_of_both(draft, base)
        draft.blocks.append(PageBreak())
    draft.heading("Inputs and methods")
    methods.scope(draft)
    methods.assumed(draft)
    methods.analysis(draft)
    draft.say(for_nice.how_the_base_case_is_made(findings) if base else "")
    draft.heading("Cost-effectiveness")
    if base is not None:
        draft.say(information.in_brief(findings), answer.sample_warning(findings))
        key_findings.against_the_best(draft)
    cost_effectiveness.pairwise(draft)
    cost_effectiveness.sequential(draft)
    cost_effectiveness.by_wtp(draft)
    if findings.has_people:
        draft.heading("Impact on health inequalities")
        for_nice.by_group(draft, base)
        draft.heading("Sensitivity analyses")
        for_nice.selected_analyses(draft, base)
        if findings.has_gap:
            for_nice.gradients(draft)
    _what_would_change_it(draft, 1)
    information.section(draft, 1)
    asked.section(draft, 1)
    closing.statements(draft)
    closing.data_and_software(draft)
    if weighted.weighted:
        draft.findings = weighted
        _appendix(draft)
    sheets.add(draft)
    closing.references(draft)


def _appendix(draft: Draft) -> None:
    findings, draft.in_appendix = draft.findings, True
    draft.heading(APPENDIX)
    draft.say(
        "NICE asks that weights for aversion to inequality are not applied. Nothing in this "
        "appendix is part of its base case.",
        warning=True,
    )
    methods.welfare(draft)
    draft.say(answer.best_for_welfare(findings), answer.turns_with_eta(findings))
    draft.say(answer.sample_warning(findings, ["welfare"]), warning=True)
    _trade_off(draft)
    sensitivity.headroom(draft)
    sensitivity.own_scenarios(draft)
    information.section(draft, 2)
    asked.section(draft, 2)


def cadth(draft: Draft) -> None:
    """Probabilistic results and the sequential analysis first, and distribution as an addition."""
    findings = draft.findings
    if not findings.probabilistic:
        text = "A reference case should be probabilistic, but the effect and cost have no draws."
        draft.say(text, warning=True)
    _first_page(draft)
    draft.heading("Probabilistic results" if findings.probabilistic else "Results")
    draft.heading("Sequential analysis", 2)
    cost_effectiveness.sequential(draft)
    cost_effectiveness.by_wtp(draft)
    draft.heading("Pairwise comparisons", 2)
    cost_effectiveness.pairwise(draft)
    cost_effectiveness.subgroups(draft)
    _what_would_change_it(draft, 2)
    information.section(draft, 2)
    asked.section(draft, 2)
    draft.heading("Inputs and methods")
    methods.scope(draft)
    methods.assumed(draft)
    methods.analysis(draft)
    if findings.weighted:
        methods.welfare(draft)
    if findings.has_people:
        draft.heading("Additional analysis: distribution of health")
        _distribution(draft)
    _end(draft)


def groups_alone(draft: Draft) -> None:
    """What every template comes to for outcomes by group without a population."""
    findings = draft.findings
    table = findings.result.subgroups()
    draft.heading("Key findings")
    draft.say(f"At {costing.basis(findings.result)}:")
    draft.bullets(answer.best_in_each_group(findings, table))
    draft.say(NOT_POOLED)
    draft.blocks.append(PageBreak())
    draft.heading("Methods")
    methods.scope(draft)
    methods.assumed(draft)
    methods.analysis(draft)
    draft.heading("Results")
    draft.say(cost_effectiveness.subgroups_table(draft, table))
    unused = "The scenarios are left out, because they need a population." * bool(draft.scenarios)
    draft.say(unused, warning=True)
    asked.section(draft, 2)
    _end(draft)


TEMPLATES: dict[Template, Callable[[Draft], None]] = {
    "academic": academic,
    "nice": nice,
    "cadth": cadth,
}
