"""From a table with a row for each patient to checked samples, one for each imputation."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import formats, limits
from bdcea.arrays import BoolArray, FloatArray, IntArray
from bdcea.cea.resampling import Sample
from bdcea.errors import InputError, listing, unknown, warn
from bdcea.inputs import labels

_FEW_PATIENTS, _FEW_CLUSTERS, _FEW_LEVELS = 10, 5, 10
_MISSING = ("", ".", "-", "–", "—", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL")
_CODES_FOR_MISSING = (-9, -99, -999, -9999)
_FACTOR = re.compile(r"factor\((.+)\)")
_PLACE = re.compile(r"(site|cent(re|er)|hospital|practice|region|country)(id|no|code|number)?")
_IDENTIFIER = re.compile(
    r"(patient|pat|pt|participant|subject|subj|person|study|mi|)(id|no)|patient"
)
_IMPUTATION = re.compile(r"imp|mim|mj|imputation(id|no|number)?")


class Roles(NamedTuple):
    """The name of the column that holds each thing."""

    arm: Any
    effect: Any
    cost: Any
    group: Any
    cluster: Any
    imputation: Any
    adjust: Sequence[Any]


class Patients(NamedTuple):
    samples: list[Sample]
    arms: tuple[str, ...]
    groups: tuple[str, ...] | None
    roles: Roles
    """With the names that the table has."""
    covariates: list[str]
    """The name in `adjust` from which each column of the covariates comes."""
    notes: list[str]


def patients(table: pd.DataFrame, given: Roles, drop: bool) -> Patients:
    """`drop` leaves out the rows with a missing value, which are otherwise refused."""
    roles, factors = _found(table, given)
    used = list(dict.fromkeys(c for c in (*roles[:-1], *roles.adjust) if c is not None))
    if not len(table):
        raise InputError("The table of patients has no rows.")
    gaps = pd.DataFrame({at: _is_missing(table[name]) for at, name in enumerate(used)})
    gaps, notes = gaps.set_axis(used, axis=1), list[str]()
    if roles.imputation is not None:
        is_imputed = _imputed_rows(table[roles.imputation], gaps.any(axis=1).to_numpy(), notes)
        table, gaps = table[is_imputed], gaps[is_imputed]
    table = table[_complete_rows(table, gaps, roles, drop, notes)]

    arm, arms = _levels(table[roles.arm], "arm")
    if len(arms) < 2:
        raise InputError(f"arm: every patient is in {arms[0]!r}, and a comparison needs two arms.")
    limits.check(len(arms), limits.STRATEGIES, "arm: number of arms")
    group, groups = (
        _levels(table[roles.group], "group") if roles.group is not None else (0 * arm, None)
    )
    limits.check(len(groups or ()), limits.GROUPS, "group: number of groups")
    cluster = None if roles.cluster is None else pd.factorize(_texts(table[roles.cluster]))[0]
    outcomes = [_numbers(table[roles.effect], "effect"), _numbers(table[roles.cost], "cost")]
    covariates = {name: _covariate(table[name], name in factors) for name in roles.adjust}
    columns = np.hstack([np.empty((len(table), 0)), *(x for x, _ in covariates.values())])
    if covariates:
        whose = "each group's" if groups else "the"
        notes.append(
            f"Both outcomes are adjusted for {formats.series([t for _, t in covariates.values()])} "
            f"by least squares, and predicted at {whose} mean covariates."
        )

    which, imputations = 0 * arm, tuple[str, ...]([""])
    if roles.imputation is not None:
        which, imputations = _levels(table[roles.imputation], "imputation")
    _warn_of_repeats(table, roles, arm + len(arms) * which)
    both, samples = np.column_stack(outcomes), []
    for rows in (np.flatnonzero(which == at) for at in range(len(imputations))):
        own = None if cluster is None else cluster[rows]
        samples.append(Sample(both[rows], columns[rows], arm[rows], group[rows], own))
    names = [str(name) for name, (x, _) in covariates.items() for _ in x.T]
    checked = Patients(samples, arms, groups, roles, names, notes)
    _check_cells(checked, imputations)
    return checked


def _found(table: pd.DataFrame, given: Roles) -> tuple[Roles, set[Any]]:
    """The roles by the table's own names, and the covariates that were given as `factor(name)`."""

    def column(name: Any, role: str) -> Any:
        for same in (str, labels.key, labels.word):
            alike = [own for own in table.columns if same(own) == same(name)]
            if len(alike) > 1:
                raise InputError(f"{role}: {len(alike)} columns are called {str(name)!r}.")
            if alike:
                return alike[0]
        raise unknown(f"{role}: the patients have no column", name, map(str, table.columns))

    single = {
        role: None if name is None and role not in Roles._fields[:3] else column(name, role)
        for role, name in zip(Roles._fields[:-1], given, strict=False)
    }
    adjust, factors = [], set()
    for name in given.adjust:
        factor = None if str(name) in table.columns else _FACTOR.fullmatch(str(name))
        adjust.append(column(factor[1] if factor else name, "adjust"))
        factors |= {adjust[-1]} if factor else set()
    taken: dict[Any, str] = {}
    for role, name in (*single.items(), *(("adjust", name) for name in dict.fromkeys(adjust))):
        earlier = role if name is None else taken.setdefault(name, role)
        if earlier != role and (earlier, role) != ("group", "adjust"):
            raise InputError(f"{role}: {str(name)!r} is the {earlier} already.")
    return Roles(**single, adjust=list(dict.fromkeys(adjust))), factors


