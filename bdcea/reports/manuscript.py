"""A report's tables as DataFrames of text, which go safely to Markdown and LaTeX."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea import files
from bdcea.questions.result import Analysis
from bdcea.reports import writing
from bdcea.reports.document import ReportTable

_LATEX = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # After a row's end they would be its options.
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "−": "$-$",
        "–": "--",
        "η": r"$\eta$",
    }
)


def _for_latex(text: str) -> str:
    return text.translate(_LATEX)


def _for_markdown(text: str) -> str:
    # Not every dialect takes a backslash before "<" or "&", but all take an entity.
    text = text.replace("&", "&amp;").replace("<", "&lt;")
    return re.sub(r"[\\`*_\[\]|$~^@]", r"\\\g<0>", text)


def _refuse_if_source(buf: object) -> None:
    if isinstance(buf, str | os.PathLike):
        files.refuse_if_source(Path(buf).expanduser())


class ManuscriptTable(pd.DataFrame):
    """A DataFrame whose `to_markdown` and `to_latex` keep its text as text."""

    @property
    def _constructor(self) -> type["ManuscriptTable"]:
        return ManuscriptTable

    def _escaped(self, escape: Callable[[str], str]) -> pd.DataFrame:
        def safe(value: Any) -> Any:
            return escape(value) if isinstance(value, str) else value

        table = pd.DataFrame(self).map(safe).rename(index=safe, columns=safe)
        return table.rename_axis(index=[safe(name) for name in table.index.names])

    def to_latex(self, buf: Any = None, **options: Any) -> Any:
        """As pandas's, but the text and any `caption` are escaped unless `escape=False`."""
        _refuse_if_source(buf)
        if options.pop("escape", True) is False:
            return pd.DataFrame(self).to_latex(buf, escape=False, **options)
        if isinstance(options.get("caption"), str):
            options["caption"] = _for_latex(options["caption"])
        keys = self.index.nlevels * options.get("index", True)
        count = len(options.get("columns") or self.columns)
        usual = {"multirow": False, "column_format": "l" * keys + "r" * count}
        return self._escaped(_for_latex).to_latex(buf, escape=False, **usual | options)

    def to_markdown(self, buf: Any = None, *, index: bool = True, **options: Any) -> Any:
        """A pipe table, with its text escaped. Further `options` need the package tabulate."""
        _refuse_if_source(buf)
        table = self._escaped(_for_markdown)
        table = table.reset_index(allow_duplicates=True) if index else table
        if options:
            options = {"disable_numparse": True, **options}
            return table.to_markdown(buf, index=False, **options)
        keys = self.index.nlevels * index
        rows: list[list[Any]] = [list(table), [":--"] * keys + ["--:"] * self.shape[1]]
        rows += table.to_numpy().tolist()
        text = "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
        if buf is None:
            return text
        if hasattr(buf, "write"):
            buf.write(text)
        else:
            Path(buf).write_text(text, "utf-8")
        return None


def _frame(table: ReportTable) -> ManuscriptTable:
    keys, rows, outer = [], [], ""
    for first, *cells in table.rows:
        if not cells:
            outer = first
            continue
        keys.append((outer, first))
        rows.append([cell.replace("\n", " ") for cell in cells])
    index = pd.MultiIndex.from_tuples(keys, names=[table.outer, table.header[0]])
    frame = ManuscriptTable(rows, index if table.outer else index.droplevel(0), table.header[1:])
    frame.attrs["caption"] = table.caption
    return frame


def tables(
    result: Analysis, template: str, scenarios: writing.Scenarios | None, weighted: bool
) -> dict[str, pd.DataFrame]:
    document = writing.compose(
        result, template, figures=False, scenarios=scenarios, weighted=weighted, most_rows=None
    )
    return {
        block.name: _frame(block) for block in document.blocks if isinstance(block, ReportTable)
    }
