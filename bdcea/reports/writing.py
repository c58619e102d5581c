"""From a result to a report file."""

from importlib import import_module
from itertools import dropwhile
from pathlib import Path

import pandas as pd

from bdcea import checks, files
from bdcea.questions.result import Analysis
from bdcea.reports import assumptions
from bdcea.reports.document import Document, Figure, Heading, Table
from bdcea.reports.findings import Findings
from bdcea.reports.sections import paragraph
from bdcea.reports.templates import APPENDIX, TEMPLATES
from bdcea.tables import inputs
from bdcea.types import Template
from bdcea.version import __version__

WRITERS = {".html": "html", ".htm": "html", ".docx": "word", ".pdf": "pdf", ".xlsx": "excel"}


def report(result: Analysis, path: object, template: str, title: str | None, figures: bool) -> Path:
    file = files.destination(path, WRITERS, "report")
    document = compose(result, checks.option(template, "template", TEMPLATES), title, figures)
    writer = import_module(f"bdcea.reports.writers.{WRITERS[file.suffix.lower()]}")
    return files.write(file, writer.write(document))


def compose(
    result: Analysis, template: Template, title: str | None = None, figures: bool = True
) -> Document:
    findings = Findings(result)
    blocks = paragraph(findings.origin.note, warning=True) + TEMPLATES[template](findings)
    for block in dropwhile(lambda part: part != Heading(APPENDIX), blocks):
        if isinstance(block, Table):  # In a spreadsheet only its name can mark it.
            block.name = f"appendix {block.name}"
    usual = f"{'Distributional cost' if result.population else 'Cost'}-effectiveness analysis"
    return Document(
        usual if title is None else checks.label(title, "title"),
        assumptions.scope(findings),
        [block for block in blocks if figures or not isinstance(block, Figure)],
        _further_tables(findings, weighted=template != "nice"),
    )


def _further_tables(findings: Findings, weighted: bool) -> dict[str, pd.DataFrame]:
    """A spreadsheet's extra tables. Unless `weighted`, those that use η go in the appendix."""
    result = findings.result
    names = ["comparator", "n_draws", "wtp", "currency", "unit"]
    names += ["opportunity_cost_threshold", "welfare", "eta"] if result.population else []
    settings = {name: getattr(result, name) for name in names}
    if people := result.population:
        settings["opportunity_cost_shares"] = inputs.gradient(result) or "as given"
        settings["population"] = people.name or "as given"
    settings |= {"bdcea version": __version__, "checksum": inputs.checksum(result)}
    tables = {
        "settings": pd.Series(settings, name="value", dtype=object)
        .rename_axis("setting")
        .to_frame()
    }
    curves = [
        "eib",
        "expected_loss",
        *(["ceac", "p_best", "ceaf", "evpi"] if findings.sampled else []),
    ]
    tables |= {name: pd.DataFrame(getattr(result, name)) for name in curves}
    mark = "" if weighted or not findings.has_health else "appendix "
    tables |= {f"{mark}decision": result.decision, f"{mark}intervals": result.intervals()}
    if findings.has_health:
        by_eta = ["eta_profile", *(["p_best_by_eta", "quadrants"] if findings.sampled else [])]
        tables |= {mark + name: getattr(result, name) for name in by_eta}
    return tables
