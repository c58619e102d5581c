"""One visitor's session. All of its state is local to `server`, so no other visitor can see it."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, ui

from bdcea.app import controls, downloads, fields, form, questions, results, sources, uploads, work
from bdcea.app.form import Data, Shown
from bdcea.app.messages import notice, notices
from bdcea.frontend import appraisal

_OUT_OF_DATE = (
    "The results and downloads are out of date: something under Data has changed. Press Analyse."
)


def _analysed(data: Data, settings: Mapping[str, Any], folder: Path) -> Shown:
    entries = form.entries(data, settings)
    return Shown(data, entries, appraisal.result_of({**entries, **data.given.read}, folder))


def server(input: Inputs, output: Outputs, session: Session) -> None:
    upload_folder = uploads.UploadFolder()
    session.on_ended(upload_folder.close)
    given, analysis = sources.given(input, session, upload_folder), work.Job[Shown](session)
    submitted = work.reactive_value(form.FIRST)
    last_good: reactive.Value[Shown] = reactive.value(name="last_good")

    @reactive.effect
    async def allow_uploads() -> None:
        limit = {"most": uploads.MOST_BYTES, "tooLarge": uploads.TOO_LARGE}
        await session.send_custom_message("uploads", {"address": upload_folder.address, **limit})

    @reactive.calc
    def data() -> Data:
        return form.data(input, given())

    work.on_request(input.analyse, lambda: submitted.set(data()))

    @reactive.effect(priority=work.SECOND)
    def analyse() -> None:
        plan = partial(
            _analysed, submitted(), form.settings(input, upload_folder), upload_folder.path
        )
        with reactive.isolate():
            analysis.start(plan)

    @reactive.effect(priority=work.THIRD)
    def keep_the_last_good() -> None:
        if (new := analysis.outcome().value) is None:
            return
        last_good.set(new)
        per_unit = f"{new.result.currency} per {new.result.unit}"
        ui.update_text("wtp", label=f"Willingness to pay ({per_unit})")

    @reactive.calc
    def shown() -> Shown:
        return analysis.outcome().value or last_good()

    @render.ui
    def messages() -> ui.TagList:
        done = analysis.outcome()
        problem = done.problem and f"{done.problem} The analysis below has not changed."
        return notices(problem, (*submitted().given.doubts, *done.doubts))

    @render.ui
    def freshness() -> ui.Tag | None:
        return notice(_OUT_OF_DATE, "info") if data() != submitted() else None

    _offer_the_strategies(input, submitted)
    results.show(input, session, lambda: shown().result)
    downloads.offer(
        input, session, upload_folder, shown, questions.serve(input, session, upload_folder, shown)
    )


def _offer_the_strategies(input: Inputs, submitted: Callable[[], Data]) -> None:
    @reactive.effect
    def _() -> None:
        data = submitted()
        names = {fields.key(name): data.name(name) for name in data.given.strategies}
        unset = "As it was saved" if data.source == "saved" else None
        with reactive.isolate():
            for name, words in (
                ("comparator", "As in the data"),
                ("fallback", "The comparator"),
            ):
                chosen = fields.text(input, name)
                choices = {"": unset or words} | names
                ui.update_select(name, choices=choices, selected=chosen if chosen in names else "")
            dropped = [key for key in fields.value(input, "leave_out") or () if key in names]
            offered = dict(list(names.items())[: controls.MOST_STRATEGIES])
            ui.update_checkbox_group("leave_out", choices=offered, selected=dropped)
