"""Headers that could mislead give the right numbers, or a question with the right answer."""

import contextlib

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.errors import collected_warnings
from tests.readers import r_files
from tests.readers.reading import printed_options

GENERATOR = np.random.default_rng(0)
E = GENERATOR.normal([8, 8.4, 8.7], 0.3, (40, 3)).T
C = GENERATOR.normal([9_000, 12_000, 16_000], 900, (40, 3)).T
DE, DC, RUN = E - E[0], C - C[0], np.arange(1, 41)
ARMS = {"qaly_A": E[0], "cost_A": C[0], "qaly_B": E[1], "cost_B": C[1]}
INCREMENTS_OVER_B = ARMS | {"inc_qaly": E[0] - E[1], "inc_cost": C[0] - C[1]}
NOISE = GENERATOR.uniform(0.6, 0.9, (4, 40))


def increments(source, **options):
    """Effects and costs over the first strategy, [strategy, draw]."""
    with collected_warnings():
        table = bdcea.read_psa(source, **options)
        assert bdcea.read_psa(source, **bdcea.detect_layout(source, **options)).equals(table)
    if "strategy" not in table:
        return table[["effect"]].to_numpy().T, table[["cost"]].to_numpy().T
    wide = [
        np.array([rows[role] for _, rows in table.groupby("strategy", sort=False)])
        for role in ("effect", "cost")
    ]
    return tuple(values[1:] - values[0] for values in wide)


def assert_right(source, count=1, **options):
    effects, costs = increments(source, **options)
    np.testing.assert_allclose(effects, DE[1 : count + 1], atol=1e-9)
    np.testing.assert_allclose(costs, DC[1 : count + 1], atol=1e-7)


