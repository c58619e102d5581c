"""The headings of the result's columns, in words and with their units."""

from collections.abc import Mapping

from bdcea import formats
from bdcea.tables import terms
from bdcea.tables.settings import Settings

# {health} and {money} are totals; {effect} and {cost} are per person; {value} is an objective's.
_EVERYWHERE = {
    "icer": "ICER ({ratio})",
    "best": "Best strategy",
    "p_best": "Probability that it is best",
    "wtp": "Willingness to pay ({ratio})",
    "eta": "Inequality aversion, η",
    "parameters": "Parameter",
    "treated": "People treated",
    "benefit": "Health benefit ({health})",
    "net_benefit": "Net health benefit ({health})",
    "health_before": "Health before ({baseline} per person)",
    "health_after": "Health after ({baseline} per person)",
    "quadrant": "Health and equity",
    "quadrant_by": "Equity is judged by",
    "mc_error": "Monte Carlo error",
    "se": "Standard error ({value})",
    "share_of_evpi": "Share of the value of perfect information",
    "money": "In money ({money})",
    "total": "For everyone affected ({total})",
    "total_money": "For everyone affected, in money ({money})",
    "evpi_cost_effectiveness": "Value of perfect information, for cost-effectiveness ({cost})",
    "evpi_health": "Value of perfect information, for health ({health})",
    "evpi_equity": "Value of perfect information, for equity ({health})",
    "evpi_welfare": "Value of perfect information, for welfare ({health})",
    "error": "Why there is no result",
}
OBJECTIVES = {
    "cost_effectiveness": "Cost-effectiveness",
    "health": "Total health",
    "equity": "Equity",
    "welfare": "Welfare",
}


def units(result: Settings, objective: str) -> dict[str, str]:
    health, person = formats.plural(result.unit), terms.per_person(result)
    return {
        "health": health,
        "baseline": terms.baseline_unit(result) if result.population else health,
        "money": result.currency,
        "effect": f"{health} {person}",
        "cost": f"{result.currency} {person}",
        "treated": f"{result.currency} per person treated",
        "ratio": terms.statistic_unit(result, "icer"),
        "value": terms.objective_unit(result, objective),
        "total": result.currency if objective == "cost_effectiveness" else health,
    }


def heading(
    result: Settings, own: Mapping[str, str], column: str, objective: str = "cost_effectiveness"
) -> str:
    """What a column holds, with its unit. `own` has the headings that are special to its table."""
    if words := own.get(column, _EVERYWHERE.get(column)):
        return words.format_map(units(result, objective))
    if column in terms.STATISTICS:
        unit = terms.statistic_unit(result, column)
        return terms.STATISTICS[column] + (f" ({unit})" if unit else "")
    name, _, end = column.rpartition("_")
    if end in ("lower", "upper") and name:
        return f"{heading(result, own, name, objective)}, {end} 95% limit"
    return column.replace("_", " ").capitalize()
