"""Excel models: hidden parts, formulas, stray cells, and options that say where the draws are."""

import re
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.errors import collected_warnings

DRAWS = np.random.default_rng(0).normal([8, 9_000, 8.4, 12_000], [0.3, 900, 0.3, 900], (20, 4))
HEADER = ["QALYs Old", "Cost Old", "QALYs New", "Cost New"]


def write(path, finish=lambda book, sheets: None, **sheets):
    """Each sheet is its rows, by the cell at which they start."""
    with xlsxwriter.Workbook(path) as book:
        made = {name: book.add_worksheet(name) for name in sheets}
        for name, blocks in sheets.items():
            for cell, rows in blocks.items():
                top, left = xlsxwriter.utility.xl_cell_to_rowcol(cell)
                for at, row in enumerate(rows):
                    made[name].write_row(top + at, left, row)
        finish(book, made)
    return path


def numbers(table):
    return table[["effect", "cost"]].to_numpy().reshape(-1, 4)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xlsx"


def test_cells_and_arms_read_what_no_header_explains(path):
    def name_it(book, sheets):
        book.define_name("Draws", "=Out!$C$6:$F$25")

    write(
        path,
        name_it,
        Base={"A1": [["Arm", "QALYs", "Cost"], ["A", 1, 2], ["B", 3, 4]]},
        Out={"C5": [list("wxyz"), *DRAWS]},
    )
    by_letter = {"Old": {"effect": "C", "cost": "D"}, "New": {"effect": "E", "cost": "F"}}
    by_header = {"Old": {"effect": "w", "cost": "x"}, "New": {"effect": "y", "cost": "z"}}
    by_range = {
        name: {role: f"Out!{letter}6:{letter}25" for role, letter in arm.items()}
        for name, arm in by_letter.items()
    }
    for options in (
        {"sheet": "Out", "cells": "C6:F25", "arms": by_letter},
        {"sheet": 1, "cells": "C5:F25", "arms": by_header},
        {"cells": "Out!C6:F", "arms": by_header},
        {"cells": "draws", "arms": by_letter},
        {"arms": by_header},
        {"arms": by_range},
    ):
        assert numbers(bdcea.read_psa(path, **options)) == pytest.approx(DRAWS), options
    assert numbers(bdcea.read_psa(path, cells="Out!C8:F9", arms=by_letter)) == pytest.approx(
        DRAWS[2:4]
    )


def test_a_base_case_does_not_stand_in_for_draws_that_are_not_understood(path):
    draws = [["Run", *"wxyz"], *([at, *row] for at, row in enumerate(DRAWS, 1))]
    write(
        path, Base={"A1": [["Arm", "QALYs", "Cost"], ["A", 1, 2], ["B", 3, 4]]}, Out={"A1": draws}
    )
    with pytest.raises(InputError, match=r"sheet 'Out': has no effect or cost column"):
        bdcea.read_psa(path)


def test_the_summary_says_what_was_read(path):
    rows = [["Run", *HEADER, "Notes"], *([at, *row, "ok"] for at, row in enumerate(DRAWS, 1))]
    write(path, PSA={"B3": [*rows, ["Mean", *DRAWS.mean(axis=0)]]})
    with collected_warnings():
        direct, through = bdcea.dcea(path), bdcea.dcea(bdcea.read_psa(path))
    summary = " ".join(str(direct.summary()).split())
    assert str(through.summary()) == str(direct.summary())
    for part in (
        "model.xlsx, sheet 'PSA', cells B4:F23",
        "column E ('QALYs New')",
        "row 24",
        "'Notes'",
    ):
        assert part in summary


def test_a_stated_mean_that_disagrees_is_warned_of(path):
    rows = [["Run", *HEADER], *([at, *row] for at, row in enumerate(DRAWS, 1))]
    write(path, PSA={"A1": [*rows, ["Mean", *DRAWS[:5].mean(axis=0)]]})
    with collected_warnings() as doubts:
        bdcea.read_psa(path)
    assert any("row 22 states means that are not" in doubt for doubt in doubts)


