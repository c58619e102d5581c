"""A report while it is being put together. It numbers the exhibits, and keeps what was cited."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.record.about import Statements
from bdcea.reports import columns, references
from bdcea.reports.document import (
    Block,
    Bullets,
    ColumnMeaning,
    Figure,
    Heading,
    Paragraph,
    ReportTable,
    Sheet,
)
from bdcea.reports.findings import MOST_COMPARISONS, Findings

_MOST_POINTS = 3_000
"""More draws than this in a figure would only make the file slow to write and to open."""


class Draft:
    """`table` and `figure` return the sentence that mentions the exhibit, for `say`.

    The exhibit then follows that paragraph, so none can be left without a mention.
    """

    def __init__(
        self,
        findings: Findings,
        about: Statements,
        questions: Mapping[str, Mapping[str, Any]],
        figures: bool,
        most_rows: int | None,
    ) -> None:
        self.findings, self.about, self.questions = findings, about, questions
        self.scenarios: Mapping[str, Mapping[str, Any]] = questions.get("scenarios", {})
        self.most_rows, self._figures = most_rows, figures
        self.in_appendix = False
        """An appendix has only what depends on η, and its sheets' names say so."""
        self.blocks: list[Block] = []
        self.sheets: list[Sheet] = []
        self.references: set[str] = set()
        self._waiting: list[Block] = []
        self._counts = Counter[str]()

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, *sentences: str | None, warning: bool = False) -> None:
        if text := " ".join(filter(None, sentences)):
            leads_to_a_table = bool(self._waiting) and isinstance(self._waiting[0], ReportTable)
            self.blocks.append(Paragraph(text, warning, keep_with_next=leads_to_a_table))
        self.blocks += self._waiting
        self._waiting = []

    def bullets(self, items: Iterable[str]) -> None:
        if listed := [item for item in items if item]:
            self.blocks.append(Bullets(listed))

    def cite(self, *citations: str) -> str:
        """The citations in brackets. Each is listed under References."""
        self.references.update(references.WORKS[citation] for citation in citations)
        return f"({'; '.join(citations)})"

    def sheet(
        self,
        name: str,
        about: str,
        data: pd.DataFrame | Callable[[], pd.DataFrame],
        meanings: Mapping[str, ColumnMeaning] | None = None,
        every_column: ColumnMeaning | None = None,
    ) -> None:
        compute = partial(pd.DataFrame, data.copy()) if isinstance(data, pd.DataFrame) else data
        self.sheets.append(Sheet(self._named(name), about, compute, meanings or {}, every_column))

    def table(
        self,
        name: str,
        mention: str,
        caption: Sequence[str],
        data: pd.DataFrame,
        index: Sequence[str],
        shown: Sequence[columns.Column],
        rows: int | None = None,
    ) -> str:
        """A table for the page. Its numbers in full are to go on the `sheet` of the same name.

        Args:
            name: The name of the table and of its sheet.
            mention: What follows "Table 1" in the text.
            caption: Its sentences; the empty ones are left out.
            data: The numbers, which may be only the first of `rows` rows.
            index: What the levels of the rows are.
            shown: The columns.
            rows: How many rows there are in all.
        """
        more = (rows or len(data)) - len(data := data.iloc[: self.most_rows])
        table = columns.table(self._named(name), "", data, index, shown)
        notes = [*caption]
        if any("\n(" in cell and " to " in cell for row in table.rows for cell in row[1:]):
            notes.append("Brackets give 95% intervals.")
        if more:
            notes.append(f"The Excel form of this report has {formats.count(more, 'more row')}.")
        table.caption = " ".join(filter(None, notes))
        return self._mention(table, mention)

    def figure(self, name: str, mention: str, caption: str, finding: str, **options: Any) -> str:
        """`name` is a method of `result.plot`. `finding` goes into the alternative text."""
        if not self._figures:
            return ""
        from bdcea.plots.catalogue import Plots

        result = self.findings.result
        if "comparisons" not in options and len(result.comparisons) > MOST_COMPARISONS:
            options["comparisons"] = result.comparisons[:MOST_COMPARISONS]
            caption += f" It is limited to the first {MOST_COMPARISONS} comparisons."
        draw = partial(getattr(Plots(result, _MOST_POINTS), name), pyplot=False, **options)
        return self._mention(Figure(caption, f"{caption} {finding}".strip(), draw), mention)

    def _named(self, name: str) -> str:
        return f"appendix {name}" if self.in_appendix else name

    def _mention(self, exhibit: ReportTable | Figure, words: str) -> str:
        kind = "Figure" if isinstance(exhibit, Figure) else "Table"
        self._counts[kind] += 1
        self._waiting.append(exhibit)
        return f"{kind} {self._counts[kind]} {words}"
