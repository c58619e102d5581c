"""The sentences with which the summary and every report begin: what is best, and what decides it.

Every verdict names what it is against.
"""

import math
from collections.abc import Callable, Sequence

import pandas as pd

from bdcea import formats, units
from bdcea.questions import switching
from bdcea.reports.findings import Findings
from bdcea.tables import choice, costing, sequential
from bdcea.tables.comparisons import Comparison

_MOST_NAMES = 6


def some(names: Sequence[str]) -> str:
    """Names in a sentence, cut short when there are many."""
    more = len(names) - _MOST_NAMES
    return formats.series([*names[:_MOST_NAMES], f"{more:,} others"] if more > 1 else names)


def distinct_from(value: float, others: Sequence[float], show: Callable[[float, int], str]) -> str:
    """A value with as few digits as keep it from being read as any of the others."""
    for digits in range(3, 10):
        if all(show(value, digits) != show(at, digits) for at in others if at != value):
            break
    return show(value, digits)


def eta(value: float, others: Sequence[float] = ()) -> str:
    """An η at which something turns, to one decimal at the least."""

    def show(at: float, digits: int) -> str:
        return f"{at:,.{digits - 2}f}" if at >= 1 else formats.number(at, digits)

    return distinct_from(value, others, show)


def threshold(findings: Findings, value: float, others: Sequence[float] = ()) -> str:
    """An amount per unit of health, which is not to be mistaken for the one that was used."""
    return distinct_from(
        value,
        [findings.result.wtp, *others],
        lambda amount, digits: formats.rounded_money(amount, findings.currency, digits),
    )


def _size(findings: Findings, pair: Comparison, statistic: str, interval: bool) -> str:
    """A change in health without its sign, which the verb gives, and its interval likewise.

    Net health benefit comes with its verb.
    """
    mean = findings.means(pair)[statistic]
    text = findings.change(mean) if statistic == "nhb" else findings.health(abs(mean))
    if interval and findings.sampled:
        ends = (math.copysign(1, mean) * end + 0.0 for end in findings.limits(pair)[statistic])
        low, high = map(formats.rounded, sorted(ends))
        text += f" (95% interval {low} to {high})" * (low != high)
    return text


def _best(findings: Findings, objective: str) -> str:
    """Such as "the best choice is A (probability 66%)"."""
    tied = [rank for rank in findings.ranking(objective) if rank.tied]
    sure = findings.how_sure(sum(rank.p_best for rank in tied)) if findings.probabilistic else ""
    if len(tied) == 1:
        return f"the best choice is {tied[0].name}" + f" ({sure})" * bool(sure)
    names = [rank.name for rank in tied]
    alike = set(names) == {findings.best, *findings.equivalents}
    both = "are equivalent, with the same cost and effect" if alike else "are tied"
    together = (
        f" (together best: {sure})" if sure and len(tied) < len(findings.ranking(objective)) else ""
    )
    return f"the best choices are {some(names)}, which {both}{together}"


def best_choice(findings: Findings) -> str:
    return f"At {costing.basis(findings.result)}, {_best(findings, 'cost_effectiveness')}."


def best_for_welfare(findings: Findings) -> str:
    return f"Counting inequality, at {findings.aversion}, {_best(findings, 'welfare')}."


def best_for_equity(findings: Findings) -> str:
    return f"For equity alone, {_best(findings, 'equity')}."


def _gap(findings: Findings, pair: Comparison, intervals: bool) -> tuple[str, float]:
    """What A does to the gap, and a number that is positive if it is smaller with A."""
    fall = findings.means(pair)["gap_reduction"]
    if fall == 0:
        return "leaves the health gap unchanged", 0
    size = _size(findings, pair, "gap_reduction", intervals)
    before = abs(fall) if findings.gaps is None else findings.gaps[pair.b]
    after, groups = before - fall, findings.result.groups
    favoured = f"the most disadvantaged ({groups[0]})"
    if fall < 0:
        favoured = f"the least disadvantaged ({groups[-1]})"
    if abs(before) <= 1e-9 * abs(fall):
        return f"opens a health gap of {size}, in favour of {favoured}", -1
    if before * after < 0 and abs(after) > 1e-9 * abs(fall):
        return f"reverses the health gap, by a shift of {size} to {favoured}", 0
    smaller = abs(before) - abs(after)
    whose = "" if before > 0 else ", which favours the most disadvantaged,"
    return f"{'narrows' if smaller > 0 else 'widens'} the health gap{whose} by {size}", smaller


