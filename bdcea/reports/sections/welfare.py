"""The trade-off between health and equity, and the indices of inequality."""

import math

import pandas as pd

from bdcea import formats
from bdcea.reports import answer
from bdcea.reports.columns import Column, chances, numbers, words
from bdcea.reports.document import ColumnMeaning
from bdcea.reports.draft import Draft
from bdcea.reports.findings import Findings
from bdcea.reports.sections.distribution import WEIGHTED
from bdcea.tables import terms

_RANK_BASED = {
    "sii": "Slope index of inequality",
    "rii": "Relative index of inequality",
    "gap": "Gap between the end fifths",
    "concentration": "Concentration index",
}
_WITH_AVERSION = {"gini": "Gini index", "atkinson": "Atkinson index", "kolm": "Kolm index"}
_SCALES = ("", "thousandths", "millionths", "billionths", "trillionths")


def _better(data: pd.DataFrame) -> list[str]:
    said = {"always": "at every η", "never": "at no η", "mixed": "by turns, from η ="}
    return [
        said[favoured]
        if favoured in ("always", "never")
        else f"{said.get(favoured, f'{favoured} η =')} {answer.eta(eta)}"
        for favoured, eta in zip(data["favoured"], data["critical_eta"], strict=True)
    ]


def _opposed(findings: Findings, data: pd.DataFrame) -> str:
    labels = data.index[data["gap_reduction"] * data["equity_gain"] < 0]
    if labels.empty or not findings.gap_is_usual:
        return ""
    return (
        f"For {answer.some(list(labels))}, the gap and equity move in opposite directions. The gap "
        "follows a straight line through all the groups, while equity weights each group by its "
        "own health."
    )


def trade_off(draft: Draft) -> None:
    findings, result = draft.findings, draft.findings.result
    grid = " to ".join(map(formats.exact, result.eta_grid[[0, -1]]))
    caption = [
        f"Equity and welfare at {findings.aversion}.",
        f"η was tried from {grid}. The equity-weighted ICER is the opportunity cost threshold at "
        "which welfare does not change.",
    ]
    draft.sheet("trade_off", " ".join(caption), result.impact[WEIGHTED].join(result.trade_off))
    data = findings.estimates(findings.pairs[: draft.most_rows]).join(result.trade_off)
    weighted_icer = f"Equity-weighted ICER ({findings.currency} per {findings.unit})"
    shown = [
        words("Health, equity", "quadrant"),
        numbers(f"Equity gain ({findings.units})", "equity_gain"),
        numbers(f"Welfare gain ({findings.units})", "ede_gain"),
        *[chances("Probability welfare rises", "p_welfare", result.n_draws)]
        * findings.probabilistic,
        Column("Welfare rises", _better),
        numbers(weighted_icer, "equity_weighted_icer", formats.number),
    ]
    mention = "weighs health against equity."
    draft.say(
        draft.table(
            "trade_off", mention, caption, data, ["Comparison"], shown, len(findings.pairs)
        ),
        "“Win-lose” means more health but less equity than under the second strategy of that row, "
        "and says nothing of any other strategy.",
        answer.best_for_equity(findings),
        _opposed(findings, data),
    )
    draft.say(
        draft.figure(
            "equity_plane",
            "plots the two together. Above the diagonal line, welfare rises.",
            "The equity-efficiency impact plane.",
            answer.best_for_welfare(findings),
        ),
        draft.figure(
            "eta_profile",
            "shows how welfare depends on η.",
            "The gain in welfare by aversion to inequality.",
            answer.turns_with_eta(findings),
        ),
    )


def switching_values(draft: Draft) -> None:
    findings, result = draft.findings, draft.findings.result
    table = result.switching_values()
    low, high = (
        findings.money(end) for end in table.attrs["searched"]["opportunity_cost_threshold"]
    )
    caption = [
        "Where the best strategy for welfare changes, as one setting moves and the other stays.",
        f"Thresholds were tried from {low} to {high}.",
    ]
    ratio = f"{findings.currency} per {findings.unit}"
    own = f"η, or {ratio}"
    meanings = {
        "setting": ColumnMeaning("What moves: the aversion to inequality, or the threshold"),
        "value": ColumnMeaning("The setting's value at which the best strategy changes", own),
        "mc_error": ColumnMeaning("Monte Carlo error of that value", own),
    }
    draft.sheet("switching_values", " ".join(caption), table, meanings)
    if table.empty:
        draft.say(
            f"No opportunity cost threshold from {low} to {high} changes the best for welfare."
        )
        return
    names = {
        "eta": "Aversion to inequality, η",
        "opportunity_cost_threshold": f"Opportunity cost threshold ({ratio})",
    }
    shown = [
        words("Best below", "from"),
        words("Best above", "to"),
        numbers("Switching value", "value", formats.number),
        *[numbers("Monte Carlo error", "mc_error", lambda x: formats.number(x, 2))]
        * findings.sampled,
    ]
    mention = "gives each value at which the best of all the strategies for welfare changes."
    data = table.rename(index=names)
    draft.say(draft.table("switching_values", mention, caption, data, ["Setting"], shown))


def _scale(changes: "pd.Series[float]") -> int:
    """The power of 1,000 that brings the largest of an index's changes to 1 or more."""
    largest = changes.abs().max()
    if not 0 < largest < 0.1:
        return 0
    return min(math.ceil(-math.log10(largest) / 3), len(_SCALES) - 1)


def indices(draft: Draft) -> None:
    """Unless the findings are weighted, only the indices that have no aversion in them."""
    findings, result = draft.findings, draft.findings.result
    names = _RANK_BASED | (_WITH_AVERSION if findings.weighted else {})
    table = result.inequality
    table = table[table.index.get_level_values("index").isin(list(names))]
    caption = [
        "Indices of inequality with the second strategy of each comparison, and their change."
    ]
    caption.append("A fall is good." * findings.gap_is_usual)
    if findings.weighted:
        usual = [
            f"{name.capitalize()} {formats.exact(terms.usual_eta(name))}"
            for name in _WITH_AVERSION
            if name != result.welfare
        ]
        caption.append(
            f"The {result.welfare.capitalize()} index has η = {formats.exact(result.eta)}, and the "
            f"others their usual values ({', '.join(usual)})."
        )
    draft.sheet("inequality", " ".join(filter(None, caption)), table)
    if (table := table.dropna(subset="change")).empty:
        return
    index, unit = table.index.get_level_values("index"), terms.baseline_unit(result)
    scales = table["change"].groupby(index).agg(_scale).loc[index].to_numpy()
    units = {
        "sii": f"{unit} per person",
        "kolm": f"{unit} per person",
        "gap": terms.statistic_unit(findings.result, "gap_reduction"),
    }
    data = table.assign(
        scaled=table["change"] * 1_000.0**scales, scale=[_SCALES[s] for s in scales]
    )
    labels = {
        name: f"{words} ({units[name]})" if name in units else words
        for name, words in names.items()
    }
    shown = [
        numbers("Level", "before", lambda level: formats.number(level, 4)),
        numbers("Change", "scaled", formats.number),
        Column("Change is in", lambda rows: (scale or "the same unit" for scale in rows["scale"])),
    ]
    mention = "gives the usual indices of inequality, with small changes scaled so as to be read."
    data = data.rename(index=labels, level="index")
    draft.say(draft.table("inequality", mention, caption, data, ["Comparison", "Index"], shown))
