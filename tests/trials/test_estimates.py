"""bootstrap() against least squares, closed forms and the coverage of its intervals."""

import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea.errors import collected_warnings
from bdcea.inputs.outcomes import READING
from tests.trials.made_up import ROLES, increments, least_squares, means, trial


@pytest.mark.parametrize("group", [None, "imd"])
@pytest.mark.parametrize("adjust", [[], ["utility0"], ["utility0", "region"]])
@pytest.mark.parametrize("cluster", [None, "practice"])
def test_the_means_are_those_of_least_squares_whatever_the_seed(group, adjust, cluster):
    rows = trial(clusters=24).iloc[:-7]
    options = ROLES | {"group": group, "adjust": adjust, "cluster": cluster, "draws": 50}
    one, again, other = (bdcea.bootstrap(rows, **options, seed=seed) for seed in (1, 1, 2))
    for draws in (one, other):
        assert means(draws) == pytest.approx(least_squares(rows, adjust, group), rel=1e-10)
    assert one.equals(again)
    assert not one.equals(other)


@pytest.mark.parametrize("group", [None, "imd"])
def test_every_draw_is_the_fit_to_some_resample_of_whole_clusters(group):
    rows = trial(90, clusters=6)
    options = {"adjust": ["utility0", "region"], "group": group}
    with pytest.warns(bdcea.AnalysisWarning, match="fewer than 5 clusters"):
        draws = bdcea.bootstrap(rows, **ROLES, **options, cluster="practice", draws=4_000)
    clusters = dict(list(rows.groupby("practice")))
    picks = (itertools.combinations_with_replacement(arm, 3) for arm in ((0, 2, 4), (1, 3, 5)))
    possible = np.array(
        [
            least_squares(pd.concat([clusters[c] for c in (*a, *b)]), **options).ravel()
            for a, b in itertools.product(*picks)
        ]
    )
    found = np.unique(draws[["effect", "cost"]].to_numpy().reshape(4_000, -1).round(8), axis=0)
    assert len(found) == len(possible) == 100
    possible = possible[np.argsort(possible[:, 0])]
    assert found - found[0] == pytest.approx(possible - possible[0], abs=1e-7)


def test_the_spread_of_plain_means_is_the_closed_form_and_effect_and_cost_move_together():
    rows = trial()
    draws = bdcea.bootstrap(rows, **ROLES, group="imd", draws=20_000)
    for (arm, group), cell in rows.groupby(["trt", "imd"]):
        own = draws[(draws["strategy"] == arm) & (draws["group"] == str(group))]
        expected = cell[["qaly", "cost"]].cov(ddof=0).to_numpy() / len(cell)
        scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
        assert own[["effect", "cost"]].cov().to_numpy() / scale == pytest.approx(
            expected / scale, abs=0.04
        )


def imputed(rows, count, generator):
    """A third of the outcomes are lost, and drawn from a resample of those that remain."""
    lost, copies = generator.random(len(rows)) < 1 / 3, []
    values, arm = rows[["qaly", "cost"]].to_numpy(), rows["trt"].to_numpy()
    for number in range(1, count + 1):
        filled = values.copy()
        for own in (arm == "Drug", arm == "Control"):
            donors = generator.choice(values[own & ~lost], (own & ~lost).sum())
            filled[own & lost] = generator.choice(donors, (own & lost).sum())
        copies.append(rows.assign(m=number, qaly=filled[:, 0], cost=filled[:, 1]))
    return pd.concat(copies, ignore_index=True)


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [
        ({"adjust": "utility0", "group": "imd"}, 0.9, 0.98),
        ({"adjust": "utility0", "cluster": "practice"}, 0.9, 0.98),
        ({"adjust": "utility0", "clustered": True}, 0.4, 0.85),
        ({"imputation": "m"}, 0.9, 0.98),
    ],
)
def test_intervals_cover_the_truth_unless_the_clusters_are_ignored(options, least, most):
    options, covered = dict(options), []
    clusters = 40 * (options.pop("clustered", False) or "cluster" in options)
    for seed in range(150):
        rows = trial(400 if clusters else 200, seed, clusters=clusters).drop(columns="id")
        rows = imputed(rows, 10, np.random.default_rng(seed)) if "imputation" in options else rows
        draws = bdcea.bootstrap(rows, **ROLES, **options, draws=400, seed=seed)
        low, high = np.percentile(increments(draws), [2.5, 97.5], axis=0)
        covered.append((low < [0.05, 400]) & (high > [0.05, 400]))
    assert least <= np.mean(covered, axis=0)[0] <= most
    assert np.mean(covered, axis=0)[1] >= least


