"""Other units, other countries, group totals and shares from a sample."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients, cli
from bdcea.errors import collected_warnings
from bdcea.inputs.recipients import changed
from bdcea.reports import writing

ENGLAND = {"population": "england", "recipients": [200] * 5}
OWN = Population([1e6, 1e6], [60, 70])


def words(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize("population", ["england", OWN])
def test_deaths_are_not_added_to_life_expectancy(population):
    count = 5 if population == "england" else 2
    plain = bdcea.dcea(1, 5_000, population=population, recipients=range(100, 100 + count))
    with pytest.warns(AnalysisWarning, match="baseline health is in (QALYs|years)"):
        result = plain.replace(unit="death averted")
    assert result.impact[["ede_gain", "equity_gain"]].isna().all(axis=None)
    assert result.impact[["nhb", "gap_reduction"]].equals(plain.impact[["nhb", "gap_reduction"]])
    assert "cannot be added" in words(result) and result.tables()
    with pytest.raises(InputError, match="cannot be added"):
        result.dominance()
    assert pickle.loads(pickle.dumps(result)).replace(unit="QALY").impact.equals(plain.impact)


@pytest.mark.parametrize(
    "unit", ["DALYs averted", "life year", "LYG", "Discounted QALYs", "YLL averted", "healthy year"]
)
def test_years_add(unit):
    assert bdcea.dcea(1, 5_000, **ENGLAND, unit=unit).impact["ede_gain"].notna().all()


def test_dalys_read_naturally():
    with collected_warnings():
        result = bdcea.dcea(1, 45_825, population=OWN, recipients=[600, 400], unit="DALY")
    assert "causes 833 more DALYs" in words(result) and "averts" in words(result.set_wtp(9e4))
    assert result.plot.baseline("chart").panels[0].y.quantity == "Lifetime health (years)"
    example = bdcea.dcea(**bdcea.examples.vaccination(40))
    for template in ("academic", "nice"):
        text = " ".join(map(str, writing.compose(example, template, figures=False).blocks))
        assert not re.search(
            r"(gains?|loses?|displaces|by) [\w,.]+ DALYs? averted|averted forgone", text
        )


def test_englands_willingness_to_pay_is_doubted_abroad():
    need = Recipients(prevalence=0.001)
    with pytest.warns(AnalysisWarning, match="£25,000, which is England's"):
        bdcea.dcea(1, 1, population="us_race_svi", recipients=need)
    at_home = bdcea.dcea(1, 1, population="scotland", recipients=need)
    with pytest.warns(AnalysisWarning, match="England's"):
        abroad = at_home.set_population("who_regions")
    abroad.set_eta(2)
    bdcea.dcea(1, 1, population="us_race_svi", recipients=need, wtp=25_000)


def test_group_totals(tmp_path):
    generator = np.random.default_rng(0)
    effect, cost = generator.normal(900, 200, (20, 3, 2)), generator.normal(5e6, 1e6, (20, 3, 2))
    people = Population([1e5, 4e5], [60, 70])
    result = bdcea.dcea(effect, cost, population=people, recipients=Recipients(outcomes="totals"))
    gain, spent = ((x[:, 1] - x[:, 0]).mean(axis=0) for x in (effect, cost))
    row = result.incremental.iloc[0]
    np.testing.assert_allclose(result.by_group["benefit"][:2], gain)
    assert result.impact["nhb"].iloc[0] == pytest.approx(gain.sum() - spent.sum() / 25_000)
    assert (row["icer"], row["cost"]) == pytest.approx(
        (spent.sum() / gain.sum(), spent.sum() / 5e5)
    )
    assert "totals for each group" in words(result) and "eligible" not in words(result)
    assert result.tables("nice")
    result.draws.to_csv(tmp_path / "a.csv", index=False)
    pd.DataFrame({"group": people.groups, "size": [1e5, 4e5], "health": [60, 70]}).to_csv(
        tmp_path / "p.csv", index=False
    )
    flags = [
        "--population",
        tmp_path / "p.csv",
        "--outcomes",
        "totals",
        "--save",
        tmp_path / "a.bdcea",
    ]
    assert cli.main([*map(str, ["run", tmp_path / "a.csv", *flags])]) == 0
    for same in (bdcea.load(tmp_path / "a.bdcea"), bdcea.average([result, result])):
        np.testing.assert_allclose(same.impact["nhb"], result.impact["nhb"])
    with pytest.raises(InputError, match="one for each group"):
        bdcea.dcea(1, 1, population=people, recipients=Recipients(outcomes="totals"))
    with pytest.raises(InputError, match="already count the people"):
        Recipients(5, outcomes="totals")


@pytest.mark.parametrize("draws", [1, 4_000])
def test_shares_from_a_sample_have_its_error(draws, tmp_path):
    counts = np.array([15, 12, 11, 11, 11])
    shares, effects = counts / 60, np.ones(draws)
    need = Recipients(1_000, shares=counts, sample_size=60)
    result = bdcea.dcea(effects, 5_000, population="england", recipients=need)
    np.testing.assert_allclose(result.by_group["treated"], 1_000 * shares, rtol=1e-12)
    np.testing.assert_allclose(result.impact_draws["nhb"], 800, rtol=1e-12)
    weights = 1_000 * np.array([0.8, 0.4, 0, -0.4, -0.8])
    variance = (shares @ weights**2 - (shares @ weights) ** 2) / 61
    assert result.impact_draws["gap_reduction"].std() == pytest.approx(variance**0.5, rel=0.07)
    assert 0.74 < result.impact["p_gap"].item() < 0.84
    assert "sample of 60 people" in words(result) and result.tables("nice")

    backwards = pd.Series(100 * shares, result.groups)[::-1]
    same = result.set_recipients(Recipients(1_000, shares=backwards, sample_size=60))
    np.testing.assert_allclose(same.impact_draws, result.impact_draws, atol=1e-6)
    assert bdcea.load(result.save(tmp_path / "a.bdcea")).impact.equals(result.impact)
    known = result.set_recipients(changed(need, sample_size=None))
    assert known.n_draws == draws
    np.testing.assert_allclose(known.by_group["treated"], 1_000 * shares)


def test_a_sample_size_needs_shares_without_draws():
    with pytest.raises(InputError, match="total and its shares"):
        Recipients([1, 2], sample_size=60)
    with pytest.raises(InputError, match="count twice"):
        Recipients(9, shares=[[0.5, 0.5], [0.4, 0.6]], sample_size=60)
    with pytest.raises(InputError, match="at least 1"):
        Recipients(9, shares=[0.5, 0.5], sample_size=0)
