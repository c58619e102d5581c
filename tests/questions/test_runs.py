"""Other runs of the model, against the analysis that `dcea()` makes of each."""

import json
import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import cli
from bdcea.reports import writing
from tests.cases import ROOT

NAMES = ["Usual care", "Drug"]
COUNTS = np.array([9_000, 7_500, 6_000, 5_000, 4_000])
PEOPLE = {"population": "england", "recipients": COUNTS, "wtp": 30_000}
LABEL = "Drug vs Usual care"
ONE_WAY = pd.DataFrame(
    [["Price", 10, 90, 500, 0.2, 8_000, 0.2], ["Risk", 0.1, 0.5, 900, 0.1, 800, 0.3]],
    columns=[
        "Parameter",
        "Low",
        "High",
        "Inc cost low",
        "Inc QALYs low",
        "Inc cost high",
        "Inc QALYs high",
    ],
)


def draws(effect, cost, count=50, seed=0):
    generator = np.random.default_rng(seed)
    return tuple(
        pd.DataFrame(
            generator.normal([level, level + extra], abs(extra) / 9, (count, 2)), columns=NAMES
        )
        for level, extra in ((4, effect), (5_000, cost))
    )


@pytest.fixture(scope="module")
def base():
    return bdcea.dcea(*draws(0.2, 1_500), **PEOPLE, parameters={"p": np.arange(50.0) ** 2})


def test_a_run_is_matched_by_name_and_analysed_with_the_base_settings(base):
    effect, cost = draws(0.1, 900, 80, 1)
    run = base.set_eta(3).replace(effects=effect[NAMES[::-1]], costs=cost, wtp=20_000)
    plain = bdcea.dcea(effect, cost, **PEOPLE | {"wtp": 20_000}, eta=3)
    assert run.impact.equals(plain.impact) and run.incremental.equals(plain.incremental)
    assert run.parameters is None and base.parameters is not None


def test_new_costs_alone_keep_the_effects(base):
    effect, cost = draws(0.2, 1_500)
    run = base.replace(costs=2 * cost[NAMES[::-1]])
    assert run.incremental.equals(bdcea.dcea(effect, 2 * cost, **PEOPLE).incremental)
    assert bdcea.dcea([1, 3], [5, 7]).replace(costs=[9, 11]).incremental["icer"].item() == 5


def test_unnamed_increments_are_over_the_comparator_wherever_it_stands(base):
    for result in (base, base.set_strategies(NAMES[::-1])):
        row = result.replace(effects=0.5, costs=100).incremental.loc[LABEL]
        assert (row["effect"], row["cost"]) == pytest.approx((0.5, 100))
    three = bdcea.dcea([[1, 2, 3]], [[1, 2, 4]], strategies=["A", "B", "C"])
    with pytest.raises(bdcea.InputError, match="serve a base case of two"):
        three.replace(effects=0.5, costs=100)
    two = three.replace(effects=0.5, costs=100, strategies=["A", "C"])
    assert two.incremental.loc["C vs A", "icer"] == 200
    with pytest.raises(bdcea.InputError, match="no strategy 'C'"):
        three.replace(effects={"A": 1, "B": 2}, costs={"A": 1, "B": 2})
    with pytest.raises(bdcea.InputError, match="only increments"):
        bdcea.dcea(1, 1).replace(effects={"A": 1, "B": 2}, costs={"A": 1, "B": 2})


def test_a_dropped_fallback_is_the_runs_own():
    people = bdcea.Recipients(COUNTS, uptake={"B": 0.5, "C": 0.8})
    settings = PEOPLE | {"recipients": people, "strategies": ["A", "B", "C"]}
    result = bdcea.dcea([[1, 2, 3]], [[10, 20, 40]], **settings).set_strategies(["B", "C"])
    effect, cost = {"C": 5, "B": 3, "A": 2}, {"C": 90, "B": 50, "A": 30}
    plain = bdcea.dcea(effect, cost, **settings).set_strategies(["B", "C"])
    assert result.replace(effects=effect, costs=cost).impact.equals(plain.impact)


