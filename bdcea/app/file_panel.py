"""One uploaded file on the page: how it is read, the readings to choose from, and the options."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from shiny import Inputs, Session, reactive, render, req, ui

from bdcea import InputError
from bdcea.app import file_options, file_views, work
from bdcea.app.form import Given
from bdcea.app.messages import in_page_terms, notices
from bdcea.app.page import FILES
from bdcea.frontend.inspection import Inspection, Options, Reader


def file_panel(
    form: Inputs,
    session: Session,
    role: str,
    file: Callable[[], Path | None],
    reader: Callable[[], Reader],
) -> Callable[[], Given]:
    """Fill the outputs that start with `role`. Returns what the file gives to the analysis."""
    options = work.reactive_value(dict[Path, Options]())
    question: reactive.Value[tuple[Path, Inspection] | None] = work.reactive_value(None)
    fault = work.reactive_value("")

    def options_of(path: Path) -> Options:
        return options().get(path, {})

    def plan() -> Callable[[], Inspection]:
        path = work.needed(file())
        return partial(reader(), path, options_of(path))

    outcome = work.reactive_job(session, plan)

    @reactive.effect(priority=work.THIRD)
    def remember_the_question() -> None:
        """Its readings stay on offer after one has been chosen."""
        if (seen := outcome().value) and seen.question:
            question.set((work.needed(file()), seen))

    def offered() -> Inspection | None:
        asked = question()
        return asked[1] if asked and asked[0] == file() else None

    @reactive.effect(priority=work.FIRST)
    @reactive.event(file)
    def forget_the_last_fault() -> None:
        fault.set("")

    @reactive.effect(priority=work.FIRST)
    @reactive.event(form[f"{role}_pick"])
    def pick() -> None:
        asked, at = work.needed(offered()), form[f"{role}_pick"]()
        req(isinstance(at, int) and 0 <= at < len(asked.readings))
        fault.set("")
        options.set({work.needed(file()): asked.readings[at].options})

    @reactive.effect(priority=work.FIRST)
    @reactive.event(form[f"{role}_apply"])
    def apply() -> None:
        try:
            options.set(
                {work.needed(file()): file_options.typed(form, role, work.needed(outcome().value))}
            )
        except InputError as error:
            fault.set(in_page_terms(str(error)))
        else:
            fault.set("")

    @session.output(id=f"{role}_is_shown", suspend_when_hidden=False)
    @render.text
    def _is_shown() -> str:
        return "yes" if file() else ""

    @session.output(id=f"{role}_reading", suspend_when_hidden=False)
    @render.ui
    def _reading() -> ui.TagList:
        done = outcome()
        shown = done.value and file_views.inspection(role, done.value, offered())
        return ui.TagList(notices(done.problem, ()), shown, notices(fault(), ()))

    @session.output(id=f"{role}_options", suspend_when_hidden=False)
    @render.ui
    def _options() -> ui.TagList:
        return file_options.controls(role, work.needed(outcome().value))

    def given() -> Given:
        title = FILES[role].lower()
        if file() is None:
            return Given(problem=f"Choose the file of the {title} first.")
        if (seen := outcome().value) is None or seen.problem:
            return Given(problem=outcome().problem or (seen.problem if seen else ""))
        if seen.question:
            return Given(problem=f"The file of the {title} needs a choice. Make it under Files.")
        [reading] = seen.readings
        doubts = tuple(map(in_page_terms, reading.doubts))
        return Given(reading.entries, reading.read, reading.strategies, doubts)

    return given
