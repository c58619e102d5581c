"""Lorenz curves, and the difference that the eye cannot see between them."""

from dataclasses import replace

from bdcea.plots import marks
from bdcea.plots.chart import FAINT, MUTED, Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import equity, terms


def lorenz(context: Context, *, generalised: bool = False) -> Chart:
    """The curves of expected health before and after, beside their difference."""
    result = context.result
    context.need_health("lorenz")
    befores, afters, changes = {}, [], [marks.zero()]
    for series in context.series():
        people, before, change = equity.lorenz(result, series.pair, generalised)
        name = f"Before: {result.strategies[series.pair.b]}"
        befores[name] = marks.line(name, "before", people, before, Style(FAINT, width=4.5))
        after = before + change
        afters.append(marks.line(series.name, "after", people, after, series.style, legend=False))
        changes.append(marks.line(series.name, "difference", people, change, series.style))
    equal = marks.line(
        "Equality", "reference", [0, 1], [0, before[-1]], Style(MUTED, "dotted", width=0.9)
    )
    across = Axis("People, from the least healthy", percent=True, padding=0.01)
    unit = terms.baseline_unit(result)
    if generalised:
        up = Axis(f"Cumulative health ({unit} per person)", padding=0.01)
    else:
        up = Axis("Cumulative share of health", percent=True, padding=0.01)
    difference = Axis(f"After less before ({unit + ' per person' if generalised else 'share'})")
    context.note_threshold()
    panels = [
        Panel(
            across,
            up,
            [replace(equal, reference=True), *befores.values(), *afters],
            "Generalised Lorenz curves" if generalised else "Lorenz curves",
        ),
        Panel(replace(across), difference, changes, "Their difference"),
    ]
    return Chart(panels, columns=2)
