"""What a visitor starts from: the example, typed increments, uploaded files or a saved result."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from shiny import Inputs, Session, reactive, render, ui

import bdcea
from bdcea.app import controls, fields, form, work
from bdcea.app.controls import AS_GIVEN, OWN_POPULATION
from bdcea.app.file_panel import file_panel
from bdcea.app.form import Given
from bdcea.app.uploads import UploadFolder
from bdcea.frontend import inspection, typed
from bdcea.record.about import TOPICS

_MOST_MATCHES = 6


def given(input: Inputs, session: Session, upload_folder: UploadFolder) -> Callable[[], Given]:
    """All that the visitor's files give. It waits while one of them is being read."""
    model, saved = _model(input, session, upload_folder), _saved(input, session, upload_folder)

    def population_file() -> Path | None:
        is_own = input.population() == OWN_POPULATION
        return fields.uploaded(input, upload_folder, "population_file") if is_own else None

    people = file_panel(
        input, session, "population", population_file, lambda: inspection.population
    )

    @reactive.calc
    def source() -> Given:
        match input.source():
            case "upload":
                return model()
            case "saved":
                return saved()
            case "typed":
                return form.increments(fields.text(input, "effect"), fields.text(input, "cost"))
        return form.example()

    @reactive.effect
    @reactive.event(input.source, ignore_init=True)
    def offer_what_suits_the_source() -> None:
        choices, chosen = controls.populations(input.source()), input.population()
        is_kept = chosen in choices and AS_GIVEN not in choices
        selected = chosen if is_kept else next(iter(choices))
        ui.update_select("population", choices=choices, selected=selected)
        for name, each in controls.PLAIN_SETTINGS.items() if input.source() != "saved" else ():
            if fields.is_choice(each) and each.default is not None:
                selected = fields.text(input, name) or each.default
                ui.update_select(name, choices=dict(each.choices), selected=selected)

    strategies = work.reactive_value((tuple[str, ...](), True))

    @reactive.effect(priority=work.THIRD)
    def follow_the_strategies() -> None:
        now = source().strategies, input.source() != "saved"
        with reactive.isolate():
            if now != strategies():  # New fields would lose what has been typed.
                strategies.set(now)

    @session.output(suspend_when_hidden=False)
    @render.ui
    def strategy_fields() -> ui.TagList:
        return controls.strategy_fields(*strategies())

    work.view(session, "disease_matches", lambda: partial(_matches, fields.text(input, "codes")))
    return lambda: source() | people() if input.population() == OWN_POPULATION else source()


def _matches(text: str) -> ui.Tag | None:
    if len(text) < 2 or re.fullmatch(r"[A-Za-z]\d\d\s*[-–:,;].*", text):
        return None
    labels = bdcea.diseases.search(text)["label"]
    items = [ui.tags.li(f"{code}: {label}") for code, label in labels[:_MOST_MATCHES].items()]
    lead = "No disease matches." if labels.empty else "Type the codes that you want, such as:"
    is_code = text.upper() in labels.index
    return ui.div(None if is_code else lead, ui.tags.ul(*items, class_="ps-3"), class_="help")


def _model(input: Inputs, session: Session, upload_folder: UploadFolder) -> Callable[[], Given]:
    def file(name: str) -> Path | None:
        return fields.uploaded(input, upload_folder, name) if input.source() == "upload" else None

    def outcomes_reader() -> inspection.Reader:
        return partial(inspection.outcomes, costs=file("costs_file"))

    outcomes = file_panel(
        input, session, "outcomes", partial(file, "outcomes_file"), outcomes_reader
    )

    def parameters_file() -> Path | None:
        own = file("parameters_file") or (
            file("outcomes_file") if input.parameters_beside() else None
        )
        return own if own and not outcomes().problem else None

    def parameters_reader() -> inspection.Reader:
        return partial(inspection.parameters, draws=outcomes().read["effects"])

    parameters = file_panel(input, session, "parameters", parameters_file, parameters_reader)
    return lambda: outcomes() | parameters() if parameters_file() else outcomes()


def _loaded(file: Path) -> Given:
    result = bdcea.load(file)
    return Given({"effects": file}, {"effects": result}, result.strategies)


def _fill_in(result: bdcea.DCEA) -> None:
    """Put a saved result's settings in their controls. One that they cannot show stays as saved."""
    given: dict[str, Any] = dict(result.settings)

    def text(value: Any) -> str:
        is_number = isinstance(value, int | float)
        return typed.text_of(value) if is_number else value if isinstance(value, str) else ""

    for name, each in controls.PLAIN_SETTINGS.items():
        if fields.is_choice(each):
            choices = {"": "As it was saved", **each.choices}
            ui.update_select(name, choices=choices, selected=text(given[name]))
        elif each.holds != "table":
            ui.update_text(name, value=text(given[name]))
    ui.update_text(f"eta_{result.welfare}", value=text(result.eta))
    for name in ("comparator", "fallback"):
        ui.update_select(name, selected="")
    ui.update_checkbox_group("leave_out", selected=[])
    for topic in TOPICS:
        ui.update_text(f"about_{topic}", value=str((given["about"] or {}).get(topic, "")))


def _saved(input: Inputs, session: Session, upload_folder: UploadFolder) -> Callable[[], Given]:
    def file() -> Path | None:
        return (
            fields.uploaded(input, upload_folder, "saved_file")
            if input.source() == "saved"
            else None
        )

    outcome = work.reactive_job(session, lambda: partial(_loaded, work.needed(file())))

    @reactive.effect
    def take_its_settings() -> None:
        if (loaded := outcome().value) is not None:
            _fill_in(loaded.read["effects"])

    def saved() -> Given:
        if file() is None:
            return Given(problem="Choose a saved result first.")
        return outcome().value or Given(problem=outcome().problem)

    return saved
