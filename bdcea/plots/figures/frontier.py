"""The efficiency frontier."""

from dataclasses import replace

from bdcea.plots import marks
from bdcea.plots.chart import MUTED, Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.tables.sequential import sequential


def frontier(context: Context) -> Chart:
    """Each strategy's mean cost and effect. Dominated strategies are hollow."""
    result, table = context.result, context.result.frontier
    efficient = table[table["status"] == "frontier"]
    statuses, layers = sequential(result)["status"], []
    for name, row in table.iterrows():
        style = context.palette.strategy(result.strategies.index(str(name)))
        style = replace(style, size=8.5, hollow=row["status"] != "frontier")
        status = f"ICER {context.money(row['icer'])}" if row["icer"] >= 0 else "cheapest"
        label = f"{name}: {statuses[str(name)] if style.hollow else status}"
        layers.append(
            marks.mark(
                "points", str(name), row["status"], row["effect"], row["cost"], style, label=label
            )
        )
    if len(efficient) > 1:
        joining = Style(MUTED, width=1.2)
        line = marks.line("Frontier", "frontier", efficient["effect"], efficient["cost"], joining)
        layers.insert(0, replace(line, reference=True))
    context.note_valuation()
    per = context.per_person()
    return context.chart(
        Axis(f"Mean effect ({context.units} {per})", padding=0.08),
        Axis(f"Mean cost ({result.currency} {per})", padding=0.08),
        layers,
    )
