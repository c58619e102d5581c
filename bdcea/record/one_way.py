"""The question of how each of the model's inputs moves the result: the tornado."""

from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.questions.result import Analysis
from bdcea.record.declaration import Answer, AnswerFigure, AnswerTable, Question
from bdcea.tables import terms
from bdcea.tables.headings import OBJECTIVES

_COLUMNS = ("low_at", "low", "high_at", "high", "switch")


def _read(source: Any, **options: Any) -> pd.DataFrame:
    from bdcea.readers.one_way import read_one_way

    return read_one_way(source, **options)


def _answer(result: Analysis, **arguments: Any) -> dict[str, pd.DataFrame]:
    """Without the columns that are blank throughout, as a table of runs leaves some."""
    table = result.one_way(**arguments)
    kept = [name for name in table if name in ("low", "high") or table[name].notna().any()]
    return {"one_way": table[kept]}


def _paragraph(answer: Answer) -> str:
    table, objective = answer.tables["one_way"], answer.objective
    statistic = terms.TORNADOES[objective]
    what = "ICER" if objective == "icer" else terms.STATISTICS[statistic].lower()
    sentences = [f"This is the {what} at a low and a high value of each input."]
    sentences.append(table.attrs["note"])
    for label, rows in table.groupby("comparison", sort=False):
        rows = rows.droplevel("comparison")
        if rows[["low", "high"]].isna().any(axis=None):
            continue
        sentences.append(f"For {label}, the widest swing comes from {rows.index[0]}.")
        if objective != "icer":
            sign = rows[["low", "high"]].mul(rows["base"], axis=0)
            turning = [str(name) for name in rows.index[(sign < 0).any(axis=1)]]
            named = formats.series(turning[:8] + ["others"] * (len(turning) > 8)) if turning else ""
            unturned = "No input changes its sign."
            sentences.append(
                f"Its sign changes within the range of {named}." if named else unturned
            )
    if "runs" in answer.arguments and "switch" in table:
        sentences.append("A switching value is read off a straight line between the two ends.")
    if not _can_be_drawn(answer):
        sentences.append("There is no figure, as a negative or missing ICER cannot be ranked.")
    return " ".join(sentences)


def _can_be_drawn(answer: Answer) -> bool:
    ends = answer.tables["one_way"].reindex(columns=["low", "high", "base"])
    return answer.objective != "icer" or bool((ends >= 0).all(axis=None))


def _figure(answer: Answer) -> AnswerFigure | None:
    caption = "The result with each input at either end of its range."
    return AnswerFigure("one_way", answer.arguments, caption) if _can_be_drawn(answer) else None


QUESTION = Question(
    "One-way sensitivity analysis",
    "The tornado, from the model's own one-way table, or else from the draws of its parameters.",
    {
        "parameters": Argument("Inputs to show", "names", "By default all of them."),
        "objective": Argument(
            "Show",
            choices={**OBJECTIVES, "gap": "The health gap", "icer": "The ICER"},
            default="cost_effectiveness",
        ),
        "runs": Argument("The model's one-way table", "table", reader=_read),
    },
    _answer,
    {
        "one_way": AnswerTable(
            "One-way sensitivity analysis",
            {
                "parameters": "Input",
                "low_at": "Low value",
                "high_at": "High value",
                "low": "At the low value ({value})",
                "high": "At the high value ({value})",
                "switch": "Switching value",
                "base": "In the base case ({value})",
                "swing": "Swing ({value})",
                "low_se": "Standard error at the low value ({value})",
                "high_se": "Standard error at the high value ({value})",
                "switch_se": "Standard error of the switching value",
                "correlated_with": "Most correlated with",
            },
            brief=_COLUMNS,
        )
    },
    _paragraph,
    _figure,
)
