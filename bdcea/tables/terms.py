"""The names and units that tables, figures and reports give to objectives and statistics."""

from bdcea import formats, units
from bdcea.analysis import settings
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks.welfare import QUADRANTS as QUADRANTS
from bdcea.equity.welfare import FAMILIES
from bdcea.inputs.population import health_measure
from bdcea.types import Objective

OBJECTIVES: dict[Objective, str] = {
    "cost_effectiveness": "eib",
    "health": "nhb",
    "equity": "equity_gain",
    "welfare": "ede_gain",
}
"""Each objective, and the statistic that measures it."""

TORNADOES = {str(name): each for name, each in OBJECTIVES.items()}
TORNADOES |= {"gap": "gap_reduction", "icer": "icer"}
"""What a tornado of the model's own runs can show, and the statistic that measures it."""

STATISTICS = {
    "effect": "Incremental effect",
    "cost": "Incremental cost",
    "eib": "Incremental net benefit",
    "p_cost_effective": "Probability cost-effective",
    "nhb": "Net health benefit",
    "ede_gain": "Welfare gain",
    "equity_gain": "Equity gain",
    "weighted_nhb": "Weighted net health benefit",
    "gap_reduction": "Fall in the health gap",
    "simple_gap_reduction": "Fall in the observed gap",
    "sii_reduction": "Fall in the slope index",
    "opportunity_cost": "Opportunity cost",
    "gap_per_opportunity_cost": "Fall in the gap per unit of opportunity cost",
    "gap_per_million": "Fall in the gap per million spent",
    "p_health": "Probability that health rises",
    "p_equity": "Probability that equity improves",
    "p_welfare": "Probability that welfare rises",
    "p_gap": "Probability that the gap narrows",
}
"""What figures and reports call each statistic."""
DEPEND_ON_ETA = ("ede_gain", "equity_gain", "weighted_nhb", "p_equity", "p_welfare")

SETTINGS = {name: setting.label for name, setting in settings.SETTINGS.items()} | {"eta": "η"}
"""What figures and reports call the settings."""


def usual_eta(family: str) -> float:
    """The aversion to inequality that a welfare family has by default."""
    return FAMILIES[family].usual


def per_person(result: ResultBase) -> str:
    """Whom the cost-effectiveness tables are averages over."""
    state = state_of(result)
    partial = state.population and min(uptake.min() for uptake in state.staircase.uptake) < 1
    return "per eligible person" if partial else "per person"


def baseline_unit(result: ResultBase) -> str:
    """The unit of baseline health, which for a life expectancy is not that of the effects."""
    state = state_of(result)
    if (measure := health_measure(state.need_population("Baseline health"))) is None:
        is_burden = units.burden(state.unit) or units.counts_events(state.unit)
        return "years" if is_burden else formats.plural(state.unit)
    return "QALYs" if measure.startswith("Quality-adjusted") else "years"


def baseline_measure(result: ResultBase) -> str:
    """Baseline health with its unit, such as "Healthy life expectancy (years)"."""
    measure = health_measure(state_of(result).need_population("Baseline health"))
    name = (measure or "Lifetime health").removesuffix(" at birth")
    return f"{name} ({baseline_unit(result)})"


def objective_unit(result: ResultBase, objective: str) -> str:
    state = state_of(result)
    if objective == "icer":
        return statistic_unit(result, "icer")
    money = objective == "cost_effectiveness"
    return f"{state.currency} {per_person(result)}" if money else formats.plural(state.unit)


def statistic_unit(result: ResultBase, name: str) -> str:
    """A statistic's unit; empty for a probability or a pure ratio."""
    state = state_of(result)
    if name.startswith("evpi_"):
        return objective_unit(result, name.removeprefix("evpi_"))
    if name.startswith("p_") or name == "gap_per_opportunity_cost":
        return ""
    if name == "icer":
        return f"{state.currency} per {formats.singular(state.unit)}"
    measure = state.currency if name in ("cost", "eib") else formats.plural(state.unit)
    if "gap" in name or name in ("sii_reduction", "opportunity_cost"):
        measure = units.without_direction(state.unit)
    if name in ("effect", "cost", "eib"):
        return f"{measure} {per_person(result)}"
    return measure + " per person" * (name == "sii_reduction")
