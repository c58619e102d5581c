import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from bdcea import InputError, Population, Recipients
from tests import plain
from tests.cases import DISTRIBUTIONAL, ENGLAND, assert_same, full, outcomes, tidy
from tests.plain import exact

SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize(("family", "eta"), [("atkinson", 6.0), ("kolm", 0.2), ("gini", 3.0)])
def test_every_step_against_a_plain_calculation(family, eta):
    generator, count = np.random.default_rng(3), 12
    effects, costs = outcomes(draws=count, groups=4)
    size = np.array([2e4, 5e4, 1e4, 3e4])
    health = np.array([60, 64, 69, 75]) + generator.normal(size=(count, 4))
    prevalence, uptake = generator.uniform(0.2, 0.9, (2, count, 4))
    shares = generator.dirichlet(np.ones(4), count)
    recipients = Recipients(
        prevalence=prevalence,
        eligibility=0.9,
        uptake={"B": uptake, "C": 0.6},
        adherence=[0.5, 0.6, 0.7, 0.8],
        effect={"C": 1.3},
        fallback="A",
    )
    result = bdcea.dcea(
        effects,
        costs,
        strategies=["A", "B", "C"],
        comparator="B",
        comparisons=[("C", "A")],
        population=Population(size, health),
        recipients=recipients,
        opportunity_cost_shares=shares,
        opportunity_cost_threshold=15_000,
        welfare=family,
        eta=eta,
    )

    eligible, adherence = size * prevalence * 0.9, np.array([0.5, 0.6, 0.7, 0.8])
    gain = np.stack([0 * uptake, uptake * adherence, 0 * uptake + 0.6 * adherence * 1.3], 1) * (
        effects - effects[:, :1]
    )
    spend = np.stack([0 * uptake, uptake, 0 * uptake + 0.6], 1) * (costs - costs[:, :1])
    benefit = eligible[:, None] * (gain - gain[:, [1]])
    total = (eligible[:, None] * (spend - spend[:, [1]])).sum(axis=2)

    def welfare(eta, threshold):
        after = health[:, None] + (benefit - total[..., None] / threshold * shares[:, None]) / size
        levels = [
            [plain.ede(exact(each), exact(size), family, eta) for each in draw] for draw in after
        ]
        return size.sum() * np.array([[float(each - draw[1]) for each in draw] for draw in levels])

    net = benefit - total[..., None] / 15_000 * shares[:, None]
    difference, gains = net[:, 2] - net[:, 0], welfare(eta, 15_000)
    truth = {"nhb": difference.sum(axis=1), "ede_gain": gains[:, 2] - gains[:, 0]}
    truth["equity_gain"] = truth["ede_gain"] - truth["nhb"]
    truth["gap_reduction"] = np.array(
        [-0.16 * size.sum() * plain.sii(each / size, size) for each in difference]
    )
    impact = result.impact.iloc[0]
    for (name, draws), chance in zip(
        truth.items(), ["p_health", "p_welfare", "p_equity", "p_gap"], strict=True
    ):
        np.testing.assert_allclose(result.impact_draws[name], draws, rtol=1e-8)
        assert impact[[name, chance]].tolist() == pytest.approx([draws.mean(), (draws > 0).mean()])
    spent = (total[:, 2] - total[:, 0]).mean()
    assert impact["gap_per_million"] == pytest.approx(truth["gap_reduction"].mean() / spent * 1e6)
    assert impact["simple_gap_reduction"] == pytest.approx(
        (difference[:, 0] / size[0] - difference[:, -1] / size[-1]).mean() * size[[0, -1]].min()
    )
    weights = bdcea.equity.weights(health, size, eta, welfare=family)
    assert impact["weighted_nhb"] == pytest.approx((weights * difference).sum(axis=1).mean())
    assert (
        result.quadrants["win-lose"].item()
        == ((truth["nhb"] > 0) & (truth["equity_gain"] < 0)).mean()
    )

    groups = result.by_group
    np.testing.assert_allclose(groups["treated"], 0.6 * eligible.mean(axis=0))
    np.testing.assert_allclose(groups["net_benefit"], difference.mean(axis=0))
    np.testing.assert_allclose(groups["health_before"], (health + net[:, 0] / size).mean(axis=0))
    np.testing.assert_allclose(groups["health_after"], (health + net[:, 2] / size).mean(axis=0))
    per_person = (eligible * gain[:, 2]).sum(axis=1) / eligible.sum(axis=1).mean()
    assert result.incremental["effect"].item() == pytest.approx(per_person.mean())

    for name, values in {
        "health": net.sum(axis=2),
        "equity": gains - net.sum(axis=2),
        "welfare": gains,
    }.items():
        best = values.mean(axis=0).argmax()
        chance, evpi = (
            (values.argmax(axis=1) == best).mean(),
            values.max(axis=1).mean() - values[:, best].mean(),
        )
        assert result.decision.loc[name].tolist()[:3] == [
            "ABC"[best],
            pytest.approx(chance),
            pytest.approx(evpi, abs=1e-6),
        ]
    last = welfare(result.eta_grid[-1], 15_000)
    assert result.eta_profile.iloc[-1].item() == pytest.approx((last[:, 2] - last[:, 0]).mean())
    np.testing.assert_allclose(
        result.p_best_by_eta.iloc[-1], np.bincount(last.argmax(axis=1), minlength=3) / count
    )
    at_root = welfare(eta, result.trade_off["equity_weighted_icer"].item())
    assert (at_root[:, 2] - at_root[:, 0]).mean() == pytest.approx(0, abs=1e-5)