def test_inputs_with_draws_enter_a_deterministic_run_as_their_means(tmp_path):
    generator = np.random.default_rng(2)
    uptake, health = (
        generator.uniform(0.3, 0.9, (50, 5)),
        generator.normal(range(62, 77, 3), 2, (50, 5)),
    )
    shares, fixed = generator.dirichlet([9] * 5, 50), generator.uniform(1e5, 2e5, 50)

    def analysed(outcomes, take):
        return bdcea.dcea(
            *outcomes,
            strategies=NAMES,
            population=bdcea.Population([1e7] * 5, take(health)),
            recipients=bdcea.Recipients(COUNTS, uptake={"Drug": take(uptake)}),
            opportunity_cost_shares=take(shares),
            programme_costs={"Drug": take(fixed)},
        )

    run = analysed(draws(0.2, 1_500), lambda x: x).replace(effects=0.3, costs=700)
    plain = analysed((0.3, 700), lambda x: x.mean(axis=0))
    assert run.n_draws == 1
    pd.testing.assert_frame_equal(run.impact, plain.impact)
    pd.testing.assert_frame_equal(bdcea.load(run.save(tmp_path / "a.bdcea")).impact, plain.impact)


def test_a_samples_shares_enter_a_deterministic_run_as_they_were_observed():
    sampled = bdcea.Recipients(6_000, shares=[15, 12, 11, 11, 11], sample_size=60)
    result = bdcea.dcea(*draws(0.2, 1_500), population="england", recipients=sampled)
    run = result.replace(effects=0.3, costs=700)
    assert run.n_draws == 1
    assert run.by_group["benefit"].tolist() == pytest.approx([450, 360, 330, 330, 330])


def test_a_run_without_the_base_cases_groups_warns():
    effect = np.array([[[0] * 5, [0.5, 0.4, 0.3, 0.2, 0.1]]])
    result = bdcea.dcea(effect, 900 * (effect > 0), **PEOPLE)
    with pytest.warns(bdcea.AnalysisWarning, match="differ by group"):
        result.replace(effects=0.3, costs=900)


def test_the_table_has_changes_the_best_strategy_and_the_turns(base):
    named = {
        "Dear": {"effects": 0.2, "costs": 9_000},
        "Drawn": dict(zip(("effects", "costs"), draws(0.3, 900, 70), strict=True)),
        "Broken": {"effects": {"A": 1, "B": 2}, "costs": {"A": 1, "B": 2}},
        "Same": {},
    }
    with pytest.warns(bdcea.AnalysisWarning, match="No result for scenario 'Broken'"):
        table = base.scenarios(named)
        with ThreadPoolExecutor(2) as executor:
            pd.testing.assert_frame_equal(base.scenarios(named, executor=executor), table)
    rows = table.droplevel("comparison")
    assert rows.loc["Dear", ["effect", "cost", "eib"]].tolist() == pytest.approx([0.2, 9e3, -3e3])
    assert rows.loc["Dear", "eib_change"] == pytest.approx(-3e3 - base.incremental["eib"].item())
    assert rows.loc["Dear", "nhb"] == pytest.approx(COUNTS.sum() * (0.2 - 0.3))
    assert rows["best"].dropna().tolist() == ["Usual care", "Drug", "Drug"]
    assert rows["turns"].tolist()[:2] == ["cost_effectiveness, health, welfare", ""]
    assert rows.loc["Same", "ede_gain_change"] == 0 and "no strategy" in rows.loc["Broken", "error"]
    assert rows["p_cost_effective"].notna().tolist() == [False, True, False, True]
    marks = base.plot.scenarios(table, "chart", column="eib").to_frame()
    assert marks.query("role == 'turn'")[["x", "y"]].to_numpy().tolist() == [[-3e3, 0]]


