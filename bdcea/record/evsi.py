"""The question of what a study is worth."""

from collections.abc import Mapping

import numpy as np

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.questions.information import NOISE_ERRORS
from bdcea.record.declaration import Answer, AnswerFigure, AnswerTable, Question
from bdcea.record.evppi import VALUED_FOR, who_is_counted, with_unit

_STUDIES = {
    "binomial": "A probability",
    "poisson": "A rate of events",
    "normal": "The mean of a measurement",
}


def _design(answer: Answer) -> str:
    given, currency = answer.arguments, answer.result.currency
    names = formats.series(list(answer.tables["evsi"].attrs["parameters"]))
    study, sd = given["study"], given.get("sd")
    kind = _STUDIES[study.strip().casefold()].lower() if isinstance(study, str) else ""
    text = f"The study observes {names}" + (f", as {kind}" if kind else "")
    if sd is not None:
        spreads = np.ravel(list(sd.values()) if isinstance(sd, Mapping) else sd)
        text += f" whose standard deviation is {formats.series([*map(formats.exact, spreads)])}"
    costs = [
        f"{formats.money(given[name], currency)} {words}"
        for name, words in (
            ("fixed_cost", "at any size"),
            ("cost_per_participant", "a participant"),
        )
        if given.get(name) is not None
    ]
    return f"{text}. It costs {' and '.join(costs)}." if costs else f"{text}."


def _paragraph(answer: Answer) -> str:
    table = answer.tables["evsi"].sort_index()
    value, sizes = table["evsi"].iloc[-1], [f"{size:,} in each arm" for size in table.index]
    if "arms" in table:
        sizes = [f"{arms} participants" for arms in table["arms"]]
    noise = f"That is less than {NOISE_ERRORS} standard errors, so it may be noise."
    sentences = [
        "The EVSI is what a study would be worth, by making the choice more sure.",
        _design(answer),
        f"With {sizes[-1]} it is worth {with_unit(answer, value)}.",
        noise * bool(0 < value <= NOISE_ERRORS * table["se"].iloc[-1]),
        who_is_counted(answer),
    ]
    if "enbs" in table and (most := table["enbs"].max()) > 0:
        sentences.append(
            f"Net of its cost, the best of these sizes is {sizes[table['enbs'].argmax()]}, "
            f"which gains {formats.rounded_money(most, answer.result.currency)}."
        )
    elif "enbs" in table:
        sentences.append("No study of these sizes is worth its cost.")
    return " ".join(filter(None, sentences))


def _figure(answer: Answer) -> AnswerFigure | None:
    table, given = answer.tables["evsi"], answer.arguments
    if len(table) == 1:
        return None
    if "enbs" in table:
        return AnswerFigure("enbs", given, "The study's value less its cost, by its size.")
    options = {
        name: value for name, value in given.items() if name not in ("people", "years", "discount")
    }
    return AnswerFigure("evsi", options, "The study's value, by its size.")


QUESTION = Question(
    "What a study is worth",
    "The value of a study (EVSI), which observes one parameter in each arm.",
    {
        "parameters": Argument("Parameters: one for each arm", "parameters", required=True),
        "study": Argument("The study observes", choices=_STUDIES, required=True),
        "n": Argument(
            "Size of each arm",
            "numbers",
            "One or several. For unequal arms, parameter=size.",
            amount=True,
            required=True,
            keys=("parameter",),
        ),
        "sd": Argument("Standard deviation", "values", "Of one measurement.", keys=("parameter",)),
        **VALUED_FOR,
        "fixed_cost": Argument("Fixed cost", "number", amount=True),
        "cost_per_participant": Argument("Cost per participant", "number", amount=True),
        "seed": Argument("Seed", "number", default=0),
    },
    lambda result, **arguments: {"evsi": result.evsi(**arguments)},
    {
        "evsi": AnswerTable(
            "The value of a study (EVSI)",
            {
                "n": "Size of each arm",
                "participants": "Participants in all arms",
                "arms": "In each arm",
                "evsi": "Value of the study ({value})",
                "cost": "Cost of the study ({money})",
                "enbs": "Expected net benefit of the study ({money})",
                "best": "Best of these sizes",
            },
        )
    },
    _paragraph,
    _figure,
)
