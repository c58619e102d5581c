"""The report, a figure, the saved result and the zip. Each is written first, and then offered."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from shiny import Inputs, Session, reactive, render, ui
from starlette.responses import FileResponse

from bdcea import DCEA
from bdcea.app import bundle, fields, page, render_process, work
from bdcea.app.form import Shown
from bdcea.app.messages import notices
from bdcea.app.render_process import Writer
from bdcea.app.uploads import UploadFolder
from bdcea.frontend import appraisal, words
from bdcea.record.about import TOPICS


def _chosen(value: str, known: Collection[str]) -> str:
    return value if value in known else next(iter(known))


def offer(
    form: Inputs,
    session: Session,
    upload_folder: UploadFolder,
    shown: Callable[[], Shown],
    sections: Callable[[], Mapping[str, Any]],
) -> None:
    """`sections` gives the further questions that the downloads are to have."""

    def record() -> Callable[[], dict[str, Any]]:
        """Reads the page, and returns what parses the entries of its questions and `about`."""
        asked, saved = sections(), shown().result.settings["about"] or {}
        texts = {topic: fields.text(form, f"about_{topic}") for topic in TOPICS}

        def entries() -> dict[str, Any]:
            changed = (t for t, text in texts.items() if text != str(saved.get(t, "")).strip())
            about = {topic: words.about(topic, texts[topic]) for topic in changed}
            return {**asked, "about": about} if about else dict(asked)

        return entries

    def recorded() -> Callable[[], DCEA]:
        result, entries = shown().result, record()
        return lambda: appraisal.with_record(result, entries(), upload_folder.path)

    def report_options() -> dict[str, Any]:
        kind = _chosen(fields.text(form, "report_format"), page.REPORT_FORMATS)
        options = {name: fields.text(form, name) for name in ("template", "title")}
        return {"path": f"report.{kind}"} | {name: text for name, text in options.items() if text}

    def report() -> Writer:
        result, options = recorded(), report_options()
        return lambda folder: render_process.in_own_process(
            partial(render_process.report, result(), options)
        )(folder)

    def figure() -> Writer:
        names = [name for figures in page.FIGURES.values() for name in figures]
        known = {
            "figure_name": names,
            "backend": page.BACKENDS,
            "figure_format": page.FIGURE_FORMATS,
        }
        name, backend, kind = (_chosen(fields.text(form, n), each) for n, each in known.items())
        return render_process.in_own_process(
            partial(render_process.figure, shown().result, name, backend, kind)
        )

    def saved() -> Writer:
        result = recorded()
        return lambda folder: result().save(folder / "result.bdcea")

    def data() -> Writer:
        analysis, entries, options = shown().entries, record(), report_options()

        def write(folder: Path) -> Path:
            whole = {**analysis, **entries()}
            whole |= {"reports": [options]} if "about" in whole or "title" in options else {}
            (file := folder / "analysis.zip").write_bytes(bundle.archive(whole))
            return file

        return write

    for button, plan in {"report": report, "figure": figure, "save": saved, "data": data}.items():
        _download(form, session, upload_folder, button, plan)


def _download(
    form: Inputs,
    session: Session,
    upload_folder: UploadFolder,
    button: str,
    plan: Callable[[], Writer],
) -> None:
    job = work.Job[Path](session, button)

    def start() -> None:
        write = plan()
        with reactive.isolate():
            job.start(lambda: write(Path(mkdtemp(dir=upload_folder.path))))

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
