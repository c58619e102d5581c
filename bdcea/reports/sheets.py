"""A spreadsheet's further tables, which are too long for a page."""

from functools import partial

import pandas as pd

from bdcea.reports.document import PROBABILITY, ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.tables import inputs, needs, terms
from bdcea.tables.settings import in_force
from bdcea.version import __version__


def _settings(findings: Findings) -> pd.DataFrame:
    result = findings.result
    settings = in_force(result, findings.weighted or not findings.has_health)
    settings |= {"n_draws": result.n_draws}
    settings |= {"bdcea version": __version__, "checksum": inputs.checksum(result)}
    return pd.Series(settings, name="value", dtype=object).rename_axis("setting").to_frame()


def _table(findings: Findings, name: str) -> pd.DataFrame:
    """One of the result's tables. Unless the findings are weighted, it has no row that uses η."""
    result = findings.result
    table = result.intervals() if name == "intervals" else pd.DataFrame(getattr(result, name))
    if name in ("decision", "intervals") and findings.has_health and not findings.weighted:
        weighted = ["equity", "welfare", *terms.DEPEND_ON_ETA]
        table = table[~table.index.get_level_values(-1).isin(weighted)]
    return table


def add(draft: Draft) -> None:
    """The sheets that use η come last, and are marked as the appendix's if the draft is in one."""
    findings, appendix = draft.findings, draft.in_appendix
    money, draws = f"{findings.currency} {findings.per_person}", findings.result.n_draws > 1

    def sheet(name: str, about: str, every_column: ColumnMeaning | None = None) -> None:
        draft.sheet(name, about, partial(_table, findings, name), every_column=every_column)

    draft.in_appendix = False
    meanings = {"setting": ColumnMeaning("The setting's name"), "value": ColumnMeaning("Its value")}
    draft.sheet("settings", "The settings of this analysis.", _settings(findings), meanings)
    if not needs.has_pooled_results(findings.result):
        return
    by_wtp = "by willingness to pay."
    sheet(
        "eib",
        f"Each comparison's net benefit, {by_wtp}",
        ColumnMeaning("Expected incremental net benefit", money),
    )
    loss = ColumnMeaning("The net benefit that the strategy is expected to forgo", money)
    sheet("expected_loss", f"Each strategy's expected loss, {by_wtp}", loss)
    if draws:
        better = ColumnMeaning(
            "Probability that the first strategy has more net benefit", PROBABILITY
        )
        sheet("ceac", "Cost-effectiveness acceptability curves, for each comparison alone.", better)
        best = ColumnMeaning("Probability that the strategy is the best of all", PROBABILITY)
        sheet("p_best", f"Each strategy's probability of being best, {by_wtp}", best)
        sheet("ceaf", f"The acceptability frontier: the best strategy, {by_wtp}")
        worth = ColumnMeaning("Expected value of perfect information", money)
        sheet("evpi", f"What removing all uncertainty is worth, {by_wtp}", worth)
    draft.in_appendix = appendix
    sheet("decision", "The best strategy by each objective, and how sure that is.")
    sheet("intervals", "The mean and 95% interval of each comparison's statistics.")
    if findings.weighted:
        sheet(
            "eta_profile",
            "Each comparison's gain in welfare, by η.",
            ColumnMeaning("Expected gain in welfare", findings.units),
        )
        if draws:
            best = ColumnMeaning(
                "Probability that the strategy gives the most welfare", PROBABILITY
            )
            sheet("p_best_by_eta", "Each strategy's probability of being best, by η.", best)
            quadrant = ColumnMeaning(
                "Probability of that outcome: health first, then equity", PROBABILITY
            )
            sheet("quadrants", "The probability of each quadrant of the equity plane.", quadrant)
