"""Every format gives the table that was written to it."""

import pickle
import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import rdata
import xlsxwriter
import xlwt

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.errors import collected_warnings
from bdcea.readers.formats import text
from tests.cases import outcomes, tidy

EFFECTS, COSTS = (each[..., 0] for each in outcomes(draws=4))
TABLE = tidy(EFFECTS, COSTS)


def same(found, table=TABLE):
    pd.testing.assert_frame_equal(found, table, rtol=1e-12)


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("PSA")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.row(r).set_cell_error(c, "#DIV/0!") if cell == "#DIV/0!" else sheet.write(
                r, c, cell
            )
    book.save(path)


def write_sheets(path, **sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False)


WRITERS = {
    "csv": lambda path: TABLE.to_csv(path, index=False),
    "tsv": lambda path: TABLE.to_csv(path, sep="\t", index=False),
    "xlsx": lambda path: TABLE.to_excel(path, index=False),
    "xlsm": lambda path: TABLE.to_excel(path, engine="openpyxl", startrow=3, startcol=2),
    "ods": lambda path: TABLE.to_excel(path, index=False),
    "xls": lambda path: write_xls(path, [list(TABLE), *TABLE.astype(object).to_numpy().tolist()]),
    "parquet": lambda path: TABLE.set_index("draw").to_parquet(path),
    "rds": lambda path: rdata.write_rds(path, TABLE.astype({"strategy": object, "draw": float})),
    "RData": lambda path: rdata.write_rda(
        path, {"e": EFFECTS, "c": COSTS, "treats": np.array(["A", "B", "C"])}
    ),
    "rda": lambda path: rdata.write_rda(
        path,
        {
            "he": {
                "n_sim": 4,
                "e": EFFECTS,
                "c": COSTS,
                "delta_e": EFFECTS[:, 1:],
                "interventions": np.array(["A", "B", "C"]),
            }
        },
        compression="xz",
    ),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format(tmp_path, suffix):
    WRITERS[suffix](path := tmp_path / f"psa.{suffix}")
    same(bdcea.read_psa(path))


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_damaged_file_is_a_table_or_an_input_error(tmp_path, suffix):
    WRITERS[suffix](path := tmp_path / f"psa.{suffix}")
    whole = path.read_bytes()
    for content in (b"", whole[:20], bytes(range(256)) * 4):
        path.write_bytes(content)
        with pytest.raises(InputError, match=path.name):
            bdcea.read_psa(path)


def test_nothing_is_unpickled(tmp_path):
    for name in ("psa.pkl", "psa.rds"):
        (tmp_path / name).write_bytes(pickle.dumps(TABLE))
        with pytest.raises(InputError, match=name):
            bdcea.read_psa(tmp_path / name)


def test_a_missing_file_gets_a_suggestion(tmp_path):
    TABLE.to_csv(tmp_path / "psa.csv")
    with pytest.raises(InputError, match=r"Did you mean 'psa\.csv'"):
        bdcea.dcea(tmp_path / "pas.csv")


def test_two_header_rows_with_merged_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "psa.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Costs and QALYs from the model")
        sheet.merge_range(2, 0, 3, 0, "Iteration")
        for s, name in enumerate("ABC"):
            sheet.merge_range(2, 1 + 2 * s, 2, 2 + 2 * s, name)
            sheet.write_column(3, 1 + 2 * s, ["Costs (£)", *COSTS[:, s]])
            sheet.write_column(3, 2 + 2 * s, ["QALYs", *EFFECTS[:, s]])
        sheet.write_column(4, 0, [1, 2, 3, 4])
    same(bdcea.read_psa(tmp_path / "psa.xlsx"))


