"""`bdcea run`: analyse a file. Its flags are made from the declarations, in `flags.py`."""

from collections.abc import Mapping
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Any

from bdcea import checks, files
from bdcea.cli.console import say, working
from bdcea.cli.flags import FLAGS, annotation, entry
from bdcea.cli.output import save_figures
from bdcea.errors import InputError, unknown
from bdcea.frontend import analysis_file
from bdcea.plots import backends
from bdcea.record import questions


def run(
    file: Path | None = None,
    /,
    *,
    json: bool = False,
    tables: Path | None = None,
    save: Path | None = None,
    figures: Path | None = None,
    backend: str = "matplotlib",
    report: Path | None = None,
    template: str | None = None,
    title: str | None = None,
    **given: Any,
) -> None:
    """Analyse a model's output and print the summary.

    Args:
        file: A file of costs and effects, an analysis.toml or a saved result (.bdcea). Flags
            override the settings in the last two.
        json: Print the settings and headline tables as JSON instead.
        tables: A folder in which to write a CSV file of each table.
        save: Save the result in this .bdcea file.
        figures: A folder in which to save every figure that suits the result.
        backend: matplotlib, plotnine or plotly.
        report: Write a report to this .html, .docx, .pdf or .xlsx file.
        template: academic (the default), nice or cadth.
        title: The report's title.
    """
    wanted = {name: value for name, value in locals().items() if name not in ("file", "given")}
    from bdcea.cli import messages

    for name in given.keys() - FLAGS.keys():
        raise unknown("There is no flag", name, FLAGS)
    flags = dict.fromkeys(FLAGS) | given
    if (file is None) == (flags["arm"] is None):
        raise InputError(
            "Give one file to analyse, as in: bdcea run psa.csv. If each strategy has a file of "
            "its own, give those in its place: bdcea run --arm Swab=swab.rds --arm Scan=scan.rds"
        )
    is_toml = file is not None and file.suffix.lower() == ".toml"
    effects = file or entry("arm", flags["arm"])
    entries, folder = analysis_file.load(file) if is_toml else ({"effects": effects}, Path())
    del flags["arm"]
    as_flags = [name for name, value in flags.items() if value is not None or not is_toml]
    with messages.worded_for(
        messages.interface_terms(flags, as_flags), flags, entries if is_toml else None
    ):
        typed = {name: entry(name, value) for name, value in flags.items() if value is not None}
        _run(entries, folder, typed, wanted)


def _spell_out_the_flags() -> None:
    """Put a parameter for each flag in place of `**given`, for cyclopts and for `help()`."""
    file, *outputs, _ = signature(run).parameters.values()
    declared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation(name))
        for name in FLAGS
    ]
    vars(run)["__signature__"] = Signature(parameters := [file, *declared, *outputs])
    run.__annotations__ = {each.name: each.annotation for each in parameters}


_spell_out_the_flags()


def _run(
    entries: dict[str, Any], folder: Path, flags: Mapping[str, Any], wanted: Mapping[str, Any]
) -> None:
    from bdcea.cli import csv_tables, destinations, overrides, printing
    from bdcea.frontend import appraisal
    from bdcea.plots.catalogue import WITHOUT_ARGUMENTS

    backend = checks.option(wanted["backend"], "--backend", backends.BUILT_IN)
    destinations.note_sources([{**entries, "reports": None}, dict(flags)], folder)
    reports, tables = destinations.planned_reports(entries, folder, wanted), wanted["tables"]
    if wanted["save"] is not None:
        files.destination(wanted["save"], [appraisal.SAVED_SUFFIX], "--save")
    for name in ("tables", "figures"):
        destinations.check_folder(wanted[name], f"--{name}")
    for name in csv_tables.NAMES if tables else ():
        files.refuse_if_source(tables / f"{name}.csv")

    with working("Reading and analysing"):
        result = appraisal.result_of(overrides.overridden(entries, flags, folder), folder)
    with working("Answering the further questions"):
        answers = questions.answers(result, questions.asked_of(result))
    (printing.print_json if wanted["json"] else printing.print_text)(result, answers)

    done = []
    with files.all_or_none():
        if wanted["save"] is not None:
            done.append(f"Saved the result in {result.save(wanted['save'])}")
        if tables is not None:
            with working("Writing the tables"):
                done.append(f"Wrote {csv_tables.write(result, answers, tables)} tables in {tables}")
        if wanted["figures"] is not None:
            with working("Drawing the figures"):
                where = wanted["figures"]
                done.append(save_figures(result, where, backend, WITHOUT_ARGUMENTS, answers))
        for report in reports:
            with working(f"Writing {report['path'].name}"):
                done.append(f"Wrote {result.report(**report)}")
    for message in done:
        say(message)
