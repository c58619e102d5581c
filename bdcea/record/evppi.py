"""The question of what it is worth to know some parameters exactly."""

from bdcea import formats
from bdcea.arguments import Argument
from bdcea.questions.information import NOISE_ERRORS
from bdcea.record.declaration import Answer, AnswerFigure, AnswerTable, Question
from bdcea.tables import terms
from bdcea.tables.headings import OBJECTIVES

_MOST_BARS = 12

VALUED_FOR = {
    "objective": Argument("Value it for", choices=OBJECTIVES, default="cost_effectiveness"),
    "people": Argument("People each year", "number", "By default all the eligible.", amount=True),
    "years": Argument("Years", "number", "For how long the decision stands."),
    "discount": Argument("Discount rate", "number", default=0.035),
}
"""The arguments that every value of information has."""


def with_unit(answer: Answer, value: float) -> str:
    """A value of information with its unit."""
    result = answer.result
    if answer.objective == "cost_effectiveness":
        return f"{formats.rounded_money(value, result.currency)} {terms.per_person(result)}"
    aim = OBJECTIVES[answer.objective].lower()
    return f"{formats.rounded(value)} {formats.plural(result.unit)}, for {aim}"


def who_is_counted(answer: Answer) -> str:
    """Whom the totals count; empty if there are none."""
    people, years = answer.arguments.get("people"), answer.arguments.get("years")
    if people is None and years is None:
        return ""
    whom = "the eligible people" if people is None else formats.count(people, "person")
    if years in (None, 1):
        return f"Totals are for {whom}, in one year."
    rate = formats.exact(100 * answer.arguments.get("discount", VALUED_FOR["discount"].default))
    return f"Totals are for {whom} in each of {years:g} years, discounted at {rate}% a year."


def _paragraph(answer: Answer) -> str:
    table = answer.tables["evppi"]
    clear = table[table["evppi"] > NOISE_ERRORS * table["se"]]
    finding = "None of these values can be told from 0."
    if not clear.empty:
        name = clear["evppi"].idxmax()
        most = ", which is the most of these" * (len(table) > 1)
        finding = f"To know {name} would be worth {with_unit(answer, clear['evppi'].max())}{most}."
    noise = f"A value of less than {NOISE_ERRORS} standard errors may be noise."
    lead = "The EVPPI is what it would be worth to know some parameters exactly before choosing."
    return " ".join(filter(None, [lead, finding, noise, who_is_counted(answer)]))


def _figure(answer: Answer) -> AnswerFigure | None:
    table, sets = answer.tables["evppi"], answer.arguments.get("parameters")
    if len(table) == 1 or answer.arguments.get("method"):  # The figure uses the default method.
        return None
    sets = {name: name for name in table.index[:_MOST_BARS]} if sets is None else sets
    options = {"parameters": sets, "objectives": [answer.objective]}
    return AnswerFigure("information_rank", options, "The value of knowing each of them exactly.")


QUESTION = Question(
    "Which parameters are worth knowing",
    "The value of knowing some parameters exactly (EVPPI). With none chosen, each is valued alone.",
    {
        "parameters": Argument("Parameters to value together", "parameters", keys=("set",)),
        **VALUED_FOR,
        "method": Argument("Regression", choices={"spline": "Splines", "gp": "Gaussian process"}),
    },
    lambda result, **arguments: {"evppi": result.evppi(**arguments)},
    {
        "evppi": AnswerTable(
            "The value of knowing parameters exactly (EVPPI)",
            {"evppi": "Value of knowing it exactly ({value})"},
            name_in_report="chosen_evppi",
        )
    },
    _paragraph,
    _figure,
)
