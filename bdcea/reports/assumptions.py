"""What went into a result, in sentences. A `brief` one, for the summary, leaves out the sources."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from bdcea import formats, units
from bdcea.arrays import FloatArray
from bdcea.formats import count, number, percent
from bdcea.reports import references
from bdcea.reports.findings import Findings
from bdcea.tables import costing, equity, inputs, needs, terms
from bdcea.tables.result import Tables

_MOST_LISTED = 10
_NORWAY = "Norway, for inequality in health alone (Horn, Norheim and Barra 2025)"
_ELICITED_ELSEWHERE = {
    "atkinson": "Other elicited medians are 12.12 in the United States (Slejko et al. 2024, a "
    f"conference abstract) and 3.52 in {_NORWAY}.",
    "kolm": f"Another elicited median is 0.05 in {_NORWAY}.",
}
_DRAWN = {
    "eligible": "the people eligible",
    "uptake": "their uptake or response",
    "health": "baseline health",
    "gradient": "the shares of opportunity cost",
}


def scope(findings: Findings) -> str:
    result = findings.result
    parts = [count(len(result.strategies), "strategy")]
    parts += [count(len(result.groups), "group")] if result.groups else []
    return ", ".join(
        [*parts, count(result.n_draws, "draw") if result.n_draws > 1 else "deterministic"]
    )


def shares(values: "pd.Series[float] | FloatArray", show: Callable[[float], str] = percent) -> str:
    """Values by group, in the groups' order; only their range if there are many."""
    if len(values) <= _MOST_LISTED:
        return ", ".join(map(show, values))
    low, high = show(float(values.min())), show(float(values.max()))
    return f"{low} each" if low == high else f"{low} to {high}"


def eligible_shares(result: Tables) -> str:
    """Each group's share of the eligible people, in whole percentages."""
    eligible = inputs.population(result)["eligible"]
    return shares(eligible / (eligible.sum() or 1), "{:.0%}".format)


def unweighted(findings: Findings, brief: bool = False) -> list[str]:
    """Every assumption but the aversion to inequality."""
    result = findings.result
    lines = [
        f"Current practice is {result.comparator}, and the willingness to pay is "
        f"{findings.price(result.wtp)} per {findings.unit}."
    ]
    if findings.has_people:
        lines = lines * (not brief) + [
            _population(findings, brief),
            _recipients(findings, brief),
            _programme_costs(findings),
            _opportunity_cost(findings),
            _scaled_gap(findings),
        ]
    return [*filter(None, [*lines, *_valuation(findings), _taken_as_known(findings)])]


def _valuation(findings: Findings) -> list[str]:
    """Whose costs count, at what prices, and with what weight on health."""
    result, lines = findings.result, []
    elsewhere = [
        f"{formats.series(parts)} ({words})"
        for payer, words in (("patient", "paid by patients"), ("society", "borne by society"))
        if (parts := [part for part, who in result.payers.items() if who == payer])
    ]
    listed = formats.series(elsewhere) if elsewhere else ""
    if result.perspective == "societal":
        lines.append(
            f"The perspective is societal, so costs include {listed or 'every part'}."
            + " Only what the health service pays displaces health." * findings.has_people
        )
    elif elsewhere:
        lines.append(f"The perspective is the health service's, so costs leave out {listed}.")
    if cuts := [f"{part} for {strategy}" for strategy, part in costing.cut_parts(result)]:
        lines.append(f"A confidential price cut applies to {formats.series(cuts)}.")
    if result.severity != 1:
        lines.append(
            f"{findings.units[0].upper()}{findings.units[1:]} have a severity weight of "
            f"{formats.exact(result.severity)} in the ICER and net benefit. They are shown "
            "unweighted"
            + ", and no distributional result uses the weight" * findings.has_people
            + "."
        )
    return lines


def _population(findings: Findings, brief: bool) -> str:
    people = needs.need_population(findings.result, "The description of the population")
    size = people.size.sum()
    heads = f"{formats.rounded(size)} people" if size >= 1e6 else count(size, "person")
    groups = count(len(people.groups), "group")
    if len(people.groups) > 1:
        groups += ", most disadvantaged first" if people.ordered else ", in no social order"
    about = [f"The population is {people.name + ': ' if people.name else ''}{heads} in {groups}."]
    table, head_count, caveats, _ = inputs.baseline(findings.result)
    if table:
        source = "" if brief else f", {table.years} ({references.short(table.source)})"
        about.append(f"Baseline health is {table.measure.lower()}{source}.")
    if not findings.has_health:
        why = "It has no baseline health"
        if people.health is not None:
            why = f"An effect in {findings.units} cannot be added to its baseline health"
        about.append(f"{why}, so there are no measures of welfare.")
    return " ".join(about + head_count * (not brief) + caveats)


def _step(steps: pd.DataFrame, name: str, words: str, brief: bool) -> str:
    """One step of the staircase. A report has a table of them, and so gives only the range."""
    by_strategy = steps[name].to_numpy().reshape(len(steps.index.unique(0)), -1)
    if (by_strategy == 1).all():
        return ""
    show = number if name == "effect_multiplier" else percent
    low, high = show(by_strategy.min()), show(by_strategy.max())
    if low == high:
        return f"{words} is {low}."
    if (by_strategy != by_strategy[0]).any():
        by = "strategy" + " and group" * bool((by_strategy[:, 0] != by_strategy.T).any())
        return f"{words} is {low} to {high}, by {by}."
    return f"{words} is {shares(by_strategy[0], show) if brief else f'{low} to {high}'} by group."


