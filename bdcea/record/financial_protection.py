"""The question of how far a strategy protects people from paying for care."""

import math
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.questions.result import Analysis
from bdcea.record.declaration import Answer, AnswerFigure, AnswerTable, Question

_MOST_COMPARISONS = 6
_ARGUMENTS = {
    "income": Argument("Mean income in a year", "number", amount=True, required=True),
    "gini": Argument("Gini index of income", "number", required=True),
    "episodes": Argument("Outcome that is the chance of an episode"),
    "threshold": Argument("Catastrophic share of income", "number", default=0.1),
    "poverty_line": Argument("Poverty line for a year", "number", amount=True),
}


def _answer(result: Analysis, **arguments: Any) -> dict[str, pd.DataFrame]:
    table = result.financial_protection(**arguments)
    if arguments.get("poverty_line") is None:
        table = table.drop(columns=table.filter(like="poverty").columns)
    return {"financial_protection": table}


def _finding(label: str, total: dict[str, float], currency: str) -> str:
    def change(name: str, what: str, sign: str = "") -> str:
        mean, *ends = (total[name + end] for end in ("", "_lower", "_upper"))
        if mean == 0 or math.isnan(mean):
            return f"leaves {what.partition(' ')[2].removeprefix('of ')} unchanged" * (mean == 0)
        size, low, high = (
            formats.rounded_money(x, sign) if sign else formats.rounded(x)
            for x in (abs(mean), *sorted(math.copysign(1, mean) * end + 0.0 for end in ends))
        )
        interval = f" (95% interval {low} to {high})" * (low != high)
        return f"{'averts' if mean > 0 else 'adds'} {size} {what}{interval}"

    changes = [
        change("spending_averted", "in out-of-pocket spending", currency),
        change("catastrophic_averted", "cases of catastrophic spending"),
        change("poverty_averted", "cases of poverty"),
    ]
    return f"In all, {label} {formats.series([*filter(None, changes)])}."


def _paragraph(answer: Answer) -> str:
    given = {name: answer.arguments.get(name, each.default) for name, each in _ARGUMENTS.items()}
    currency, totals = answer.result.currency, answer.tables["financial_protection"].attrs["total"]
    line, episodes = given["poverty_line"], given["episodes"]
    sentences = [
        *(
            _finding(label, total, currency)
            for label, total in list(totals.items())[:_MOST_COMPARISONS]
        ),
        f"Spending is catastrophic above {formats.exact(100 * given['threshold'])}% of income.",
        f"The poverty line is {formats.money(line, currency)}." if line else "",
        f"Income is taken to follow a gamma distribution with a mean of "
        f"{formats.money(given['income'], currency)} and a Gini index of "
        f"{formats.exact(given['gini'])}, and the groups to be ranked by it.",
        f"Only those with an episode ({episodes}) pay, and all in one year."
        if episodes
        else "Everyone in a group pays its mean amount, all in one year.",
    ]
    return " ".join(filter(None, sentences))


QUESTION = Question(
    "Financial protection",
    "The out-of-pocket spending, catastrophic spending and poverty that a strategy averts.",
    _ARGUMENTS,
    _answer,
    {
        "financial_protection": AnswerTable(
            "Financial protection, by group",
            {
                "spending_averted": "Out-of-pocket spending averted ({money})",
                "catastrophic_averted": "Catastrophic spending averted (cases)",
                "poverty_averted": "Poverty averted (cases)",
            },
        )
    },
    _paragraph,
    lambda answer: AnswerFigure(
        "financial_protection", answer.arguments, "The spending and hardship averted in each group."
    ),
)
