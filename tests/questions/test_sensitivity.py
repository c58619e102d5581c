import pytest

import bdcea
from bdcea import AnalysisWarning, InputError
from tests.cases import ENGLAND


def test_sensitivity_ranges_by_hand(sickle_cell):
    table = sickle_cell.sensitivity("nhb", opportunity_cost_threshold=[20_000, 40_000])
    assert table.iloc[0].tolist() == [
        pytest.approx(-500 / 3),
        pytest.approx(-500),
        0,
        pytest.approx(500),
        "20,000",
        "40,000",
    ]


def test_usual_ranges_come_widest_first(sickle_cell):
    table = sickle_cell.sensitivity().droplevel(0)
    assert set(table.index) == {
        "eta",
        "wtp",
        "opportunity_cost_threshold",
        "opportunity_cost_shares",
        "recipients",
        "welfare",
    }
    assert table["swing"].is_monotonic_decreasing
    assert table.loc["eta", "low"] == pytest.approx(-500 / 3)


def test_a_setting_that_cannot_matter_is_left_out_and_said_to_be(sickle_cell):
    with pytest.warns(AnalysisWarning, match="eta, because it does not move gap_reduction"):
        table = sickle_cell.sensitivity("gap_reduction")
    assert set(table.droplevel(0).index) == {"opportunity_cost_shares", "recipients"}
    assert "welfare" in table.attrs["left_out"]


def test_a_tornado_never_shows_an_icer():
    with pytest.raises(InputError, match="net benefit"):
        bdcea.dcea(1, 5, **ENGLAND).plot.tornado(column="icer")
    assert bdcea.dcea(-1, 5).sensitivity().attrs["column"] == "eib"
