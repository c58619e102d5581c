"""`bootstrap`: a trial's patients, resampled into the tidy table of draws."""

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.arrays import FloatArray
from bdcea.cea import resampling
from bdcea.errors import InputError, collected_warnings, listing, warn
from bdcea.inputs import patients as checked
from bdcea.inputs.outcomes import COMPARATOR, CURRENCY, NOTE, READING, SOURCE, UNIT, check_size
from bdcea.inputs.patients import Patients, Roles
from bdcea.readers import account, patient_rows
from bdcea.readers.detection import headers
from bdcea.readers.detection.vocabulary import USUAL_CARE
from bdcea.types import Names, Table

_OFTEN = 0.05
"""A repair of more than this share of the resamples is warned of, and not only noted."""


def bootstrap(
    patients: Table,
    *,
    arm: str = "arm",
    effect: str = "effect",
    cost: str = "cost",
    group: str | None = None,
    adjust: str | Names | None = None,
    cluster: str | None = None,
    imputation: str | None = None,
    missing: Literal["refuse", "drop"] = "refuse",
    draws: int = 5_000,
    seed: int = 0,
    sheet: str | int | None = None,
    cells: str | None = None,
    where: Mapping[str, object] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Resample a trial's patients into draws of each arm's mean effect and cost, for `dcea()`.

    The means of the draws are the estimates from the whole sample, whatever the seed. The table
    has `draw`, `strategy`, any `group`, `effect` and `cost`, and notes that say how it was made.

    Args:
        patients: A table, or any file that `read_table` takes, with a row for each patient.
        arm: The column of each patient's arm. The comparator is the arm with a name such as
            "Control" or "Usual care"; or else the lowest number, or the first category or name.
        effect: The column of each patient's effect, of which more is better.
        cost: The column of each patient's total cost.
        group: The column of each patient's social group, for draws by group.
        adjust: Columns to adjust for by least squares, such as utility at baseline. Text has a
            level for each category, and so do numbers that are given as `"factor(site)"`.
        cluster: The column of the clusters that were randomised, which are then resampled whole.
        imputation: The column that numbers the imputed data sets, which stand one below another.
        missing: `"drop"` leaves out each patient who lacks a value in any of those columns.
        draws: How many resamples to make.
        seed: The same seed gives the same draws.
        sheet: As for `read_table`.
        cells: As for `read_table`.
        where: The rows to keep, as `{"Population": "Per protocol"}`.
        decimal: As for `read_table`.
        encoding: As for `read_table`.

    Raises:
        InputError: If values are missing, with their count by arm; if an arm of a group has fewer
            than 2 patients or clusters; or if a covariate cannot be told apart from the arm.
    """
    drop = checks.option(missing, "missing: way", ("refuse", "drop")) == "drop"
    draws = checks.whole(draws, "draws", 2, 10**8)
    generator = np.random.default_rng(seed := checks.whole(seed, "seed", 0, 2**53))
    is_listed = isinstance(adjust, Iterable) and not isinstance(adjust, str)
    covariates = [] if adjust is None else list(adjust) if is_listed else [adjust]  # type: ignore[arg-type]
    roles = Roles(arm, effect, cost, group, cluster, imputation, covariates)
    options = {"sheet": sheet, "cells": cells, "where": where}
    rows = patient_rows.read(patients, roles, options | {"decimal": decimal, "encoding": encoding})
    doubts: list[str] = []
    try:
        with collected_warnings() as doubts:
            trial = checked.patients(rows, roles, drop)
            values, repairs = _resampled(trial, draws, generator)
            stated = _stated(trial)
    finally:
        for doubt in doubts:
            warn(doubt)
    axes = {"draw": range(1, draws + 1), "strategy": trial.arms, "group": trial.groups}
    levels = {name: list(labels) for name, labels in axes.items() if labels}
    table = pd.MultiIndex.from_product(list(levels.values()), names=[*levels]).to_frame(index=False)
    table[["effect", "cost"]] = values.reshape(-1, 2)
    told = (*rows.attrs.get(READING, ()), _method(trial, draws, seed), *trial.notes, *repairs)
    about = {key: rows.attrs.get(key) for key in (SOURCE, NOTE)} | stated
    about[READING] = tuple(dict.fromkeys([*told, *doubts]))
    table.attrs = {key: value for key, value in about.items() if value}
    return table


def _fit(sample: resampling.Sample, trial: Patients) -> resampling.Fit:
    whole, size = resampling.fit(sample), len(sample.arm)
    if len(whole.confounded):
        names = listing(dict.fromkeys(trial.covariates[at] for at in whole.confounded))
        raise InputError(
            f"adjust: the effect of {names} cannot be told apart from that of the arm, because "
            "the arms have no patients who are alike in it. Leave it out, or merge some categories."
        )
    terms = len(whole.slopes) + whole.estimate[..., 0].size
    said = f"adjust: the regression has {terms:,} terms for {formats.count(size, 'patient')}"
    if terms >= size:
        raise InputError(f"{said}, so it fits them exactly. Adjust for less.")
    if len(whole.slopes) > max(size / 10, 1):
        warn(f"{said}, so its intervals are unreliable. Adjust for less.")
    return whole


def _resampled(
    trial: Patients, draws: int, generator: np.random.Generator
) -> tuple[FloatArray, list[str]]:
    """[draw, arm, group, outcome], and notes of the resamples that needed a repair."""
    count = len(trial.samples)
    check_size(draws, len(trial.arms), len(trial.groups or ("",)))
    if draws < count:
        raise InputError(f"draws: found {draws:,}; it needs one for each of {count:,} imputations.")
    estimates, parts = [], []
    for at, sample in enumerate(trial.samples):
        whole, share = _fit(sample, trial), len(range(at, draws, count))
        estimates.append(whole.estimate)
        parts.append(resampling.resample(sample, whole, share, generator))
    values = np.concatenate([part.values for part in parts])
    generator.shuffle(values)  # Or the imputations would look like a chain that has not settled.
    values -= values.mean(axis=0)
    values += np.mean(estimates, axis=0)
    notes = []
    for number, repair in (
        (sum(part.redrawn for part in parts), "an arm lacked a group, so it was resampled again"),
        (
            sum(part.singular for part in parts),
            "a covariate's slope could not be estimated, so that of the whole sample was used",
        ),
    ):
        said = f"In {number:,} of {draws:,} resamples {repair}."
        if number > _OFTEN * draws:
            warn(f"{said} The intervals may be too narrow.")
        elif number:
            notes.append(said)
    return values, notes


def _method(trial: Patients, draws: int, seed: int) -> str:
    first, roles = trial.samples[0], trial.roles
    sizes = []
    for at, name in enumerate(trial.arms):
        size = f"{np.count_nonzero(first.arm == at):,}"
        if first.cluster is not None:
            size += (
                f" in {formats.count(len(np.unique(first.cluster[first.arm == at])), 'cluster')}"
            )
        sizes.append(f"{name!r} has {size}")
    unit = "Patients" if first.cluster is None else f"Whole clusters ({str(roles.cluster)!r})"
    within = "each arm" + " and group" * (trial.groups is not None and first.cluster is None)
    by_group = f", by {str(roles.group)!r}" * (trial.groups is not None)
    imputed = f", in equal shares from {len(trial.samples):,} imputations" * (
        len(trial.samples) > 1
    )
    return (
        f"The draws are a bootstrap of mean {str(roles.effect)!r} and {str(roles.cost)!r} in each "
        f"arm of {str(roles.arm)!r}{by_group}. Of {len(first.arm):,} patients, "
        f"{formats.series(sizes)}. {unit} were resampled within {within} {draws:,} times"
        f"{imputed}, with seed {seed}, and the draws were centred on the whole sample's estimates."
    )


def _stated(trial: Patients) -> dict[str, object]:
    """The comparator, the currency and the unit, as far as the names say."""
    effect, cost = str(trial.roles.effect), str(trial.roles.cost)
    gained, spent = headers.wording(effect), headers.wording(cost)
    if gained and (gained.is_loss or (gained.unit == "DALY" and not gained.is_gain)):
        warn(f"effect: more of {effect!r} is taken to be better. If it is a loss, change its sign.")
    if spent and spent.is_saving:
        warn(f"cost: {cost!r} is taken to be spent. If it is a saving, change its sign.")
    usual = [name for name in trial.arms if USUAL_CARE.fullmatch(name)]
    return {
        COMPARATOR: usual[0] if usual else None,
        CURRENCY: headers.currency(cost),
        UNIT: account.UNITS.get(gained.unit) if gained else None,
    }
