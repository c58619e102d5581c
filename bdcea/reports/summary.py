"""The short briefing that `print` and a notebook show."""

import textwrap
from html import escape

from bdcea.questions.result import Analysis
from bdcea.reports import assumptions, by_group
from bdcea.reports.findings import Findings
from bdcea.tables import needs

_WIDTH = 96
_NOT_POOLED = (
    "The outcomes differ by group. A result for everyone together needs a population and "
    "recipients, which say how many people each group stands for."
)

Section = tuple[str, list[str], list[str]]
"""A heading, its sentences, and its list."""


def _sections(result: Analysis) -> list[Section]:
    findings = Findings(result)
    kind = "Distributional cost-effectiveness" if result.population else "Cost-effectiveness"
    source, note = findings.origin.source, findings.origin.note
    origin = [f"Read from {source}." if source else "", note or ""]
    if not needs.has_pooled_results(result):
        return [
            (f"{kind} analysis: {assumptions.scope(findings)}", [*filter(None, origin)], []),
            ("The best choice in each group", [_NOT_POOLED], by_group.best_in_each_group(findings)),
            ("Assumptions", [], assumptions.unweighted(findings)),
        ]
    choice = [
        f"{findings.best_choice()} {findings.value_of_information()}",
        findings.sample_warning("cost_effectiveness"),
        f"{findings.where_it_changes()} {findings.dominated()}",
    ]
    sections: list[Section] = [
        (f"{kind} analysis: {assumptions.scope(findings)}", origin, []),
        ("The best choice", choice, findings.for_each_comparison(findings.increment)),
    ]
    assumed = assumptions.unweighted(findings)
    if result.population:
        sections.append(
            ("Health and inequality", [], findings.for_each_comparison(findings.distribution))
        )
    if findings.has_health:
        verdict = [findings.best_by("welfare"), findings.sample_warning("welfare")]
        sections.append(
            (
                f"The trade-off, at {findings.aversion()}",
                verdict,
                findings.for_each_comparison(findings.trade_off),
            )
        )
        assumed.append(assumptions.aversion(findings))
    sections.append(("Assumptions", [], assumed))
    return [(title, [*filter(str.strip, lines)], items) for title, lines, items in sections]


def text(result: Analysis) -> str:
    def fill(words: str, first: str, rest: str) -> str:
        return textwrap.fill(
            words,
            _WIDTH,
            initial_indent=first,
            subsequent_indent=rest,
            break_on_hyphens=False,
            break_long_words=False,
        )

    return "\n\n".join(
        "\n".join(
            [
                title,
                *(fill(line, "  ", "  ") for line in lines),
                *(fill(line, "  - ", "    ") for line in items),
            ]
        )
        for title, lines, items in _sections(result)
    )


def html(result: Analysis) -> str:
    parts = []
    for at, (title, lines, items) in enumerate(_sections(result)):
        tag = "h4" if at else "h3"
        parts += [f"<{tag}>{escape(title)}</{tag}>", *(f"<p>{escape(line)}</p>" for line in lines)]
        parts += ["<ul>", *(f"<li>{escape(line)}</li>" for line in items), "</ul>"] * bool(items)
    # The classes keep a notebook from reading two dollar signs as mathematics.
    return f'<div class="bdcea tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
