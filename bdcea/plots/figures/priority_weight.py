"""A priority weight function."""

from dataclasses import replace

from bdcea.plots import marks
from bdcea.plots.chart import MUTED, Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.questions.priority import PriorityWeight, weight_curve


def priority_weight(
    context: Context, weight: PriorityWeight | str, *, health: tuple[float, float] = (0, 90)
) -> Chart:
    """The weight across lifetime health; for a fitted one, with its data and 95% band."""
    points, values, limits, answers, positive = weight_curve(weight, health)
    style = Style("#0072b2")
    layers = [marks.zero(), marks.line("Priority weight", "weight", points, values, style)]
    if limits is not None:
        band = marks.band("Priority weight", points, limits, style)
        layers.insert(1, replace(band, label="95% bootstrap interval", reference=True))
    if answers:
        dots = Style(MUTED, size=3.5, opacity=0.4)
        layers.insert(1, marks.mark("points", "Answers", "data", *answers, dots, label="Answers"))
    context.note("" if positive else "The weight is not positive everywhere in this range.")
    units = context.units if context.analysis else "QALYs"
    return context.chart(
        Axis(f"Lifetime health ({units})", padding=0.01),
        Axis("Weight of a gain", include=(0,)),
        layers,
    )
