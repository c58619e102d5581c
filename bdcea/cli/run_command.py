"""`bdcea run`: analyse a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bdcea import checks, files
from bdcea.cli.console import say, working
from bdcea.cli.flags import Many, entry
from bdcea.cli.output import save_figures
from bdcea.plots import backends

_OUTPUTS = ("json", "tables", "save", "figures", "backend", "report", "template", "title")


def run(
    file: Path,
    /,
    *,
    costs: str | None = None,
    strategies: Many = None,
    rename: Many = None,
    leave_out: Many = None,
    comparator: str | None = None,
    comparisons: Many = None,
    population: str | None = None,
    population_size: Many = None,
    recipients: Many = None,
    shares: Many = None,
    disease: str | None = None,
    ages: Many = None,
    uptake: Many = None,
    programme_costs: Many = None,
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
    cells: str | None = None,
    where: Many = None,
    arms: Many = None,
    encoding: str | None = None,
    parameters_sheet: str | None = None,
    parameters_cells: str | None = None,
    parameters_where: Many = None,
    parameters_columns: Many = None,
    parameters_decimal: str | None = None,
    parameters_encoding: str | None = None,
    population_sheet: str | None = None,
    population_cells: str | None = None,
    population_where: Many = None,
    population_columns: Many = None,
    population_decimal: str | None = None,
    population_encoding: str | None = None,
    json: bool = False,
    tables: Path | None = None,
    save: Path | None = None,
    figures: Path | None = None,
    backend: str = "matplotlib",
    report: Path | None = None,
    template: str | None = None,
    title: str | None = None,
) -> None:
    """Analyse a model's output and print the summary.

    Args:
        file: A file of costs and effects, an analysis.toml or a saved result (.bdcea). Flags
            override the settings in the last two.
        costs: The file or sheet with the costs, if they are apart from the effects.
        strategies: Names for unnamed strategies, or a new order for named ones.
        rename: New names for strategies, as "V1=Usual care".
        leave_out: Strategies that are not to be options.
        comparator: Current practice; by default the first strategy.
        comparisons: Labels such as "B vs A", or all.
        population: A built-in name, or a file.
        population_size: The people in a built-in population: a total, or by group.
        recipients: Eligible people by group, as 9000,7500,6000,5000,4000, or a total.
        shares: How a total of recipients divides among the groups, as 30,25,20,15,10.
        disease: ICD-10 codes, as C33-C34, whose hospital episodes divide a total of recipients.
        ages: The first age for --disease, and the age at which to stop, as 45 80.
        uptake: The share of the eligible who take a strategy up: 0.6, one for each group, a file
            of draws, or any of those by strategy, as Drug=0.6.
        programme_costs: Fixed costs by strategy, as Drug=4400000, or a file of draws.
        parameters: A file of the model's inputs, for the value of information. It may be FILE.
        wtp: Willingness to pay; by default 25000.
        wtp_grid: Where curves are given.
        opportunity_cost_shares: flat, slight, moderate, steep, reverse, or shares by group.
        opportunity_cost_threshold: The cost of displacing one unit of health; by default wtp.
        welfare: atkinson, kolm or gini.
        eta: Aversion to inequality.
        eta_grid: Where profiles across eta are given.
        currency: Its sign or name; by default the file's own, or pounds.
        unit: The unit of health; by default the file's own, or QALY.
        sheet: The workbook's sheet, or the R file's object.
        columns: What the file calls a role, as effect=LYs.
        decimal: The file's decimal mark, where it gives no clue.
        cells: The cells of the draws, as B12:K1011, or a defined name.
        where: The rows to keep, as "Scenario=Base case".
        arms: A strategy's name and columns, as "Usual care" effect=H cost=G. Repeat it for each.
        encoding: The text's encoding, as cp1250.
        parameters_sheet: As --sheet, for the file of parameters.
        parameters_cells: As --cells, for the file of parameters.
        parameters_where: As --where, for the file of parameters.
        parameters_columns: As --columns, for the file of parameters.
        parameters_decimal: As --decimal, for the file of parameters.
        parameters_encoding: As --encoding, for the file of parameters.
        population_sheet: As --sheet, for the file of the population.
        population_cells: As --cells, for the file of the population.
        population_where: As --where, for the file of the population.
        population_columns: The population's columns, as group=Decile size=Residents health=HLE.
        population_decimal: As --decimal, for the file of the population.
        population_encoding: As --encoding, for the file of the population.
        json: Print the settings and headline tables as JSON instead.
        tables: A folder in which to write a CSV file of each table.
        save: Save the result in this .bdcea file.
        figures: A folder in which to save every figure that suits the result.
        backend: matplotlib, plotnine or plotly.
        report: Write a report to this .html, .docx, .pdf or .xlsx file.
        template: academic (the default), nice or cadth.
        title: The report's title.
    """
    flags = {name: value for name, value in locals().items() if name != "file"}
    from bdcea.cli import messages
    from bdcea.readers import analysis_file

    wanted = {name: flags.pop(name) for name in _OUTPUTS}
    is_toml = file.suffix.lower() == ".toml"
    entries, folder = analysis_file.load(file) if is_toml else ({"effects": file}, Path())
    as_flags = [name for name, value in flags.items() if value is not None or not is_toml]
    with messages.worded_for(messages.door(flags, as_flags), flags, entries if is_toml else None):
        _run(entries, folder, flags, wanted)


def _run(
    entries: dict[str, Any], folder: Path, flags: Mapping[str, Any], wanted: Mapping[str, Any]
) -> None:
    from bdcea.cli import csv_tables, destinations, overrides, printing
    from bdcea.frontend import appraisal
    from bdcea.plots.catalogue import WITHOUT_ARGUMENTS

    backend = checks.option(wanted["backend"], "--backend", backends.BUILT_IN)
    reports, tables = destinations.planned_reports(entries, folder, wanted), wanted["tables"]
    if wanted["save"] is not None:
        files.destination(wanted["save"], [appraisal.SAVED_SUFFIX], "--save")
    for name in ("tables", "figures"):
        destinations.check_folder(wanted[name], f"--{name}")
    targets = [report["path"] for report in reports]
    targets += [tables / f"{name}.csv" for name in csv_tables.NAMES] if tables else []
    inputs = [value for name, value in entries.items() if name != "reports"]
    inputs += [entry(name, value) for name, value in flags.items() if value is not None]
    destinations.spare_the_inputs(targets, inputs, folder)

    with working("Reading and analysing"):
        entries = overrides.overridden(entries, flags, folder)
        result = appraisal.result_of(entries, folder)
    with working("Answering the further questions"):
        scenarios = appraisal.scenarios(result, entries, folder)
        answers = {"scenarios": result.scenarios(scenarios)} if scenarios else {}
        answers |= appraisal.answers(result, entries, folder)
    if wanted["json"]:
        printing.print_json(result, answers)
    else:
        printing.print_text(result, answers, entries)

    if wanted["save"] is not None:
        say(f"Saved the result in {result.save(wanted['save'])}")
    if tables is not None:
        with working("Writing the tables"):
            count = csv_tables.write(result, answers, tables)
        say(f"Wrote {count} tables in {tables}")
    if wanted["figures"] is not None:
        with working("Drawing the figures"):
            save_figures(result, wanted["figures"], backend, WITHOUT_ARGUMENTS)
    shared: dict[str, Any] = {"about": entries.get("about"), "scenarios": scenarios}
    for report in reports:
        with working(f"Writing {report['path'].name}"):
            written = result.report(**report, **{k: v for k, v in shared.items() if v})
        say(f"Wrote {written}")
