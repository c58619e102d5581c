"""Every column and row gets a role, and what is left unexplained is asked about."""

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError
from tests.readers.reading import answered, assert_same_analysis, notes, printed_options
from tests.readers.test_detection import ARMS, DC, DE, NOISE, RUN, C, E, assert_right

GENERATOR = np.random.default_rng(1)
PATIENTS = pd.DataFrame(
    {
        "arm": np.repeat(["Control", "Drug"], 200),
        "QALYs": GENERATOR.normal(np.repeat([0.7, 0.76], 200), 0.15),
        "cost": GENERATOR.gamma(4, np.repeat([500, 600], 200)),
    }
)


def long(names, **columns):
    keys = {"draw": np.tile(RUN, len(names)), "strategy": np.repeat(names, len(RUN))}
    return pd.DataFrame(keys | {header: np.ravel(values) for header, values in columns.items()})


@pytest.mark.parametrize(
    "table",
    [
        PATIENTS,
        PATIENTS[:-7],
        PATIENTS.sample(frac=1, random_state=0),
        PATIENTS.sort_values(["arm", "QALYs"]),
        *(PATIENTS.assign(**{name: np.arange(400) + 1}) for name in ("studyno", "id", "no", "x9")),
        PATIENTS.assign(id=np.tile(np.arange(200) + 1, 2)),
        PATIENTS.assign(patient=np.tile(np.arange(200) + 1, 2)),
        PATIENTS.assign(site=np.tile(np.repeat([1, 2, 3, 4], 50), 2)),
        PATIENTS.assign(sim=np.tile(np.repeat(np.arange(20), 10), 2)),
        pd.DataFrame({"id": RUN, "sex": GENERATOR.choice(["F", "M"], 40)} | ARMS),
    ],
    ids=range(13),
)
def test_patients_are_never_draws(table):
    with pytest.raises(InputError, match="patients"):
        bdcea.dcea(table)


def test_rows_with_no_number_are_paired_if_they_move_together_or_the_user_says_so():
    shared = GENERATOR.normal(0, 1, 40)
    together = long(["A", "B"], QALYs=E[:2] + shared, cost=C[:2]).drop(columns="draw")
    assert_right(together)
    assert "paired in their order" in notes(bdcea.read_psa(together))
    apart = long(["A", "B"], QALYs=E[:2], cost=C[:2]).drop(columns="draw")
    with pytest.raises(InputError, match="bootstrap") as asked:
        bdcea.read_psa(apart)
    assert_right(apart, **printed_options(asked.value)[0])
    with pytest.warns(AnalysisWarning, match="may be patients"):  # As a stored analysis has it.
        bdcea.read_psa(apart, columns={"strategy": "strategy", "effect": "QALYs", "cost": "cost"})


@pytest.mark.parametrize("counter", ["#", "No.", "Run", None])
@pytest.mark.parametrize("header", ["Description", "Scenario", "What"])
@pytest.mark.parametrize("count", [4, 30])
def test_scenarios_are_never_draws(counter, header, count):
    texts = [
        "Base case",
        *(f"Higher {'abcdef'[at % 6]} of {'xyzuv'[at // 6]}" for at in range(count - 1)),
    ]
    numbered = {} if counter is None else {counter: RUN[:count]}
    for outcomes in (ARMS, {"Inc. QALYs": DE[1], "Inc. cost": DC[1]}):
        table = pd.DataFrame(
            numbered | {header: texts} | {h: v[:count] for h, v in outcomes.items()}
        )
        with pytest.raises(InputError, match="table of runs"):
            bdcea.dcea(table)


@pytest.mark.parametrize("total", [True, False])
def test_parts_of_a_total_are_never_strategies(total):
    shares = {"well": 0.75 * NOISE[0], "ill": 0.1 * NOISE[1], "dying": 0.03 * NOISE[2]}
    shares |= {"total": sum(shares.values())} if total else {}
    table = pd.DataFrame(
        {
            f"{w}_{n}": v * own
            for n, own in shares.items()
            for w, v in (("qaly", E[0]), ("cost", C[0]))
        }
    )
    with pytest.raises(InputError, match=r"parts of a total|one strategy's totals"):
        bdcea.dcea(table)


@pytest.mark.parametrize("is_long", [False, True])
def test_the_layout_keeps_the_comparator(is_long):
    table = long(
        ["Drug", "Usual"], QALYs=E[1::-1], Cost=C[1::-1], inc_qalys=DE[1::-1], inc_cost=DC[1::-1]
    )
    if not is_long:
        each = zip(
            ["Drug", "Usual", "Incremental"], [E[1], E[0], DE[1]], [C[1], C[0], DC[1]], strict=True
        )
        table = pd.DataFrame(
            {f"{n} {w}": v for n, e, c in each for w, v in (("QALYs", e), ("cost", c))}
        )
    direct = bdcea.dcea(table)
    through = bdcea.dcea(bdcea.read_psa(table, **bdcea.detect_layout(table)))
    assert (direct.comparator, direct.strategies) == ("Usual", ("Drug", "Usual"))
    assert (through.comparator, through.strategies) == ("Usual", ("Drug", "Usual"))
    assert bdcea.dcea(bdcea.read_psa(table, comparator="drug")).comparator == "Drug"
    with pytest.raises(InputError, match="Did you mean 'Usual'"):
        bdcea.read_psa(table, comparator="Usal")


