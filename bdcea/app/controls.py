"""The controls beside the results: the data, and the settings."""

from collections.abc import Sequence
from typing import Any

from shiny import ui

import bdcea
from bdcea.app import fields
from bdcea.app.fields import when
from bdcea.diseases.need import AGES
from bdcea.equity.welfare import FAMILIES as WELFARE
from bdcea.frontend.analysis_file import SETTINGS

AS_GIVEN, OWN_POPULATION, NO_POPULATION = "given", "own", "none"
FAMILIES = SETTINGS["welfare"].choices
_WITH_OWN_CONTROLS = (
    *("population", "recipients", "programme_costs", "parameters", "comparator", "eta"),
    *("eligible", "shares", "disease", "ages", "prevalence", "risk_factor", "uptake", "fallback"),
    *("cost_parts", "other_outcomes"),  # They come with the file of outcomes.
)
PLAIN_SETTINGS = {name: x for name, x in SETTINGS.items() if name not in _WITH_OWN_CONTROLS}
PLAIN_STEPS = {n: x for n, x in SETTINGS["recipients"].parts.items() if n not in _WITH_OWN_CONTROLS}
"""Every other setting and part of the recipients gets a control from its declaration."""
RISK_FACTORS = {
    "smoking": "Smoking",
    "obesity": "Obesity",
    "physical": "Low physical activity",
    "alcohol": "Higher-risk drinking",
}
MOST_STRATEGIES = 40
_SOURCES = {
    "example": "The illustrative example",
    "upload": "My model's files",
    "typed": "Typed increments",
    "saved": "A saved result",
}
_NEEDS = {
    "counts": "Counts by group",
    "shares": "A total and shares",
    "disease": "A total and a disease (England)",
    "risk": "Everyone with a risk factor (England)",
}
_TITLES = {"who_regions": "WHO Regions", "us_race_svi": "United States"}
_PUBLISHED = bdcea.populations()
BUILT_IN = {
    name: f"{_TITLES.get(name, name.replace('_', ' ').title())} ({by})"
    for name, by in zip(_PUBLISHED.index, _PUBLISHED["stratifier"], strict=True)
}


def populations(source: str) -> dict[str, str]:
    """The choices of population. The first is the default."""
    given = {"example": {AS_GIVEN: "The example's"}, "saved": {AS_GIVEN: "As it was saved"}}
    none = {} if source == "saved" else {NO_POPULATION: "None: cost-effectiveness only"}
    return given.get(source, {}) | none | BUILT_IN | {OWN_POPULATION: "From a file"}


def _model() -> list[Any]:
    more = ui.tags.details(
        ui.tags.summary("Costs or parameters in other files"),
        fields.file("costs_file", "Costs, if they are in a file of their own"),
        fields.file("parameters_file", "Parameters, for the value of information"),
    )
    return [
        ui.input_radio_buttons("source", "Start from", _SOURCES),
        when(
            "source",
            ["upload"],
            fields.file("outcomes_file", "Costs and effects (Excel, CSV, R, Stata or Parquet)"),
            ui.input_checkbox("parameters_beside", "It holds the model's parameters too"),
            more,
        ),
        when(
            "source",
            ["typed"],
            ui.input_text("effect", "Extra health per person treated"),
            ui.input_text("cost", "Extra cost per person treated"),
        ),
        when("source", ["saved"], fields.file("saved_file", "The result (.bdcea)")),
    ]


