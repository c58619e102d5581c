"""The academic, NICE and CADTH templates: which sections a report has, and in what order."""

from collections.abc import Callable

from bdcea import formats
from bdcea.reports import sections
from bdcea.reports.document import Block, Heading
from bdcea.reports.findings import Findings
from bdcea.reports.sections import paragraph
from bdcea.tables import nice as base_case
from bdcea.tables.terms import OBJECTIVES
from bdcea.types import Template

APPENDIX = "Appendix: results weighted by aversion to inequality"


def academic(findings: Findings) -> list[Block]:
    """Methods and results in the order of a paper."""
    people = findings.result.population
    blocks = [Heading("Summary"), *sections.headline(findings)]
    if people:
        blocks += paragraph(findings.best_by("health"), findings.gap_in_brief())
    if findings.has_health:
        blocks += paragraph(f"At {findings.aversion()}:", _lower(findings.best_by("welfare")))
    blocks += [Heading("Methods"), Heading("Inputs and assumptions", 2), *sections.inputs(findings)]
    blocks += [Heading("Analysis", 2), *sections.methods(findings)]
    blocks += sections.welfare_method(findings) if findings.has_health else []
    blocks += [Heading("Results"), Heading("Cost-effectiveness", 2), *sections.pairwise(findings)]
    blocks += [*sections.sequential(findings), *sections.uncertainty(findings)]
    if people:
        blocks += [Heading("Health and inequality", 2), *sections.distribution(findings)]
    if findings.has_health:
        blocks += [
            Heading("The trade-off between health and equity", 2),
            *sections.trade_off(findings),
        ]
    return blocks + sections.information(findings, list(OBJECTIVES)) + sections.provenance(findings)


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def nice(findings: Findings) -> list[Block]:
    """After NICE's support document on health inequalities (PMG36): η only in the appendix."""
    people = findings.result.population
    if people is None:
        opening = "This analysis has no population, so it gives no evidence on health inequalities."
        blocks = paragraph(opening, warning=True)
    elif departures := base_case.departures(findings.result):
        opening = f"This analysis departs from NICE's base case: {formats.series(departures)}."
        blocks = paragraph(opening, "Each departure needs its own justification.", warning=True)
    else:
        blocks = paragraph(
            "This analysis follows the base case in NICE's support document on health inequalities "
            "(PMG36): quintiles of deprivation, equal uptake, opportunity cost spread equally, and "
            "no weights for aversion to inequality."
        )
    blocks += [Heading("Summary"), *sections.headline(findings)]
    blocks += paragraph(findings.best_by("health"), findings.gap_in_brief()) if people else []
    blocks += [
        Heading("Inputs and methods"),
        *sections.inputs(findings),
        *sections.methods(findings),
    ]
    blocks += paragraph("NICE asks for discounting at 3.5% a year; that is for the model to do.")
    blocks += [
        Heading("Cost-effectiveness"),
        *sections.pairwise(findings),
        *sections.sequential(findings),
    ]
    blocks += sections.uncertainty(findings)
    if people:
        blocks += [
            Heading("Impact on health inequalities"),
            *sections.distribution(findings, for_nice=True),
        ]
    if people and people.ordered:
        blocks += [
            Heading("Scenarios: other gradients of opportunity cost"),
            *sections.gradients(findings),
        ]
    blocks += sections.information(findings, ["cost_effectiveness", "health"], level=1)
    blocks += sections.provenance(findings)
    if findings.has_health:
        blocks += [Heading(APPENDIX)]
        blocks += paragraph(
            "NICE's base case applies no aversion weights. Nothing in this appendix is part of it.",
            warning=True,
        )
        blocks += [*sections.welfare_method(findings), *sections.trade_off(findings)]
        blocks += sections.information(findings, ["equity", "welfare"])
    return blocks


def cadth(findings: Findings) -> list[Block]:
    """Probabilistic results and the sequential analysis first, and distribution as an addition."""
    blocks: list[Block] = []
    if not findings.sampled:
        blocks += paragraph(
            "A reference case should be probabilistic, but this analysis is deterministic.",
            warning=True,
        )
    blocks += [
        Heading("Probabilistic results" if findings.sampled else "Results"),
        *sections.headline(findings),
    ]
    blocks += [Heading("Sequential analysis", 2), *sections.sequential(findings)]
    blocks += [
        Heading("Uncertainty" if findings.sampled else "Net benefit", 2),
        *sections.uncertainty(findings),
    ]
    blocks += [Heading("Pairwise comparisons", 2), *sections.pairwise(findings)]
    blocks += sections.information(findings, ["cost_effectiveness"])
    blocks += [
        Heading("Inputs and methods"),
        *sections.inputs(findings),
        *sections.methods(findings),
    ]
    if findings.result.population:
        blocks += [
            Heading("Additional analysis: distribution of health"),
            *sections.distribution(findings),
        ]
    if findings.has_health:
        blocks += [Heading("The trade-off between health and equity", 2)]
        blocks += [*sections.welfare_method(findings), *sections.trade_off(findings)]
    if findings.result.population:
        blocks += sections.information(findings, ["health", "equity", "welfare"])
    return blocks + sections.provenance(findings)


TEMPLATES: dict[Template, Callable[[Findings], list[Block]]] = {
    "academic": academic,
    "nice": nice,
    "cadth": cadth,
}
