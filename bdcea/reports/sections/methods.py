"""What went into the analysis, and how it was done."""

import pandas as pd

from bdcea import formats
from bdcea.diseases import need
from bdcea.record.about import TOPICS
from bdcea.reports import assumptions, columns, references
from bdcea.reports.columns import Column, numbers
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.tables import inputs, terms

_FRAME = ("perspective", "horizon", "discount_rate", "price_year", "period")
_MOST_NAMED = 30


def scope(draft: Draft) -> None:
    """The author's own account of the analysis, and the strategies and draws."""
    findings, given = draft.findings, draft.about.paragraphs
    for paragraph in given.get("rationale", ()):
        draft.say(paragraph)
    draft.bullets(
        f"{TOPICS[topic].missing.removeprefix('the ').capitalize()}: {' '.join(given[topic])}"
        for topic in _FRAME
        if topic in given
    )
    names, draws = findings.result.strategies, findings.result.n_draws
    listed = formats.series(names) if len(names) <= _MOST_NAMED else f"{len(names):,} in number"
    draft.say(
        f"The strategies are {listed}.",
        f"Uncertainty is described by {draws:,} draws. Each value is a mean over draws, each ratio "
        "is a ratio of means, and intervals are percentiles."
        if findings.sampled
        else "The analysis is deterministic, so it gives no intervals.",
        "The model's costs and effects are not discounted again.",
    )


def assumed(draft: Draft) -> None:
    draft.bullets(assumptions.unweighted(draft.findings))
    if draft.findings.has_people:
        _cite_the_data(draft)
        draft.say(_population(draft), _staircase(draft))


def _cite_the_data(draft: Draft) -> None:
    result = draft.findings.result
    if table := inputs.baseline(result).table:
        stratifier = f"{table.measure} by {table.stratifier}"
        draft.references.add(f"{table.source}. [{stratifier}, {table.years}.]")
        if "Cookson" in " ".join(inputs.baseline(result).head_count):
            draft.cite("Cookson et al.")
    notes = inputs.coverage(result).notes
    from_york = any(note.startswith((need.FROM_EPISODES, need.FROM_RISK_FACTOR)) for note in notes)
    if from_york or inputs.gradient(result) == "steep":
        draft.cite("University of York")


def _population(draft: Draft) -> str:
    result = draft.findings.result
    data = inputs.population(result)
    measure = terms.baseline_measure(result)
    words = measure.rpartition(" (")[0] if measure.count("(") == 1 else "Lifetime health"
    about = "The population and the recipients."
    draft.sheet(
        "population", about, data, {"health": ColumnMeaning(words, terms.baseline_unit(result))}
    )
    data = data.join(inputs.need(result))
    shown = [numbers("People", "size")]
    if draft.findings.has_health:
        shown.append(numbers(measure, "health", columns.common_rounding(data["health"], 4)))
    if (data["eligibility"] != 1).any():
        shown.append(numbers("In need (%)", "in_need"))
        shown.append(numbers("Of those, eligible", "eligibility", formats.percent))
        about += " The eligible are those in need who qualify."
        draft.sheet("need", "Who is in need, and who of them is eligible.", inputs.need(result))
    total = data["eligible"].sum()
    data = data.assign(in_need=100 * data["prevalence"], share=data["eligible"] / (total or 1))
    shown += [
        numbers("Eligible people", "eligible"),
        numbers("Share of the eligible", "share", formats.percent),
        numbers("Share of opportunity cost", "opportunity_cost_share", formats.percent),
    ]
    return draft.table("population", "describes the groups.", [about], data, ["Group"], shown)


