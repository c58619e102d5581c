"""Text files in every layout, and as people save them."""

import contextlib
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from bdcea.readers import numbers
from tests.readers.reading import notes, summary_of

CLEAN = "draw,strategy,effect,cost\n1,Usual,0.5,1200.5\n1,Drug é,0.75,-3400\n"
CLEAN += "2,Usual,0.25,900\n2,Drug é,1.5,12000\n"
ROWS = [
    [1, "Usual", 0.5, 1200.5],
    [1, "Drug é", 0.75, -3400],
    [2, "Usual", 0.25, 900],
    [2, "Drug é", 1.5, 12000],
]
WIDE = "0.5,0.75,1200.5,-3400\n0.25,1.5,900,12000\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")

    def read(content, costs=None, **options):
        for name, each in (("psa.csv", content), ("costs.csv", costs or "")):
            (folder / name).write_bytes(each if isinstance(each, bytes) else each.encode())
        return bdcea.read_psa(folder / "psa.csv", costs=costs and folder / "costs.csv", **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,,,\n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\r\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";")
        .replace(".", ",")
        .replace("1200,5", "1.200,50 €")
        .replace("12000", "12.000 €"),
        CLEAN.replace("1200.5", '"£1,200.50"')
        .replace("-3400", '"(£3,400)"')
        .replace("12000", '"£12,000"')
        .encode("cp1252"),
        CLEAN.replace("12000", '"12,000"').replace("-3400", "−3400"),
        CLEAN.replace("12000", "12\u202f000").replace("900", "9E+02").replace("1200.5", "1'200.5"),
        CLEAN.replace("2,Usual", "2, USUAL "),
        CLEAN.replace("cost\n", "cost\n-,-,(QALYs),£\n"),
        CLEAN.replace("2,Drug é", "2,Drug e\u0301"),
        "Costs, and QALYs\nWTP,30000\n\n" + CLEAN,
        CLEAN.replace("draw,strategy,effect,cost", "Iteration,ARM, Total QALYs ,Costs (£)"),
        CLEAN.replace("draw,strategy,effect", "sim,treatment,QALY"),
        CLEAN.replace("draw,strategy,effect", "sample,intervention,DALYs averted"),
        "\n".join(f'"{at or ""}",{line}' for at, line in enumerate(CLEAN.splitlines())),
        "\n".join(f'"{at}",' * bool(at) + line for at, line in enumerate(CLEAN.splitlines())),
        "effect_Usual,effect_Drug é,cost_Usual,cost_Drug é\n" + WIDE,
        "QALYs (Usual),QALYs (Drug é),Cost (usual),Cost (Drug é)\n" + WIDE,
        "Usual QALYs,Drug é QALYs,Usual cost,Drug é cost\n" + WIDE,
        "e.Usual,e.Drug é,c.Usual,c.Drug é\n" + WIDE,
        "QALYs,,Costs,\nUsual,Drug é,Usual,Drug é\n" + WIDE,
        ",QALY,QALY,cost,cost\n,Usual,Drug é,Usual,Drug é\ndraw,,,,\n"
        "1,0.5,0.75,1200.5,-3400\n2,0.25,1.5,900,12000\n",
    ],
    ids=repr,
)
def test_each_form_gives_the_clean_table(read, content):
    table = read(content)
    assert list(table) == ["draw", "strategy", "effect", "cost"]
    assert table.to_numpy().tolist() == ROWS


def test_separate_files_are_matched_by_name_and_draw(read):
    table = read(
        "sim,Usual,Drug é\n1,0.5,0.75\n2,0.25,1.5\n",
        "sim,Drug é,Usual\n2,12000,900\n1,-3400,1200.5\n",
    )
    assert table.to_numpy().tolist() == ROWS
    with pytest.raises(InputError, match="should hold effects"):
        read("cost_A,cost_B\n1,2\n", "qaly_A,qaly_B\n1,2\n")
    with pytest.raises(InputError, match=r"2 rows of effects.*1 row of costs"):
        read("A,B\n1,2\n3,4\n", "A,B\n5,6\n")


def test_groups_in_wide_headers(read):
    headers = [
        f"{s} IMD{g} {what}"
        for s in ("Low cost drug", "Drug A")
        for g in (1, 2)
        for what in ("QALYs", "cost")
    ]
    table = read(",".join(headers) + "\n" + ",".join(map(str, range(10, 18))))
    assert table.iloc[[1, 2]].to_numpy().tolist() == [
        [1, "Low cost drug", "IMD2", 12, 13],
        [1, "Drug A", "IMD1", 14, 15],
    ]


def test_increments(read):
    assert read("inc_qaly,inc_cost\n0.5,10\n").to_dict("list") == {
        "draw": [1],
        "effect": [0.5],
        "cost": [10],
    }
    assert read("quintile,Δ QALY,Δ cost\nQ1,0.5,10\nQ2,1,20\n")["group"].tolist() == ["Q1", "Q2"]
    named = read("inc_qaly_A,inc_cost_A,inc_qaly_B,inc_cost_B\n1,10,2,40\n")
    assert bdcea.dcea(named).icer.to_dict() == {"A vs Comparator": 10, "B vs Comparator": 20}


