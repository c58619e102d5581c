"""Text files: every cell arrives, and a fault in writing or copying one is named."""

import csv
import random

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from bdcea.readers import numbers
from bdcea.readers.formats import text

GENERATOR = np.random.default_rng(0)
EFFECTS, COSTS = GENERATOR.normal([[0.6], [19_000]], [[0.05], [900]], (2, 30))
HEADER = "draw,inc_qaly,inc_cost"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "psa.csv"


def rows(effect, cost, header=HEADER, first="{},"):
    lines = (
        first.format(at) + f"{effect(e)},{cost(c)}"
        for at, (e, c) in enumerate(zip(EFFECTS, COSTS, strict=True), 1)
    )
    return "\n".join([header, *lines])


def test_many_texts_are_read_as_each_alone_is():
    generator = random.Random(0)
    parts = ["-", ",", ".", "0", "1", "25", ",500", ".250", " ", "'", "e-3", "£", "kr.", "%", "−"]
    texts = ["".join(generator.choices(parts, k=generator.randint(1, 5))) for _ in range(4_000)]
    texts += ["(£1,234.50)", "1 234,5 €", "0.12345678901234567", "12,34,567", "1e400"]
    expected = np.array([numbers.read(each)[:2] for each in texts]).T
    assert np.isfinite(expected).sum() > 1_000
    np.testing.assert_array_equal(numbers.read_all(texts)[:2], expected)


@pytest.mark.parametrize("seed", range(12))
def test_every_cell_arrives_wherever_the_blocks_end(path, monkeypatch, seed):
    generator = random.Random(seed)
    monkeypatch.setattr(text, "_BLOCK_BYTES", generator.choice([50, 400, 10**6]))
    monkeypatch.setattr(text, "_BLOCK_BYTES_PER_COLUMN", 1)
    odd = ["", "#N/A", "two\nlines", 'a "b", c', "x;y", "é"]
    table = [["draw", "name", "value"]]
    for at in range(200):
        row = [str(at), "Drug", repr(generator.lognormvariate(0, 9))]
        if at > 90 and generator.random() < 0.2:
            row = (row + generator.choices(odd, k=3))[: generator.randrange(7)]
            row[-1:] = [generator.choice(odd)]
        table.append(row)
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, delimiter=generator.choice(",;\t")).writerows(table)
    grid = text.read(path, None, None)
    found = {grid.cell(*at): grid.text(*at) for at in map(tuple, np.argwhere(grid.kinds))}
    assert found == {
        (down, across): " ".join(cell.split())
        for down, row in enumerate(table, 1)
        for across, cell in enumerate(row)
        if cell
    }


@pytest.mark.parametrize("cost", ["{:,.2f}", "{:,.0f}", "£{:,.2f}", "-{:,.1f}", "1,0{:,.2f}"])
@pytest.mark.parametrize(
    ("header", "first"),
    [(HEADER, "{},"), ("inc_qaly,inc_cost", ""), (f"The model's draws\n\n{HEADER}", "{},")],
)
def test_one_field_too_many_in_every_row(path, cost, header, first):
    path.write_text(rows("{:.4f}".format, cost.format, header, first), encoding="utf-8")
    with pytest.raises(InputError, match="thousands separator"):
        bdcea.read_psa(path)


def test_a_last_column_with_no_header_shifts_no_other(path):
    path.write_text(rows("{:.4f}".format, "{:.2f},7.5".format))
    grid = text.read(path, None, None)
    assert [grid.text(0, at) for at in range(4)] == [*HEADER.split(","), ""]


@pytest.mark.parametrize("digits", [0, 2])
@pytest.mark.parametrize(("header", "first"), [(HEADER, "{},"), ("inc_qaly,inc_cost", "")])
def test_unquoted_decimal_commas(path, header, first, digits):
    def with_comma(digits):
        return lambda number: f"{number:.{digits}f}".replace(".", ",")

    path.write_text(rows(with_comma(3), with_comma(digits), header, first))
    with pytest.raises(InputError, match=r"decimal commas.*semicolons"):
        bdcea.read_psa(path)


@pytest.mark.parametrize("first", ["{},", '"{}",', "{0},{0},"])
def test_the_row_names_that_r_writes_are_no_fault(path, first):
    header = "sim," * (first == "{0},{0},") + "inc_cost,inc_qaly"
    lines = [f"{first.format(at + 1)}{200 + at}.5,{e}" for at, e in enumerate(EFFECTS)]
    path.write_text("\n".join([header, *lines]))
    assert bdcea.read_psa(path)["effect"].tolist() == EFFECTS.tolist()


def warnings_of(path):
    with collected_warnings() as warnings:
        bdcea.read_psa(path)
    return [warning for warning in warnings if "cut short" in warning]


@pytest.mark.parametrize(
    ("form", "kept"),
    [("{:.2f}", 1), ("{:.2f}", 2), ("{:.2f}", 5), ("{:.2f}", 6), ("{:.0f}", 4), ("{:.3e}", 5)],
)
def test_a_file_cut_in_its_last_number(path, form, kept):
    whole = rows("{:.4f}".format, form.format)
    path.write_text(whole)
    assert not warnings_of(path)
    path.write_text(whole[: whole.rindex(",") + 1 + kept])
    [warning] = warnings_of(path)
    assert "C31" in warning


def test_a_cut_is_judged_among_the_rows_of_its_strategy(path):
    table = pd.DataFrame({"draw": np.arange(60) // 2, "strategy": ["Usual", "Drug"] * 30})
    table["qaly"] = EFFECTS.repeat(2) + [0, 0.1] * 30
    table["cost"] = np.column_stack([COSTS / 20, COSTS]).ravel().astype(int)
    path.write_text(table.to_csv(index=False).rstrip()[:-1])
    assert "D61" in warnings_of(path)[0]


def test_a_cut_is_seen_though_a_line_break_was_added(path):
    path.write_text(rows("{:.4f}".format, "{:.2f}".format).rpartition(",")[0] + ",19\n")
    assert "C31" in warnings_of(path)[0]


def test_a_last_row_of_standard_deviations_is_no_cut(path):
    path.write_text(rows("{:.4f}".format, "{:.2f}".format) + "\nSD,0.05,900")
    assert not warnings_of(path)


def test_a_file_cut_inside_quotation_marks(path):
    path.write_text(rows("{:.4f}".format, '"{:,.2f}"'.format)[:-6])
    with pytest.raises(InputError, match="line 31 is never closed"):
        bdcea.read_psa(path)
