"""The value of partial information across willingness to pay."""

from typing import Any

from bdcea import checks
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.questions import information
from bdcea.tables.terms import OBJECTIVES, objective_unit
from bdcea.types import Method, Objective


def evppi(
    context: Context,
    *,
    parameters: Any = None,
    objective: Objective = "cost_effectiveness",
    wtp: Any = None,
    method: Method | None = None,
    top: int = 4,
) -> Chart:
    """Each set's EVPPI, under the EVPI."""
    result, objective = context.result, checks.option(objective, "objective", OBJECTIVES)
    if parameters is None:
        singly = result.evppi(objective=objective, method=method)["evppi"]
        parameters = {name: name for name in context.leading(singly, top)}
    points = information.curve_points(result, objective, wtp)
    table = result.evppi(parameters, objective=objective, wtp=points, method=method)
    layers = [
        marks.line(
            "EVPI",
            "value",
            points,
            information.evpi_curve(result, objective, points),
            Style(width=2.2),
        )
    ]
    for at, name in enumerate(table.index.unique("parameters")):
        style = context.palette.nth(len(result.strategies) + at)
        layers.append(marks.line(name, "value", points, table.xs(name)["evppi"], style))
    if objective in ("equity", "welfare"):
        context.note_eta()
    unit = objective_unit(result, objective)
    up = Axis(
        f"Value of information for {objective.replace('_', '-')} ({unit})",
        include=(0,),
    )
    return context.chart(context.wtp_axis(), up, [*layers, context.wtp_rule()])