def test_sheets(tmp_path):
    effects, costs = (pd.DataFrame(each, columns=list("ABC")) for each in (EFFECTS, COSTS))
    notes, path = pd.DataFrame({"About": ["A model"]}), tmp_path / "psa.xlsx"
    write_sheets(
        path,
        Notes=notes,
        Costs=costs.iloc[:, ::-1],
        QALYs=effects,
        Parameters=pd.DataFrame({"p": [4, 3, 2, 1]}),
    )
    same(bdcea.read_psa(path))
    assert bdcea.dcea(path, parameters=path).parameters["p"].tolist() == [4, 3, 2, 1]
    write_sheets(path, First=effects, Second=costs)
    same(bdcea.read_psa(path, sheet=0, costs="Second"))
    write_sheets(path, Notes=notes, Results=TABLE)
    same(bdcea.read_psa(path))
    write_sheets(path, Base=TABLE.assign(cost="#N/A"), Scenario=TABLE)
    with pytest.raises(InputError, match="sheet="):
        bdcea.read_psa(path)
    same(bdcea.read_psa(path, sheet="scenario"))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_row_of_failed_formulas_is_not_an_empty_row(tmp_path, suffix):
    path, rows = tmp_path / f"psa.{suffix}", [["effect", "cost"], [1, 2], ["#DIV/0!"] * 2, [3, 4]]
    if suffix == "xls":
        write_xls(path, rows)
    else:
        pd.DataFrame(rows[1:], columns=rows[0]).to_excel(
            path, index=False, engine="openpyxl" if suffix == "xlsx" else "odf"
        )
    if suffix == "ods":  # As LibreOffice marks them.
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        failed = b'office:string-value="" xmlns:calcext="urn:calcext" calcext:value-type="error"'
        parts["content.xml"] = parts["content.xml"].replace(
            b'office:string-value="#DIV/0!"', failed
        )
        assert failed in parts["content.xml"]
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
    with pytest.raises(InputError, match=r"cell A3 .*#DIV/0!"):
        bdcea.read_psa(path)


def test_r_objects_by_name_and_with_groups(tmp_path):
    effects, costs = outcomes(draws=4)
    rdata.write_rda(path := tmp_path / "psa.rda", {"gain": effects, "spend": costs})
    table = bdcea.read_psa(path, columns={"effect": "gain", "cost": "spend"})
    assert (
        table.query("draw == 3 and strategy == '2' and group == '4'")["cost"].item()
        == costs[2, 1, 3]
    )


@pytest.mark.parametrize(
    ("name", "strategies", "draws", "parameters"),
    [
        ("Vaccine.RData", ("Status Quo", "Vaccination"), 1_000, 77),
        ("chemo_cea.rda", ("SoC", "Novel"), 10_000, 0),
        ("example_psa_obj.rda", ("Chemo", "Radio", "Surgery"), 10_000, 8),
    ],
)
def test_r_files_as_found(reference, expected, name, strategies, draws, parameters):
    path = reference / "as_found" / name
    result = bdcea.dcea(path, parameters=path if parameters else None, wtp=25_000)
    assert (result.strategies, result.n_draws) == (strategies, draws)
    assert not parameters or result.parameters.shape[1] == parameters
    if case := expected.get(name.split(".")[0].split("_")[0].lower()):
        assert result.icer.item() == pytest.approx(case["icer"][strategies[0]], rel=1e-7)


def test_text_files_as_found(reference, expected):
    found = reference / "as_found"
    increments = bdcea.dcea(found / "savi_effects1.csv", found / "savi_costs1.csv")
    assert increments.icer.item() == pytest.approx(expected["savi"]["icer"]["1"], rel=1e-7)
    truth = expected["nrt"]["flat"]["Universal NRT vs No NRT"]["nhb"]
    people = bdcea.dcea(
        1, 0, population=reference / "nrt_population.csv", recipients=[1] * 10
    ).population
    for name in ("sample", "universal"):
        with pytest.warns(AnalysisWarning, match="every cost is 0|not used"):
            result = bdcea.dcea(
                found / f"nrt_net_health_benefits_{name}_distribution.csv",
                population=people,
                recipients=people.size,
            )
        assert result.impact["nhb"].iloc[0] == pytest.approx(truth, rel=1e-7)


# saveRDS(list(e = matrix(c(1, 2), 1), c = matrix(c(3, 5), 1), f = function() 1), ascii = TRUE)
WITH_A_FUNCTION = """
A 2 262658 131840 531 3 526 2 1 2 1026 1 262153 3 dim 13 2 1 2 254 526 2 3 5 1026 511 13 2
1 2 254 1027 253 254 14 1 1 1026 1 262153 5 names 16 3 262153 1 e 262153 1 c 262153 1 f
254
"""


