"""The page: its controls, and the places for its results."""

import json
from typing import Any

from shiny import ui

import bdcea
from bdcea.app.inputs import NO_POPULATION, OWN_POPULATION
from bdcea.app.uploads import MOST_BYTES, TOO_LARGE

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
        "subgroups": "Cost-effectiveness in each group",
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
        "headroom": "Room for a higher price",
    },
    "Value of information": {
        "evpi": "Perfect information",
        "information_rank": "Ranking of parameters",
        "evppi": "Partial information",
        "evppi_residuals": "Residuals of the fit",
        "ancova": "Shares of the variance",
    },
}
OBJECTIVES = {
    "cost_effectiveness": "Cost-effectiveness",
    "health": "Total health",
    "equity": "Equity",
    "welfare": "Welfare",
}
REPORT_FORMATS = {"html": "HTML", "docx": "Word", "pdf": "PDF", "xlsx": "Excel"}
FIGURE_FORMATS = ["png", "tiff", "svg", "pdf", "eps", "html"]
_EMPTY: Any = None
"""A number field with nothing in it."""
_STYLE = """
.bslib-sidebar-layout > .main { min-width: 0; }
.bdcea { max-width: 60rem; } .bdcea h3 { font-size: 1.25rem; }
.bdcea h4 { font-size: 1.05rem; margin-top: 1rem; }
.tab-content { padding-top: 1rem; } .result { overflow-x: auto; margin-bottom: 1rem; }
.result table { width: auto; font-size: .85rem; }
.result td, .result thead th { text-align: right; }
.result table td, .result table th { padding: .2rem .6rem; }
.result tbody th { text-align: left; } h5 { font-size: 1rem; }
"""
# The server refuses a large file too; this saves the visitor the wait.
_SCRIPT = f"""
document.addEventListener("change", event => {{
  if ([...(event.target.files || [])].some(file => file.size > {MOST_BYTES})) {{
    event.stopImmediatePropagation();
    event.target.value = "";
    Shiny.notifications.show({{html: {json.dumps(TOO_LARGE)}, type: "error", duration: null}});
  }}
}}, true);
"""


def builtin_populations() -> dict[str, str]:
    table = bdcea.populations().dropna(subset="size")  # The form has no field for a size.
    titles = {"who_regions": "WHO Regions", "us_race_svi": "United States"}
    return {
        name: f"{titles.get(name, name.replace('_', ' ').title())} ({by})"
        for name, by in zip(table.index, table["stratifier"], strict=True)
    }


def _upload_fields() -> list[Any]:
    options = ui.tags.details(
        ui.tags.summary("More files and options"),
        ui.input_file("costs_file", "Costs, if they are in a file of their own"),
        ui.input_file("parameters_file", "Parameters, for the value of information"),
        ui.input_text("sheet", "Sheet or R object"),
        ui.input_select(
            "decimal", "Decimal mark", {"": "As the file shows", ".": "Point", ",": "Comma"}
        ),
        ui.input_text("columns", "Columns", placeholder="effect=QALYs; strategy=Regimen"),
        class_="mb-3",
    )
    return [ui.input_file("outcomes_file", "Costs and effects (CSV, Excel, Parquet or R)"), options]


def _people_fields() -> list[Any]:
    populations = {
        **builtin_populations(),
        OWN_POPULATION: "From a file",
        NO_POPULATION: "None: cost-effectiveness only",
    }
    kinds = {
        "counts": "Counts by group",
        "shares": "A total and shares",
        "disease": "A total and a disease (ICD-10)",
        "risk": "Everyone with a risk factor",
    }
    factors = {
        "smoking": "Smoking",
        "obesity": "Obesity",
        "physical": "Low physical activity",
        "alcohol": "Higher-risk drinking",
    }

    def when(*shown: str, field: Any) -> Any:
        return ui.panel_conditional(f"{json.dumps(shown)}.includes(input.need)", field)

    return [
        ui.input_select("people", "Population", populations),
        ui.panel_conditional(
            f"input.people == '{OWN_POPULATION}'",
            ui.input_file("population_file", "Groups, with size and health"),
        ),
        ui.panel_conditional(
            f"input.people != '{NO_POPULATION}'",
            ui.input_select("need", "Who is eligible", kinds),
            when(
                "counts",
                field=ui.input_text(
                    "counts",
                    "People by group, most disadvantaged first",
                    placeholder="9000, 7500, 6000, 5000, 4000",
                ),
            ),
            when(
                "shares",
                "disease",
                field=ui.input_numeric("total", "Eligible people in all", _EMPTY, min=0),
            ),
            when(
                "shares",
                field=ui.input_text(
                    "shares", "Shares, most disadvantaged first", placeholder="30, 25, 20, 15, 10"
                ),
            ),
            when("disease", field=ui.input_text("codes", "ICD-10 codes", placeholder="C33-C34")),
            when("risk", field=ui.input_select("risk_factor", "Risk factor (England)", factors)),
            ui.input_text("uptake", "Uptake: one value, or one per group", "100%"),
        ),
    ]