def test_row_names_that_are_strategies_are_not_draws(read):
    assert read(",cost,qaly\nA,1,2\nB,3,4\n")["strategy"].tolist() == ["A", "B"]


def test_chains_are_stacked(read):
    assert read("chain,draw,effect,cost\n1,1,5,0\n1,2,6,0\n2,1,7,0\n2,2,8,0\n")[
        "draw"
    ].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN + "Mean,,0.75,2675.1\n",
        CLEAN + "\n,Total,3,10700.5\n",
        CLEAN.replace(
            "cost\n", "cost\nMean,Usual,0.375,1050\nSD,Usual,0.1,15\n2.5%,Usual,0.1,15\n"
        ),
        CLEAN + "\nSource: the model\n",
        "\n".join(
            f"{line},{'ICER' if at == 0 else at / 7}" for at, line in enumerate(CLEAN.splitlines())
        ),
    ],
)
def test_what_is_left_out_is_noted(read, content):
    table = read(content)
    assert table.to_numpy().tolist() == ROWS
    assert re.search("Left out|not used", notes(table))


@pytest.mark.parametrize("statistics", [["mean"], ["mean", "std", "min"], ["sum"]])
def test_a_summary_with_no_labels_is_not_draws(read, statistics):
    draws = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)), columns=["effect", "cost"])
    table = read(pd.concat([draws, draws.agg(statistics)]).to_csv(index=False))
    assert len(table) == 30
    assert "of the others" in notes(table)


@pytest.mark.parametrize(
    "content",
    [
        "Cost A,QALY A,Cost B,QALY B,dCost,dQALY\n30,0.7,25,0.8,-5,0.1\n",
        "Cost A,QALY A,Cost B,QALY B,Cost B-A,QALY B-A\n30,0.7,25,0.8,-5,0.1\n",
        "A,,B,,B vs A,\nCost,QALY,Cost,QALY,Cost,QALY\n30,0.7,25,0.8,-5,0.1\n",
        "Strategy,Cost,QALYs\nA,30,0.7\nB,25,0.8\nIncremental,-5,0.1\n",
        "Strategy,Costs,QALYs,Inc costs,Inc QALYs,ICER\nA,30,0.7,-,-,-\nB,25,0.8,-5,0.1,-50\n",
        "Strategy,Drug cost,Admin cost,Total cost,QALYs\nA,20,10,30,0.7\nB,20,5,25,0.8\n",
        "arm,cost,QALY,,WTP,Probability\nA,30,0.7,,0,1\nB,25,0.8,,5,1\n,,,,10,1\n",
    ],
)
def test_what_was_worked_out_from_the_outcomes_is_not_one(read, content):
    table = read(content)
    assert re.search("a difference|[Nn]ot used|parts of the cost", notes(table))
    assert table[["strategy", "effect", "cost"]].to_numpy().tolist() == [
        ["A", 0.7, 30],
        ["B", 0.8, 25],
    ]


@pytest.mark.parametrize(
    "names",
    [
        ["Test-", "Test+"],
        ["Pembro Q3", "Pembro Q6"],
        ["Threshold 10%", "NB screening"],
        ["Amputation", "Limb saving surgery"],
    ],
)
def test_odd_names_are_kept_whole(read, names):
    headers = ",".join(f"{what} {name}" for name in names for what in ("Cost", "QALY"))
    assert read(headers + "\n10,0.5,20,0.6")["strategy"].tolist() == names


def test_a_strategy_may_be_called_total(read):
    assert read(CLEAN.replace("Usual", "Total"))["strategy"][0] == "Total"
    assert (
        read(CLEAN.replace("Usual", "Total hip replacement"))["strategy"][0]
        == "Total hip replacement"
    )