def test_imputations_share_the_draws_equally_and_their_differences_stay():
    rows = trial()
    copies = [rows.assign(m=m, cost=rows["cost"] + 1e6 * m) for m in (1, 2, 7)]
    options = {"imputation": "m", "adjust": "utility0", "draws": 100}
    draws = bdcea.bootstrap(pd.concat(copies), **ROLES, **options)
    expected = np.mean([least_squares(copy, ["utility0"]) for copy in copies], axis=0)
    assert means(draws) == pytest.approx(expected, rel=1e-10)
    source = (draws.query("strategy == 'Drug'")["cost"] / 1e6).round()
    assert source.value_counts().to_dict() == {1: 34, 2: 33, 7: 33}
    assert not source.is_monotonic_increasing


def test_imputations_of_unequal_size_weigh_alike_with_a_warning():
    copies = [trial().assign(m="a"), trial(seed=1).iloc[:100].assign(m="b")]
    with pytest.warns(bdcea.AnalysisWarning, match="from 50 to 120 in 'Control'"):
        draws = bdcea.bootstrap(pd.concat(copies), **ROLES, imputation="m", draws=10)
    assert means(draws) == pytest.approx(np.mean([least_squares(c) for c in copies], axis=0))


def test_units_offsets_and_needless_covariates_change_no_draw():
    rows = trial()
    plain = bdcea.bootstrap(rows, **ROLES, group="imd", adjust="utility0", draws=200)
    more = rows.assign(
        tiny=1e-12 * rows["utility0"], far=1e3 + rows["utility0"], same=0.1, word="all"
    )
    for adjust in (["tiny"], ["far"], ["utility0", "tiny", "same", "word", "imd"]):
        draws = bdcea.bootstrap(more, **ROLES, group="imd", adjust=adjust, draws=200)
        pd.testing.assert_frame_equal(draws, plain, rtol=1e-8)


def test_a_category_that_some_resamples_lack_does_no_harm():
    rows = trial()
    rows.loc[0, "region"] = (
        "Isles"  # The first, so it is the level that the others are set against.
    )
    draws = bdcea.bootstrap(rows, **ROLES, adjust=["utility0", "region"])
    without = bdcea.bootstrap(rows.iloc[1:], **ROLES, adjust=["utility0", "region"])
    assert increments(draws).std(axis=0) == pytest.approx(increments(without).std(axis=0), rel=0.05)
    assert "could not be estimated" not in " ".join(draws.attrs[READING])


def test_a_slope_that_a_resample_needs_and_cannot_estimate_is_the_whole_samples():
    rows = trial()
    rows["urban"] = ((rows["trt"] == "Drug") | (rows["id"] == 1)).astype(int)
    rows["qaly"] = 0.05 * (rows["trt"] == "Drug") + 0.3 * rows["urban"]
    # A resample lacks one given patient of 120 with probability 0.366.
    with pytest.warns(bdcea.AnalysisWarning, match=r"In 1,[78]\d\d of 5,000 resamples a cov"):
        draws = bdcea.bootstrap(rows, **ROLES, adjust="urban")
    assert increments(draws)[:, 0] == pytest.approx(0.05)


def test_a_resample_of_clusters_that_lacks_a_group_is_made_again():
    rows = trial(400, clusters=20)
    rows["imd"] = np.where(rows["practice"] < 4, 1, 2)
    with collected_warnings() as said:
        draws = bdcea.bootstrap(rows, **ROLES, group="imd", cluster="practice", draws=1_000)
    assert "'Control' in group '1' has 2 clusters" in said[0]
    assert int(said[1].split()[1]) == pytest.approx(1_000 * (1 - (1 - 0.8**10) ** 2), abs=40)
    assert means(draws) == pytest.approx(least_squares(rows, group="imd"))


def test_memory_does_not_grow_with_patients_times_draws():
    rows = trial(4_000)
    bdcea.bootstrap(rows, **ROLES, draws=2)
    tracemalloc.start()
    bdcea.bootstrap(rows, **ROLES, adjust="utility0", draws=4_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4_000 * 4_000 / 2