def _impact(findings: Findings, pair: Comparison, intervals: bool) -> str:
    """Such as "loses 167 QALYs against B, but narrows the health gap by 174 QALYs"."""
    row, against = findings.means(pair), findings.names(pair)[1]
    health = f"gives the same total health as {against}"
    if row["nhb"]:
        change = _size(findings, pair, "nhb", intervals)
        health = f"{change} {findings.against(row['nhb'])} {against}"
    if findings.has_gap:
        inequality, fairer = _gap(findings, pair, intervals)
    elif findings.weighted and (fairer := row["equity_gain"]):
        size = _size(findings, pair, "equity_gain", intervals)
        inequality = f"{'improves' if fairer > 0 else 'worsens'} equity by {size}"
    else:
        return health
    opposed = fairer != 0 and (row["nhb"] > 0, row["nhb"] < 0) != (fairer > 0, fairer < 0)
    return f"{health}, {'but' if opposed else 'and'} {inequality}"


def _increment(findings: Findings, pair: Comparison) -> str:
    """Such as "gains 1 QALY and costs £900 more per person against B: an ICER of £900 per QALY"."""
    row, against = findings.means(pair), findings.names(pair)[1]
    effect, cost = "has the same effect", "costs the same"
    if row["effect"]:
        effect = findings.change(row["effect"])
    if row["cost"]:
        cost = f"costs {findings.money(abs(row['cost']))} {'more' if row['cost'] > 0 else 'less'}"
    verdict = f"so it is {row['verdict']}"
    if row["verdict"].startswith("more"):
        verdict = f"an ICER of {threshold(findings, row['icer'])} per {findings.unit}"
    elif row["verdict"].startswith("less"):
        verdict = f"saving {threshold(findings, row['icer'])} per {units.one_lost(findings.unit)}"
    if (weight := findings.result.severity) != 1 and row["verdict"].startswith(("more", "less")):
        verdict += (
            f" with the severity weight ({threshold(findings, weight * row['icer'])} without)"
        )
    return f"{effect} and {cost} {findings.per_person} against {against}, {verdict}"


def against_the_runner_up(findings: Findings, intervals: bool = False) -> str:
    """What the choice does to total health and to inequality; without a population, per person."""
    if findings.runner_up is None:
        return ""
    pair = findings.rivals(findings.best, findings.runner_up)
    a, b = findings.names(pair)
    said = _impact(findings, pair, intervals) if findings.has_people else _increment(findings, pair)
    if any(rank.tied and rank.name == findings.runner_up for rank in findings.ranking()):
        return f"{a} {said}."
    if a == findings.runner_up:
        return f"The runner-up, {a}, {said}."
    return f"{a} {said}." + f" {b} is the runner-up." * (len(findings.ranking()) > 2)


def per_person(findings: Findings) -> str:
    """The cost and effect that lie behind the choice."""
    if findings.runner_up is None or not findings.has_people:
        return ""
    pair = findings.between(findings.best, findings.runner_up)
    if findings.means(pair)["effect"] < 0:
        pair = findings.between(findings.runner_up, findings.best)
    return f"{findings.names(pair)[0]} {_increment(findings, pair)}."


def against_current_practice(findings: Findings) -> list[str]:
    """What each choice would change, where that has not been said already."""
    current, sentences = findings.result.comparator, []
    chosen = [findings.best]
    chosen += [findings.ranking("welfare")[0].name] if findings.weighted else []
    for name in dict.fromkeys(chosen) if findings.has_people else ():
        if name != current and {name, current} != {findings.best, findings.runner_up}:
            sentences.append(f"{name} {_impact(findings, findings.between(name, current), True)}.")
    return sentences


def why_health_differs(findings: Findings) -> str:
    """Why the most cost-effective strategy does not give the most health; empty if it does."""
    if not findings.has_people:
        return ""
    result, ranks = findings.result, findings.ranking("health")
    if any(rank.tied and rank.name == findings.best for rank in ranks):
        return ""
    why = "the number of people eligible moves with the outcomes from draw to draw"
    if result.opportunity_cost_threshold != result.wtp:
        why = (
            f"spending {findings.displaces_one} for every "
            f"{findings.price(result.opportunity_cost_threshold)}, not {findings.price(result.wtp)}"
        )
    if costing.departs_from_health(result):
        reasons = [why] * (result.opportunity_cost_threshold != result.wtp)
        reasons += ["total health has no severity weight"] * (result.severity != 1)
        wider = result.perspective == "societal" and set(result.payers.values()) != {"health"}
        reasons += ["only the health service's spending displaces health"] * wider
        why = ", and ".join(reasons)
    text = f"For total health {_best(findings, 'health')}, because {why}"
    if ranks[0].name == findings.runner_up:
        return text + "."
    lost = -findings.means(findings.between(findings.best, ranks[0].name))["nhb"]
    change = f"{findings.change(-lost)} {findings.against(-lost)} {ranks[0].name}"
    return f"{text}: {findings.best} {change}."


