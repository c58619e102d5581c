"""From a result to a report file."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from bdcea import checks, files
from bdcea.errors import InputError
from bdcea.questions import scenarios as scenario_checks
from bdcea.questions.result import Analysis
from bdcea.record.about import checked as checked_about
from bdcea.record.about import statements
from bdcea.reports import assumptions, references
from bdcea.reports.document import (
    Block,
    Bullets,
    Document,
    Figure,
    PageBreak,
    Paragraph,
    ReportTable,
)
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.reports.glossary import glossary
from bdcea.reports.templates import TEMPLATES, groups_alone
from bdcea.tables import costing, inputs, needs
from bdcea.tables.settings import record_of

WRITERS = {".html": "html", ".htm": "html", ".docx": "word", ".pdf": "pdf", ".xlsx": "excel"}
_MOST_ROWS = 400
_LINES_ON_A_PAGE = 50
_TERMS = {
    "health gap": "The health gap is the difference in lifetime health between the most and least "
    "disadvantaged fifths, summed over a fifth's people. Totals are net of the health that "
    "spending displaces.",
    "η = ": "η is the aversion to inequality: the higher it is, the more a gain counts for a group "
    "with less health.",
}
"""What the key findings explain at their foot, if they use it."""

Scenarios = Mapping[str, Any]


def report(
    result: Analysis, path: object, template: str, title: str | None, **options: Any
) -> Path:
    file = files.destination(path, WRITERS, "report")
    if file.suffix.lower() == ".xlsx" and file.exists():
        _refuse_if_source(result, file)
    document = compose(result, template, title, **options)
    writer = import_module(f"bdcea.reports.writers.{WRITERS[file.suffix.lower()]}")
    return files.write(file, writer.write(document))


def _refuse_if_source(result: Analysis, workbook: Path) -> None:
    """A result that was loaded or unpickled knows its sources only by their names."""
    named = rf"(?<![\w.-]){re.escape(workbook.name)}"
    if not re.search(named, inputs.account_of_sources(result), re.IGNORECASE):
        return
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(workbook) as parts:
        if b'name="key findings"' in parts.read("xl/workbook.xml"):  # It is an earlier report.
            return
    raise files.source_refusal(workbook)


def compose(
    result: Analysis,
    template: str = "academic",
    title: str | None = None,
    *,
    figures: bool = True,
    about: object = None,
    scenarios: Scenarios | None = None,
    weighted: bool = True,
    most_rows: int | None = _MOST_ROWS,
) -> Document:
    """`most_rows` is for each table of a page; None gives every row."""
    fill = TEMPLATES[checks.option(template, "template", TEMPLATES)]
    if weighted not in (True, False):
        raise InputError(f"weighted: needs True or False, not {weighted!r}.")
    usual = f"{'Distributional cost' if result.population else 'Cost'}-effectiveness analysis"
    title = usual if title is None else checks.label(title, "title")
    findings = Findings(result, bool(weighted))
    own = {name: value or {} for name, value in record_of(result).items()}
    said, questions = statements(own["about"] | (checked_about(about) or {})), own["questions"]
    questions["scenarios"] = {
        **_checked(result, questions.get("scenarios")),
        **_checked(result, scenarios),
    }
    draft = Draft(findings, said, questions, figures, most_rows)
    in_a_scenario = costing.scenario_caveat(result, questions["scenarios"].values())
    draft.say(findings.origin.note, in_a_scenario, warning=True)
    (fill if needs.has_pooled_results(result) else groups_alone)(draft)
    blocks = draft.blocks
    end = _end_of_first_page(blocks)
    blocks.remove(PageBreak())
    first_page = " ".join(_texts(blocks[:end]))
    notes = [meaning for term, meaning in _TERMS.items() if term in first_page]
    if spelled := references.abbreviations([title, *_texts(blocks)]):
        notes.append(f"Abbreviations: {spelled}")
    footnote = [Paragraph(" ".join(notes), small=True)] * bool(notes)
    blocks[end:end] = [*footnote, PageBreak()]
    return Document(title, assumptions.scope(findings), blocks, draft.sheets, glossary(findings))


def _checked(result: Analysis, scenarios: Scenarios | None) -> Scenarios:
    if scenarios is None or (isinstance(scenarios, Mapping) and not scenarios):
        return {}
    scenario_checks.check_named(result, scenarios := scenario_checks.as_changes(scenarios))
    named = {checks.label(name, "scenarios"): changes for name, changes in scenarios.items()}
    if len(named) < len(scenarios):
        raise InputError("scenarios: two of them have the same name as text; each must differ.")
    for name, changes in named.items():
        scenario_checks.check_settings(changes)
        if changes.keys() & {"currency", "unit"}:
            raise InputError(
                f"scenarios: {name!r} changes the currency or the unit, but a report has one of "
                "each. Write another report for it."
            )
    return named


def _end_of_first_page(blocks: list[Block]) -> int:
    """Where the key findings end. If long names leave no room for their table, it is overleaf."""
    end = blocks.index(PageBreak())
    table = blocks[end - 1]
    if not isinstance(table, ReportTable):
        return end
    lines = sum(len(text) // 95 + 1.5 for text in _texts(blocks[: end - 1]))
    lines += 6 + sum(max(len(row[0]) // 20 + 1, 1 + ("\n" in row[1])) for row in table.rows)
    return end if lines <= _LINES_ON_A_PAGE else end - 2


def _texts(blocks: list[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Bullets):
            yield from block.items
        elif isinstance(block, ReportTable):
            yield from (block.caption, *block.header, *(row[0] for row in block.rows))
        elif isinstance(block, Figure):
            yield block.caption
        elif not isinstance(block, PageBreak):
            yield block.text
