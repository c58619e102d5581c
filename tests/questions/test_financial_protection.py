import json

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError, Population, Recipients

INCOMES = {"income": 1_000, "gini": 0.4, "episodes": "Episodes", "poverty_line": 400}
MEASURES = ["spending_averted", "catastrophic_averted", "poverty_averted"]


@pytest.fixture
def appraisal(reference):
    return json.loads((reference / "expected_appraisal.json").read_text("utf-8"))


def programme(paid=(12, 1), episodes=(0.2, 0.1), effects=(1, 2), **changes):
    arguments = {
        "cost_parts": {"Fees": [paid], "Care": [[0, 30]]},
        "other_outcomes": {"Episodes": [episodes]},
        "payers": {"Fees": "patient"},
        "population": Population([1e6] * 5),
        "recipients": [1_000] * 5,
    }
    return bdcea.dcea([effects], **arguments | changes)


def test_the_case_worked_by_hand(appraisal):
    table = programme().financial_protection(**INCOMES)
    for name in MEASURES:
        np.testing.assert_allclose(
            table[name], appraisal["financial_protection_by_hand"][name], 1e-6
        )
    halved = programme(recipients=Recipients([1_000] * 5, uptake=0.5))
    np.testing.assert_allclose(
        halved.financial_protection(**INCOMES)[MEASURES], table[MEASURES] / 2
    )
    assert programme().financial_protection(1_000, 0.4)["poverty_averted"].isna().all()


def test_ethiopia(appraisal):
    country = appraisal["ethiopia"]
    for row in country["rows"]:
        result = programme(
            (row["paid_per_episode"], 0),
            population=Population([2e7] * 5),
            recipients=[row["episodes"] / 5] * 5,
        )
        for share in (0.1, 0.25):
            table = result.financial_protection(country["income"], country["gini"], threshold=share)
            cases = row[f"cases_at_{share:.2f}"]
            assert table["catastrophic_averted"].sum() == pytest.approx(cases, rel=0.03)


def test_draws_groups_uptake_and_a_price_cut_against_counting_people():
    generator, size, shape = np.random.default_rng(1), np.array([5, 2, 3]) * 1e4, (6, 3, 3)
    chance, bill = generator.uniform(0.1, 0.9, shape), generator.uniform(20, 300, shape)
    uptake, eligible = generator.uniform(0, 1, (6, 3)), np.array([900, 500, 300])
    result = bdcea.dcea(
        generator.normal(5, 1, shape),
        strategies=["A", "B", "C"],
        cost_parts={"Fees": chance * bill},
        other_outcomes={"Episodes": chance},
        payers={"Fees": "patient"},
        price_cuts={"C": {"Fees": 0.5}},
        population=Population(size),
        recipients=Recipients(eligible, uptake={"C": uptake}),
    ).set_strategies(["B", "C"])
    table = result.financial_protection(**INCOMES | {"gini": 0.5}, level=0.8)

    bill[:, 2] /= 2
    incomes = -1_000 * np.log1p(-(np.arange(100_000) + 0.5) / 100_000)  # Its Gini index is 0.5.
    for g, own in enumerate(np.split(incomes, [50_000, 70_000])):
        x = bill[..., g, None]
        each = [x, x > 0.1 * own, (own >= 400) & (own - x < 400)]
        for name, counted in zip(MEASURES, each, strict=True):
            a, b, c = (chance[..., g] * counted.mean(axis=2)).T
            averted = eligible[g] * (b - uptake[:, g] * c - (1 - uptake[:, g]) * a)
            row = table.iloc[g][[name, f"{name}_lower", f"{name}_upper"]]
            np.testing.assert_allclose(
                row, [averted.mean(), *np.quantile(averted, [0.1, 0.9])], atol=0.05
            )


@pytest.mark.parametrize(
    ("model", "asked", "message"),
    [
        ({"paid": (0, -11), "effects": (0, 1)}, {}, "are increments over"),
        ({"paid": (0, -11)}, {}, "cannot be negative as an increment can"),
        ({"episodes": (0, -0.1)}, {}, "cannot be negative as an increment can"),
        ({"episodes": (1.2, 0.1)}, {}, "cannot be above 1"),
        ({"episodes": (0.2, 0)}, {}, "some must have an episode"),
        ({"population": Population([1e6] * 5, ordered=False)}, {}, "ranked by income"),
        ({"population": None, "recipients": None}, {}, "needs a population"),
        ({"payers": None}, {}, "no part of the cost is paid by patients"),
        ({}, {"episodes": "Episode"}, "Did you mean 'Episodes'"),
        ({}, {"gini": 40}, "0.4 for 40%"),
        ({}, {"threshold": 10}, "0.1 for 10%"),
        ({}, {"income": 0}, "income"),
    ],
)
def test_refusals_give_their_cause(model, asked, message):
    with pytest.raises(InputError, match=message):
        programme(**model).financial_protection(**INCOMES | asked)


def test_a_daily_poverty_line_is_doubted():
    with pytest.warns(bdcea.AnalysisWarning, match="by 365"):
        programme().financial_protection(**INCOMES | {"poverty_line": 2.15})


def test_the_example_reports_it_and_says_that_it_is_illustrative(tmp_path):
    result = bdcea.load(bdcea.dcea(**bdcea.examples.vaccination(50)).save(tmp_path / "a.bdcea"))
    text = result.report(tmp_path / "a.html", figures=False).read_text("utf-8")
    asked = result.settings["questions"]["financial_protection"]
    table = result.financial_protection(**asked)
    cases = table.loc[result.comparisons[0], "catastrophic_averted"].sum()
    assert f"averts {float(f'{cases:.3g}'):,.0f} cases of catastrophic spending" in text
    assert "not evidence" in text
    bars = result.plot.financial_protection("chart", **asked).to_frame().query("kind == 'bars'")
    np.testing.assert_allclose(bars["y"], pd.concat([table[name] for name in MEASURES]))