def with_parts(drug, work=None, **settings):
    parts = {"Acquisition": {"Usual care": 0, "Drug": drug}, "Care": {"Usual care": 50, "Drug": 20}}
    parts |= {} if work is None else {"Work": {"Usual care": 0, "Drug": work}}
    return {"effects": {"Usual care": 1, "Drug": 1.2}, "cost_parts": parts, **settings}


def test_a_price_cut_is_taken_off_the_runs_own_part_or_the_run_is_refused():
    result = bdcea.dcea(**with_parts(1_000), price_cuts={"Drug": {"Acquisition": 0.37}})
    assert result.replace(**with_parts(2_000)).incremental["cost"].item() == pytest.approx(1_230)
    with pytest.raises(bdcea.InputError, match="which the run does not have") as refusal:
        result.replace(effects=0.2, costs=1_970)
    assert "37" not in str(refusal.value)
    listed = result.replace(effects=0.2, costs=1_970, price_cuts={})
    assert listed.incremental["cost"].item() == 1_970
    with pytest.raises(bdcea.InputError, match=r"low end of 'Price'.*does not have"):
        result.one_way(runs=ONE_WAY)
    with pytest.warns(bdcea.AnalysisWarning, match="whatever prices the model used"):
        result.one_way(runs=pd.DataFrame({"Input": ["p"], "NMB low": [1], "NMB high": [9_000]}))
    for part, message in (("Care", "only increments"), ("Other", "does not have")):
        given = with_parts(1_000, costs={"Usual care": 90, "Drug": 2_000})
        cut = bdcea.dcea(**given, price_cuts={"Drug": {part: 0.5}})
        with pytest.raises(bdcea.InputError, match=message):
            cut.replace(effects=0.2, costs=900, cost_parts={"Care": -30})


def test_payers_perspective_and_severity_apply_to_a_run():
    settings = {"payers": {"Work": "society"}, "perspective": "societal", "severity": 1.2, **PEOPLE}
    result = bdcea.dcea(**with_parts(1_000, -300, **settings))
    run = result.replace(**with_parts(2_000, -500))
    assert run.incremental["eib"].item() == pytest.approx(1.2 * 0.2 * 30_000 - 1_470)
    assert run.impact["nhb"].item() == pytest.approx(COUNTS.sum() * (0.2 - 1_970 / 30_000))
    with pytest.raises(bdcea.InputError, match="does not pay for 'Work'"):
        result.replace(**with_parts(2_000))
    own = result.replace(**with_parts(2_000), payers={}, perspective="health")
    assert own.incremental["cost"].item() == pytest.approx(1_970)


@pytest.mark.parametrize(
    ("objective", "column"),
    [
        ("health", "nhb"),
        ("gap", "gap_reduction"),
        ("equity", "equity_gain"),
        ("welfare", "ede_gain"),
    ],
)
def test_each_end_is_the_analysis_of_its_run(base, objective, column):
    table = base.one_way(runs=ONE_WAY, objective=objective).loc[LABEL]
    for end, run in (("low", (0.1, 900)), ("high", (0.3, 800))):
        assert table.loc["Risk", end] == pytest.approx(
            bdcea.dcea(*run, **PEOPLE).impact[column].item()
        )
    assert (table["base"] == base.impact[column].item()).all()
    assert table["swing"].is_monotonic_decreasing


def test_the_tornado_has_the_columns_of_one_way_and_its_inputs_at_the_ends(base):
    table = base.one_way(runs=ONE_WAY)
    assert list(table) == list(base.one_way()) and table.index.names == ["comparison", "parameters"]
    price = table.loc[(LABEL, "Price")]
    assert price[["low", "high", "low_at", "high_at"]].tolist() == pytest.approx(
        [5500, -2000, 10, 90]
    )
    assert price["switch"] == pytest.approx(10 + 80 * 5_500 / 7_500)
    assert np.isnan(table.loc[(LABEL, "Risk"), "switch"])
    assert len(base.one_way("risk", runs=ONE_WAY)) == 1
    [panel] = base.plot.one_way("chart", runs=ONE_WAY).panels
    placed = {
        t: x for m in panel.marks if m.role == "input" for t, x in zip(m.text, m.x, strict=True)
    }
    assert placed == pytest.approx({"10": 5500, "90": -2000, "0.1": 2100, "0.5": 8200}, abs=100)