@pytest.mark.parametrize(
    ("more", "question"),
    [
        ({"inc_qaly": DE[2], "inc_cost": DC[2]}, "not the differences"),
        ({"inc_qaly": DE[1], "inc_cost": DC[1] + 500}, "not the differences"),
        ({"ICER": DC[2] / DE[2]}, "'ICER' does not follow"),
        ({"New effect (QALYs)": E[2], "New spending cost": C[2]}, "one more strategy"),
    ],
)
def test_what_disagrees_or_is_left_over_is_asked_about(more, question):
    table = pd.DataFrame(ARMS | more)
    with pytest.raises(InputError, match=question):
        bdcea.read_psa(table)
    assert any(own["effect"].tolist() == E[:2].T.ravel().tolist() for own, _ in answered(table))


@pytest.mark.parametrize(
    "more",
    [
        {"inc_qaly": DE[1].round(2), "inc_cost": DC[1].round(), "ICER": (DC[1] / DE[1]).round()},
        {"inc_qaly": 1000 * DE[1], "inc_cost": 1000 * DC[1]},
        {"cost_extra": DC[1]},
        {"ICER": np.where(DE[1] > 0, (DC[1] / DE[1]).astype(str), "Dominated")},
        {"inc_drug_cost": DC[2], "NMB_A": 2e4 * E[0] - C[0], "p_death": NOISE[0]},
    ],
)
def test_what_agrees_is_not_warned_of(more):
    table = pd.DataFrame(ARMS | more)
    assert bdcea.read_psa(table)["effect"].tolist() == E[:2].T.ravel().tolist()


def test_parts_and_life_years_are_in_the_layout():
    parts = {"Drug cost": C[:2] * NOISE[:2], "Ward cost": C[:2] * (1 - NOISE[:2])}
    columns = {"QALYs": E[:2], "LYs": 1.2 * E[:2], "Cost": C[:2], **parts}
    wide = pd.DataFrame(
        {f"{h} {n}": v[at] for h, v in columns.items() for at, n in enumerate("AB")}
    )
    assert bdcea.detect_layout(wide)["arms"]["B"] == {
        "effect": "QALYs B",
        "cost": "Cost B",
        "cost_parts": {"Drug": "Drug cost B", "Ward": "Ward cost B"},
        "other_outcomes": {"Life years": "LYs B"},
    }
    found = bdcea.detect_layout(table := long(["A", "B"], **columns))["columns"]
    assert (found["cost_parts"], found["other_outcomes"]) == (["Drug cost", "Ward cost"], ["LYs"])
    for source in (wide, table):
        assert_same_analysis(source)
        assert bdcea.detect_layout(source, **bdcea.detect_layout(source)) == bdcea.detect_layout(
            source
        )


@pytest.mark.parametrize("word", [" cost", ""])
@pytest.mark.parametrize("name", ["Side effects", "Work lost", "Out-of-pocket", "Loss of earnings"])
def test_a_part_keeps_its_whole_name_and_needs_no_word_for_cost(name, word):
    parts = {name + word: C[:2] * NOISE[:2], "Ward" + word: C[:2] * (1 - NOISE[:2])}
    columns = {"QALYs": E[:2], "Total cost": C[:2], "Risk": NOISE[1:3], **parts}
    wide = {f"{h} {n}": v[at] for h, v in columns.items() for at, n in enumerate("AB")}
    for source in (pd.DataFrame(wide), long(["A", "B"], **columns)):
        table = bdcea.read_psa(source).sort_values(["strategy", "draw"])
        assert [each for each in table if ": " in each] == [f"cost: {name}", "cost: Ward"]
        assert table[f"cost: {name}"].tolist() == parts[name + word].ravel().tolist()
        again = bdcea.read_psa(source, **bdcea.detect_layout(source))
        assert again.equals(bdcea.read_psa(source))


def test_an_appraisals_table_of_results_opens():
    headers = ["Technologies", "Total costs", "Total LYG", "Total QALYs", "Inc costs", "Inc QALYs"]
    rows = [["BSC", 5_000, 6, 4, None, None], ["Drug", 6_500, 6.3, 4.2, 1_500, 0.2]]
    result = bdcea.dcea(pd.DataFrame(rows, columns=headers))
    assert result.icer.to_dict() == pytest.approx({"Drug vs BSC": 7_500})


def test_the_icer_of_a_single_run_is_checked_too():
    table = pd.DataFrame({"Inc costs": [1_500], "Inc LYs": 0.3, "Inc QALYs": 0.25, "ICER": 6_000})
    assert bdcea.read_psa(table)["effect"].tolist() == [0.25]
    with pytest.raises(InputError, match="'ICER' does not follow"):
        bdcea.read_psa(table.assign(ICER=5_000))