def _people() -> list[Any]:
    first, last = ({str(age): str(age) for age in ages} for ages in (AGES, AGES[1:]))
    need = [
        ui.input_select("need", "Who is eligible", _NEEDS),
        when(
            "need",
            ["counts"],
            ui.input_text(
                "counts",
                "People by group, most disadvantaged first",
                placeholder="9000, 7500, 6000, 5000, 4000",
            ),
        ),
        when("need", ["shares", "disease"], ui.input_text("total", "Eligible people in all")),
        when(
            "need",
            ["shares"],
            ui.input_text(
                "shares", "Shares, most disadvantaged first", placeholder="30, 25, 20, 15, 10"
            ),
        ),
        when(
            "need",
            ["disease"],
            ui.input_text("codes", "Disease: ICD-10 codes, or words", placeholder="C33-C34"),
            ui.output_ui("disease_matches"),
            fields.grid(
                ui.input_select("first_age", "Ages from", first),
                ui.input_select("last_age", "Ages below", {"": "No limit"} | last),
                narrow=True,
            ),
        ),
        when("need", ["risk"], ui.input_select("risk_factor", "Risk factor", RISK_FACTORS)),
        ui.input_text("uptake", "Uptake: one value, or one per group", "100%"),
        ui.tags.details(
            ui.tags.summary("Further steps from need to benefit"),
            *(fields.control(f"recipients_{name}", each) for name, each in PLAIN_STEPS.items()),
        ),
    ]
    return [
        ui.input_select("population", "Population", populations("example")),
        when(
            "population",
            [OWN_POPULATION],
            fields.file("population_file", "Groups, sizes and health"),
        ),
        when(
            "population",
            BUILT_IN,
            ui.input_text("size", "People in the population", placeholder="As published"),
        ),
        when("population", [AS_GIVEN, NO_POPULATION], *need, negated=True),
    ]


def strategy_fields(names: Sequence[str], can_rename: bool) -> ui.TagList:
    def one(name: str) -> ui.Tag:
        key = fields.key(name)
        return ui.tags.fieldset(
            ui.tags.legend(name),
            ui.input_text(f"name_{key}", "Name", placeholder=name) if can_rename else None,
            when(
                "population",
                [NO_POPULATION],
                ui.input_text(f"programme_{key}", "Programme cost, in all"),
                negated=True,
            ),
            when(
                "population",
                [AS_GIVEN, NO_POPULATION],
                ui.input_text(f"uptake_{key}", "Its own uptake", placeholder="As above"),
                negated=True,
            ),
        )

    if not names:
        return ui.TagList(fields.hint("The strategies appear here once the file has been read."))
    cut = (
        fields.hint(f"These are the first {MOST_STRATEGIES}.") if names[MOST_STRATEGIES:] else None
    )
    return ui.TagList(*map(one, names[:MOST_STRATEGIES]), cut)


def _settings() -> list[Any]:
    def eta(family: str) -> ui.Tag:
        label = f"{SETTINGS['eta'].label}, η ({FAMILIES[family]})"
        usual = f"{WELFARE[family].usual:g}"
        return when("welfare", [family], ui.input_text(f"eta_{family}", label, usual))

    main: list[Any] = []
    more = [ui.tags.summary("More settings")]
    for name, each in PLAIN_SETTINGS.items():
        is_main = each.holds in ("number", "text") or each.default is not None
        (main if is_main else more).append(fields.control(name, each))
        main += map(eta, FAMILIES) if name == "welfare" else ()
    return [
        fields.hint("These take effect at once."),
        *main,
        ui.input_select("comparator", "Comparator", {"": "As in the data"}),
        ui.input_select("fallback", "Those who take nothing up get", {"": "The comparator"}),
        ui.input_checkbox_group("leave_out", "Leave out", {}),
        ui.tags.details(*more),
    ]


def sidebar() -> Any:
    strategies = ui.tags.details(
        ui.tags.summary("Names and programme costs of strategies"), ui.output_ui("strategy_fields")
    )
    analyse = ui.input_action_button("analyse", "Analyse", class_="btn-primary")
    return ui.sidebar(
        ui.accordion(
            ui.accordion_panel("Data", *_model(), *_people(), strategies, analyse),
            ui.accordion_panel("Settings", *_settings()),
            open=True,
        ),
        width=380,
        open={"desktop": "always", "mobile": "always-above"},
    )
