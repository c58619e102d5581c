"""The parts from which the templates are put together."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from bdcea import formats
from bdcea.errors import InputError
from bdcea.plots.catalogue import Plots
from bdcea.questions.information import NOISE_ERRORS, above_noise, rankings
from bdcea.reports import assumptions, exhibits
from bdcea.reports.document import Block, Bullets, Figure, Heading, Paragraph
from bdcea.reports.findings import MOST_COMPARISONS, Findings
from bdcea.tables.needs import has_gap
from bdcea.types import Objective

_LEADING_PARAMETERS = 8
_PANELS_ON_A_PAGE = 4


def paragraph(*sentences: str | None, warning: bool = False) -> list[Block]:
    text = " ".join(filter(None, sentences))
    return [Paragraph(text, warning)] if text else []


def _figure(findings: Findings, name: str, caption: str, finding: str, **options: Any) -> Figure:
    if "comparisons" not in options and len(findings.result.comparisons) > MOST_COMPARISONS:
        options["comparisons"] = findings.result.comparisons[:MOST_COMPARISONS]
        caption += f" It is limited to the first {MOST_COMPARISONS} comparisons."
    draw = partial(getattr(Plots(findings.result), name), pyplot=False, **options)
    return Figure(caption, f"{caption} {finding}", draw)


def inputs(findings: Findings) -> list[Block]:
    blocks: list[Block] = [
        *paragraph(assumptions.strategies(findings)),
        Bullets(assumptions.unweighted(findings)),
    ]
    return blocks + ([exhibits.population(findings)] if findings.result.population else [])


def methods(findings: Findings) -> list[Block]:
    blocks = paragraph(
        "Net benefit is the willingness to pay times the effect, less the cost, and the best "
        "strategy has the highest mean net benefit. A strategy is dominated if another is at least "
        "as effective and costs no more, and extendedly dominated if a mix of two others is better."
    )
    if findings.result.population:
        blocks += paragraph(
            "Each group's benefit is its eligible people times their gain. The total extra cost is "
            "turned into health forgone at the opportunity cost threshold and shared among the "
            "whole population. Net benefit by group is the difference.",
            "Inequality is measured by the gap in total health between the most and least "
            "disadvantaged fifths, as predicted by a regression of health on social rank (the "
            "slope index of inequality)." * has_gap(findings.result),
        )
    return blocks


def welfare_method(findings: Findings) -> list[Block]:
    return paragraph(
        "Welfare is the equally distributed equivalent health: the equal health that would be as "
        "good as the actual distribution, summed over the population. The equity gain is the gain "
        "in welfare less the gain in total health.",
        assumptions.aversion(findings),
    )


def headline(findings: Findings) -> list[Block]:
    return [
        *paragraph(findings.best_choice(), findings.where_it_changes()),
        *paragraph(findings.sample_warning("cost_effectiveness"), warning=True),
    ]


def sequential(findings: Findings) -> list[Block]:
    return [
        *paragraph(findings.where_it_changes(), findings.dominated()),
        exhibits.frontier(findings),
        _figure(
            findings,
            "frontier",
            "The efficiency frontier.",
            findings.where_it_changes(),
            comparisons=None,
        ),
    ]


def pairwise(findings: Findings) -> list[Block]:
    sentences = findings.for_each_comparison(findings.increment)
    return [
        Bullets(sentences),
        exhibits.incremental(findings),
        _figure(findings, "ce_plane", "The cost-effectiveness plane.", sentences[0]),
    ]


def uncertainty(findings: Findings) -> list[Block]:
    if not findings.sampled:
        return [
            _figure(
                findings, "eib", "Net benefit by willingness to pay.", findings.where_it_changes()
            )
        ]
    caption = "Each strategy's probability of being the best of all, by willingness to pay."
    return [
        *paragraph(findings.best_choice(), findings.value_of_information()),
        _figure(findings, "ceaf", caption, findings.best_choice(), comparisons=None),
    ]


def distribution(findings: Findings, for_nice: bool = False) -> list[Block]:
    """Who gains and who loses. Nothing here is weighted."""
    sentences = findings.for_each_comparison(findings.distribution)
    blocks: list[Block] = [
        Bullets(sentences),
        exhibits.nice(findings) if for_nice else exhibits.by_group(findings),
        exhibits.impact(findings, whole=not for_nice),
    ]
    labels = findings.result.comparisons[:MOST_COMPARISONS]
    for at in range(0, len(labels), _PANELS_ON_A_PAGE):
        caption = (
            "Benefit, opportunity cost and net benefit by group" + ", continued" * bool(at) + "."
        )
        some = labels[at : at + _PANELS_ON_A_PAGE]
        blocks.append(_figure(findings, "by_group", caption, sentences[at], comparisons=some))
    if has_gap(findings.result) and (for_nice or not findings.has_health):
        caption = "Net health benefit against the fall in the health gap."
        blocks.append(
            _figure(findings, "equity_plane", caption, sentences[0], across="gap_reduction")
        )
    return blocks


def gradients(findings: Findings) -> list[Block]:
    table, missing = exhibits.gradient_scenarios(findings)
    return [table, *paragraph(*missing, warning=True)]


def trade_off(findings: Findings) -> list[Block]:
    sentences = findings.for_each_comparison(findings.trade_off)
    return [
        *paragraph(
            f"These results use {findings.aversion()}.",
            *map(findings.best_by, ("health", "equity", "welfare")),
        ),
        *paragraph(findings.sample_warning("welfare"), warning=True),
        Bullets(sentences),
        exhibits.trade_off(findings),
        _figure(findings, "equity_plane", "The equity-efficiency impact plane.", sentences[0]),
        _figure(
            findings, "eta_profile", "The gain in welfare by aversion to inequality.", sentences[0]
        ),
        exhibits.inequality(findings),
    ]


def information(findings: Findings, objectives: Sequence[Objective], level: int = 2) -> list[Block]:
    """The EVPPI section, for those `objectives` that the result has; empty without parameters."""
    if not findings.origin.parameter_count or not findings.sampled:
        return []
    decided = findings.result.decision["evpi"].dropna()
    blocks: list[Block] = [Heading("Value of information", level)]
    blocks += paragraph(
        "The expected value of partial perfect information (EVPPI) is what it would be worth to "
        "know one parameter before choosing. It is estimated by regression on the draws (Strong, "
        "Oakley and Brennan 2014)."
    )
    leaders: dict[str, list[str]] = {}
    open_choices = [name for name in objectives if decided.get(name, 0) > 0]
    for objective in (name for name in objectives if name in decided):
        aim = objective.replace("_", "-")
        if decided[objective] == 0:
            blocks += paragraph(
                f"For {aim}, every draw favours the same strategy, so no research has value."
            )
            continue
        try:
            table = rankings(findings.result, open_choices)[objective]
        except InputError as error:
            return blocks + paragraph(str(error), warning=True)
        valued = above_noise(table).query("share_of_evpi >= 0.001").head(_LEADING_PARAMETERS)
        if valued.empty:
            blocks += paragraph(
                f"For {aim}, no single parameter's value can be told from 0: none is above "
                f"{NOISE_ERRORS} standard errors and 0.1% of the value of perfect information."
            )
            valued = table.head(_LEADING_PARAMETERS)
        else:
            leaders[objective] = list(valued.index)
            share = formats.percent(valued["share_of_evpi"].iloc[0])
            blocks += paragraph(
                f"For {aim}, the most valuable parameter is {valued.index[0]}, with {share} of the "
                "value of perfect information."
            )
        blocks.append(exhibits.evppi(findings, objective, table, valued.index))
    if leaders:
        sets = {name: name for names in leaders.values() for name in names}
        first = f"The largest value is that of {next(iter(sets))}."
        caption = "The value of knowing each of the leading parameters."
        blocks.append(
            _figure(
                findings,
                "information_rank",
                caption,
                first,
                parameters=sets,
                objectives=list(leaders),
                comparisons=None,
            )
        )
    return blocks


def provenance(findings: Findings) -> list[Block]:
    return [Heading("Data and software"), Bullets(assumptions.provenance(findings))]
