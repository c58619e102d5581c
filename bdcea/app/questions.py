"""The further questions: a panel for each, made from its declaration."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from shiny import Inputs, Session, reactive, render, ui

from bdcea import DCEA, InputError
from bdcea.app import fields, views, work
from bdcea.app.form import Shown
from bdcea.app.messages import notice, notices
from bdcea.app.uploads import UploadFolder
from bdcea.frontend import appraisal, words
from bdcea.record.questions import QUESTIONS, answer, asked_of

Section = dict[str, Any]
"""A question as `analysis.toml` asks it."""


def panel(name: str) -> list[Any]:
    question = QUESTIONS[name]
    if question.by_name:
        controls = ui.input_text_area(name, f"{question.title}, one on each line", width="100%")
    else:
        controls = fields.grid(
            *(fields.control(f"{name}_{key}", each) for key, each in question.arguments.items())
        )
    return [
        ui.h2(question.title, class_="part"),
        fields.hint(question.help),
        controls,
        ui.input_task_button(f"{name}_ask", "Work it out", label_busy="Working…"),
        ui.output_ui(f"{name}_answer", class_="mt-3"),
    ]


def serve(
    form: Inputs, session: Session, upload_folder: UploadFolder, shown: Callable[[], Shown]
) -> Callable[[], dict[str, Any]]:
    """Answer each question on request. Returns the sections that the downloads are to have."""
    parameters = work.reactive_value(tuple[str, ...]())
    answered = work.reactive_value(dict[str, tuple[Shown, Section]]())
    offered = work.reactive_value(list[str]())

    @reactive.effect(priority=work.THIRD)
    def offer_the_parameters() -> None:
        table = shown().result.parameters
        listed = () if table is None else tuple(map(str, table.columns))
        with reactive.isolate():
            if listed == parameters():
                return
            parameters.set(listed)
        for name, question in QUESTIONS.items():
            for key in (k for k, each in question.arguments.items() if each.holds == "parameters"):
                ui.update_select(f"{name}_{key}", choices={fields.key(n): n for n in listed})

    def filled(name: str) -> dict[str, Any]:
        if QUESTIONS[name].by_name:
            return {name: fields.text(form, name)}
        return {
            key: fields.filled(form, upload_folder, f"{name}_{key}", each, parameters())
            for key, each in QUESTIONS[name].arguments.items()
        }

    def remember(name: str, basis: Shown, section: Section) -> None:
        answered.set(answered() | {name: (basis, section)})

    for name in QUESTIONS:
        _on_request(form, session, name, shown, partial(filled, name), partial(remember, name))

    def available() -> dict[str, Section | None]:
        """A question stays asked while the model does. None is one that a saved result asks."""
        now = shown()
        own = {
            name: section
            for name, (basis, section) in answered().items()
            if (basis.data.source, basis.data.given) == (now.data.source, now.data.given)
        }
        return dict.fromkeys(asked_of(now.result)) | own

    @reactive.effect(priority=work.THIRD)
    def offer_them_for_the_downloads() -> None:
        names = list(available())
        with reactive.isolate():
            if names == offered():
                return
            ticked = fields.value(form, "included") or ()
            selected = [name for name in names if name in ticked or name not in offered()]
            offered.set(names)
        choices = {name: QUESTIONS[name].title for name in names}
        ui.update_checkbox_group("included", choices=choices, selected=selected)

    def sections() -> dict[str, Any]:
        ticked, saved = fields.value(form, "included") or (), asked_of(shown().result)
        own = {name: x for name, x in available().items() if x is not None and name in ticked}
        return {name: False for name in saved if name not in ticked} | own

    return sections


def _on_request(
    form: Inputs,
    session: Session,
    name: str,
    shown: Callable[[], Shown],
    filled: Callable[[], dict[str, Any]],
    remember: Callable[[Shown, Section], None],
) -> None:
    """Slow work that starts with a button, and is withdrawn when what it rests on changes."""
    job = work.Job[tuple[Section, ui.TagList]](session, f"{name}_ask")
    basis: reactive.Value[tuple[Shown, dict[str, Any]]] = reactive.value(name="basis")

    def start() -> None:
        analysis, given = shown(), filled()
        with reactive.isolate():
            basis.set((analysis, given))
            job.start(partial(_answered, analysis.result, name, given))

    work.on_request(form[f"{name}_ask"], start)

    @reactive.effect(priority=work.SECOND)
    def remember_what_was_answered() -> None:
        if job.is_done() and (done := job.outcome().value):
            with reactive.isolate():
                remember(basis()[0], done[0])

    @session.output(id=f"{name}_answer")
    @render.ui
    def _() -> Any:
        done = job.outcome()
        if basis()[0].result is not shown().result or basis()[1] != filled():
            return notice("Something has changed since. Press the button again.")
        return ui.TagList(notices(done.problem, done.doubts), done.value and done.value[1])


def _section(result: DCEA, name: str, given: Mapping[str, Any]) -> Section:
    question = QUESTIONS[name]
    if question.by_name:
        typed = re.findall(r'(?:"[^"]*"|\S)+', re.sub("[“”]", '"', given[name]))
        if not typed:
            raise InputError(f"Fill in “{question.title}” first.")
        return words.question([word.replace('"', "") for word in typed], question, name, False)
    for key, each in question.arguments.items():
        if each.holds == "parameters" and result.parameters is None:
            raise InputError(f"{name} needs the model's inputs.")
        if each.required and not given[key]:
            raise InputError(f"Fill in “{each.label}” first.")
    return fields.entries(given, question.arguments)


def _answered(result: DCEA, name: str, given: Mapping[str, Any]) -> tuple[Section, ui.TagList]:
    question, section = QUESTIONS[name], _section(result, name, given)
    arguments = asked_of(appraisal.with_record(result, {name: section}, Path()))[name]
    done = answer(result, name, arguments)
    figure = question.figure(done)
    return section, ui.TagList(
        question.paragraph and ui.p(question.paragraph(done)),
        figure and views.figure(result, figure.name, **figure.options),
        *(views.table(result, key, table, done.objective) for key, table in done.tables.items()),
    )