def test_functions_beside_the_data_are_passed_over(tmp_path):
    (tmp_path / "psa.rds").write_text("\n".join(WITH_A_FUNCTION.split()) + "\n")
    assert bdcea.dcea(tmp_path / "psa.rds").icer.item() == 2


@pytest.mark.parametrize("name", ["Drug", "Drug,\nnew"])
def test_a_file_of_several_megabytes_is_read_whole(tmp_path, name):
    effects, costs = np.random.default_rng(0).normal(size=(2, 60_000))
    keys = {"draw": np.arange(60_000) // 2 + 1, "strategy": ["Usual", name] * 30_000}
    table = pd.DataFrame(keys | {"effect": effects, "cost": costs})
    table.to_csv(path := tmp_path / "psa.csv", index=False)
    same(bdcea.read_psa(path), table.replace({"strategy": {name: " ".join(name.split())}}))
    path.write_bytes(path.read_bytes().replace(str(costs[45_000]).encode(), b"lost"))
    with pytest.raises(InputError, match=r"cell D45002 .*'lost'"):
        bdcea.read_psa(path)


@pytest.fixture
def in_blocks(monkeypatch):
    """A short file is read in many blocks, as a long one is."""
    monkeypatch.setattr(text, "_BLOCK_BYTES", 2_000)
    monkeypatch.setattr(text, "_BLOCK_BYTES_PER_COLUMN", 1)


LONG = tidy(*(each[..., 0].round(2) for each in outcomes(draws=150)))
LONG_FORMS = {
    "plain": LONG.to_csv(index=False),
    "commas": LONG.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n"),
    "money": LONG.assign(cost=LONG["cost"].map("${:,.2f}".format)).to_csv(index=False),
    "gaps": LONG.to_csv(index=False).replace("\n70,A", "\n\n70,A"),
    "late quotes": LONG.to_csv(index=False).replace("\n99,B", '\n99, "B"'),
}


@pytest.mark.parametrize("form", LONG_FORMS)
def test_the_blocks_of_a_long_file_join_up(tmp_path, in_blocks, form):
    (path := tmp_path / "psa.csv").write_bytes(LONG_FORMS[form].encode())
    same(bdcea.read_psa(path), LONG)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
@pytest.mark.parametrize("sign", ["", "£", "€"])
@pytest.mark.parametrize("name", ["B", "Bébé – new"])
def test_a_long_file_keeps_its_letters_and_its_money(tmp_path, in_blocks, encoding, sign, name):
    table = LONG.replace({"strategy": {"B": name}})
    written = table.assign(cost=table["cost"].map((sign + "{:,.2f}").format))
    for form in (written, written.pivot(index="draw", columns="strategy")):
        (path := tmp_path / "psa.csv").write_bytes(form.to_csv().encode(encoding))
        with collected_warnings():
            same(bdcea.read_psa(path), table)


def test_an_extra_cell_in_any_row_shifts_no_column(tmp_path, in_blocks):
    lines = LONG.to_csv(index=False).splitlines()
    for row in range(160, 260):  # One of them is the first of a block.
        (path := tmp_path / "psa.csv").write_text(
            "\n".join([*lines[:row], lines[row] + ",", *lines[row + 1 :]])
        )
        grid = text.read(path, None, None)
        np.testing.assert_allclose(grid.values[1:, 2:], LONG[["effect", "cost"]])


@pytest.mark.parametrize("kind", [Decimal, Fraction, np.float64, np.float32, np.int16])
def test_a_column_of_other_kinds_of_number(kind):
    effects = pd.Series([kind(2), 3.5, kind(-4)], dtype=object)
    table = bdcea.read_psa(pd.DataFrame({"effect": effects, "cost": [3, 4, 5]}))
    assert table["effect"].tolist() == [2, 3.5, -4]


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_names_of_a_long_table_stay_with_their_rows(shuffled):
    table = tidy(*outcomes(draws=7))
    table = table.sample(frac=1, random_state=0, ignore_index=True) if shuffled else table
    same(bdcea.read_psa(table), table)
