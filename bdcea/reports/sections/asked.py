"""The answers to the questions that the result records, each as its declaration words it."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.record import questions
from bdcea.record.declaration import Answer, AnswerTable, objective_of
from bdcea.reports import columns
from bdcea.reports.columns import Column
from bdcea.reports.document import PROBABILITY, SHARE, ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.tables import headings


def section(draft: Draft, level: int) -> None:
    """An answer that depends on η is left out of unweighted findings, and is all of an appendix."""
    findings = draft.findings
    for name, arguments in draft.questions.items():
        question, uses_eta = (
            questions.QUESTIONS[name],
            objective_of(arguments) in ("equity", "welfare"),
        )
        belongs = (
            findings.weighted or not findings.has_health if uses_eta else not draft.in_appendix
        )
        if question.paragraph is None or not belongs:
            continue
        answer = questions.answers(findings.result, {name: arguments})[name]
        draft.heading(question.title, level)
        paragraph = question.paragraph(answer)
        draft.say(paragraph, f"Equity and welfare are at {findings.aversion}." * uses_eta)
        for table_name, table in answer.tables.items():
            draft.say(_table(draft, answer, table_name, question.tables[table_name], table))
        if figure := question.figure(answer):
            mention = f"shows {_in_a_sentence(figure.caption)}"
            draft.say(draft.figure(figure.name, mention, figure.caption, "", **figure.options))


def _in_a_sentence(title: str) -> str:
    return title if title[:2].isupper() else title[0].lower() + title[1:]


def _table(
    draft: Draft, answer: Answer, name: str, declared: AnswerTable, table: pd.DataFrame
) -> str:
    def heading(column: Any) -> str:
        return headings.heading(answer.result, declared.columns, str(column), answer.objective)

    if not any(table.index.names):
        table = table.set_axis(pd.Index(["All"] * len(table), name="patients"))
    name, caption = declared.name_in_report or name, f"{declared.title}."
    own = [str(column) for column in (*table.index.names, *table.columns)]
    meanings = {c: _meaning(c, heading(c)) for c in own if not c.endswith(("_lower", "_upper"))}
    draft.sheet(name, caption, table, meanings)
    has_ratios, notes = {"icer", "verdict"} <= {*table}, [caption]
    shown = [
        _column(table, column, heading(column), answer.result.n_draws)
        for column in declared.shown(table)
        if not (has_ratios and column == "verdict")
    ]
    notes += [columns.saved_note(table, draft.findings.unit)] if has_ratios else []
    mention = f"gives the {_in_a_sentence(declared.title).removeprefix('the ')}."
    rows = table.rename(index=lambda label: f"{label:,}" if isinstance(label, int) else label)
    return draft.table(name, mention, notes, rows, [*map(heading, table.index.names)], shown)


def _input_value(value: Any) -> str:
    if isinstance(value, str):
        return value
    return columns.BLANK if pd.isna(value) else formats.number(value, 4)


def _meaning(column: str, heading: str) -> ColumnMeaning:
    if column.startswith(("p_", "share_")):
        return ColumnMeaning(heading, PROBABILITY if column.startswith("p_") else SHARE)
    with_unit = re.fullmatch(r"(.*?) \((.*)\)", heading)
    return ColumnMeaning(*with_unit.groups()) if with_unit else ColumnMeaning(heading)


def _column(table: pd.DataFrame, name: str, heading: str, draws: int) -> Column:
    """How a column is shown follows from its name and type."""

    def each(show: Callable[[Any], str]) -> Column:
        return Column(heading, lambda rows: map(show, rows[name]))

    if name == "icer" and "verdict" in table:
        return columns.ratios(heading)
    if name.startswith(("share_", "p_weight_")):  # The shortfall has draws of its own.
        return each(formats.percent)
    if name.startswith("p_"):
        return columns.chances(heading, name, draws)
    if name in ("low_at", "high_at", "switch"):  # Each row has its own input, on its own scale.
        return each(_input_value)
    if name == "weight":
        return each(formats.exact)
    if table[name].dtype == bool:
        return each(lambda is_so: "yes" if is_so else columns.BLANK)
    if pd.api.types.is_numeric_dtype(table[name]):
        return columns.numbers(heading, name)
    return columns.words(heading, name, leading=False)
