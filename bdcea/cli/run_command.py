"""`bdcea run`: analyse a file."""

import json as json_format
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import bdcea
from bdcea import checks, files
from bdcea.cli import saved_result
from bdcea.cli.flags import entry
from bdcea.cli.output import save_figures, say
from bdcea.plots import backends
from bdcea.plots.catalogue import WITHOUT_ARGUMENTS

Many = Annotated[list[str] | None, Parameter(consume_multiple=True)]


def run(
    file: Path,
    /,
    *,
    costs: str | None = None,
    strategies: Many = None,
    comparator: str | None = None,
    comparisons: Many = None,
    population: str | None = None,
    recipients: Many = None,
    parameters: str | None = None,
    wtp: float | None = None,
    wtp_grid: Many = None,
    opportunity_cost_shares: Many = None,
    opportunity_cost_threshold: float | None = None,
    welfare: str | None = None,
    eta: float | None = None,
    eta_grid: Many = None,
    currency: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    columns: Many = None,
    decimal: str | None = None,
    json: bool = False,
    figures: Path | None = None,
    backend: str = "matplotlib",
    report: Path | None = None,
    template: str = "academic",
) -> None:
    """Analyse a model's output and print the summary.

    Args:
        file: A file of costs and effects, an analysis.toml or a saved result (.bdcea). Flags
            override the settings in the last two.
        costs: The file or sheet with the costs, if they are apart from the effects.
        strategies: Names for unnamed strategies, or a new order for named ones.
        comparator: Current practice; by default the first strategy.
        comparisons: Labels such as "B vs A", or all.
        population: A built-in name, or a file.
        recipients: Eligible people by group, as 9000,7500,6000,5000,4000, or a total.
        parameters: A file of the model's inputs, for the value of information.
        wtp: Willingness to pay; by default 25000.
        wtp_grid: Where curves are given.
        opportunity_cost_shares: flat, slight, moderate, steep, reverse, or shares by group.
        opportunity_cost_threshold: The cost of displacing one unit of health; by default wtp.
        welfare: atkinson, kolm or gini.
        eta: Aversion to inequality.
        eta_grid: Where profiles across eta are given.
        currency: Its sign or name.
        unit: The unit of health.
        sheet: The workbook's sheet, or the R file's object.
        columns: What the file calls a role, as effect=LYs.
        decimal: The file's decimal mark, where it gives no clue.
        json: Print the settings and headline tables as JSON instead.
        figures: A folder in which to save every figure that suits the result.
        backend: matplotlib, plotnine or plotly.
        report: Write a report to this .html, .docx, .pdf or .xlsx file.
        template: academic, nice or cadth.
    """
    outputs = ("file", "json", "figures", "backend", "report", "template")
    flags = {name: value for name, value in locals().items() if name not in (*outputs, "outputs")}
    from bdcea.readers import analysis_file
    from bdcea.reports import templates, writing

    checks.option(backend, "--backend", backends.BUILT_IN)
    layout = checks.option(template, "--template", templates.TEMPLATES)
    if report is not None:
        files.destination(report, writing.WRITERS, "--report")
    is_toml = file.suffix.lower() == ".toml"
    entries, folder = analysis_file.load(file) if is_toml else ({"effects": file}, Path())
    if (
        welfare is not None
        and welfare.casefold() != str(entries.get("welfare", "atkinson")).casefold()
    ):
        entries = {
            name: value for name, value in entries.items() if name not in ("eta", "eta_grid")
        }
    entries |= {name: entry(name, value) for name, value in flags.items() if value is not None}
    if file.suffix.lower() == saved_result.SUFFIX:
        result = saved_result.opened(file, flags)
    else:
        result = bdcea.dcea(**analysis_file.arguments(entries, folder))
    print(json_format.dumps(result.to_dict(), indent=2, allow_nan=False) if json else result)
    if figures is not None:
        save_figures(result, figures, backend.lower(), WITHOUT_ARGUMENTS)
    if report is not None:
        say(f"Wrote {result.report(report, layout)}")
