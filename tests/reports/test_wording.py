"""Results that are easy to tell wrongly."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, Population, Recipients
from bdcea.errors import collected_warnings
from tests.cases import ENGLAND, full, means, outcomes
from tests.reports.reading import first_page, flat, page, value


def both(result):
    """The summary, and a report's key findings."""
    return flat(result), first_page(result)


def test_the_demo_is_answered_in_five_lines():
    result = bdcea.dcea(**bdcea.examples.screening())
    lines, switch = result.summary().splitlines(), result.switching_values().loc["eta", "value"]
    assert 2 < switch < result.eta
    assert result.impact["gap_reduction"].gt(0).tolist() == [False, True]
    for words in (
        "the best choice is Universal reminder (probability",
        "The runner-up, Targeted reminder, loses",
        "but narrows the health gap",
        "turns to Targeted reminder below £",
        f"(down to £{round(result.break_even[0], -1):,.0f}) per QALY.",
        f"from Universal reminder to Targeted reminder at η = {switch:.1f}.",
    ):
        assert words in flat(" ".join(lines[:5]))
    assert len(lines) <= 35 and max(map(len, lines)) <= 100
    assert result._repr_html_().count("<table") == 2


def test_printing_loads_neither_scipy_nor_matplotlib():
    code = (
        "import sys, bdcea; result = bdcea.dcea(**bdcea.examples.screening(50)); "
        "str(result), result._repr_html_(); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"scipy", "matplotlib", "jinja2"} & set(loaded.stdout.split())


@pytest.mark.parametrize("spread", [0, 0.01])
def test_a_strategy_that_beats_only_current_practice_is_not_praised(spread):
    noise = np.random.default_rng(0).normal(0, spread, (1_000 if spread else 1, 3))
    effects = np.array([0, 1, 1.5]) + noise - noise.mean(axis=0)
    costs = [0, 1_000, 19_000] + 0 * noise
    result = bdcea.dcea(effects, costs, strategies=["Usual", "Cheap", "Dear"], wtp=2e4, **ENGLAND)
    for text in both(result):
        assert re.search(r"Dear, loses 12,600 QALYs( \(.*?\))? against Cheap", text)
        assert ("Cheap (in all 1,000 draws)" in text) == bool(spread)
        assert not re.search("win-win|favoured|100%", text)
    assert (
        value(result.tables()["against_best"].loc["Dear", "Net health benefit (QALYs)"]) == -12_600
    )
    assert value(result.tables()["headroom"].loc["Dear vs Cheap"].iloc[0]) == -8_000


@pytest.mark.parametrize("template", ["academic", "nice", "cadth"])
def test_a_loss_of_health_stands_beside_the_gain_in_equity(sickle_cell, template):
    said = "loses 167 QALYs against Comparator, but narrows the health gap by 174 QALYs"
    assert said in first_page(sickle_cell, template) and said in flat(sickle_cell)
    two = bdcea.dcea(1, 18_000, wtp=30_000, opportunity_cost_threshold=15_000, **ENGLAND)
    for text in (flat(two), first_page(two, template)):
        assert "Intervention loses 6,300 QALYs against Comparator" in text
        assert "is Comparator, because spending displaces one QALY for every £15,000" in text


@pytest.mark.parametrize("step", ["effect", "uptake", "adherence"])
@pytest.mark.parametrize("order", [1, -1])
def test_each_step_of_the_staircase_is_given_by_group(step, order):
    values = [1, 0.8, 0.6, 0.5, 0.2][::order]
    result = bdcea.dcea(
        1, 9, population="england", recipients=Recipients([1_000] * 5, **{step: values})
    )
    column = result.tables()["staircase"].filter(like=step.capitalize()).iloc[:, 0]
    scale, sign = (1, "") if step == "effect" else (100, "%")
    assert column.map(value).tolist() == [scale * each for each in values]
    assert ", ".join(f"{scale * each:g}{sign}" for each in values) in flat(result)


def test_eligibility_is_given_by_group():
    recipients = Recipients(prevalence=0.02, eligibility=[0.5, 0.6, 0.7, 0.8, 0.9])
    table = bdcea.dcea(1, 9, population="england", recipients=recipients).tables()["population"]
    assert table["Of those, eligible"].tolist() == ["50%", "60%", "70%", "80%", "90%"]


def test_the_main_assumption_is_said():
    effects, costs = outcomes()
    same, known = "Every group is taken to gain the same at the same cost", "recipients as known"
    aggregate = bdcea.dcea(effects[..., 0], costs[..., 0], **ENGLAND)
    for text in (flat(aggregate), page(aggregate), page(aggregate, "nice")):
        assert same in text and known in text
    drawn = full(recipients=np.random.default_rng(0).integers(50, 99, (60, 5)))
    assert same not in page(drawn) and known not in page(drawn)


def test_the_sequential_table_gives_its_own_icers(smoking):
    table = smoking.tables()["frontier"].iloc[:, 1:]
    effect, cost, extra_effect, extra_cost, icer = table.iloc[2].map(value)
    assert round(extra_cost / extra_effect) == icer == round(smoking.frontier["icer"].iloc[2])
    before = table.iloc[1].map(value)
    assert (cost - before.iloc[1]) / (effect - before.iloc[0]) == pytest.approx(icer, rel=1e-3)


@pytest.mark.parametrize(
    ("population", "header"),
    [
        ("scotland", "Healthy life expectancy (years)"),
        ("england", "Quality-adjusted life expectancy (QALYs)"),
        (Population.builtin("india", size=1e6), "Life expectancy (years)"),
        (Population([1e6] * 5, [60, 61, 62, 63, 64]), "Lifetime health (QALYs)"),
    ],
)
def test_baseline_health_has_its_own_name(population, header, tmp_path):
    result = bdcea.dcea(1, 9, population=population, recipients=[9] * 5, wtp=9e3)
    assert header in bdcea.load(result.save(tmp_path / "a.bdcea")).tables()["population"]


@pytest.mark.parametrize(
    ("codes", "ages", "said"),
    [
        ("C33-C34", (45, 80), "codes C33–C34, at ages 45 to under 80"),
        (["I20-I25", "C34"], (60, None), "codes C34 and I20–I25, at ages 60 and over"),
        ("D57", None, "code D57, at all ages"),
    ],
)
def test_a_diseases_shares_can_be_reproduced(disease_data, codes, ages, said):
    with collected_warnings():
        shares = bdcea.diseases.shares(codes, ages=ages)
    result = bdcea.dcea(1, 9_000, population="england", recipients=Recipients(900, shares=shares))
    text = page(result, "nice")
    assert said in text and "Health equity impact calculator" in text
    assert text.count("quintiles 3 and 4 are identical") == 1
    with collected_warnings():
        percentile = result.benchmark()["percentile"].item()
    assert value(result.tables()["size_of_impact"].iloc[0, -1]) == pytest.approx(percentile, abs=1)


def test_dalys_are_told_as_averted():
    with pytest.warns(AnalysisWarning):
        result = bdcea.dcea([[3, 2]], [[0, 100]], unit="DALY")
    for text in (flat(result), page(result)):
        assert "causes 1 more DALY" in text
        assert not re.search(r"(?<!more )DALYs?\b(?! averted|,)", text)


@pytest.mark.parametrize("copies", [1, 3])
def test_outcomes_without_draws_are_given_no_probability(copies):
    eligible = np.array([[10, 10], [20, 5], [5, 9]])
    effect, cost = ([0.5] * 3, [1_000] * 3) if copies == 3 else (0.5, 1_000)
    result = bdcea.dcea(effect, cost, population=Population([100, 100]), recipients=eligible)
    for text in (flat(result), page(result)):
        assert (
            "the best choice is Intervention." in text and "Effect and cost have no draws" in text
        )
        assert not re.search("100%|all 3 draws|all draws|research|P\\(> 0\\)", text)
    assert "The probabilities treat the cost as known" in flat(bdcea.dcea([1, 2], 5))


@pytest.mark.parametrize(
    ("health", "recipients", "said"),
    [
        (
            [70, 70],
            [10, 0],
            "opens a health gap of 6.4 QALYs, in favour of the most disadvantaged (Group 1)",
        ),
        (
            [70, 70],
            [0, 10],
            "opens a health gap of 6.4 QALYs, in favour of the least disadvantaged (Group 2)",
        ),
        ([71, 70], [10, 0], "widens the health gap, which favours the most disadvantaged, by 6.4"),
        ([70, 70.01], [10, 0], "reverses the health gap, by a shift of 6.4 QALYs to the most"),
        ([60, 70], [10, 10], "leaves the health gap unchanged"),
    ],
)
def test_a_gap_narrows_only_if_there_is_one(health, recipients, said):
    with collected_warnings():
        result = bdcea.dcea(1, 0, population=Population([100, 100], health), recipients=recipients)
    assert all(said in text for text in both(result))
    assert "narrows" not in flat(result) + page(result)


@pytest.mark.parametrize("others", [{}, {"C": (0, 0)}, {"C": (200, 3)}])
def test_a_tie_is_told_as_equivalence_throughout(others):
    result = means(A=(100, 1), B=(100, 1), **others)
    for text in (flat(result), page(result)):
        assert "equivalent" in text and "tied" not in text
        assert "dominated" not in text
    assert result.tables()["frontier"].loc["B", "Status"] == "equivalent"
    assert "B: equivalent" in str(result.plot.frontier("chart"))


def test_strategies_that_are_alike_in_every_draw_are_given_no_odds():
    draws = np.random.default_rng(0).normal(size=(40, 1)).repeat(2, axis=1)
    result = bdcea.dcea(draws, 9 * draws)
    assert result.tables()["incremental"].iloc[0, 2:].tolist() == ["equivalent", "0", "–"]
    assert "are equivalent" in flat(result) and "no draw" not in flat(result)


def test_what_rules_a_strategy_out_is_named():
    result = means(A=(0, 0), B=(40, 1), C=(70, 0.5), D=(100, 5), E=(100, 4), F=(40, 1))
    for said in (
        "B and F are extendedly dominated by a mix of A and D.",
        "C is dominated by B.",
        "E is dominated by D.",
    ):
        assert said in flat(result)


@pytest.mark.parametrize(
    ("population", "follows"),
    [
        ("england", True),
        (Population([1e5] * 5, groups=[f"IMD {at}" for at in range(1, 6)]), True),
        ("scotland", False),
        ("wales", False),
        (Population([1e5] * 5, groups=[f"IMD{at}" for at in range(1, 6)], name="Scotland"), False),
        (Population([1e5] * 5, groups=[f"SIMD{at}" for at in range(1, 6)]), False),
    ],
)
def test_only_englands_index_is_nices_base_case(population, follows):
    top = first_page(bdcea.dcea(1, 9, population=population, recipients=[9] * 5), "nice")[:200]
    assert ("follows the base case" in top) == follows
    assert ("not the quintiles of England's Index of Multiple Deprivation" in top) != follows


@pytest.mark.parametrize(
    ("unit", "one", "many"),
    [
        ("life saved", "life saved", "lives saved"),
        ("year of life",) * 2 + ("years of life",),
        ("QALYs", "QALY", "QALYs"),
    ],
)
def test_plurals(unit, one, many):
    result = bdcea.dcea(2, 9, unit=unit, population=Population([1]), recipients=[1])
    for text in (flat(result), page(result)):
        assert f"£25,000 per {one}," in text and f"gains 2 {many}" in text
        assert "1 person in 1 group." in text and not re.search("lifes|per QALYs|QALYss", text)


def test_a_threshold_is_not_rounded_to_the_one_in_use():
    ladder = bdcea.dcea([[0, 1, 2, 3, 4]], [[0, 10_000, 30_000, 60_000, 100_000]])
    assert (
        "2 below £20,000 (down to £10,000), and to Strategy 4 above £30,000 (up to £40,000)"
        in flat(ladder)
    )
    assert "turns to Comparator below £24,996 per QALY" in flat(bdcea.dcea(1, 24_996))


@pytest.mark.parametrize(
    ("wins", "draws", "said"),
    [
        (9_999, 10_000, "probability over 99.9%"),
        (996, 1_000, "probability 99.6%"),
        (60, 60, "in all 60 draws"),
    ],
)
def test_a_probability_is_never_a_certainty(wins, draws, said):
    effect = np.where(np.arange(draws) < wins, np.linspace(1, 2, draws), -1)
    result = bdcea.dcea(effect, 0)
    assert all(f"Intervention ({said})" in text for text in both(result))
    assert "100%" not in flat(result) + page(result)


def test_wide_letters_and_long_names_keep_the_columns_aligned():
    names = [
        "常规治疗",
        "A strategy with a very long name, as some have",
        "Another one of the same kind",
    ]
    lines = full(strategies=names).summary().split("\n\n")[2].splitlines()[:-1]
    widths = {len(line) + sum(map(line.count, names[0])) for line in lines if line.endswith(")")}
    assert len(widths) == 1 and widths.pop() <= 100


def test_a_long_unit_and_a_small_currency_keep_within_the_width():
    effects, costs = outcomes()
    settings = {"currency": "Rp", "wtp": 7e8, "unit": "quality-adjusted life year gained"}
    lines = bdcea.dcea(effects, 3e4 * costs, **settings, **ENGLAND).summary().splitlines()
    assert max(map(len, lines)) <= 100


def test_how_the_files_were_read_is_shown():
    from tests.saved.cases import everything

    result = everything()
    texts = [flat(result), result._repr_html_()]
    texts += [page(result, template) for template in ("academic", "nice", "cadth")]
    for text in texts:
        assert "The outcomes are in A1:E9." in text and "The parameters are in A1:E9." in text
        assert "model.csv" in text
    assert "Read from" not in flat(bdcea.dcea(pd.DataFrame({"effect": [1.0], "cost": [2.0]})))