@pytest.mark.parametrize(
    ("content", "message", "options", "first"),
    [
        ('effect,cost\n1,"1,234"\n', "decimal=", {"decimal": "."}, [1, 1234]),
        ('effect,cost\n1,"1,234"\n', "decimal=", {"decimal": ","}, [1, 1.234]),
        ("QALYs,Cost (£000)\n1,2\n", "columns=", {"columns": {"Cost (£000)": "cost"}}, [1, 2]),
        (
            "cost_nhs,qaly_nhs,cost_societal,qaly_societal\n5,6,7,8\n",
            "versions of one outcome",
            {"columns": {"cost": "cost_nhs", "effect": "qaly_nhs"}},
            [6, 5],
        ),
        ("effect;cost\n1;1.234\n", "decimal=", {"decimal": ","}, [1, 1234]),
        ("effect,LYs,cost\n1,2,3\n", "columns=", {"columns": {"effect": "LYs"}}, [2, 3]),
        ("Effs,LYs,cost\n1,2,3\n", "columns=", {"columns": {"LYs": "effect"}}, [2, 3]),
        ("DALYs,cost\n2,3\n", "incurred", {"columns": {"loss": "DALY"}}, [-2, 3]),
        (
            "DALY_A,DALY_B,cost_A,cost_B\n2,1,3,4\n",
            "incurred",
            {"columns": {"effect": "DALY"}},
            [2, 3],
        ),
        (
            "Regimen,effect,cost\nA,1,2\nB,3,4\n",
            "columns=",
            {"columns": {"strategy": "Regimen"}},
            [1, 2],
        ),
        (
            "gain,spend\n5,6\n",
            "columns=",
            {"columns": {"gain": "QALY A", "spend": "cost A"}},
            [5, 6],
        ),
        (
            "qaly,inc_cost\n5,6\n",
            "total and an increment",
            {"columns": {"effect": "qaly", "cost": "inc_cost"}},
            [5, 6],
        ),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, content, message, options, first):
    with pytest.raises(InputError, match=message):
        read(content)
    with collected_warnings():
        assert read(content, **options)[["effect", "cost"]].iloc[0].tolist() == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("900", "#DIV/0!"), r"cell D4 \('cost'\) holds '#DIV/0!'"),
        ("Title\n\n" + CLEAN.replace("0.75", ""), r"cell C5 \('effect'\) is empty"),
        (CLEAN.replace("0.5,1200.5", "NA,NA"), "cell C2"),
        (CLEAN.replace("900", "inf"), "cell D4"),
        (CLEAN.replace("2,Usual", "2,"), "cell B4"),
        (CLEAN.replace("2,Usual", "x,Usual"), "cell A4"),
        (CLEAN.replace("0.25", '"0,25"'), "mixes decimal marks"),
        (CLEAN.replace("12000", "12,000"), "no header"),
        (CLEAN.replace("900", "$900").replace("12000", "£12000"), "currencies"),
        (CLEAN.replace("cost", "Cost (£000)"), "thousands or millions"),
        (CLEAN.replace("cost\n", "cost\n,,QALYs,£000\n"), "thousands or millions"),
        (CLEAN + CLEAN.replace("900", "950"), "could each be"),
        ("0.5,100\n0.6,200\n", "needs a header"),
        ("draw,effect,cost\n", "no rows"),
    ],
)
def test_faults_are_reported_by_cell(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_mapping_that_names_nothing_is_refused(read):
    with pytest.raises(InputError, match="Did you mean 'effect'"):
        read(CLEAN, columns={"effect": "efect"})


def test_populations_and_parameters_use_the_same_readers(tmp_path):
    people = (
        "Districts\nArea;People;QALE\nNorth;1.200.000;61,5\nSouth;800.000;70\nTotal;2.000.000;65\n"
    )
    (tmp_path / "people.csv").write_text(people, "utf-16")
    (tmp_path / "inputs.csv").write_text('"","N","p"\n"1",5,10%\n"2",6,20%\n"3",7,30%\n')
    files = {"population": tmp_path / "people.csv", "parameters": tmp_path / "inputs.csv"}
    result = bdcea.dcea([1, 2, 3], 0, recipients=[1, 1], **files)
    assert "Left out row 5" in summary_of(result)
    assert (result.groups, result.population.size.tolist()) == (("North", "South"), [1.2e6, 8e5])
    assert result.parameters.to_dict("list") == {"N": [5, 6, 7], "p": [0.1, 0.2, 0.3]}


@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.sampled_from(["{}", "€{}", "{} EUR"]),
    st.booleans(),
)
def test_numbers_survive_being_dressed_up(value, marks, form, brackets):
    text = form.format(f"{abs(value):,.2f}".translate(str.maketrans(",.", marks)))
    text = text if value >= 0 else f"({text})" if brackets else f"-{text}"
    assert numbers.read(text)[marks[1] == ","] == float(value)


WORDS = [
    "cost",
    "QALY",
    "effect",
    "inc",
    "draw",
    "arm",
    "IMD1",
    "group",
    "A",
    "B",
    "1",
    "e",
    "c",
    "mean",
    "_",
    " ",
    "(",
    ")",
    "£",
    "DALY",
    "",
]
HEADERS = st.lists(st.sampled_from(WORDS), max_size=3).map(" ".join)
CELLS = st.one_of(
    st.integers(0, 3).map(str),
    st.integers(0, 3).map(str),
    st.text("0123456789.,-()£e% ", max_size=6),
    st.sampled_from(WORDS),
)


@settings(max_examples=600)
@given(st.data(), st.integers(1, 5), st.sampled_from(";\t,"))
def test_any_headers_and_cells_give_a_table_or_an_input_error(read, data, width, delimiter):
    headers = data.draw(st.lists(HEADERS, min_size=width, max_size=width))
    headers += data.draw(st.sampled_from([[], ["cost", "QALY"]]))
    rows = data.draw(
        st.lists(st.lists(CELLS, min_size=len(headers), max_size=len(headers)), max_size=4)
    )
    with collected_warnings(), contextlib.suppress(InputError):
        table = read("\n".join(delimiter.join(row) for row in [headers, *rows]))
        assert np.isfinite(table[["effect", "cost"]]).all(axis=None)
        assert bdcea.dcea(table).n_draws >= 1
