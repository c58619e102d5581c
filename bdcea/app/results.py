"""The tabs that show a result, and the further questions that can be put to it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from shiny import Inputs, Session, reactive, render, ui

from bdcea import DCEA, InputError
from bdcea.app import fields, views, work
from bdcea.app.messages import notice, notices
from bdcea.app.page import FIGURES
from bdcea.app.uploads import Locker
from bdcea.frontend import appraisal, typed

_TABS = {
    "value": ("Cost-effectiveness", "incremental", "totals", "frontier"),
    "distribution": ("Distribution", "by_group", "impact", "inequality"),
    "trade": ("Trade-offs", "switching_values", "trade_off", "quadrants"),
    "subgroups": ("Subgroups", "subgroups", "choice_by_group"),
    "headroom": ("Headroom", "headroom"),
}
_STUDY = ("objective", "study", "people", "years", "fixed_cost", "cost_per_participant")
_LEADING = 12

Question = dict[str, Any]
"""A section of `analysis.toml`."""


def show(form: Inputs, session: Session, result: Callable[[], DCEA]) -> None:
    work.view(session, "summary", lambda: partial(_summary, result()))
    work.view(session, "overview", lambda: partial(views.figure, result(), "overview"))
    work.view(session, "information_tables", lambda: partial(_decision, result(), _is_phone(form)))

    def tab(name: str, title: str, *tables: str) -> None:
        def figure() -> Callable[[], ui.Tag]:
            chosen = fields.text(form, f"{name}_choice")
            known = chosen if chosen in FIGURES[title] else next(iter(FIGURES[title]))
            return partial(views.figure, result(), known, _is_phone(form))

        work.view(session, f"{name}_figure", figure)
        work.view(session, f"{name}_tables", lambda: partial(views.named_tables, result(), *tables))

    for name, contents in _TABS.items():
        tab(name, *contents)


def _summary(result: DCEA) -> ui.HTML:
    return ui.HTML(result._repr_html_())


def _is_phone(form: Inputs) -> bool:
    return fields.value(form, "is_phone") is True


def _decision(result: DCEA, is_phone: bool) -> ui.TagList:
    return ui.TagList(
        views.named_tables(result, "decision"), views.figure(result, "evpi", is_phone)
    )


def severity(
    form: Inputs, session: Session, locker: Locker, result: Callable[[], DCEA]
) -> Callable[[], Callable[[], Question]]:
    """Show the shortfall. Returns what reads its controls, and then parses them when called."""

    def asked() -> Callable[[], Question]:
        given = {name: fields.value(form, name) for name in ("age", "female", "discount")}
        norms, remaining = (
            fields.uploaded(form, locker, "norms_file"),
            fields.text(form, "remaining"),
        )

        def parsed() -> Question:
            if not remaining or not all(isinstance(x, int | float) for x in given.values()):
                return {}
            question = {name: x if name == "age" else x / 100 for name, x in given.items()}
            question["remaining_qalys"] = typed.draws(remaining, "remaining_qalys")
            return question | ({"norms": norms} if norms else {})

        return parsed

    def answer(analysis: DCEA, parsed: Callable[[], Question]) -> Any:
        if not (question := parsed()):
            return notice("Fill in the four fields above.")
        tables = appraisal.severity(analysis, question, locker.folder)
        return ui.TagList(*(views.table(analysis, *named) for named in tables.items()))

    work.view(session, "severity", lambda: partial(answer, result(), asked()))
    return asked


def information(
    form: Inputs, session: Session, result: Callable[[], DCEA]
) -> Callable[[], dict[str, Question]]:
    """Rank parameters and value a study. Returns the questions that are answered on the page."""
    names = work.remembered(tuple[str, ...]())

    @reactive.effect(priority=work.THIRD)
    def offer_the_parameters() -> None:
        parameters = result().parameters
        listed = () if parameters is None else tuple(map(str, parameters.columns))
        with reactive.isolate():
            if listed != names():
                names.set(listed)
                ui.update_select("observed", choices={fields.key(n): n for n in listed})

    def study() -> dict[str, Any]:
        keys = fields.value(form, "observed") or ()
        given = {name: fields.value(form, name) for name in _STUDY}
        given |= {"n": fields.text(form, "sizes")}
        given |= {"sd": fields.text(form, "sd")} if given["study"] == "normal" else {}
        given |= {"parameters": [name for name in names() if fields.key(name) in keys]}
        return {name: value for name, value in given.items() if value not in (None, "")}

    def objective() -> dict[str, Any]:
        return {"objective": fields.text(form, "objective")}

    questions = {
        "evppi": _on_request(form, session, "rank", "ranking", result, objective, _ranking),
        "evsi": _on_request(form, session, "value_study", "study_value", result, study, _study),
    }
    return lambda: {name: asked for name, read in questions.items() if (asked := read())}


def _on_request(
    form: Inputs,
    session: Session,
    button: str,
    output: str,
    result: Callable[[], DCEA],
    controls: Callable[[], dict[str, Any]],
    answer: Callable[[DCEA, dict[str, Any]], tuple[Question, Any]],
) -> Callable[[], Question]:
    """Slow work that starts with a button, and is withdrawn when what it rests on changes."""
    job = work.Job[tuple[Question, Any]](session, button)
    basis: reactive.Value[tuple[DCEA, dict[str, Any]]] = reactive.value(name="basis")

    def start() -> None:
        analysis, given = result(), controls()
        with reactive.isolate():
            basis.set((analysis, given))
            job.start(partial(answer, analysis, given))

    def is_current() -> bool:
        return basis()[0] is result() and basis()[1] == controls()

    work.on_request(form[button], start)

    @session.output(id=output)
    @render.ui
    def _() -> Any:
        done = job.outcome()
        if not is_current():
            return notice("Something has changed since. Press the button again.")
        return ui.TagList(notices(done.problem, done.doubts), done.value and done.value[1])

    def question() -> Question:
        if not job.is_done() or not is_current():
            return {}
        return done[0] if (done := job.outcome().value) else {}

    return question


def _ranking(result: DCEA, question: dict[str, Any]) -> tuple[Question, ui.TagList]:
    values, objective = result.evppi(**question), question["objective"]
    leading = {name: name for name in values.index[:_LEADING]}
    drawn = views.figure(result, "information_rank", parameters=leading, objectives=[objective])
    noise = fields.hint("A value of less than three standard errors cannot be told from 0.")
    return question, ui.TagList(drawn, views.table(result, "evppi", values, objective), noise)


def _study(result: DCEA, given: dict[str, Any]) -> tuple[Question, ui.TagList]:
    if result.parameters is not None and not given["parameters"]:
        raise InputError("Choose the parameters that the study would observe.")
    question: Question = given | {"n": typed.numbers(given.get("n", ""), "n")}
    question |= {"sd": typed.numbers(given["sd"], "sd")} if "sd" in given else {}
    values = result.evsi(**question)
    return question, ui.TagList(views.table(result, "evsi", values, question["objective"]))
