"""What each column of a spreadsheet means, and its unit."""

from bdcea.reports.document import PROBABILITY, SHARE, ColumnMeaning
from bdcea.reports.findings import Findings
from bdcea.tables import terms

_LABELS = {
    "comparison": "“A vs B” is strategy A less strategy B",
    "strategy": "The strategy",
    "group": "The group of the population",
    "parameter": "The model's input",
    "parameters": "The model's input",
    "scenario": "The scenario",
    "changes": "The settings that the scenario changes",
    "objective": "What the best strategy is to have most of",
    "index": "The index of inequality: sii is the slope index, and rii the relative index",
    "verdict": "Whether the first strategy is more effective, and more costly",
    "status": "Whether the strategy is on the frontier; of equivalent ones only the first is",
    "best": "The best of all the strategies",
    "best_for_welfare": "The strategy that gives the most welfare",
    "unit": "The unit of the row's value of information",
    "quadrant": "Whether health, and then equity, improves (win) or worsens (lose)",
    "quadrant_by": "The column by which equity is judged",
    "favoured": "At which values of η the first strategy gives more welfare",
    "from": "The best strategy just below the value",
    "to": "The best strategy just above the value",
    "correlated_with": "The input that moves most with this one, if any does",
    "class": "Whether the ratio is small, medium or large",
    "percentile": "The percentage of 1,336 diseases whose treatment would narrow the gap less",
    "eta": "Aversion to inequality, η",
    "critical_eta": "The η at which the gain in welfare changes sign",
    "weight": "The weight of a gain to the group; the population's mean is 1",
    "effect_multiplier": "What the model's effect is multiplied by",
    "threshold_weight": "The ICER over the equity-weighted ICER",
}
_PROBABILITIES = {
    "p_cost_effective": "Probability that the first strategy has more net benefit",
    "p_best": "Probability that the strategy is the best of all",
    "probability": "Probability that the best strategy on average is the best",
    "p_from": "Probability that the strategy in “from” is best at the value",
    "p_to": "Probability that the strategy in “to” is best at the value",
}
_SHARES = {
    "opportunity_cost_share": "The group's share of the opportunity cost",
    "prevalence": "The group's people who are in need",
    "eligibility": "Those in need who are eligible",
    "uptake": "The eligible who take the strategy up",
    "adherence": "The part of the effect that is kept",
    "share_of_evpi": "The value, as a part of that of removing all uncertainty",
}
_IN_THE_ROWS_UNIT = {
    "mean": "Mean over the draws",
    "lower": "Lower limit of the 95% interval",
    "upper": "Upper limit of the 95% interval",
    "mc_error": "Monte Carlo error of the mean",
    "evpi": "Expected value of perfect information",
    "before": "The index with the second strategy",
    "after": "The index with the first strategy",
    "change": "The first less the second",
    "low_at": "The input's 2.5th percentile, or its worst level",
    "high_at": "The input's 97.5th percentile, or its best level",
    "switch": "The input's value at which net benefit is 0",
    "switch_se": "Standard error of that value",
}
_SIDES = {"base_case_": "Base case", "departure_": "With the departure"}
_ENDS = {"_lower": "Lower", "_upper": "Upper"}


def glossary(findings: Findings) -> dict[str, ColumnMeaning]:
    result, units = findings.result, findings.units
    money, ratio = (
        f"{findings.currency} {findings.per_person}",
        terms.statistic_unit(result, "icer"),
    )
    baseline = terms.baseline_unit(result) if findings.has_people else units
    statistics = {
        name: ColumnMeaning(
            words, PROBABILITY if name.startswith("p_") else terms.statistic_unit(result, name)
        )
        for name, words in terms.STATISTICS.items()
    }
    listed = [name for name in statistics if not name.startswith(("p_", "gap_per"))]
    listed = [name for name in listed if findings.weighted or name not in terms.DEPEND_ON_ETA]
    named = "; ".join(
        f"{name}, {statistics[name].words.lower()} ({statistics[name].unit})" for name in listed
    )
    return {
        **statistics,
        **{name: ColumnMeaning(words) for name, words in _LABELS.items()},
        **{name: ColumnMeaning(words, PROBABILITY) for name, words in _PROBABILITIES.items()},
        **{name: ColumnMeaning(words, SHARE) for name, words in _SHARES.items()},
        **{
            name: ColumnMeaning(words, "that of the row")
            for name, words in _IN_THE_ROWS_UNIT.items()
        },
        "statistic": ColumnMeaning(f"What the row is of: {named}"),
        "gap_per_million": statistics["gap_per_million"]._replace(
            unit=f"{units} per million {findings.currency}"
        ),
        "wtp": ColumnMeaning("Willingness to pay", ratio),
        "icer": ColumnMeaning(
            "Incremental cost-effectiveness ratio; if negative, read the verdict", ratio
        ),
        "equity_weighted_icer": ColumnMeaning(
            "The threshold at which welfare does not change", ratio
        ),
        "size": ColumnMeaning("The group's size", "people"),
        "eligible": ColumnMeaning("Those who could have the strategies", "people"),
        "treated": ColumnMeaning("Those who take the strategy up", "people"),
        "benefit": ColumnMeaning("The health that the recipients gain", units),
        "opportunity_cost": ColumnMeaning("The health that the extra spending displaces", units),
        "net_benefit": ColumnMeaning("The benefit less the opportunity cost", units),
        "health_before": ColumnMeaning(
            "Lifetime health per person with the second strategy", baseline
        ),
        "health_after": ColumnMeaning(
            "Lifetime health per person with the first strategy", baseline
        ),
        "money": ColumnMeaning("The same value, at the willingness to pay", findings.currency),
        "low": ColumnMeaning("Expected net benefit at the input's low value", money),
        "high": ColumnMeaning("Expected net benefit at the input's high value", money),
        "low_se": ColumnMeaning("Standard error of “low”", money),
        "high_se": ColumnMeaning("Standard error of “high”", money),
        "base": ColumnMeaning("Mean net benefit", money),
        "swing": ColumnMeaning("The range of expected net benefit between the two values", money),
    }


def meaning(name: str, known: dict[str, ColumnMeaning]) -> ColumnMeaning | None:
    """A column's meaning, also where its name is another's with a side or a limit added.

    >>> meaning("base_case_nhb_lower", {"nhb": ColumnMeaning("Net health benefit", "QALYs")}).words
    'Base case: lower limit of the 95% interval of “nhb”'
    """
    if name in known:
        return known[name]
    for prefix, side in _SIDES.items():
        if name.startswith(prefix) and (own := meaning(name.removeprefix(prefix), known)):
            return own._replace(words=f"{side}: {own.words[0].lower()}{own.words[1:]}")
    for suffix, end in _ENDS.items():
        if name.endswith(suffix) and (own := known.get(stem := name.removesuffix(suffix))):
            return own._replace(words=f"{end} limit of the 95% interval of “{stem}”")
    return None