def _staircase(draft: Draft) -> str:
    result = draft.findings.result
    data = inputs.staircase(result)
    if (data[["uptake", "adherence", "effect_multiplier"]] == 1).all(axis=None):
        return ""
    caption = [
        "From the eligible people to the effect.",
        "Uptake scales both the effect and the cost; adherence and the multiplier scale the effect "
        f"alone. Those who do not take a strategy up get {inputs.coverage(result).fallback}.",
    ]
    draft.sheet("staircase", " ".join(caption), data)
    strategies = data.index.unique("strategy")
    first = data.loc[strategies[:1]]
    by_strategy = data.to_numpy().reshape(len(strategies), -1)
    if len(strategies) > 1 and (by_strategy == by_strategy[0]).all():
        data = first.rename(index={strategies[0]: "Each strategy that can be taken up"}, level=0)
    shown = [
        numbers("Eligible people", "eligible"),
        numbers("Uptake", "uptake", _fine_percent),
        numbers("People treated", "treated"),
        numbers("Adherence", "adherence", _fine_percent),
        numbers("Effect multiplier", "effect_multiplier"),
    ]
    mention = "follows them through each step from eligibility to the effect."
    return draft.table("staircase", mention, caption, data, ["Strategy", "Group"], shown)


def _fine_percent(share: float) -> str:
    return formats.number(100 * share) + "%"


def analysis(draft: Draft) -> None:
    findings = draft.findings
    draft.say(
        "Net benefit is the willingness to pay times the effect, less the cost, and the best "
        "strategy has the highest mean net benefit. The incremental cost-effectiveness ratio "
        "(ICER) is the extra cost over the extra effect. “A vs B” is A less B.",
        "In both, the effect is first multiplied by the severity weight. Tables show it unweighted."
        * (findings.result.severity != 1),
    )
    if not findings.has_people:
        return
    whose = "total" if set(findings.result.payers.values()) == {"health"} else "health service's"
    by_group = inputs.outcomes_differ_by_group(findings.result)
    draft.say(
        f"Each group's benefit is its eligible people times their gain. The {whose} extra cost is "
        "turned into health forgone at the opportunity cost threshold, and is shared among the "
        "whole population. Net health benefit is the difference",
        draft.cite("Asaria et al. 2016" if by_group else "Love-Koh et al. 2019") + ".",
        "The health gap is the difference in total health between the most and least disadvantaged "
        "fifths of the population, as a regression of health on social rank predicts it "
        f"{draft.cite('Cookson et al.')}."
        if findings.has_gap
        else "",
    )


def welfare(draft: Draft) -> None:
    findings = draft.findings
    result = findings.result
    if assumptions.is_elicited(findings):
        draft.cite("Robson et al. 2017")
    if inputs.eta_is_borrowed(result):
        draft.cite("Horn, Norheim and Barra 2025")
        draft.cite(*["Slejko et al. 2024"] * (result.welfare == "atkinson"))
    draft.say(
        "Welfare is the equal health that would be as good as the actual distribution, summed over "
        f"the population {draft.cite(references.WELFARE[result.welfare])}. The higher the aversion "
        "to inequality η, the more a gain counts for a group with less health. The equity gain is "
        "the gain in welfare less the gain in total health.",
        assumptions.aversion(findings),
    )


def parameters(draft: Draft) -> None:
    data = inputs.parameters(draft.findings.result)
    if data.empty:
        return
    caption = [
        "The model's inputs, in their own units, as its draws give them.",
        "For a category, each level has its share of the draws." * bool(data["is_level"].any()),
    ]

    def estimates(rows: pd.DataFrame) -> list[str]:
        return [
            formats.percent(mean) if is_level else columns.common_rounding([mean, low, high])(mean)
            for mean, low, high, is_level in rows.itertuples(index=False)
        ]

    def intervals(rows: pd.DataFrame) -> list[str]:
        return [
            " to ".join(map(columns.common_rounding([mean, low, high]), (low, high)))
            if low < high
            else columns.BLANK
            for mean, low, high, _ in rows.itertuples(index=False)
        ]

    draft.sheet("parameters", " ".join(filter(None, caption)), data.drop(columns="is_level"))
    shown = [Column("Mean", estimates), Column("95% interval", intervals)]
    mention = "gives the mean and interval of each of the model's inputs."
    draft.say(draft.table("parameters", mention, caption, data, ["Input"], shown))
