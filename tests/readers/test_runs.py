"""Tables of scenarios and one-way tables: the samples, and others of the same kinds."""

import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import bdcea
from bdcea.readers.refusals import Choice

NAMED = {
    "one_way_dampack_nmb.csv": {"net_benefit": "outcome_val"},
    "one_way_bare_low_high.csv": {"net_benefit": ["low.value", "high.value"]},
    "one_way_wide_savings_dalys.csv": {
        "effect": ["DALYs_averted_low", "DALYs_averted_high"],
        "saving": ["net_savings_low", "net_savings_high"],
    },
    "one_way_tornado_busy.xlsx": {"effect": ["M", "Q"], "cost": ["L", "P"]},
    "one_way_inputs_beside_icers.xlsx": {"icer": ["P", "Q"]},
    "runs_label_last_text_numbers.csv": {"effect": "inc.qol", "cost": "inc.cost"},
    "runs_many_columns.csv": {"effect": "incremental_qaly", "cost": "incremental_cost_eur"},
}
BASE = bdcea.dcea([[3.8, 3.98]], [[5750, 7250]], strategies=["Usual care", "Drug"], wtp=30_000)


@pytest.fixture
def samples(reference):
    folder = reference.parent / "runs"
    listed = json.loads((folder / "expected.json").read_text("utf-8"))
    return {folder / name: expected for name, expected in listed.items()}