@given(SEEDS, st.sampled_from([("atkinson", 0), ("kolm", 0), ("gini", 1)]))
def test_no_aversion_leaves_only_health(seed, neutral):
    result = full(seed, welfare=neutral[0], eta=neutral[1], comparisons="all")
    draws = result.impact_draws
    assert (draws["ede_gain"] == draws["nhb"]).all()
    assert (draws["equity_gain"] == 0).all()
    assert result.impact["quadrant"].str.endswith("-neutral").all()
    np.testing.assert_allclose(
        result.by_group["net_benefit"].groupby("comparison", sort=False).sum(), result.impact["nhb"]
    )
    np.testing.assert_allclose(
        result.trade_off["equity_weighted_icer"].dropna(), result.icer[result.icer > 0]
    )


@given(SEEDS)
def test_order_of_strategies_draws_and_rows_changes_nothing(seed):
    generator, (effects, costs) = np.random.default_rng(seed), outcomes(seed)
    result, table = full(seed), tidy(effects, costs)
    assert_same(
        bdcea.dcea(table.sample(frac=1, random_state=seed), strategies=["A", "B", "C"], **ENGLAND),
        result,
    )
    assert_same(
        bdcea.dcea(table, strategies=["C", "A", "B"], comparator="A", **ENGLAND), result, rtol=1e-8
    )
    order = generator.permutation(len(effects))
    shuffled = bdcea.dcea(effects[order], costs[order], strategies=["A", "B", "C"], **ENGLAND)
    assert_same(shuffled, result, rtol=1e-8, skip=["impact_draws"])


def test_many_draws_give_what_few_do():
    """Copies of the draws fill several runs, and must leave every mean as it was."""
    effects, costs = (np.tile(each, (500, 1, 1)) for each in outcomes())
    many = bdcea.dcea(effects, costs, strategies=["A", "B", "C"], comparisons="all", **ENGLAND)
    assert_same(many, full(comparisons="all"), rtol=1e-8, skip=["impact_draws"])


def test_equal_gains_per_head_leave_the_gap_exactly_as_it_was():
    size = np.array([3.1e6, 7.7e6, 1.3e6, 9.9e6])
    effects, costs = (each[..., 0] for each in outcomes())
    result = bdcea.dcea(
        effects, costs, population=Population(size), recipients=size / 700, comparisons="all"
    )
    assert (result.impact_draws["gap_reduction"] == 0).all()
    assert (result.quadrants["neutral"] == 1).all()


@pytest.mark.parametrize(("people", "fall"), [(500, 100), (5e6, 1e6)])
def test_impact_scales_with_the_recipients(people, fall):
    result = bdcea.dcea(
        1, 0, population="england", recipients=Recipients(people, shares=[30, 25, 20, 15, 10])
    )
    assert result.impact["gap_reduction"].item() == pytest.approx(fall)
    assert result.impact[["gap_per_opportunity_cost", "gap_per_million"]].isna().all(axis=None)


