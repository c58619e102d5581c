"""What went into a result, in sentences."""

from collections.abc import Callable

from bdcea import formats
from bdcea.arrays import FloatArray
from bdcea.formats import number, percent
from bdcea.reports.findings import Findings
from bdcea.tables import inputs, terms
from bdcea.version import __version__

_NORWAY = "Norway, for inequality in health alone (Horn, Norheim and Barra 2025)"
_ELICITED_ELSEWHERE = {
    "atkinson": "Other elicited medians are 12.12 in the United States (Slejko et al. 2024, a "
    f"conference abstract) and 3.52 in {_NORWAY}.",
    "kolm": f"Another elicited median is 0.05 in {_NORWAY}.",
}


def scope(findings: Findings) -> str:
    result = findings.result
    sample = f"{result.n_draws:,} draws" if findings.sampled else "deterministic"
    groups = (
        f", {len(result.groups):,} group{'s' * (len(result.groups) > 1)}" if result.groups else ""
    )
    return f"{len(result.strategies):,} strategies{groups}, {sample}"


def _span(values: FloatArray, show: Callable[[float], str] = percent) -> str:
    low, high = show(float(values.min())), show(float(values.max()))
    return low if low == high else f"{low} to {high}"


def unweighted(findings: Findings) -> list[str]:
    """Every assumption but the aversion to inequality."""
    result = findings.result
    lines = [
        f"Current practice is {result.comparator}, and the willingness to pay is "
        f"{findings.money(result.wtp)} per {findings.unit}."
    ]
    if (people := result.population) is None:
        return lines
    name = f"{people.name}, with" if people.name else "made up of"
    order = (
        ", from the most to the least disadvantaged" if people.ordered else ", in no social order"
    )
    groups = f"{len(people.groups):,} groups{order}" if len(people.groups) > 1 else "one group"
    about = [
        f"The population is {name} {number(people.size.sum())} people in {groups}.",
        *inputs.population_notes(result),
    ]
    if not findings.has_health:
        about.append("It has no baseline health, so there are no measures of welfare.")
    return [
        *lines,
        " ".join(about),
        _recipients(findings),
        *_programme_costs(findings),
        _opportunity_cost(findings),
    ]


def _recipients(findings: Findings) -> str:
    reach = inputs.reach(findings.result)
    count = number(reach.eligible)
    text = "One person is eligible" if count == "1" else f"{count} people are eligible"
    text += ", spread by group size, which assumes equal need." if reach.equal_need else "."
    for step, words in (
        ("uptake", "Uptake"),
        ("adherence", "Adherence"),
        ("effect", "The effect multiplier"),
    ):
        values = reach.steps[step]
        if (values != 1).any():
            text += f" {words} is {_span(values, number if step == 'effect' else percent)}."
    if findings.per_person != "per person":
        text += (
            f" The others get {reach.fallback}, and costs and effects are averaged over "
            "everyone eligible."
        )
    return " ".join([text, *reach.notes])


def _programme_costs(findings: Findings) -> list[str]:
    costs = inputs.programme_costs(findings.result)
    if not costs:
        return []
    amounts = formats.series([f"{findings.money(cost)} for {name}" for name, cost in costs.items()])
    return [
        f"The fixed programme cost is {amounts}. Costs {findings.per_person} include an equal "
        "share of it."
    ]


def _opportunity_cost(findings: Findings) -> str:
    result = findings.result
    gradient = inputs.gradient(result)
    shares = inputs.population(result)["opportunity_cost_share"].to_numpy()
    by_group = ", ".join(map(percent, shares)) if len(shares) <= 10 else _span(shares)
    how = f"by the {gradient} gradient ({by_group})" if gradient else f"in the shares {by_group}"
    price = findings.money(result.opportunity_cost_threshold)
    return (
        f"Each {price} spent displaces one {findings.unit} in the general population, "
        f"{'equally per head (flat)' if gradient == 'flat' else how}."
    )


def aversion(findings: Findings) -> str:
    result = findings.result
    elicited = result.welfare != "gini" and result.eta == terms.usual_eta(result.welfare)
    source = ", the median that Robson et al. (2017) elicited in England" if elicited else ""
    text = f"Aversion to inequality is {findings.aversion()}{source}. It is a value judgement."
    if inputs.eta_is_borrowed(result):
        text += (
            " England's value is used by default, and may not be this population's. "
            + _ELICITED_ELSEWHERE[result.welfare]
        )
    return text


def provenance(findings: Findings) -> list[str]:
    origin, count = findings.origin, findings.origin.parameter_count
    source = f"were read from {origin.source}" if origin.source else "were supplied directly"
    lines = [f"The model's costs and effects {source}. They are not discounted again."]
    lines += [f"The model has {count:,} recorded parameters."] if count else []
    return [
        *lines,
        f"The analysis was made with bdcea {__version__}.",
        f"SHA-256 checksum of the draws: {inputs.checksum(findings.result)}",
    ]


def strategies(findings: Findings) -> str:
    sample = (
        f"Uncertainty is described by {findings.result.n_draws:,} draws. Each value is a mean over "
        "draws, each ratio is a ratio of means, and intervals are percentiles."
        if findings.sampled
        else "The analysis is deterministic, so it gives no probabilities or intervals."
    )
    return f"The strategies are {formats.series(findings.result.strategies)}. {sample}"