def test_a_named_column_in_thousands_is_doubted():
    table = pd.DataFrame({"Gain": DE[1], "Outlay (£000)": DC[1] / 1000})
    with pytest.warns(AnalysisWarning, match=r"'Outlay \(£000\)' in single units"):
        bdcea.read_psa(table, columns={"effect": "Gain", "cost": "Outlay (£000)"})


def test_only_the_inputs_are_parameters(tmp_path):
    inputs = {f"p{at}": NOISE[at % 4] ** at for at in range(1, 6)}
    outputs = {
        "qaly": 1.3 * E,
        "qaly_d": E,
        "costs": 1.2 * C,
        "costs_d": C,
        "ly": 1.6 * E + NOISE[:3],
    }
    columns = {
        f"t_{h}_{n}": v[at] for h, v in outputs.items() for at, n in enumerate(["comp", "int"])
    }
    for order in (inputs | columns, columns | inputs):
        pd.DataFrame(order).to_csv(path := tmp_path / "psa.csv", index=False)
        result = bdcea.dcea(path, parameters=path)
        assert (result.strategies, list(result.parameters)) == (("comp", "int"), list(inputs))


@pytest.mark.parametrize(
    "second", ["Distribution,Beta,Gamma", "Unit,probability,£", ",Beta,Gamma", "Source,Trial,BNF"]
)
def test_a_second_header_row_does_not_name_the_parameters(second, tmp_path):
    rows = [f"{at},{NOISE[0, at - 1]},{C[2, at - 1]}" for at in RUN[::-1]]
    (path := tmp_path / "inputs.csv").write_text(
        "\n".join(["draw,p_relapse,price", second, *rows]), "utf-8"
    )
    found = bdcea.dcea(pd.DataFrame({"draw": RUN} | ARMS), parameters=path).parameters
    assert found.to_dict("list") == {
        "p_relapse": pytest.approx(NOISE[0]),
        "price": pytest.approx(C[2]),
    }


def test_net_benefits_alone_are_named():
    with pytest.raises(InputError, match=r"net benefits .* but no costs and effects"):
        bdcea.read_psa(pd.DataFrame({"NMB A": C[0], "Net benefit B": C[1]}))


def test_a_question_is_short_however_many_readings_there_are():
    names = [f"Colonoscopy from {40 + at}" for at in range(20)]
    kinds = ["societal", "NHS", "payer", "NHS and PSS", "health care", "society"]
    columns = {f"QALYs {n}": E[0] + at / 9 for at, n in enumerate(names)}
    columns |= {
        f"Cost {k} {n}": C[0] * (2 + at) + len(k) * RUN for k in kinds for at, n in enumerate(names)
    }
    with pytest.raises(InputError) as asked:
        bdcea.read_psa(pd.DataFrame(columns))
    assert len(str(asked.value)) < 2_000
    for options in printed_options(asked.value):
        assert bdcea.read_psa(pd.DataFrame(columns), **options)["strategy"].nunique() == 20


def test_an_increment_as_large_as_a_life_is_doubted():
    table = pd.DataFrame({"inc_qaly": 2 * E[0], "inc_cost": C[0]})
    for options in ({}, {"arms": {"Usual": 0, "New": {"effect": "inc_qaly", "cost": "inc_cost"}}}):
        with pytest.warns(AnalysisWarning, match="more like a strategy's total"):
            bdcea.read_psa(table, **options)


@pytest.fixture
def arms(tmp_path):
    for at, name in enumerate("AB"):
        table = pd.DataFrame({"sim": RUN, "QALYs": E[at], "Cost": C[at]})
        table[:: -1 if at else 1].to_csv(tmp_path / f"{name}.csv", index=False)
    return {name: tmp_path / f"{name}.csv" for name in "AB"}


def test_files_for_each_arm_are_matched_by_draw(arms):
    result = bdcea.dcea(arms, wtp=10_000)
    assert result.icer.to_dict() == {"B vs A": pytest.approx(DC[1].mean() / DE[1].mean())}
    assert result.ceac.loc[10_000].item() == np.mean(10_000 * DE[1] > DC[1])
    assert "B.csv" in result.summary()
    effects, costs = ({n: pd.DataFrame({"x": v[at]}) for at, n in enumerate("AB")} for v in (E, C))
    assert_right(effects, costs=costs)


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        ({"sim": RUN[:-1], "QALYs": E[1, :-1], "Cost": C[1, :-1]}, "has 39"),
        ({"sim": RUN + 1, "QALYs": E[1], "Cost": C[1]}, "no row for draw 1"),
        (ARMS, "'B' alone|has 80"),
        ({"inc_qaly": DE[1], "inc_cost": DC[1]}, "holds increments"),
        ({"Life years": E[1], "Cost": C[1]}, "mix the units"),
    ],
)
def test_a_file_that_does_not_fit_the_others_is_named(arms, other, fault):
    with pytest.raises(InputError, match=fault):
        bdcea.read_psa(arms | {"B": pd.DataFrame(other)})