def test_a_change_in_uptake_alone():
    recipients = Recipients([100] * 5, uptake={"Old": 0.2, "New": 0.5}, fallback="None")
    result = bdcea.dcea(
        [[0, 2, 2]],
        [[0, 25_000, 25_000]],
        strategies=["None", "Old", "New"],
        comparator="Old",
        population="england",
        recipients=recipients,
        comparisons="all",
    )
    for comparator in result.strategies:
        assert result.set_comparator(comparator).impact.loc["New vs Old", "nhb"] == pytest.approx(
            500 * 0.3
        )
    assert "Per eligible person" in " ".join(str(result).split())


@pytest.mark.parametrize(
    "uncertain",
    [
        {"recipients": np.arange(100, 200).reshape(20, 5)},
        {"opportunity_cost_shares": np.random.default_rng(0).dirichlet(np.ones(5), 20)},
        {
            "population": Population(
                [1e6] * 5,
                np.arange(60, 70, 2) * np.linspace(0.9, 1.1, 20)[:, None] ** np.arange(5) * 1.0,
            )
        },
    ],
)
def test_draws_in_any_input_reach_the_results(uncertain):
    result = bdcea.dcea(1, 10_000, **ENGLAND | uncertain)
    row = result.intervals().xs("equity_gain", level=1).iloc[0]
    assert result.n_draws == 20
    assert row["lower"] < row["mean"] < row["upper"]
    assert result.impact.filter(like="p_").notna().all(axis=None)


@pytest.mark.parametrize(
    ("effect", "cost", "people", "favoured"),
    [
        (1, 30_000, [9, 1, 1, 1, 1], "above"),
        (1, 20_000, [1, 1, 1, 1, 9], "below"),
        (1, 0, [1] * 5, "always"),
        (-1, 0, [1] * 5, "never"),
        (1, 26_000, [0, 9, 0, 0, 2], "mixed"),
    ],
)
def test_where_the_verdict_turns(effect, cost, people, favoured):
    result = bdcea.dcea(
        effect, cost, population="england", recipients=people, eta_grid=np.arange(41)
    )
    row = result.trade_off.iloc[0]
    assert row["favoured"] == favoured
    assert np.isnan(row["critical_eta"]) == (favoured in ("always", "never"))
    if not np.isnan(row["critical_eta"]):
        either_side = [
            result.set_eta(row["critical_eta"] + step).impact["ede_gain"].item()
            for step in (-1e-5, 1e-5)
        ]
        assert either_side[0] * either_side[1] < 0


def test_without_baseline_health_only_the_gap_is_measured():
    result, complete = full(population=Population([11.54e6] * 5)), full()
    np.testing.assert_allclose(result.impact["gap_reduction"], complete.impact["gap_reduction"])
    assert result.impact[["ede_gain", "equity_gain", "p_welfare"]].isna().all(axis=None)
    assert set(result.impact["quadrant_by"]) == {"gap_reduction"}
    assert result.decision.loc["welfare"][:3].isna().all()


def test_without_an_order_only_welfare_is_measured():
    england = Population.builtin("england")
    result = full(population=Population(england.size, england.health, ordered=False))
    np.testing.assert_allclose(result.impact["ede_gain"], full().impact["ede_gain"])
    assert (
        result.impact[["gap_reduction", "simple_gap_reduction", "sii_reduction", "p_gap"]]
        .isna()
        .all(axis=None)
    )


@pytest.mark.parametrize("table", DISTRIBUTIONAL)
def test_a_distributional_table_says_what_to_pass(table):
    with pytest.raises(InputError, match="population= and recipients="):
        getattr(bdcea.dcea(1, 1), table)


def test_atkinson_welfare_is_refused_where_health_runs_out():
    arguments = {"population": Population([10, 10], [5, 50]), "recipients": [10, 10]}
    with pytest.raises(InputError, match=r"draw 3.*'Group 1'"):
        bdcea.dcea([1, 1, -6], 0, **arguments)
    with pytest.warns(bdcea.AnalysisWarning, match="Atkinson index is NaN"):
        assert bdcea.dcea([1, 1, -6], 0, welfare="kolm", **arguments).impact[
            "nhb"
        ].item() == pytest.approx(-80 / 3)