def _texts(column: "pd.Series[Any]") -> np.ndarray[Any, Any]:
    codes, values = pd.factorize(column)
    return np.array([*map(labels.text, values), ""], dtype=object)[codes]


def _is_missing(column: "pd.Series[Any]") -> BoolArray:
    if column.dtype.kind in "iufb":
        return column.isna().to_numpy()
    return np.asarray(pd.Index(_texts(column)).isin(_MISSING))


def _imputed_rows(imputation: "pd.Series[Any]", has_gap: BoolArray, notes: list[str]) -> BoolArray:
    """mice and Stata put the data as they were observed first, as imputation 0."""
    number = _texts(imputation)
    is_imputed: BoolArray = number != "0"
    gaps = has_gap[~is_imputed].sum()
    others = pd.Series(has_gap[is_imputed]).groupby(number[is_imputed])
    if not is_imputed.any() or gaps <= others.sum().max():
        return np.ones(len(number), bool)
    if others.size().max() < (~is_imputed).sum():
        raise InputError(
            "imputation: number 0 has missing values, and the others have fewer rows, so they may "
            "hold only the patients who were imputed. Each needs every patient; in Stata, use "
            "mi convert flong."
        )
    notes.append("Left out imputation 0, which is the data before imputation.")
    return is_imputed


def _complete_rows(
    table: pd.DataFrame, gaps: pd.DataFrame, roles: Roles, drop: bool, notes: list[str]
) -> BoolArray:
    has_gap: BoolArray = gaps.any(axis=1).to_numpy()
    if not has_gap.any():
        return ~has_gap
    arm = np.where(gaps[roles.arm], "", _texts(table[roles.arm]))
    by_arm = pd.Series(has_gap).groupby(arm, sort=False).agg(["sum", "size"])
    counts = [
        f"{lost:,} of {size:,} in {name!r}" if name else f"{lost:,} with no arm"
        for name, lost, size in by_arm.head(20).itertuples()
    ]
    said = (
        f"{formats.count(int(has_gap.sum()), 'patient' if roles.imputation is None else 'row')} "
        f"with a missing value in {listing(gaps.columns[gaps.any()])}: {formats.series(counts)}"
    )
    if not drop:
        raise InputError(
            f"missing: found {said}. Impute the values, and name the column that numbers the "
            "imputations as the `imputation`; or leave them out with missing='drop', which can "
            "bias the result."
        )
    if emptied := [name for name, lost, size in by_arm.itertuples() if name and lost == size]:
        raise InputError(f"missing: nobody would be left in {listing(emptied)}. Found {said}.")
    if has_gap.all():
        raise InputError(f"missing: nobody would be left. Found {said}.")
    notes.append(f"Left out {said}. The result is biased if they differ from the others.")
    return ~has_gap


def _levels(column: "pd.Series[Any]", role: str) -> tuple[IntArray, tuple[str, ...]]:
    """Numbers rise, a Categorical keeps its order, and text is in order of first appearance."""
    codes, names = pd.factorize(_texts(column))
    rank: Any = np.arange(len(names))
    if isinstance(column.dtype, pd.CategoricalDtype):
        rank = column.cat.codes.to_numpy()[np.unique(codes, return_index=True)[1]]
    elif set(names) == {"False", "True"}:
        rank = names == "True"
    elif not np.isnan(numbers := pd.to_numeric(names, errors="coerce")).any():
        rank = numbers
    order = np.argsort(rank, kind="stable")
    return np.argsort(order)[codes], labels.distinct(names[order], f"{role} {str(column.name)!r}")


def _numbers(column: "pd.Series[Any]", role: str, advice: str = "") -> FloatArray:
    name = f"{role}: {str(column.name)!r}"
    if column.dtype.kind in "mMc":
        raise InputError(f"{name} holds dates, times or the like; it needs ordinary numbers.")
    if column.dtype.kind in "iufb":
        values = column.to_numpy(float)
    else:
        values = pd.to_numeric(column.astype(object), errors="coerce").to_numpy(float)
    if (bad := ~(np.abs(values) <= limits.MAGNITUDE)).any():
        rows = formats.count(int(bad.sum()), "row")
        raise InputError(
            f"{name} has {listing(column[bad].unique(), 3)} in {rows}; it needs finite numbers, "
            f"with an empty cell for one that is missing.{advice}"
        )
    least = values.min()
    if least in _CODES_FOR_MISSING and (values[values > least] > least / 5).all():
        warn(f"{name} has {least:g}, which is read as a number. If it means missing, empty it.")
    return values