@pytest.mark.parametrize(
    ("columns", "count"),
    [
        ({"QALYs lost A": -E[0], "Cost A": C[0], "QALYs lost B": -E[1], "Cost B": C[1]}, 1),
        ({"QALY_decrement_A": -E[0], "cost_A": C[0], "QALY_decrement_B": -E[1], "cost_B": C[1]}, 1),
        ({"QALY loss averted": DE[1], "Net cost": DC[1]}, 1),
        ({"QALYs gained": DE[1], "Cost savings": -DC[1]}, 1),
        ({"qaly_change": DE[1], "cost_change": DC[1]}, 1),
        (
            {
                "dQALY_BvsA": DE[1],
                "dCost_BvsA": DC[1],
                "dQALY_CvsB": E[2] - E[1],
                "dCost_CvsB": C[2] - C[1],
            },
            2,
        ),
        (
            {
                "QALYs B vs A": DE[1],
                "Cost B vs A": DC[1],
                "QALYs B vs C": E[1] - E[2],
                "Cost B vs C": C[1] - C[2],
            },
            2,
        ),
        ({"qaly": E[1], "cost": C[1], "qaly_comparator": E[0], "cost_comparator": C[0]}, 1),
        (ARMS | {"qaly_gap": DE[1], "cost_gap": DC[1]}, 1),
        (ARMS | {"qaly_spare": 0 * RUN, "cost_spare": 0 * RUN}, 1),
        (
            ARMS
            | {
                "qaly_well_A": E[0] * NOISE[0],
                "cost_well_A": C[0] / 2,
                "qaly_well_B": E[1] * NOISE[1],
                "cost_well_B": C[1] / 2,
            },
            1,
        ),
        (ARMS | {"qaly_d": E[2], "cost_d": C[2], "qaly_c": E[1] * 0, "cost_c": C[1] * 0}, 2),
        (
            {
                "c_H": 99 * NOISE[0],
                "u_H": NOISE[1],
                "c_S": 999 * NOISE[2],
                "u_S": NOISE[3],
                "inc_q": DE[1],
                "inc_c": DC[1],
            },
            1,
        ),
        (
            {
                "cost_A": C[0],
                "cost_B": C[1],
                "qaly_x": E[1],
                "qaly_y": E[0],
                "NMB1": 2e4 * E[0] - C[0],
                "NMB2": 2e4 * E[1] - C[1],
                "inc NMB": 0 * RUN,
            },
            -1,
        ),
        ({"inc_qaly": DE[1], "inc_cost": DC[1], "Verdict": np.where(DE[1] > 0.2, "Yes", "No")}, 1),
        (
            {
                "run": np.tile(RUN, 2),
                "wtp": np.repeat([2e4, 3e4], 40),
                "inc_qaly": np.tile(DE[1], 2),
                "inc_cost": np.tile(DC[1], 2),
            },
            1,
        ),
        (
            {
                "run": np.tile(RUN, 4),
                "variable": np.repeat(list(ARMS), 40),
                "value": np.concatenate(list(ARMS.values())),
            },
            1,
        ),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_what_opens_by_itself(columns, count):
    if count < 0:  # The net benefits show that the first effect goes with the second cost.
        effects, costs = increments(pd.DataFrame(columns))
        np.testing.assert_allclose([effects[0], costs[0]], [-DE[1], -DC[1]])
    else:
        assert_right(pd.DataFrame(columns), count)


@pytest.mark.parametrize(
    ("columns", "question"),
    [
        (
            {
                "inc_qaly_lifetime": DE[1],
                "inc_cost_lifetime": DC[1],
                "inc_qaly_5y": DE[2],
                "inc_cost_5y": DC[2],
            },
            "versions of one comparison",
        ),
        (
            {
                "inc_qaly_dear": DE[1],
                "inc_cost_dear": DC[1],
                "inc_qaly_cheap": DE[1],
                "inc_cost_cheap": DC[2],
            },
            "versions of one comparison",
        ),
        (
            {
                "qaly_A": E[0],
                "cost_nhs_A": C[0],
                "cost_societal_A": 2 * C[0],
                "qaly_B": E[1],
                "cost_nhs_B": C[1],
                "cost_societal_B": 2 * C[1],
            },
            "versions or parts",
        ),
        (
            {
                "qaly_A": E[0],
                "drug_cost_A": C[0] - 9 * RUN,
                "ward_cost_A": 9 * RUN,
                "qaly_B": E[1],
                "drug_cost_B": C[1] - RUN,
                "ward_cost_B": RUN,
            },
            "versions or parts",
        ),
        ({"inc_qaly": DE[1], "Incremental cost (£000)": DC[1] / 1e3}, "thousands"),
        ({"QALYs gained per 1,000": 1e3 * DE[1], "Incremental cost": DC[1]}, "many people"),
        (
            {"QALYs gained": DE[1], "Programme cost": DC[1] + RUN, "Costs averted": 1.0 * RUN},
            "before or after",
        ),
        (
            {
                "Effectiveness (DALYs) A": -E[0],
                "Cost A": C[0],
                "Effectiveness (DALYs) B": -E[1],
                "Cost B": C[1],
            },
            "incurred",
        ),
        ({"Cases averted": DE[1], "inc_cost": DC[1]}, "no effect column"),
        (ARMS | {"qaly_C": E[2]}, "no cost column goes with 'qaly_C'"),
        (
            {
                "qaly_A": C[0],
                "cost_A": E[0],
                "qaly_B": C[1],
                "cost_B": E[1],
                "nmb_A": 2e4 * E[0] - C[0],
                "nmb_B": 2e4 * E[1] - C[1],
            },
            "net benefits do not follow",
        ),
        (
            {
                "price": np.repeat([1, 2], 40),
                "inc_qaly": np.tile(DE[1], 2),
                "inc_cost": np.r_[DC[1], DC[1] + 5e3],
            },
            "several sets",
        ),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_a_question_offers_the_right_reading_and_each_option_works(columns, question):
    table = pd.DataFrame(columns)
    with pytest.raises(InputError, match=question) as refusal:
        bdcea.read_psa(table)
    is_right = []
    for options in printed_options(refusal.value):
        effects, costs = increments(table, **options)
        is_right.append(
            effects.shape == (1, 40) and np.allclose([effects[0], costs[0]], [DE[1], DC[1]])
        )
    assert sum(is_right) == 1


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"Cycle": RUN, "QALYs": 0.9**RUN, "Cost": 900 * 0.9**RUN}, "cycles"),
        ({"patient": RUN, "QALYs": E[0], "Cost": C[0]}, "people"),
        (
            {"param_name": np.repeat(list("abcdefghij"), 4), "inc_qaly": DE[1], "inc_cost": DC[1]},
            "at a time",
        ),
        ({"c_H": 99 * NOISE[0], "u_H": NOISE[1], "c_S": 999 * NOISE[2], "u_S": NOISE[3]}, "inputs"),
        (
            {
                "qaly_A": E[0],
                "log_cost_A": np.log(C[0]),
                "qaly_B": E[1],
                "log_cost_B": np.log(C[1]),
            },
            "logarithms",
        ),
        (
            {"Benefit A (£)": E[0], "Cost A": C[0], "Benefit B (£)": E[1], "Cost B": C[1]},
            "no effect column",
        ),
        (
            {
                "run": np.tile(RUN, 2),
                "strategy": np.repeat(["B", "C"], 40),
                "comparator": np.repeat(["A", "B"], 40),
                "inc_qaly": DE[1:].ravel(),
                "inc_cost": DC[1:].ravel(),
            },
            "different comparators",
        ),
        (
            {"draw": np.tile(RUN, 2), "effect": E[:2].ravel(), "cost": C[:2].ravel()},
            "strategy column may be missing",
        ),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_what_is_not_draws_of_strategies_is_refused(tmp_path, columns, reason):
    (table := pd.DataFrame(columns)).to_csv(tmp_path / "psa.csv", index=False)
    for source in (table, tmp_path / "psa.csv"):
        with pytest.raises(InputError, match=reason):
            bdcea.dcea(source)


def test_the_files_own_increments_tell_the_comparator():
    columns = {"qaly_New": E[1], "cost_New": C[1], "qaly_Old": E[0], "cost_Old": C[0]}
    table = pd.DataFrame(columns | {"inc_qaly": DE[1], "inc_cost": DC[1]})
    with collected_warnings():
        result = bdcea.dcea(table)
        assert bdcea.dcea(table, comparator="New").comparator == "New"
    assert result.strategies == ("New", "Old")
    assert result.icer.to_dict() == {"New vs Old": pytest.approx(DC[1].mean() / DE[1].mean())}


def test_every_container_gives_the_same_table(tmp_path):
    keys = {
        "sample": np.tile(RUN, 4),
        "strategy_id": np.tile(np.repeat([1, 2], 40), 2),
        "grp_id": np.repeat([1, 2], 80),
    }
    columns = keys | {"e": np.r_[E[0], E[1], E[0], E[2]], "c": np.r_[C[0], C[1], C[0], C[2]]}
    table = pd.DataFrame(columns)
    table.to_csv(tmp_path / "psa.csv")
    table.to_stata(tmp_path / "psa.dta", write_index=False)
    r_files.save(tmp_path / "psa.rds", table)
    expected = table.set_axis(["draw", "strategy", "group", "effect", "cost"], axis=1).astype(
        {"strategy": str, "group": str}
    )
    for source in (
        table,
        table.rename(columns={"grp_id": "grp"}),
        pl.DataFrame(columns),
        pa.table(columns),
        *tmp_path.iterdir(),
    ):
        pd.testing.assert_frame_equal(bdcea.read_psa(source), expected)


def test_the_advice_for_a_dataframe_works():
    effects = {"QALYs": [1, 2], "DALYs averted": [2, 4]}
    table = pd.DataFrame({"strategy": ["A", "B"], **effects, "cost": [0, 500]})
    with pytest.raises(InputError, match=r"bdcea\.read_psa") as refusal:
        bdcea.dcea(table)
    with collected_warnings():
        results = [
            bdcea.dcea(bdcea.read_psa(table, **options))
            for options in printed_options(refusal.value)
        ]
    assert [(result.icer.item(), result.unit) for result in results] == [
        (500, "QALY"),
        (250, "DALY averted"),
    ]


@pytest.mark.parametrize(
    ("content", "currency", "unit"),
    [
        ("strategy,DALYs averted,Cost ($)\nA,0,0\nB,2,500\n", "$", "DALY averted"),
        ("strategy,Life years,Cost\nA,0,€0\nB,2,€500\n", "€", "life year"),
        ("strategy,effect,cost_usd\nA,0,0\nB,2,500\n", "$", "QALY"),
    ],
)
def test_a_files_currency_and_unit_hold_unless_others_are_given(tmp_path, content, currency, unit):
    (path := tmp_path / "psa.csv").write_text(content, "utf-8")
    for source in (path, bdcea.read_psa(path), pd.read_csv(path)):
        stated = bdcea.dcea(source, wtp=1_000)
        assert (stated.currency, stated.unit, stated.icer.item()) == (currency, unit, 250)
        chosen = bdcea.dcea(source, currency="£", unit="QALY")
        assert (chosen.currency, chosen.unit) == ("£", "QALY")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Léčba", "cp1250"), ("A\u015f\u0131", "cp1254"), ("Лечение", "cp1251")]
)
def test_a_code_page_is_right_or_warned_of(tmp_path, name, encoding):
    (path := tmp_path / "psa.csv").write_bytes(
        f"strategy,effect,cost\nA,1,2\n{name},3,4\n".encode(encoding)
    )
    with pytest.warns(AnalysisWarning, match="encoding="):
        bdcea.read_psa(path)
    assert bdcea.read_psa(path, encoding=encoding)["strategy"][1] == name


@pytest.mark.parametrize("dress", ["£{:,.2f}", "{:,.2f}", "-£{:,.2f}", "{:,.2f} €"])
@pytest.mark.parametrize("marks", [",.", ".,"])
def test_a_long_file_of_dressed_numbers_is_read_as_a_short_one_is(tmp_path, dress, marks):
    costs = (10 ** np.random.default_rng(0).uniform(0, 8, 400)).round(2)
    cells = [dress.format(cost).translate(str.maketrans(",.", marks)) for cost in costs]
    table, path = pd.DataFrame({"effect": 1, "cost": cells}), tmp_path / "psa.csv"
    table.to_csv(path, index=False, sep=",;"[marks == ".,"])
    assert bdcea.read_psa(path)["cost"].abs().tolist() == costs.tolist()
    for fault in ("0,25", "1,23,4.5", "0,250.5", "1234,567.5", "1.5,000", "1£2", "$5.25"):
        table.loc[200, "cost"] = fault.translate(str.maketrans(",.", marks))
        table.to_csv(path, index=False, sep=",;"[marks == ".,"])
        if "$" not in fault or dress != "{:,.2f}":
            with pytest.raises(InputError, match=r"B202|currencies"):
                bdcea.read_psa(path)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, table = tmp_path_factory.mktemp("options"), pd.DataFrame(ARMS)
    table.to_excel(folder / "psa.xlsx", sheet_name="A b", index=False)
    return folder / "psa.xlsx", r_files.save(folder / "psa.rds", {"a": {"b": table, "m": E.T}})


PIECES = [
    "A",
    "b",
    "a",
    "m",
    "D",
    "XFD",
    "1",
    "2",
    "41",
    "0",
    "9" * 12,
    "qaly_A",
    *"$:!'`[], \"",
    "[[",
    "]]",
    "A b",
]
REFERENCES = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)


@settings(max_examples=200)
@given(REFERENCES, st.sampled_from(["sheet", "cells", "costs", "arms", "where", "columns"]))
def test_any_range_or_path_gives_a_table_or_an_input_error(files, text, option):
    nested = {
        "arms": {"A": 0, "B": {"effect": text, "cost": text}},
        "where": {text: 1},
        "columns": {"effect": text},
    }
    for path in files:
        with collected_warnings(), contextlib.suppress(InputError):
            table = bdcea.read_psa(path, **{option: nested.get(option, text)})
            assert np.isfinite(table[["effect", "cost"]]).all(axis=None)


@pytest.mark.parametrize("cell", [None, "to come"])
def test_a_column_of_costs_without_numbers_is_named(cell):
    with pytest.raises(InputError, match="'Cost' has too few numbers"):
        bdcea.read_psa(pd.DataFrame({"strategy": ["A", "B"], "QALYs": [1, 2], "Cost": cell}))
