"""Headers and titles that may count an outcome the other way."""

import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from tests.readers.reading import printed_options
from tests.readers.test_detection import DC, DE, C, E, assert_right
from tests.readers.test_differences import doors


@pytest.mark.parametrize(
    ("effect", "cost", "signs"),
    [
        *((name, "Cost", (-1, 1)) for name in ("Lost QALYs", "Loss of QALYs", "QALY shortfall")),
        *(("QALYs", name, (1, -1)) for name in ("Cost reduction", "Decrease in costs")),
        ("Averted QALY loss", "Cost", (1, 1)),
    ],
)
def test_a_word_that_may_turn_the_sign_is_asked_about(effect, cost, signs):
    effects, costs = signs[0] * E[:2], signs[1] * C[:2]
    columns = {f"{effect} {name}": effects[at] for at, name in enumerate("AB")}
    wide = pd.DataFrame(columns | {f"{cost} {name}": costs[at] for at, name in enumerate("AB")})
    long = doors(["A", "B"], effects, costs)[1][0].rename(columns={"effect": effect, "cost": cost})
    for table in (wide, long):
        with pytest.raises(InputError, match="may count the other way") as refusal:
            bdcea.read_psa(table)
        assert_right(table, **printed_options(refusal.value)[0])


@pytest.mark.parametrize("form", ["{} {}", "{1} {0}"])
def test_such_a_word_in_the_name_of_a_strategy_turns_nothing(form):
    names = ["Dose reduction", "Harm reduction"]
    columns = {form.format("QALYs", name): E[at] for at, name in enumerate(names)}
    assert_right(
        pd.DataFrame(columns | {form.format("Cost", n): C[i] for i, n in enumerate(names)})
    )


@pytest.mark.parametrize("in_sheets", [False, True])
@pytest.mark.parametrize(
    ("effects", "costs", "doubt"),
    [
        ("Lost QALYs", "Costs", "effects as they stand"),
        ("QALYs", "cost_savings", "costs as they stand"),
        ("QALYs", "Costs (£000)", "costs in single units"),
        ("qalys", "costs_thousands", "costs in single units"),
        ("incremental_qalys", "incremental_costs", "compared the columns with each other"),
        ("DALYs averted", "Costs", None),
        ("weight_loss_qalys", "weight_loss_costs", None),
        ("qalys_10000_runs", "costs_2000_prices", None),
    ],
)
def test_a_title_that_suggests_another_sign_or_scale(tmp_path, in_sheets, effects, costs, doubt):
    tables = {effects: E[:2], costs: C[:2]}
    tables = {name: pd.DataFrame(values.T, columns=["A", "B"]) for name, values in tables.items()}
    with pd.ExcelWriter(tmp_path / "model.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
            table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = ["model.xlsx"] if in_sheets else [f"{name}.csv" for name in tables]
    with collected_warnings() as doubts:
        result = bdcea.dcea(*(tmp_path / file for file in files))
    assert result.icer.item() == pytest.approx(DC[1].mean() / DE[1].mean())
    assert [doubt in text for text in doubts] == [True] * bool(doubt)