def _recipients(findings: Findings, brief: bool) -> str:
    coverage, steps = inputs.coverage(findings.result), inputs.staircase(findings.result)
    heads = (
        formats.rounded(coverage.eligible)
        if coverage.eligible >= 1e6
        else number(coverage.eligible)
    )
    text = "One person is eligible" if heads == "1" else f"{heads} people are eligible"
    eligible = inputs.population(findings.result)["eligible"]
    if coverage.totals:
        text = "Effects and costs are totals for each group, and are shown per head of population"
    elif coverage.equal_need:
        text += ", spread by group size, which assumes equal need"
    elif brief and 1 < len(eligible) <= _MOST_LISTED and coverage.eligible:
        text += f" ({eligible_shares(findings.result)} by group)"
    sentences = [
        text + ".",
        f"The shares are from a sample of {count(sample, 'person')}, and have draws to match."
        if (sample := coverage.sample_size)
        else "",
        _step(steps, "uptake", "Uptake", brief),
        _step(steps, "adherence", "Adherence", brief),
        _step(steps, "effect_multiplier", "The effect multiplier", brief),
    ]
    if findings.per_person != "per person":
        averaged = ", and costs and effects are averaged over everyone eligible" * (not brief)
        sentences.append(f"The others get {coverage.fallback}{averaged}.")
    if len(eligible) > 1 and not inputs.outcomes_differ_by_group(findings.result):
        factors = np.reshape([steps["adherence"], steps["effect_multiplier"]], (-1, len(eligible)))
        same = (
            "cost the same for each person treated"
            if np.ptp(factors, axis=1).any()
            else ("gain the same at the same cost, for each person treated")
        )
        sentences.append(f"Every group is taken to {same}.")
    return " ".join(filter(None, sentences + coverage.notes))


def _programme_costs(findings: Findings) -> str:
    costs = inputs.programme_costs(findings.result)
    if not costs:
        return ""
    amounts = formats.series([f"{findings.price(cost)} for {name}" for name, cost in costs.items()])
    return (
        f"The fixed programme cost is {amounts}. Costs {findings.per_person} include an equal "
        "share of it."
    )


def _opportunity_cost(findings: Findings) -> str:
    result = findings.result
    gradient = inputs.gradient(result)
    by_group = shares(inputs.population(result)["opportunity_cost_share"])
    how = f"by the {gradient} gradient ({by_group})" if gradient else f"in the shares {by_group}"
    return (
        f"Each {findings.price(result.opportunity_cost_threshold)} spent "
        f"{findings.displaces_one} in the general population, "
        f"{'equally per head (flat)' if gradient == 'flat' else how}."
    )


def _scaled_gap(findings: Findings) -> str:
    if not findings.has_gap or (divisor := equity.gap_divisor(findings.result)) == 1:
        return ""
    return (
        f"The groups differ so much in size that the fitted gap is divided by {divisor:.3g}, so "
        f"that one {findings.unit} moves it by at most {units.amount('one', findings.unit)}."
    )


def _taken_as_known(findings: Findings) -> str:
    """What the intervals and probabilities leave out, because it has no draws."""
    uncertain = findings.uncertain
    if not findings.sampled:
        return "Every draw is the same, so there are no intervals." * (findings.result.n_draws > 1)
    if not findings.probabilistic:
        drawn = formats.series([words for name, words in _DRAWN.items() if uncertain[name]])
        return (
            "Effect and cost have no draws, so how sure the choice is cannot be told. The only "
            f"uncertainty shown is that in {drawn}."
        )
    known = [f"the {name}" for name in ("effect", "cost") if not uncertain[name]]
    if len(findings.result.groups) > 1 and not uncertain["shares"]:
        known.append("the groups' shares of the recipients")
    return f"The probabilities treat {formats.series(known)} as known." if known else ""


def is_elicited(findings: Findings) -> bool:
    """Whether η is the median that was elicited in England."""
    result = findings.result
    return result.welfare != "gini" and result.eta == terms.usual_eta(result.welfare)


def aversion(findings: Findings) -> str:
    result = findings.result
    source = ": the median that Robson et al. (2017) elicited in England" * is_elicited(findings)
    sentences = [f"{findings.aversion} is a value judgement{source}."]
    if inputs.eta_is_borrowed(result):
        sentences.append("England's value is used by default, and may not be this population's.")
        sentences.append(_ELICITED_ELSEWHERE[result.welfare])
    return " ".join(sentences + inputs.baseline(result).weight_caveats)


def reading(findings: Findings) -> list[str]:
    """How the outcomes and the parameters were read, each as a paragraph; empty for arrays."""
    origin = findings.origin
    outcomes = list(origin.reading)
    if origin.source and origin.source.split()[0].rstrip(",") not in " ".join(outcomes):
        outcomes.insert(0, f"Read from {origin.source}.")
    return [" ".join(sentences) for sentences in (outcomes, origin.parameter_reading) if sentences]
