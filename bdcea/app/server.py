"""One visitor's session. All of its state is local to `server`, so no other visitor can see it."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from shiny import Inputs as Form
from shiny import Outputs, Session, reactive, render, ui

import bdcea
from bdcea import DCEA, InputError, Population
from bdcea.app import bundle, inputs, uploads, views
from bdcea.app.inputs import OWN_POPULATION, Inputs
from bdcea.app.page import FIGURE_FORMATS, REPORT_FORMATS
from bdcea.errors import collected_warnings
from bdcea.types import Objective

_drawing = threading.Lock()
"""matplotlib is not safe across threads."""


class Shown(NamedTuple):
    """The analysis on the page: its inputs, their population, and what has been set since."""

    inputs: Inputs
    population: Population | None
    settings: dict[str, Any]
    result: DCEA


def _from_form(form: Form, session: Session) -> Inputs:
    if form.source() == "example":
        return inputs.example()
    typed = form.source() == "typed"
    given = inputs.typed(form.effect(), form.cost()) if typed else _uploaded(form, session)
    need = inputs.Need(
        *(
            form[name]()
            for name in ("need", "counts", "total", "shares", "codes", "risk_factor", "uptake")
        )
    )
    file = uploads.received(form.population_file(), session, "population")
    inputs.add_people(given, form.people(), file, need)
    return given


def _uploaded(form: Form, session: Session) -> Inputs:
    outcomes, costs, parameters = (
        uploads.received(form[f"{role}_file"](), session, role)
        for role in ("outcomes", "costs", "parameters")
    )
    sheet, decimal, columns = (str(form[name]()) for name in ("sheet", "decimal", "columns"))
    return inputs.uploaded(inputs.Upload(outcomes, costs, parameters, sheet, decimal, columns))


def _settings(form: Form) -> dict[str, Any]:
    return {
        "wtp": form.wtp(),
        "eta": form.eta(),
        "opportunity_cost_shares": form.gradient(),
        "opportunity_cost_threshold": form.threshold(),
    }


def server(input: Form, output: Outputs, session: Session) -> None:
    shown: reactive.Value[Shown] = reactive.value()
    problem, doubts = reactive.value(""), reactive.value(list[str]())

    @contextmanager
    def keeping_the_analysis() -> Iterator[list[str]]:
        with collected_warnings() as warnings:
            try:
                yield warnings
            except (InputError, ImportError) as error:
                problem.set(f"{error} The analysis below has not changed.")
            else:
                problem.set("")

    @reactive.effect(priority=1)
    @reactive.event(input.analyse, ignore_none=False)
    def analyse() -> None:
        with ui.Progress() as progress, keeping_the_analysis() as warnings:
            progress.set(message="Analysing…")
            given, settings = _from_form(input, session), _settings(input)
            result = bdcea.dcea(**given.arguments | settings)
            shown.set(Shown(given, result.population, settings, result))
            doubts.set(list(dict.fromkeys(warnings)))
            # The choices are positions, so that a strategy's name is only ever text.
            choices = {str(at): name for at, name in enumerate(result.strategies)}
            ui.update_select("comparator", choices=choices, selected="0")
            ui.update_select("population", selected=OWN_POPULATION)

    @reactive.effect
    @reactive.event(
        input.wtp,
        input.eta,
        input.gradient,
        input.threshold,
        input.population,
        input.comparator,
        ignore_init=True,
    )
    def follow_the_controls() -> None:
        now, settings = shown(), _settings(input)
        with keeping_the_analysis():
            names = {str(at): name for at, name in enumerate(now.result.strategies)}
            settings["comparator"] = names.get(str(input.comparator()), now.result.comparator)
            population = now.population
            if input.population() != OWN_POPULATION:
                if population is None:
                    raise InputError("Choose the population and who is eligible under Data.")
                population, settings["population"] = (
                    Population.builtin(input.population()),
                    input.population(),
                )
            changes: dict[str, Any] = settings | {"population": population}
            result = now.result.replace(**changes)
            shown.set(now._replace(settings=settings, result=result))

    @render.ui
    def messages() -> ui.TagList:
        error = [views.notice(problem(), "danger")] if problem() else []
        return ui.TagList(*error, *(views.notice(text, "warning") for text in doubts()))

    @render.ui
    def preview() -> ui.Tag | None:
        if input.source() != "upload" or not input.outcomes_file():
            return None
        with collected_warnings() as warnings:
            try:
                table = _uploaded(input, session).arguments["effects"]
            except (InputError, ImportError) as error:
                return views.notice(str(error), "danger")
        return ui.div(views.preview(table), *(views.notice(text, "warning") for text in warnings))

    _results(input, output, lambda: shown().result)
    _downloads(input, shown)


def _results(input: Form, output: Outputs, result: Callable[[], DCEA]) -> None:
    @render.ui
    def summary() -> ui.HTML:
        return ui.HTML(result()._repr_html_())

    @render.ui
    def overview() -> ui.Tag:
        return views.figure(result(), "overview")

    def tab(name: str, **titles: str) -> None:
        @output(id=f"{name}_figure")
        @render.ui
        def figure() -> ui.Tag:
            return views.figure(result(), input[f"{name}_choice"]())

        @output(id=f"{name}_tables")
        @render.ui
        def tables() -> ui.TagList:
            return views.tables(result(), **titles)

    tab("value", incremental="Incremental results", frontier="Sequential analysis")
    tab("distribution", by_group="By group", impact="Impact", inequality="Indices of inequality")
    tab("trade", trade_off="Where the verdict turns", quadrants="Probability of each quadrant")

    @render.ui
    def information_tables() -> ui.TagList:
        decision = views.tables(result(), decision="The best choice, and the value of being sure")
        return ui.TagList(decision, views.figure(result(), "evpi"))

    @ui.bind_task_button(button_id="rank")
    @reactive.extended_task
    async def rank(analysis: DCEA, objective: Objective) -> tuple[DCEA, ui.TagList]:
        return analysis, await asyncio.to_thread(views.ranking, analysis, objective)

    @reactive.effect
    @reactive.event(input.rank)
    def start_ranking() -> None:
        rank(result(), input.objective())

    @render.ui
    def ranking() -> ui.Tag | ui.TagList:
        analysis, view = rank.result()
        stale = views.notice("The analysis has changed. Rank the parameters again.")
        return view if analysis is result() else stale


def _downloads(input: Form, shown: reactive.Value[Shown]) -> None:
    def suffix(chosen: str, known: Any) -> str:
        return chosen if chosen in known else "unknown"

    async def written(name: str, write: Callable[[Path], object]) -> bytes:
        def work() -> bytes:
            with TemporaryDirectory() as folder, _drawing, collected_warnings():
                write(Path(folder) / name)
                return (Path(folder) / name).read_bytes()

        with ui.Progress() as progress:
            progress.set(message=f"Writing {name}…")
            try:
                return await asyncio.to_thread(work)
            except (InputError, ImportError) as error:
                ui.notification_show(str(error), type="error", duration=None)
                raise

    def report_name() -> str:
        return f"report.{suffix(input.report_format(), REPORT_FORMATS)}"

    def figure_name() -> str:
        return f"figure.{suffix(input.figure_format(), FIGURE_FORMATS)}"

    @render.download_button(filename=report_name)
    async def report() -> AsyncIterator[bytes]:
        result, template = shown().result, input.template()
        yield await written(report_name(), lambda file: result.report(file, template))

    @render.download_button(filename=figure_name)
    async def figure() -> AsyncIterator[bytes]:
        result, name, backend = shown().result, input.figure_name(), input.backend()
        yield await written(
            figure_name(), lambda file: bdcea.save_figure(views.draw(result, name, backend), file)
        )

    @render.download_button(filename="analysis.zip")
    def data() -> Iterator[bytes]:
        now = shown()
        yield bundle.archive(now.inputs, now.settings, now.result)
