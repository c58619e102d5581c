import numpy as np
import pytest

import bdcea
from bdcea import InputError
from tests.cases import outcomes


def test_certainty_equivalents_survive_real_money():
    benefit = np.array([[1e6, 1e6 - 3e4], [1e6, 1e6 + 9e4]])
    table = bdcea.dcea(
        0 * benefit, -benefit, strategies=["Safe", "Risky"], wtp_grid=[0]
    ).risk_aversion([0, 0.01])
    neutral, averse = table.iloc[0], table.iloc[1]
    assert neutral[["eib", "certainty_equivalent", "evpi", "best"]].tolist() == [
        3e4,
        3e4,
        1.5e4,
        "Risky",
    ]
    assert averse["best"] == "Safe"
    assert averse["certainty_equivalent"] == pytest.approx(-3e4 + 100 * np.log(2))
    assert averse["certainty_equivalent_evpi"] == pytest.approx(100 * np.log(2))
    assert np.isnan(averse["eib"])


def test_utilities_match_their_definition():
    effects, costs = (each[..., 0] for each in outcomes())
    table = bdcea.dcea(effects, costs, wtp_grid=[20_000]).risk_aversion(1e-5)
    utility = (1 - np.exp(-1e-5 * (20_000 * effects - costs))) / 1e-5
    np.testing.assert_allclose(table["eib"], utility.mean(axis=0)[1:] - utility[:, 0].mean())
    np.testing.assert_allclose(
        table["evpi"], utility.max(axis=1).mean() - utility.mean(axis=0).max()
    )


def test_market_loss_matches_its_definition():
    effects, costs = (each[..., 0] for each in outcomes())
    result = bdcea.dcea(effects, costs, strategies=["A", "B", "C"])
    table, benefit = result.market_loss({"C": 20, "A": 50, "B": 30}), 25_000 * effects - costs
    assert table.loc[25_000, "loss"] == pytest.approx(
        (benefit.max(axis=1) - benefit @ [0.5, 0.3, 0.2]).mean()
    )
    assert (table["loss"] >= table["evpi"]).all()
    for shares, message in (
        ({"A": 1}, "none for 'B'"),
        ([0.5, 0.3, 0.1], "sum to 0.9"),
        ([1], "1 value"),
    ):
        with pytest.raises(InputError, match=message):
            result.market_loss(shares)