def test_blocks_of_one_outcome_or_of_one_strategy_are_put_together(path):
    def block(title, header, columns):
        return [
            [title],
            ["Run", *header],
            *([at, *row] for at, row in enumerate(DRAWS[:, columns], 1)),
        ]

    effects, costs = block("QALYs", ["Old", "New"], [0, 2]), block("Costs", ["Old", "New"], [1, 3])
    old, new = (
        block(n, ["Total QALYs", "Total cost"], c) for n, c in (("Old", [0, 1]), ("New", [2, 3]))
    )
    across = [
        ["Run", *range(1, 21)],
        *([name, *row] for name, row in zip(HEADER, DRAWS.T, strict=True)),
    ]
    for sheets in (
        {"PSA": {"A1": costs, "A30": effects}},
        {"PSA": {"A1": costs, "F1": effects}},
        {"PSA": {"A1": old, "A30": new}},
        {"Old": {"A1": old}, "New": {"A1": new}},
        {"PSA": {"B2": across}},
    ):
        with collected_warnings():
            table = bdcea.read_psa(write(path, **sheets))
            assert bdcea.read_psa(path, **bdcea.detect_layout(path)).equals(table)
        assert numbers(table) == pytest.approx(DRAWS)
        assert table["strategy"][:2].tolist() == ["Old", "New"]
    with pytest.raises(InputError, match="one order"):
        bdcea.read_psa(write(path, PSA={"A1": costs, "F1": effects[:2] + effects[:1:-1]}))


def test_a_formula_never_calculated_is_named(path):
    write(path, PSA={"A1": [["strategy", "effect", "cost"], ["A", 1, 100], ["B", 2, "=C2+400"]]})
    with pytest.raises(InputError, match=r"cell C3.*never calculated"):
        bdcea.read_psa(path)


def test_hidden_rows_and_columns_are_named(path):
    rows = {"A1": [["inc_cost", "inc_qaly"], [100, 1], [200, 2], [9_000, -50]]}
    write(path, lambda book, sheets: sheets["PSA"].set_row(3, options={"hidden": True}), PSA=rows)
    with pytest.warns(AnalysisWarning, match="read row 4, which the sheet hides"):
        assert len(bdcea.read_psa(path)) == 3
    write(
        path,
        lambda book, sheets: sheets["PSA"].set_column("A:B", options={"hidden": True}),
        PSA={"A1": [HEADER, *DRAWS]},
    )
    with pytest.warns(AnalysisWarning, match="hidden columns 'QALYs Old', 'Cost Old'"):
        bdcea.read_psa(path)


def test_a_hidden_sheet_is_read_only_when_named(path):
    shown = {"A1": [["Regimen", "Benefit", "Spend"], ["A", 1, 100], ["B", 2, 500]]}
    write(
        path, lambda book, sheets: sheets["Old"].hide(), Shown=shown, Old={"A1": [HEADER, *DRAWS]}
    )
    with pytest.raises(InputError, match="sheet 'Shown'"):
        bdcea.read_psa(path)
    assert numbers(bdcea.read_psa(path, sheet="Old")) == pytest.approx(DRAWS)


def test_an_error_is_named_though_cells_have_no_addresses(path):
    pd.DataFrame({"effect": [1, 2], "cost": [3, "#DIV/0!"]}).to_excel(
        path, index=False, engine="openpyxl"
    )
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb' r="[A-Z]*\d+"', b"", parts[sheet])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    with pytest.raises(InputError, match=r"cell B3 .*#DIV/0!"):
        bdcea.read_psa(path)


def test_the_currency_of_a_number_format_is_used(path):
    def in_euros(book, sheets):
        euros = book.add_format({"num_format": "[$€-2] #,##0"})
        for column in (1, 3):
            sheets["PSA"].write_column(1, column, DRAWS[:, column], euros)

    write(path, in_euros, PSA={"A1": [HEADER, *DRAWS]})
    assert bdcea.dcea(path, wtp=20_000).currency == "€"