@pytest.fixture
def csv(tmp_path):
    def written(*lines):
        (tmp_path / "a.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "a.csv"

    return written


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def increments(runs, base=BASE):
    table = base.scenarios(runs).droplevel("comparison")
    return {name: pytest.approx([row.effect, row.cost]) for name, row in table.iterrows()}


def ends(runs, **options):
    table = BASE.one_way(runs=runs, **options).droplevel("comparison")
    return {name: pytest.approx([row.low, row.high]) for name, row in table.iterrows()}


@pytest.mark.filterwarnings("ignore:.*Nothing is converted", "ignore:.*more than a lifetime")
def test_every_sample_opens_at_once_or_when_its_columns_are_named(samples):
    for file, expected in samples.items():
        read = bdcea.read_runs if expected["kind"] == "scenarios" else bdcea.read_one_way
        assert expected["opens_with_no_options"] == (file.name not in NAMED)
        if file.name in NAMED:
            with pytest.raises(Choice, match="Name the columns") as refusal:
                read(file)
            assert NAMED[file.name] in [each["columns"] for _, each in refusal.value.readings]
        runs = read(file, columns=NAMED.get(file.name))
        if expected["kind"] == "scenarios":
            assert increments(runs) == expected["runs"], file.name
            continue
        wanted = expected["ends"]
        if expected["measure"] == "costs_and_effects":
            assert ends(runs, objective="icer") == {
                n: [c / e for e, c in x] for n, x in wanted.items()
            }
            wanted = {name: [30_000 * e - c for e, c in x] for name, x in wanted.items()}
        assert ends(runs) == wanted, file.name


def test_no_sample_passes_for_draws_and_the_refusal_says_where_it_goes(samples):
    for file, expected in samples.items():
        with pytest.raises(bdcea.InputError) as refusal:
            bdcea.read_psa(file)
        if expected["opens_with_no_options"] and not any(
            x in file.name for x in ("sheets", "nmb", "block")
        ):
            advice = "read_runs(" if expected["kind"] == "scenarios" else "one_way(runs="
            assert advice in str(refusal.value), file.name


def test_inputs_in_another_order_are_found_by_name(samples):
    [file] = (file for file in samples if "beside" in file.name)
    table = bdcea.read_one_way(file, columns={"icer": ["P", "Q"]})
    assert table.query("parameter == 'c_drug'")["value"].tolist() == [1800, 3300]
    with pytest.raises(bdcea.InputError, match="in the order of column O"):
        bdcea.read_one_way(file, columns={"icer": ["P", "Q"], "parameter": "B"})


TWO = {"Base case": [0.2, 900], "Generic": [0.25, -40]}
SCENARIOS = {
    "side by side": [
        "Analysis,Cost Usual care,QALYs Usual care,Cost Drug,QALYs Drug",
        "Base case,100,3,1000,3.2",
        "Generic,140,3,100,3.25",
    ],
    "names written once": [
        "Scenario,Technology,Total costs,Total QALYs,Incremental costs,Incremental QALYs,ICER",
        "Base case,Usual care,100,3,-,-,-",
        ",Drug,1000,3.2,900,0.2,4500",
        "Generic,Usual care,140,3,-,-,-",
        ",Drug,100,3.25,-40,0.25,Dominant",
    ],
    "headings, pounds and a footnote": [
        "Table 12,,",
        "Scenario,Incremental cost (£),Incremental QALYs",
        "Base case,£900,0.2",
        "Prices,,",
        "Generic,-£40,0.25",
        "Source: the model,,",
    ],
    "a column for each": ["Result,Base case,Generic", "Inc. costs,900,-40", "Inc. QALYs,0.2,0.25"],
    "decimal commas": ["Szenario;Inc. cost;Inc. QALYs", "Base case;900,0;0,2", "Generic;-40;0,25"],
    "draws": [
        "scenario,iteration,strategy,cost,qalys",
        *(
            f"{name},{draw},{arm},{100 + draw % 11 + is_drug * c},{3 + draw % 7 / 9 + is_drug * e}"
            for name, (e, c) in TWO.items()
            for draw in range(1, 30 + len(name))
            for is_drug, arm in enumerate(["Usual care", "Drug"])
        ),
    ],
    "strategies in turn": [
        "strategy,scenario,cost,QALYs lost",
        "Drug,Base case,1000,0.8",
        "Drug,Generic,100,0.75",
        "Usual care,Generic,140,1",
        "Usual care,Base case,100,1",
    ],
}


@pytest.mark.parametrize("kind", SCENARIOS)
def test_scenarios_in_other_layouts(csv, kind):
    assert increments(bdcea.read_runs(csv(*SCENARIOS[kind]))) == TWO


@pytest.mark.parametrize("seed", range(25))
def test_no_run_is_taken_for_a_mean_or_a_repeat_of_the_others(seed):
    generator = np.random.default_rng(seed)
    count = int(generator.integers(1, 60))
    values = np.tile([0.2, 900.0], (count, 1))
    values[generator.random(count) < 0.7, 0] += generator.normal(0, 0.3)
    values[:, 1] += generator.integers(-3, 3, count) * 400
    values[[0, -1][seed % 2]] = values.mean(axis=0)
    table = pd.DataFrame(values, columns=["Incremental QALYs", "Incremental costs"])
    table.insert(0, "Scenario", [f"S{at}" for at in range(count)])
    read = bdcea.read_runs(table)
    assert np.array_equal([run[["effect", "cost"]].iloc[0] for run in read.values()], values)


def test_totals_of_one_strategy_do_not_pass_for_increments(csv):
    file = csv("Scenario,Total cost,Total QALYs", "Base case,7250,3.98", "Generic,5450,3.98")
    with pytest.raises(bdcea.InputError, match="one strategy's total"):
        bdcea.read_runs(file)


def test_savings_are_asked_about_and_turned(csv):
    file = csv("Scenario,Net savings,QALYs gained", "Base case,-900,0.2", "Generic,40,0.25")
    with pytest.raises(Choice, match="sign turned") as refusal:
        bdcea.read_runs(file)
    assert increments(bdcea.read_runs(file, **refusal.value.readings[0][1])) == TWO


def test_thousands_are_asked_about_and_converted(csv):
    file = csv("Scenario,Inc cost (£000),Inc QALYs", "Base case,0.9,0.2", "Generic,-0.04,0.25")
    with pytest.raises(Choice, match="in thousands") as refusal:
        bdcea.read_runs(file)
    converted, as_they_stand = (bdcea.read_runs(file, **x) for _, x in refusal.value.readings)
    assert increments(converted) == TWO and increments(as_they_stand)["Generic"] == [0.25, -0.04]


def test_thousands_in_a_named_column_bring_a_warning(csv):
    with pytest.warns(bdcea.AnalysisWarning, match="in single units"):
        bdcea.read_runs(csv("Scenario,£000,QoL", "A,1,0.2"), columns={"cost": "B", "effect": "C"})


def test_two_columns_can_name_a_run(csv):
    file = csv("Scenario,Value,Inc cost,Inc QALYs", "Horizon,Short,9,0.1", "Horizon,Long,5,0.3")
    with pytest.raises(bdcea.InputError, match="rows 2 and 3 are both for 'Horizon'"):
        bdcea.read_runs(file)
    read = bdcea.read_runs(file, columns={"run": ["Scenario", "Value"]})
    assert increments(read) == {"Horizon, Short": [0.1, 9], "Horizon, Long": [0.3, 5]}


def test_a_failed_run_is_named_and_those_below_it_are_read(csv):
    rows = ["Scenario,Inc cost,Inc QALYs", *(f"S{n},{n}0,0.{n}" for n in range(1, 6))]
    with pytest.warns(bdcea.AnalysisWarning, match="left out 'Weibull'"):
        read = bdcea.read_runs(csv(*rows, "Weibull,not run,not run", "Last,7,0.7"))
    assert list(read) == ["S1", "S2", "S3", "S4", "S5", "Last"]
    with pytest.raises(bdcea.InputError, match="cell B7"):
        bdcea.read_runs(csv(*rows, "Weibull,#N/A,0.4"))


def test_sheets_and_files(tmp_path):
    def draws(effect, cost):
        rows = (
            [n, 100 + n % 7, 3 + n % 9 / 7, 100 + n % 7 + cost, 3 + n % 9 / 7 + effect]
            for n in range(1, 41)
        )
        return [["Draw", "Cost Usual care", "QALYs Usual care", "Cost Drug", "QALYs Drug"], *rows]

    sheets = {name: draws(*values) for name, values in TWO.items()}
    inputs = [["Parameter", "Mean"], ["p", 0.2], ["q", 4]]
    book = workbook(tmp_path / "a.xlsx", Cover=[["A model"]], Inputs=inputs, **sheets)
    assert increments(bdcea.read_runs(book)) == TWO
    assert list(bdcea.read_runs(book, sheet=["Generic"])) == ["Generic"]
    files = [workbook(tmp_path / f"{name}.xlsx", PSA=rows) for name, rows in sheets.items()]
    assert increments(bdcea.read_runs(files)) == TWO
    assert list(bdcea.read_runs({"Mine": files[0]})) == ["Mine"]
    with pytest.raises(bdcea.InputError, match="a name of its own"):
        bdcea.read_runs([files[0], files[0]])


ENDS = {"p": [2100, 8200], "c": [5500, 1000]}
ONE_WAY = {
    "totals side by side": [
        "Input,Min,Max,"
        + ",".join(
            f"{o} {s} ({e})"
            for e in ("min", "max")
            for s in ("Usual care", "Drug")
            for o in ("Cost", "QALYs")
        ),
        "p,0.1,0.5,100,3,1000,3.1,100,3,900,3.3",
        "c,10,90,100,3,600,3.2,100,3,5100,3.2",
    ],
    "high first, with a base row": [
        "Variable,INMB at upper bound,INMB at lower bound",
        "Base case,3900,3900",
        "p,8200,2100",
        "c,1000,5500",
        "Total,9200,7600",
    ],
    "a row for each end": [
        "Parameter,Bound,Value,Inc. costs,Inc. QALYs",
        ",Base,,1500,0.18",
        "p,Lower,0.1,900,0.1",
        ",Upper,0.5,800,0.3",
        "c,Lower,10,500,0.2",
        ",Upper,90,5000,0.2",
    ],
    "values in no order": [
        "parameter,value,inmb",
        *("p,0.5,8200", "c,50,3900", "p,0.1,2100", "c,90,1000", "c,10,5500"),
    ],
    "a row for each strategy": [
        "Parameter,Strategy,NMB low,NMB high",
        *("p,Drug,12100,28200", "p,Usual care,10000,20000"),
        *("c,Drug,15500,11000", "c,Usual care,10000,10000"),
    ],
}


@pytest.mark.parametrize("kind", ONE_WAY)
def test_one_way_tables_in_other_layouts(csv, kind):
    assert ends(csv(*ONE_WAY[kind])) == ENDS


def test_an_outcome_is_chosen_for_both_ends_by_its_words(csv):
    headers = [f"Inc {x} {end}" for end in ("low", "high") for x in ("cost", "QALYs", "LYs")]
    file = csv(",".join(["Parameter", *headers]), "p,900,0.1,1,800,0.3,2", "c,500,0.2,1,5000,0.2,1")
    columns = {"effect": "Inc QALYs", "cost": "Inc cost"}
    assert ends(bdcea.read_one_way(file, columns=columns)) == ENDS


def test_results_that_may_have_been_sorted_bring_a_warning(csv):
    with pytest.warns(bdcea.AnalysisWarning, match="were sorted"):
        bdcea.read_one_way(csv("Parameter,Low,High,Min ICER,Max ICER", "p,1,2,5,6", "q,3,4,4,7"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Parameter,Low,High", "p,0.1,0.5", "c,10,90"], "does not say which columns"),
        (["Parameter,NHB low,NHB high", "p,0.1,0.5", "c,0.3,0.1"], "does not say which columns"),
        (["Parameter,Change in NMB low,Change in NMB high", "p,-5,9"], "does not say which"),
        (["Parameter,NMB low,NMB high", "p,1,", "c,3,4"], "cell C2 needs a number"),
        (["Parameter,NMB low,NMB high", "p,1,2", "p,3,4"], "both for 'p'"),
        (["Parameter,value,NMB", "p,1,2", "p,3,4", "c,1,5"], "'c' has no high end"),
        (["Parameter,NMB", "p,1", "c,2"], "which runs are low or high"),
        (["Parameter,Cost low,Cost high,QALYs low,QALYs high", "p,7,9,3,4"], "strategy's total"),
    ],
)
def test_a_doubtful_one_way_table_is_refused(csv, lines, message):
    with pytest.raises(bdcea.InputError, match=message):
        bdcea.read_one_way(csv(*lines))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"icer": ["NMB low", "Nowhere"]}, "no one column 'Nowhere'"),
        ({"cost": ["NMB low", "NMB high"]}, "needs 'effect' or 'loss' with"),
        ({"paramter": "Parameter"}, "Did you mean 'parameter'"),
    ],
)
def test_wrong_columns_are_refused(csv, columns, message):
    with pytest.raises(bdcea.InputError, match=message):
        bdcea.read_one_way(csv("Parameter,NMB low,NMB high", "p,1,2", "c,3,4"), columns=columns)
