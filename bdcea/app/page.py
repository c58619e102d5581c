"""The page: the places for its results, and the controls that belong to each."""

from typing import Any

from shiny import ui

from bdcea.app import controls, questions
from bdcea.app.fields import grid, hint
from bdcea.record.about import TOPICS
from bdcea.record.questions import QUESTIONS

FIGURES = {
    "Summary": {"overview": "Overview"},
    "Cost-effectiveness": {
        "ce_plane": "Cost-effectiveness plane",
        "ceaf": "Probability of being best",
        "ceac": "Pairwise acceptability",
        "eib": "Incremental net benefit",
        "frontier": "Efficiency frontier",
        "expected_loss": "Expected loss",
        "net_benefit_density": "Density of net benefit",
        "convergence": "Convergence",
    },
    "Distribution": {
        "by_group": "Who gains and who loses",
        "equity_plane": "Equity plane",
        "staircase": "Staircase of inequality",
        "baseline": "Baseline health",
        "lorenz": "Lorenz curves",
        "dominance": "Dominance",
    },
    "Trade-offs": {
        "eta_profile": "Welfare by η",
        "equity_acceptability": "Probability of being best by η",
        "decision_map": "Decision map",
        "equity_weights": "Equity weights",
        "tornado": "One-way sensitivity",
        "one_way": "Tornado of the model's inputs",
    },
    "Subgroups": {"subgroups": "Cost-effectiveness in each group"},
    "Headroom": {"headroom": "Room for a higher price"},
    "Value of information": {
        "evpi": "Perfect information",
        "information_rank": "Ranking of parameters",
        "evppi": "Partial information",
        "evppi_residuals": "Residuals of the fit",
        "ancova": "Shares of the variance",
    },
}
REPORT_FORMATS = {"html": "HTML", "docx": "Word", "pdf": "PDF", "xlsx": "Excel"}
FIGURE_FORMATS = ["png", "tiff", "svg", "pdf", "eps", "html"]
BACKENDS = ["matplotlib", "plotnine", "plotly"]
FILES = {"outcomes": "Costs and effects", "parameters": "Parameters", "population": "Population"}
_OF_INFORMATION = ("evppi", "evsi")
"""The questions that share a tab. Every other has one of its own."""


def _files() -> list[Any]:
    def section(role: str) -> ui.Tag:
        options = ui.tags.details(
            ui.tags.summary("Say where to read"),
            ui.output_ui(f"{role}_options"),
            ui.input_action_button(f"{role}_apply", "Read it this way"),
            id=f"{role}_details",
        )
        return ui.panel_conditional(
            f"output.{role}_is_shown",
            ui.tags.section(
                ui.h2(FILES[role], class_="part"),
                ui.output_ui(f"{role}_reading"),
                options,
                tabindex="-1",
                id=f"{role}_section",
            ),
        )

    lead = "A file that you upload is shown here as it is read. Check it, and then press Analyse."
    flags = (ui.output_text(f"{role}_is_shown") for role in FILES)
    return [hint(lead), *map(section, FILES), ui.div(*flags, hidden=True)]


def _downloads() -> list[Any]:
    def part(title: str, name: str, label: str, *content: Any) -> ui.Tag:
        button = ui.input_task_button(name, label, label_busy="Writing…")
        outcome = ui.output_ui(f"{name}_outcome", class_="mt-2")
        return ui.div(ui.h2(title, class_="part"), *content, button, outcome, class_="mb-4")

    templates = {"academic": "Academic paper", "nice": "NICE", "cadth": "CADTH"}
    about = [
        (ui.input_text_area if topic.is_long else ui.input_text)(f"about_{name}", topic.label)
        for name, topic in TOPICS.items()
    ]
    report = [
        grid(
            ui.input_text("title", "Title", placeholder="The template's own"),
            ui.input_select("template", "Template", templates),
            ui.input_select("report_format", "Format of the report", REPORT_FORMATS),
        ),
        ui.tags.details(ui.tags.summary("About the analysis, for the report"), grid(*about)),
    ]
    figure = grid(
        ui.input_select("figure_name", "Figure to download", FIGURES),
        ui.input_select("backend", "Drawn with", BACKENDS),
        ui.input_select(
            "figure_format", "Format of the figure", {f: f.upper() for f in FIGURE_FORMATS}
        ),
    )
    saved = "The whole analysis in one file. Open it under “Start from” to go on from here."
    data = "The data and an analysis.toml, which give the same numbers through bdcea run."
    included = "Further questions to include: they are listed here once they have been answered"
    return [
        ui.input_checkbox_group("included", included, {}, width="100%"),
        part("Report", "report", "Download the report", *report),
        part("Figure", "figure", "Download the figure", figure),
        part("Saved result", "save", "Download the result", hint(saved)),
        part("Data and settings", "data", "Download the zip", hint(data)),
    ]


def page() -> Any:
    def tab(title: str, name: str, *lead: Any) -> Any:
        has_choice = len(FIGURES[title]) > 1
        choice = ui.input_select(f"{name}_choice", "Figure", FIGURES[title]) if has_choice else None
        outputs = ui.output_ui(f"{name}_figure"), ui.output_ui(f"{name}_tables")
        return ui.nav_panel(title, *lead, choice, *outputs)

    headroom = hint(
        "For “A vs B”, the extra lifetime cost per person treated with A at which A is no better "
        "than B. A negative value is the cut that A needs."
    )
    return ui.page_sidebar(
        controls.sidebar(),
        ui.head_content(
            ui.tags.link(rel="icon", href="data:,"),
            ui.tags.link(rel="stylesheet", href="static/app.css"),
            ui.tags.script(src="static/app.js", defer=True),
        ),
        ui.busy_indicators.use(spinners=True, pulse=False),
        ui.div(
            ui.output_ui("freshness"),
            ui.output_ui("messages"),
            ui.navset_tab(
                ui.nav_panel("Files", *_files()),
                ui.nav_panel("Summary", ui.output_ui("summary"), ui.output_ui("overview")),
                tab("Cost-effectiveness", "value"),
                tab("Distribution", "distribution"),
                tab("Trade-offs", "trade"),
                tab("Subgroups", "subgroups"),
                tab("Headroom", "headroom", headroom),
                *(
                    ui.nav_panel(question.title, *questions.panel(name))
                    for name, question in QUESTIONS.items()
                    if name not in _OF_INFORMATION
                ),
                ui.nav_panel(
                    "Value of information",
                    ui.output_ui("information_tables"),
                    *map(questions.panel, _OF_INFORMATION),
                ),
                ui.nav_panel("Downloads", *_downloads()),
                id="tab",
                selected="Summary",
            ),
        ),
        title="bdcea: distributional cost-effectiveness analysis",
        lang="en-GB",
    )