def test_an_input_that_changes_nothing_shows_the_models_own_base_case(base):
    table = ONE_WAY.copy()
    table.loc[2] = ["Leaflet", 1, 2, 1_400, 0.2, 1_400, 0.2]
    assert base.one_way(runs=table)["base"].tolist() == pytest.approx([4_600] * 3)


def test_the_cancer_workbooks_runs_have_their_own_parts():
    book = ROOT / "data" / "illustrative_cancer_model.xlsx"
    model = runpy.run_path(str(ROOT / "examples" / "cancer_model.py"))
    payers = {"Travel": "patient", "Productivity": "society"}
    result = bdcea.dcea(book, payers=payers, price_cuts={"Immunotherapy": {"Acquisition": 0.4}})

    def net_benefit(run):
        def extra(name):
            return (run[f"Immunotherapy {name}"] - run[f"Chemotherapy {name}"]).item()

        cost = extra("total cost") - extra("Travel cost") - extra("Productivity cost")
        cut = 0.4 * run["Immunotherapy Acquisition cost"].item()
        return pytest.approx(25_000 * extra("QALYs") - cost + cut)

    table = result.scenarios(bdcea.read_runs(book)).droplevel("comparison")
    assert table.loc["Five-year horizon", "eib"] == net_benefit(model["run"](model["means"](), 5))
    row = result.one_way(runs=book).droplevel("comparison").loc["death_rate"]
    assert row["high"] == net_benefit(
        model["run"](model["means"]().assign(death_rate=row["high_at"]))
    )
    assert row["base"] == net_benefit(model["run"](model["means"]()))


def test_a_report_gives_each_inputs_values_on_its_own_scale(base):
    table = ONE_WAY.assign(Low=[4_370, 0.508], High=[7_890, 0.743])
    text = str(writing.compose(base.replace(questions={"one_way": {"runs": table}})).blocks)
    assert all(f"'{value}'" in text for value in ("4,370", "0.508", "0.743"))


def test_net_benefits_alone_follow_no_setting_and_give_no_other_objective(base):
    table = pd.DataFrame({"Parameter": ["p"], "NMB low": [-100], "NMB high": [9_000]})
    assert base.set_wtp(20_000).one_way(runs=table)[["low", "high"]].sum().tolist() == [-100, 9_000]
    with pytest.warns(bdcea.AnalysisWarning, match="willingness to pay that it used"):
        base.set_wtp(90_000).one_way(runs=table)
    turned = base.set_comparisons([NAMES]).one_way(runs=table)
    assert turned[["low", "high"]].sum().tolist() == [100, -9_000]
    with pytest.raises(bdcea.InputError, match="only net benefits"):
        base.one_way(runs=table, objective="welfare")
    with pytest.raises(bdcea.InputError, match="needs the model's own one-way table"):
        base.one_way(objective="icer")


@pytest.mark.parametrize("end", [-400, "Dominant"])
def test_a_negative_icer_is_not_drawn(base, end):
    table = pd.DataFrame({"Parameter": ["p", "q"], "ICER low": [end, 5e3], "ICER high": [9e3, 8e3]})
    assert base.one_way(runs=table).loc[(LABEL, "p"), "high"] == 9_000
    with pytest.raises(bdcea.InputError, match="negative or missing for 'p'"):
        base.plot.one_way("chart", runs=table)
    assert "cannot be ranked" in str(
        writing.compose(base.replace(questions={"one_way": {"runs": table}})).blocks
    )