def _choice_named(findings: Findings, name: str) -> str:
    """A strategy on the frontier, with any that are equivalent to it."""
    table = sequential.sequential(findings.result)
    rows = zip(table.index, table["status"], table["against"], strict=True)
    twins = [
        twin for twin, status, against in rows if status == "equivalent" and against[0] == name
    ]
    return f"{name} (or its equivalent, {some(twins)})" if twins else name


def turns_with_wtp(findings: Findings) -> str:
    """The nearest willingness to pay, on either side, at which another strategy is best."""
    result = findings.result
    points, names = result.break_even.tolist(), choice.best_by_wtp(result)
    if not points:
        return "No positive willingness to pay changes the cost-effective choice."
    at = sum(point < result.wtp * (1 - 2e-9) for point in points)
    parts = []
    for side, further, point, step in (("below", "down", at - 1, -1), ("above", "up", at, 1)):
        if 0 <= point < len(points):
            part = f"to {_choice_named(findings, names[at + step])} {side} "
            part += threshold(findings, points[point], points)
            if 0 <= point + step < len(points):
                part += f" ({further} to {threshold(findings, points[point + step], points)})"
            parts.append(part)
    return f"The cost-effective choice turns {', and '.join(parts)} per {findings.unit}."


def turns_with_eta(findings: Findings) -> str:
    grid = findings.result.eta_grid
    if len(grid) == 1:
        return ""
    names, points = switching.best_by_eta(findings.result)
    if not points:
        within = f"η from {formats.exact(grid[0])} to {formats.exact(grid[-1])}"
        if any(rank.tied and rank.name == names[0] for rank in findings.ranking("welfare")):
            return f"No {within} changes that."
        return f"At every {within} it is {names[0]}."
    steps = [
        f"to {name} at η = {eta(point, [findings.result.eta, *points])}"
        for name, point in zip(names[1:], points, strict=True)
    ]
    return f"As η rises, that choice turns from {names[0]} {', then '.join(steps)}."


def sample_warning(findings: Findings, objectives: Sequence[str] | None = None) -> str:
    """A warning if a best choice is within Monte Carlo error of another; otherwise empty."""
    leads = []
    for objective in objectives or ["cost_effectiveness", *["welfare"] * findings.weighted]:
        ranks = findings.ranking(objective)
        tied = {rank.name for rank in ranks if rank.tied}
        close = choice.close_rivals(findings.result, objective)
        if rivals := [name for name in close if name not in tied]:
            aim = objective.replace("_", "-")
            leads.append(f"of {ranks[0].name} over {some(rivals)} on {aim}")
    if not leads:
        return ""
    subject = f"lead {leads[0]} is" if len(leads) == 1 else f"leads {', and '.join(leads)}, are"
    return (
        f"Warning: the {subject} within Monte Carlo error, so more draws could change the choice."
    )


def ruled_out(findings: Findings) -> str:
    """The strategies that are off the frontier, and what rules each out."""
    table, names = sequential.sequential(findings.result), dict[str, list[str]]()
    for name, status, against in zip(table.index, table["status"], table["against"], strict=True):
        if status != "frontier":
            link = {"equivalent": "to", "dominated": "by"}.get(status, "by a mix of")
            names.setdefault(f"{status} {link} {formats.series(against)}", []).append(name)
    sentences = [
        f"{some(these)} {'is' if len(these) == 1 else 'are'} {verdict}."
        for verdict, these in names.items()
    ]
    more = sum(map(len, list(names.values())[_MOST_NAMES:]))
    rest = f"{more:,} more {'is' if more == 1 else 'are'} off the frontier."
    return " ".join(sentences[:_MOST_NAMES] + [rest] * bool(more))


def best_by_group(subgroups: pd.DataFrame) -> dict[str, tuple[str, float]]:
    """From `subgroups()`, each group's best strategy and the probability that it is."""
    first = subgroups.loc[subgroups.index.get_level_values(0)[:1]].droplevel(0)
    return {str(group): (row["best"], row["p_best"]) for group, row in first.iterrows()}


def best_in_each_group(findings: Findings, subgroups: pd.DataFrame) -> list[str]:
    best = best_by_group(subgroups)
    sentences = [
        f"In {group}, the best choice is {name}"
        + f" ({findings.how_sure(share)})" * findings.probabilistic
        + "."
        for group, (name, share) in list(best.items())[: 2 * _MOST_NAMES]
    ]
    more = len(best) - len(sentences)
    return sentences + [f"The table of subgroups has {formats.count(more, 'more group')}."] * bool(
        more
    )
