"""The sources that a report can cite, and the abbreviations that it can use."""

import re
from collections.abc import Iterable

WORKS = {
    "Asaria et al. 2016": "Asaria M, Griffin S, Cookson R (2016). Distributional "
    "cost-effectiveness analysis: a tutorial. Medical Decision Making 36(1): 8–19.",
    "Atkinson 1970": "Atkinson AB (1970). On the measurement of inequality. Journal of Economic "
    "Theory 2(3): 244–263.",
    "Cookson et al.": "Cookson R et al. [A study of the health inequality impact of hypothetical "
    "treatments for 1,336 diseases in England.]",
    "Horn, Norheim and Barra 2025": "Horn, Norheim and Barra (2025). [Aversion to inequality in "
    "health, elicited in Norway.] Value in Health 28(12).",
    "Kolm 1976": "Kolm SC (1976). Unequal inequalities I. Journal of Economic Theory 12(3): "
    "416–442.",
    "Love-Koh et al. 2019": "Love-Koh J, Cookson R, Gutacker N, Patton T, Griffin S (2019). "
    "Aggregate distributional cost-effectiveness analysis of health technologies. Value in Health "
    "22(5): 518–526.",
    "NICE, PMG36": "National Institute for Health and Care Excellence. Health technology "
    "evaluations: the manual (PMG36). Support document: health inequalities.",
    "Robson et al. 2017": "Robson M, Asaria M, Cookson R, Tsuchiya A, Ali S (2017). Eliciting the "
    "level of health inequality aversion in England. Health Economics 26(10): 1328–1334.",
    "Slejko et al. 2024": "Slejko, Ricci, dosReis and Kowal (2024). [Aversion to inequality in "
    "health, elicited in the United States.] Conference abstract, ISPOR 2024.",
    "Strong et al. 2014": "Strong M, Oakley JE, Brennan A (2014). Estimating multiparameter "
    "partial expected value of perfect information from a probabilistic sensitivity analysis "
    "sample: a nonparametric regression approach. Medical Decision Making 34(3): 311–326.",
    "University of York": "University of York. Health equity impact calculator. [Hospital episodes "
    "for 2011/12, risk factors and opportunity cost, by deprivation quintile in England.]",
    "Yitzhaki 1983": "Yitzhaki S (1983). On an extension of the Gini inequality index. "
    "International Economic Review 24(3): 617–628.",
}
"""By the short form in which the text cites each. Square brackets describe; they are no title."""

WELFARE = {"atkinson": "Atkinson 1970", "kolm": "Kolm 1976", "gini": "Yitzhaki 1983"}

_ABBREVIATIONS = {
    "DALY": "disability-adjusted life year",
    "EVPI": "expected value of perfect information",
    "EVPPI": "expected value of partial perfect information",
    "EVSI": "expected value of sample information",
    "ICD": "International Classification of Diseases",
    "ICER": "incremental cost-effectiveness ratio",
    "IMD": "Index of Multiple Deprivation",
    "NICE": "National Institute for Health and Care Excellence",
    "QALY": "quality-adjusted life year",
    "SHA": "Secure Hash Algorithm",
    "SIMD": "Scottish Index of Multiple Deprivation",
    "SVI": "Social Vulnerability Index",
    "WHO": "World Health Organization",
    "WIMD": "Welsh Index of Multiple Deprivation",
    "YLD": "year lived with disability",
    "YLL": "year of life lost",
}


def short(source: str) -> str:
    """A built-in population's source, as the text cites it.

    >>> short("Kowal, Ng and Cookson (2023), Value in Health 26(2)"), short("A body, a licence")
    ('Kowal et al. 2023', 'A body')
    """
    year = re.search(r"\((\d{4})\)", source)
    return source.partition(",")[0] + (f" et al. {year[1]}" if year else "")


def abbreviations(texts: Iterable[str]) -> str:
    """Those that occur in the texts, spelled out.

    >>> abbreviations(["2 QALYs in SIMD1"])
    'QALY, quality-adjusted life year; SIMD, Scottish Index of Multiple Deprivation.'
    """
    used = {word for text in texts for word in re.findall(r"\b([A-Z]{3,5})(?:s|\d*)\b", text)}
    spelled = [f"{word}, {words}" for word, words in _ABBREVIATIONS.items() if word in used]
    return "; ".join(spelled) + "." * bool(spelled)
