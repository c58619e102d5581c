"""Who has a disease or a risk factor in England, by deprivation quintile."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.diseases import everyday_words
from bdcea.errors import InputError, listing, unknown, warn
from bdcea.inputs.outcomes import NOTE
from bdcea.readers import disease_data

GROUPS = pd.Index([f"IMD{i}" for i in range(1, 6)], name="group")
AGES = (0, 5, 15, 30, 45, 60, 70, 80)
CENSORED = 5
"""What the source stores in place of a small count."""
_ABBREVIATION = 4
FROM_EPISODES = "Need follows hospital episodes"
FROM_RISK_FACTOR = "Need follows the prevalence in England of the risk factor"
DUPLICATE = (
    "In the source of the hospital episodes (England, 2011/12), quintiles 3 and 4 are identical "
    "in every row. That is a flaw in the data, so treat the middle of the gradient with care."
)


def names() -> "pd.Series[str]":
    return disease_data.table("icd10_labs.csv").drop_duplicates("code").set_index("code")["label"]


def shares(
    codes: str | Iterable[str], ages: Sequence[float | None] | None = None
) -> "pd.Series[float]":
    """Each quintile's share of hospital episodes, ready for `Recipients(total, shares=...)`.

    Args:
        codes: Three-character ICD-10 codes or ranges, such as `"C34"`, `"C33-C34"` or a list.
        ages: From the first age up to, but not including, the second, which may be None. Both
            are among 0, 5, 15, 30, 45, 60, 70 and 80, where the source's bands start.
    """
    episodes = disease_data.table("icd_imd.csv")
    known = sorted(episodes["icd"].unique())
    chosen, bands = _codes(codes, known), _bands(ages)
    cells = episodes[episodes["icd"].isin(chosen) & episodes["age"].isin(bands)]
    hidden = cells["episodes"] == CENSORED
    if hidden.all():
        raise InputError(
            f"codes: every count for {listing(chosen)} at these ages is censored, so the data say "
            "nothing of who has it. Widen the codes or the ages."
        )
    if hidden.any():
        warn(
            f"{hidden.sum():,} of {len(cells):,} counts are censored and stand at {CENSORED}; they "
            f"make up {formats.percent(CENSORED * hidden.sum() / cells['episodes'].sum())} of the "
            "episodes, and pull the shares towards equality."
        )
    warn(DUPLICATE)
    totals = cells.groupby("imd")["episodes"].sum()
    by_quintile = pd.Series(totals.to_numpy() / totals.sum(), GROUPS, name="share")
    by_quintile.attrs[NOTE] = (
        f"{FROM_EPISODES} for the ICD-10 {'codes' if len(chosen) > 1 else 'code'} "
        f"{_runs(chosen, known)}, {_ages(bands)}. {DUPLICATE}"
    )
    return by_quintile


def _runs(chosen: list[str], known: list[str]) -> str:
    """Every chosen code, with neighbours in the data joined into ranges.

    >>> _runs(["A01", "A02", "A04"], ["A01", "A02", "A03", "A04"])
    'A01–A02 and A04'
    """
    runs = [list(run) for inside, run in groupby(known, set(chosen).__contains__) if inside]
    return formats.series([f"{run[0]}–{run[-1]}" if run[1:] else run[0] for run in runs])


def _ages(bands: list[int]) -> str:
    if bands[-1] < AGES[-1]:
        return f"at ages {bands[0]} to under {AGES[AGES.index(bands[-1]) + 1]}"
    return f"at ages {bands[0]} and over" if bands[0] else "at all ages"


def _codes(given: Any, known: list[str]) -> list[str]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    chosen: set[str] = set()
    for item in filter(str.strip, re.split("[,;]", ",".join(map(str, listed)))):
        ends = [end.strip().upper() for end in re.split("[-–:]", item, maxsplit=1)]
        for end in ends:
            if end not in known and (len(ends) == 1 or not re.fullmatch(r"[A-Z]\d\d", end)):
                near = [code for code in known if code[:2] == end[:2]] or list(search(end).index)
                raise unknown("codes: the data have no three-character code", end, near or known)
        inside = [code for code in known if ends[0] <= code <= ends[-1]]
        if not inside:
            raise InputError(f"codes: the range {item.strip()!r} holds no code of the data.")
        chosen.update(inside)
    if not chosen:
        raise InputError("codes: is empty; give an ICD-10 code, such as 'C34'.")
    return sorted(chosen)


def _bands(ages: Any) -> list[int]:
    if ages is None:
        return list(AGES)
    if not isinstance(ages, tuple | list) or len(ages) != 2:
        raise InputError("ages: needs a first and a last age, such as (45, 80) or (60, None).")
    low = checks.number(ages[0] or 0, "ages")
    high = 100 if ages[1] is None else checks.number(ages[1], "ages")
    if low not in AGES or not (high in AGES or high + 1 in AGES or high >= 100) or high <= low:
        raise InputError(
            f"ages: {tuple(ages)} cuts through an age band. Bands start at "
            f"{', '.join(map(str, AGES))}; use None for no upper age."
        )
    return [start for start in AGES if low <= start < high]


def search(text: str) -> pd.DataFrame:
    """ICD-10 codes, with their `label`, from a code, a label's words or everyday ones.

    "lung cancer", "heart attack" and "COPD" all work. The likeliest codes come first. They are
    suggestions: a three-character code is often wider than the condition, so read its label.
    """
    labels, text = names(), str(text)
    entries = (labels.index + " " + labels).str.casefold()
    named = labels.index.isin(everyday_words.codes_of_condition(text))
    literal = np.array(
        [all(word in entry for word in text.casefold().split()) for entry in entries]
    )
    worded = np.array(everyday_words.matching(text, entries))
    if named.any() and len(text.strip()) <= _ABBREVIATION:  # "MI" is a part of many words.
        whole_word = np.array([text.strip().casefold() in re.findall(r"\w+", e) for e in entries])
        literal = worded = whole_word
    rank = np.select([named & worded, named, worded, literal], [0, 1, 2, 3], -1)
    order = np.argsort(rank, kind="stable")
    return labels.iloc[order[rank[order] >= 0]].to_frame()


def risk_factor(name: str) -> "pd.Series[float]":
    """Prevalence by quintile, ready for `Recipients(prevalence=...)`.

    The factors are smoking, obesity, low physical activity and higher-risk alcohol consumption;
    a part of the name is enough.
    """
    table = disease_data.table("rf_imd.csv")
    known = list(dict.fromkeys(table["risk_factor"]))
    matches = [factor for factor in known if str(name).strip().casefold() in factor.casefold()]
    if len(matches) != 1:
        raise unknown("risk_factor: there is no single", name, known)
    rows = table[table["risk_factor"] == matches[0]].sort_values("imd")
    prevalence = pd.Series(rows["prop"].to_numpy(), GROUPS, name=matches[0])
    prevalence.attrs[NOTE] = f"{FROM_RISK_FACTOR} {matches[0]!r}."
    return prevalence