@pytest.fixture
def folder(base, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    base.draws.to_csv("psa.csv", index=False)
    bdcea.dcea(*draws(0.4, 700, 30)).draws.to_csv("long.csv", index=False)
    Path("runs.csv").write_text("Scenario,Net savings,Inc QALYs\nGeneric,40,0.25\nDear,-9000,0.2")
    Path("dsa.csv").write_text("Parameter,Low,High\nPrice,5500,-2000\nRisk,2100,8200")


def sheets(result):
    return {sheet.name: sheet.data() for sheet in writing.compose(result, figures=False).sheets}


TOML = """format_version = 1
effects = "psa.csv"
wtp = 30000
runs = { file = "runs.csv", columns = { effect = "Inc QALYs", saving = "Net savings" } }
[scenarios.Long]
effects = "long.csv"
[scenarios.Typed]
effects = 0.5
costs = "£1,000"
[one_way]
runs = { file = "dsa.csv", columns = { net_benefit = ["Low", "High"] } }
"""
FLAGS = [
    *("psa.csv", "--wtp", "30,000", "--runs", "runs.csv"),
    *("--runs-columns", "effect=Inc QALYs", "saving=Net savings"),
    *("--scenarios", "Long", "effects=long.csv", "Typed", "effects=0.5", "costs=1,000"),
    *("--one-way", "runs=dsa.csv", "--one-way-columns", "net_benefit=Low", "net_benefit=High"),
]


@pytest.mark.parametrize("words", [["a.toml"], FLAGS])
def test_runs_are_asked_for_in_toml_and_flags_and_are_saved(folder, capsys, words):
    Path("a.toml").write_text(TOML, "utf-8")
    assert cli.main(["run", *words, "--json", "--save", "a.bdcea"]) == 0
    assert {"scenarios", "one_way"} <= json.loads(capsys.readouterr().out).keys()
    for file in Path().glob("*.csv"):
        file.unlink()
    saved = bdcea.load("a.bdcea")
    tables = sheets(saved)
    long = bdcea.dcea(*draws(0.4, 700, 30), wtp=30_000).incremental["eib"].item()
    expected = {"Generic": 7_540, "Dear": -3_000, "Long": long, "Typed": 14_000}
    assert tables["scenarios"].loc[LABEL, "eib"].iloc[1:].to_dict() == pytest.approx(expected)
    assert tables["one_way"]["high"].tolist() == [-2_000, 8_200]
    text = saved.report("a.html", figures=False).read_text("utf-8")
    assert "Another run of the model, with 30 draws" in text and "range of Price" in text


def test_a_run_named_in_python_is_read_at_once_and_saved(base, folder):
    asked = {"scenarios": {"Long": {"effects": "long.csv"}, "Alone": Path("long.csv")}}
    result = base.replace(questions=asked)
    Path("long.csv").unlink()
    table = sheets(bdcea.load(result.save("a.bdcea")))["scenarios"].loc[LABEL]
    assert table.loc["Long", "eib"] == table.loc["Alone", "eib"] > 10_000


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (
            ["psa.csv", "--runs", "runs.csv"],
            "--runs-columns 'effect=Inc QALYs' 'saving=Net savings'",
        ),
        (["psa.csv", "--one-way", "runs=dsa.csv"], "--one-way-columns icer=Low icer=High"),
        (["runs.csv"], "--runs FILE"),
        (["a.toml"], 'runs = { file = "dsa.csv", columns = { icer = ["Low", "High"] } }'),
    ],
)
def test_advice_is_in_the_terms_of_the_command_line(folder, capsys, words, advice):
    Path("a.toml").write_text(
        'format_version = 1\neffects = "psa.csv"\n[one_way]\nruns = "dsa.csv"'
    )
    assert cli.main(["run", *words]) != 0
    assert advice in " ".join(capsys.readouterr().err.split())
