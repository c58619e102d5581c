"""What each kind of file says beside its numbers, and why some cannot be opened."""

import re
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings

ROWS = [["strategy", "effect", "cost"], ["A", 1, 100], ["B", 2, 500]]
TABLE = pd.DataFrame(ROWS[1:], columns=ROWS[0])
FORMATS = {
    '"$"#,##0.00': "$",
    "[$$-409]#,##0": "$",
    "[$USD] #,##0": "$",
    "#,##0.00\\ [$€-407]": "€",
    '_-* #,##0\\ "€"_-;\\-* #,##0\\ "€"_-;_-* "-"\\ "€"_-;_-@_-': "€",
    "[$CHF-807]\\ #,##0.00": "CHF",
    '"CHF"\\ #,##0': "CHF",
    '#,##0.00\\ "kr."': "kr",
    "#,##0\\ \\k\\r": "kr",
    "[$R$-416]\\ #,##0.00": "R$",
    '"R$"\\ #,##0;[Red]\\-"R$"\\ #,##0': "R$",
    "[$₩-412]#,##0": "₩",
    "#,##0\\ _€": "£",
    '[$-409]#,##0" each"': "£",
}


def currency(path):
    with collected_warnings():
        return bdcea.dcea(path, wtp=1_000).currency


@pytest.mark.parametrize(("code", "sign"), FORMATS.items())
def test_the_currency_of_an_excel_format(tmp_path, code, sign):
    old = xlwt.Workbook()
    with xlsxwriter.Workbook(tmp_path / "psa.xlsx") as new:
        styles = {
            new.add_worksheet(): new.add_format({"num_format": code}),
            old.add_sheet("PSA"): xlwt.easyxf(num_format_str=code),
        }
        for sheet, style in styles.items():
            for row, cells in enumerate(ROWS, 400):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, *[style] * (column == 2))
    old.save(tmp_path / "psa.xls")
    assert currency(tmp_path / "psa.xlsx") == currency(tmp_path / "psa.xls") == sign


def write_ods(path, styles="", columns="", cost='office:value-type="float"', below=""):
    def cell(value, kind='office:value-type="float"'):
        if isinstance(value, str):
            kind = 'office:value-type="string"'
            return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell {kind} office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style", "number")
    )
    rows = "".join(
        f"<table:table-row>{cell(name)}{cell(e)}{cell(c, cost)}</table:table-row>"
        for name, e, c in ROWS
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{styles}"
            '</office:automatic-styles><office:body><table:table table:name="PSA">'
            f"{columns}{rows}{below}</table:table></office:body></office:document-content>",
        )
    return path


def test_the_currency_of_an_ods_cell(tmp_path):
    path = tmp_path / "psa.ods"
    assert (
        currency(write_ods(path, cost='office:value-type="currency" office:currency="EUR"')) == "€"
    )
    columns = (
        '<table:table-column table:number-columns-repeated="2"/>'
        '<table:table-column table:default-cell-style-name="ce1"/>'
    )
    for part in ("currency-symbol", "text"):
        styles = (
            f'<number:currency-style style:name="N1"><number:{part}>R$</number:{part}>'
            '</number:currency-style><style:style style:name="ce1" style:data-style-name="N1"/>'
        )
        assert currency(write_ods(path, styles, columns)) == "R$"
        own = 'office:value-type="float" table:style-name="ce1"'
        assert currency(write_ods(path, styles, cost=own)) == "R$"


def test_spare_rows_of_formulas_in_an_ods(tmp_path):
    def row(formula, content):
        cell = f'<table:table-cell table:formula="of:={formula}">{content}</table:table-cell>'
        return f"<table:table-row>{cell * 3}</table:table-row>"

    spare = row("IF([.E1];1;&quot;&quot;)", "") + row("[.A4]", "<text:p/>")
    assert bdcea.dcea(write_ods(tmp_path / "psa.ods", below=spare)).icer.item() == 400
    with pytest.raises(InputError, match="A4"):
        bdcea.dcea(write_ods(tmp_path / "psa.ods", below=row("[.E1]*2", "")))


def test_a_stata_label_may_stand_for_two_values(tmp_path):
    path, table = tmp_path / "psa.dta", TABLE.assign(strategy=[4, 5], smoker=[1, 2])
    labels = {"strategy": {4: "Usual", 5: "Drug"}, "smoker": {1: "No", 2: "No"}}
    table.to_stata(path, write_index=False, value_labels=labels)
    with collected_warnings():
        assert bdcea.dcea(path).icer.to_dict() == {"Drug vs Usual": 400}
    labels["cost"] = {-9: "missing", -8: "missing"}
    table.assign(cost=[-9, -8]).to_stata(path, write_index=False, value_labels=labels)
    with pytest.raises(InputError):
        bdcea.dcea(path)


def test_a_workbook_with_a_password(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("PSA")
    book.save(xls := tmp_path / "psa.xls")
    plain = xls.read_bytes()
    # The container of an xlsx with a password lists one stream under this name.
    old, new = (
        name.encode("utf-16-le").ljust(64, b"\0") for name in ("Workbook", "EncryptedPackage")
    )
    (tmp_path / "psa.xlsx").write_bytes(plain.replace(old + b"\x12", new + b"\x22"))
    # In an xls, the record FILEPASS follows the first.
    xls.write_bytes(plain.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00", 1))
    with zipfile.ZipFile(tmp_path / "psa.ods", "w") as archive:
        archive.writestr("content.xml", bytes(range(256)))
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    for suffix in ("xls", "xlsx", "ods"):
        with pytest.raises(InputError, match=r"needs a password.*save a copy"):
            bdcea.dcea(tmp_path / f"psa.{suffix}")


@pytest.mark.parametrize("name", ["psa.xlsb", "psa.xlsx"])
def test_a_binary_workbook(tmp_path, name):
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        archive.writestr("xl/workbook.bin", b"\x83\x01\x00")
    with pytest.raises(InputError, match=r"binary workbook.*save a copy"):
        bdcea.dcea(tmp_path / name)


@pytest.mark.parametrize("name", ["psa", "psa.parquet"])
def test_the_advice_for_a_folder_of_parquet_files_works(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    TABLE.to_parquet(name, partition_cols=["strategy"])
    with pytest.raises(InputError, match="folder of Parquet files") as refusal:
        bdcea.dcea(name)
    eval(re.search(r"pandas\..*\)", str(refusal.value))[0], {"pandas": pd})
    assert bdcea.dcea("joined.parquet").icer.item() == 400
    (tmp_path / "other").mkdir()
    with pytest.raises(InputError, match="is a folder, and a file is needed"):
        bdcea.dcea("other")
