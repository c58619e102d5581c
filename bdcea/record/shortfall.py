"""The question of whether NICE's severity weight applies, and what it would change."""

from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.errors import InputError
from bdcea.questions.result import Analysis
from bdcea.questions.severity import shortfall
from bdcea.record.declaration import Answer, AnswerTable, Question

_ARGUMENTS = {
    "age": Argument("Age of the patients", "number", required=True),
    "remaining_qalys": Argument(
        "QALYs expected with current care", "values", "Discounted.", required=True
    ),
    "female": Argument("Share who are women", "number", default=0.5),
    "discount": Argument("Discount rate", "number", default=0.035),
    "norms": Argument("Norms by age and sex, if not England's", "table"),
}


def _answer(result: Analysis, remaining_qalys: Any, **arguments: Any) -> dict[str, pd.DataFrame]:
    if isinstance(remaining_qalys, pd.DataFrame):
        table = remaining_qalys.drop(columns="draw", errors="ignore")
        if table.shape[1] != 1:
            raise InputError(
                "remaining_qalys: the file needs one column, with a row for each draw."
            )
        remaining_qalys = table.iloc[:, 0].to_numpy()
    lost = shortfall(remaining_qalys=remaining_qalys, **arguments)
    return {
        "shortfall": pd.DataFrame([lost.to_dict()]),
        "severity_weighted": result.severity_weighted(lost),
    }


def _paragraph(answer: Answer) -> str:
    given = {name: answer.arguments.get(name, each.default) for name, each in _ARGUMENTS.items()}
    lost = answer.tables["shortfall"].iloc[0]
    age, female, rate = (given[name] for name in ("age", "female", "discount"))
    whose = "England's norms" if given["norms"] is None else "the norms that were given"
    outcome = "The cost-effectiveness results apply it."
    if lost["weight"] != answer.result.severity:
        outcome = (
            "Only the next tables apply it: the other results have a weight of "
            f"{answer.result.severity:g}, which the setting `severity` changes."
        )
    elif lost["weight"] == 1:
        outcome = "That changes no result."
    return (
        f"By {whose}, people aged {formats.exact(age)}, of whom {formats.exact(100 * female)}% are "
        f"women, can expect {formats.rounded(lost['qale'])} QALYs, discounted at "
        f"{formats.exact(100 * rate)}% a year. Under current care the patients fall short of that "
        f"by {formats.rounded(lost['absolute'])} QALYs, or {100 * lost['proportional']:.1f}%, so "
        f"NICE's severity weight is {lost['weight']:g}. {outcome}"
    )


QUESTION = Question(
    "Severity",
    "NICE weights a gain by the health that patients lose to their condition. The weight changes "
    "no distributional result.",
    _ARGUMENTS,
    _answer,
    {
        "shortfall": AnswerTable(
            "QALY shortfall",
            {
                "qale": "Expected in the general population (QALYs)",
                "absolute": "Absolute shortfall (QALYs)",
                "proportional": "Proportional shortfall",
                "weight": "Severity weight",
                **{f"p_weight_{w}": f"Probability of weight {w}" for w in ("1", "1.2", "1.7")},
            },
        ),
        "severity_weighted": AnswerTable(
            "Cost-effectiveness with the severity weight",
            {
                "weight": "Severity weight",
                "effect": "Weighted incremental effect ({effect})",
                "icer": "Weighted ICER ({ratio})",
                "eib": "Weighted incremental net benefit ({cost})",
            },
            brief=("icer", "verdict", "eib", "p_cost_effective"),
        ),
    },
    _paragraph,
)