def _sidebar() -> Any:
    sources = {
        "example": "The illustrative example",
        "upload": "My model's files",
        "typed": "Typed increments",
    }
    data = ui.accordion_panel(
        "Data",
        ui.input_radio_buttons("source", "Start from", sources),
        ui.panel_conditional("input.source == 'upload'", *_upload_fields()),
        ui.panel_conditional(
            "input.source == 'typed'",
            ui.input_numeric("effect", "Extra QALYs per person treated", _EMPTY),
            ui.input_numeric("cost", "Extra cost per person treated (£)", _EMPTY),
        ),
        ui.panel_conditional("input.source != 'example'", *_people_fields()),
        ui.input_action_button("analyse", "Analyse", class_="btn-primary"),
    )
    gradients = {
        name: name.capitalize() for name in ("flat", "slight", "moderate", "steep", "reverse")
    }
    settings = ui.accordion_panel(
        "Settings",
        ui.input_numeric("wtp", "Willingness to pay (£ per QALY)", 20_000, min=0, step=1_000),
        ui.input_slider("eta", "Inequality aversion, η (Atkinson)", 0, 20, 10.95, step=0.05),
        ui.input_select("gradient", "Opportunity cost gradient", gradients),
        ui.input_numeric(
            "threshold", "Opportunity cost threshold (empty: as above)", _EMPTY, min=0, step=1_000
        ),
        ui.input_select(
            "population",
            "Population",
            {OWN_POPULATION: "As given with the data", **builtin_populations()},
        ),
        ui.input_select("comparator", "Comparator", []),
    )
    return ui.sidebar(ui.accordion(data, settings, open=True), width=350)


def _downloads() -> Any:
    templates = {"academic": "Academic paper", "nice": "NICE", "cadth": "CADTH"}
    return ui.layout_columns(
        ui.card(
            ui.card_header("Report"),
            ui.input_select("template", "Template", templates),
            ui.input_select("report_format", "Format", REPORT_FORMATS),
            ui.download_button("report", "Download the report"),
        ),
        ui.card(
            ui.card_header("Figure"),
            ui.input_select("figure_name", "Figure", FIGURES),
            ui.input_select("backend", "Drawn with", ["matplotlib", "plotnine", "plotly"]),
            ui.input_select(
                "figure_format", "Format", {name: name.upper() for name in FIGURE_FORMATS}
            ),
            ui.download_button("figure", "Download the figure"),
        ),
        ui.card(
            ui.card_header("Data and settings"),
            ui.p("The data and an analysis.toml, which give the same numbers through bdcea run."),
            ui.download_button("data", "Download the zip"),
        ),
    )


def page() -> Any:
    def tab(title: str, name: str) -> Any:
        choice = ui.input_select(f"{name}_choice", "Figure", FIGURES[title])
        return ui.nav_panel(
            title, choice, ui.output_ui(f"{name}_figure"), ui.output_ui(f"{name}_tables")
        )

    information = ui.nav_panel(
        "Value of information",
        ui.output_ui("information_tables"),
        ui.input_select("objective", "Rank the parameters for", OBJECTIVES),
        ui.input_task_button("rank", "Rank the parameters", label_busy="Ranking…"),
        ui.output_ui("ranking", class_="mt-3"),
    )
    return ui.page_sidebar(
        _sidebar(),
        ui.head_content(
            ui.tags.link(rel="icon", href="data:,"),
            ui.tags.script(src="plotly/plotly.min.js"),
            ui.tags.script(ui.HTML(_SCRIPT)),
            ui.tags.style(ui.HTML(_STYLE)),
        ),
        ui.busy_indicators.use(spinners=True, pulse=True),
        ui.output_ui("messages"),
        ui.output_ui("preview"),
        ui.navset_tab(
            ui.nav_panel("Summary", ui.output_ui("summary"), ui.output_ui("overview")),
            tab("Cost-effectiveness", "value"),
            tab("Distribution", "distribution"),
            tab("Trade-offs", "trade"),
            information,
            ui.nav_panel("Downloads", _downloads()),
            id="tab",
        ),
        title="bdcea: distributional cost-effectiveness analysis",
        lang="en-GB",
    )
