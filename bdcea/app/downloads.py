"""The report, a figure, the saved result and the zip. Each is written first, and then offered."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from shiny import Inputs, Session, reactive, render, ui
from starlette.responses import FileResponse

from bdcea import DCEA
from bdcea.app import apart, bundle, fields, page, work
from bdcea.app.apart import Writer
from bdcea.app.messages import notices
from bdcea.app.uploads import Locker


def _chosen(value: str, known: Collection[str]) -> str:
    return value if value in known else next(iter(known))


def offer(
    form: Inputs,
    session: Session,
    locker: Locker,
    result: Callable[[], DCEA],
    appraisal: Callable[[], Callable[[], Mapping[str, Any]]],
) -> None:
    """`appraisal` reads the page, and returns what makes the entries of its `analysis.toml`."""

    def about() -> dict[str, Any]:
        texts = {name: fields.text(form, f"about_{name}") for name in page.ABOUT}
        given = {name: text for name, text in texts.items() if text}
        return {"about": given} if given else {}

    def report_options() -> dict[str, Any]:
        kind = _chosen(fields.text(form, "report_format"), page.REPORT_FORMATS)
        options = {name: fields.text(form, name) for name in ("template", "title")}
        return {"path": f"report.{kind}"} | {name: text for name, text in options.items() if text}

    def report() -> Writer:
        return apart.in_own_process(partial(apart.report, result(), report_options() | about()))

    def figure() -> Writer:
        names = [name for figures in page.FIGURES.values() for name in figures]
        known = {
            "figure_name": names,
            "backend": page.BACKENDS,
            "figure_format": page.FIGURE_FORMATS,
        }
        name, backend, kind = (_chosen(fields.text(form, n), each) for n, each in known.items())
        return apart.in_own_process(partial(apart.figure, result(), name, backend, kind))

    def saved() -> Writer:
        analysis = result()
        return lambda folder: analysis.save(folder / "result.bdcea")

    def data() -> Writer:
        entries, options, more = appraisal(), report_options(), about()
        if more or "title" in options:
            more["reports"] = [options]

        def write(folder: Path) -> Path:
            (file := folder / "analysis.zip").write_bytes(bundle.archive({**entries(), **more}))
            return file

        return write

    for button, plan in {"report": report, "figure": figure, "save": saved, "data": data}.items():
        _download(form, session, locker, button, plan)


def _download(
    form: Inputs, session: Session, locker: Locker, button: str, plan: Callable[[], Writer]
) -> None:
    job = work.Job[Path](session, button)

    def start() -> None:
        write = plan()
        with reactive.isolate():
            job.start(lambda: write(Path(mkdtemp(dir=locker.folder))))

    work.on_request(form[button], start)

    @reactive.effect
    async def send() -> None:
        if file := job.outcome().value:
            address = session.dynamic_route(
                button, lambda _: FileResponse(file, filename=file.name)
            )
            await session.send_custom_message("download", {"address": address, "name": file.name})

    @session.output(id=f"{button}_outcome")
    @render.ui
    def _() -> ui.TagList:
        done = job.outcome()
        return notices(done.problem, done.doubts)
