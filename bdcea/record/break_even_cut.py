"""The question of how far a list price must be cut."""

import math

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.record.declaration import Answer, AnswerFigure, AnswerTable, Question
from bdcea.tables import costing

_MOST_NAMED = 6


def _paragraph(answer: Answer) -> str:
    part, cuts = answer.arguments["part"], answer.tables["break_even_cut"]["cost_effectiveness"]

    def sentence(label: object, cut: float) -> str:
        share = formats.number(100 * abs(cut))
        if math.isnan(cut):
            return f"For {label}, the price of {part} does not change cost-effectiveness."
        if cut > 1:
            return f"For {label}, the first is not cost-effective even if {part} is free."
        if cut > 0:
            return f"For {label}, the list price of {part} must fall by {share}%."
        return f"For {label}, the list price of {part} could rise by {share}%."

    lead = (
        "The break-even cut is the share off the first strategy's list price that levels the two."
    )
    sentences = [sentence(label, cut) for label, cut in cuts.head(_MOST_NAMED).items()]
    return " ".join([lead, *sentences, *[costing.REVEALS] * costing.has_cuts(answer.result)])


def _figure(answer: Answer) -> AnswerFigure | None:
    if answer.tables["break_even_cut"].isna().all(axis=None):
        return None
    options = {"part": answer.arguments["part"]}
    return AnswerFigure("break_even_cut", options, "The result by the size of the price cut.")


QUESTION = Question(
    "Break-even price cut",
    "The share off a part's list price at which each comparison is level.",
    {"part": Argument("Part of the cost", required=True)},
    lambda result, part: {"break_even_cut": result.break_even_cut(part)},
    {
        "break_even_cut": AnswerTable(
            "Break-even cut, as a share of the list price",
            {
                "cost_effectiveness": "For cost-effectiveness",
                "health": "For total health",
                "welfare": "For welfare",
            },
            brief=("cost_effectiveness", "health"),
        )
    },
    _paragraph,
    _figure,
)
