"""A check of the regression behind an EVPPI."""

from typing import Any

from bdcea import checks
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel
from bdcea.plots.context import Context
from bdcea.questions import information
from bdcea.tables.terms import OBJECTIVES, objective_unit


def evppi_residuals(
    context: Context,
    *,
    parameters: Any = None,
    objective: str = "cost_effectiveness",
    method: str | None = None,
) -> Chart:
    """Residuals against fitted values. A trend means that the fit has missed something."""
    result, objective = context.result, checks.option(objective, "objective", OBJECTIVES)
    label, by_comparison = information.residuals(result, parameters, objective, method)
    compared, panels, units = context.series(), [], objective_unit(result, objective)
    for series in compared:
        fitted, residual = by_comparison[series.name]
        layers = [marks.zero(), *context.cloud(series, fitted, residual, len(compared))]
        panels.append(
            Panel(Axis(f"Fitted ({units})"), Axis(f"Residual ({units})"), layers, series.name)
        )
    context.note(f"Regression on {label}.")
    context.note_basis(OBJECTIVES[objective])
    return Chart(panels, columns=2)