def _covariate(column: "pd.Series[Any]", is_factor: bool) -> tuple[FloatArray, str]:
    """Its columns in the regression, and how the notes describe it."""
    name = str(column.name)
    as_factor = f" If it is a category, write {f'factor({name})'!r} in its place."
    is_factor |= isinstance(column.dtype, pd.CategoricalDtype)
    if not is_factor and column.dtype.kind not in "iufbmMc":
        # A few words among many numbers, such as "<5", do not make a category of each number.
        is_number = pd.to_numeric(pd.Series(pd.unique(_texts(column))), errors="coerce").notna()
        is_factor = not is_number.all() and bool(is_number.sum() <= _FEW_LEVELS)
    if not is_factor:
        values = _numbers(column, "adjust", as_factor)
        if _PLACE.fullmatch(labels.word(name)) and len(np.unique(values)) > 2:
            warn(f"adjust: {name!r} is taken as a quantity, with one slope.{as_factor}")
        return values[:, None], repr(name)
    codes, levels = _levels(column, "adjust")
    what = f"adjust: patients × categories of {name!r}"
    limits.check(
        len(codes) * len(levels), limits.VALUES // 20, what, "Merge some, or leave it out."
    )
    indicators = codes[:, None] == np.arange(1, len(levels))
    return indicators.astype(float), f"{name!r} ({formats.count(len(levels), 'category')})"


def _warn_of_repeats(table: pd.DataFrame, roles: Roles, arm: IntArray) -> None:
    """Several rows for one patient would count as several patients."""
    for name, column in table.items():
        word = labels.word(name)
        if name in roles[:-1] or name in list(roles.adjust):
            continue
        if roles.imputation is None and _IMPUTATION.fullmatch(word) and column.nunique() > 1:
            warn(
                f"imputation: is not given, though there is a column {str(name)!r}. If that "
                "numbers the imputations, name it; otherwise the intervals are too narrow."
            )
            return
    for name, column in table.items() if roles.cluster is None else ():
        if name in roles[:-1] or not _IDENTIFIER.fullmatch(labels.word(name)):
            continue
        known = pd.DataFrame({"who": _texts(column), "arm": arm})[~_is_missing(column)]
        if known["who"].nunique() > _FEW_PATIENTS and (repeats := int(known.duplicated().sum())):
            warn(
                f"{str(name)!r} repeats in {formats.count(repeats, 'row')}, and each row is taken "
                "for another patient. Give each patient one row, with their total cost and effect."
            )


def _check_cells(checked: Patients, imputations: Sequence[str]) -> None:
    """Refuse an arm of a group that no resample could vary, and warn of one that is small."""
    arms, groups, samples = checked.arms, checked.groups or ("",), checked.samples
    cells = [f"{arm!r}" + f" in group {group!r}" * bool(group) for arm in arms for group in groups]
    advice = " Merge some groups." * (len(groups) > 1)
    sizes: dict[str, list[IntArray]] = {"patient": [], "cluster": []}
    for sample in samples:
        cell = sample.arm * len(groups) + sample.group
        sizes["patient"].append(np.bincount(cell, minlength=len(cells)))
        if sample.cluster is not None:
            once = np.unique(np.column_stack([cell, sample.cluster]), axis=0)[:, 0]
            sizes["cluster"].append(np.bincount(once, minlength=len(cells)))
    for thing, few in (("patient", _FEW_PATIENTS), ("cluster", _FEW_CLUSTERS)):
        if not sizes[thing]:
            continue
        least, where = np.min(sizes[thing], axis=0), np.argmin(sizes[thing], axis=0)
        small = [
            f"{cells[at]} has {formats.count(int(least[at]), thing)}"
            + f" in imputation {imputations[where[at]]}" * (len(samples) > 1)
            for at in np.argsort(least, kind="stable")[:6]
            if least[at] < few
        ]
        if least.min() < 2:
            raise InputError(
                f"The arm {small[0]}; resampling needs at least 2. Check how the names are spelt"
                + (", or merge some groups." if advice else ".")
            )
        if small:
            more = int((least < few).sum()) - len(small)
            warn(
                f"With fewer than {few} {thing}s to resample, intervals are too narrow: "
                f"{formats.series(small + [f'{more:,} more have too few'] * bool(more))}.{advice}"
            )
    by_arm = np.reshape(sizes["patient"], (len(samples), len(arms), -1)).sum(axis=2)
    if np.ptp(by_arm, axis=0).any():
        at = int(np.argmax(np.ptp(by_arm, axis=0)))
        warn(
            f"imputation: each should hold the same patients, but they have from "
            f"{by_arm[:, at].min():,} to {by_arm[:, at].max():,} in {arms[at]!r}. Each imputation "
            "is given the same weight."
        )
    if (cluster := samples[0].cluster) is not None:
        pairs = np.unique(np.column_stack([cluster, samples[0].arm]), axis=0)
        if shared := int((np.bincount(pairs[:, 0]) > 1).sum()):
            warn(
                f"cluster: found {formats.count(shared, 'name')} in several arms. Each arm's "
                "clusters are resampled apart, which is right if each arm numbers its own. If they "
                "are centres that recruited to several arms, adjust for the centre instead."
            )
