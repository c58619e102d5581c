"""No writer replaces a source, and a run's files are all old or all new."""

import os
from pathlib import Path

import pandas as pd
import pytest

import bdcea

PEOPLE = "--population england --recipients 5,4,3,2,1"
MODEL = pd.DataFrame({"strategy": ["A", "B"], "effect": [1, 2], "cost": [0, 900]})
TOWN = pd.DataFrame({"group": ["Poor", "Rich"], "size": [900, 900], "health": [60, 70]})


@pytest.mark.parametrize(
    ("table", "analyse"),
    [
        (MODEL, bdcea.dcea),
        (MODEL, lambda file: bdcea.dcea(bdcea.read_psa(file).copy()[[*MODEL]])),
        (TOWN, lambda file: bdcea.dcea(1, 9, population=file, recipients=[1, 1])),
        (TOWN, lambda file: bdcea.dcea(1, 9, population=bdcea.read_table(file), recipients=[1, 1])),
        (
            pd.DataFrame({"p": [0.1, 0.3, 0.2], "q": [5, 3, 9]}),
            lambda file: bdcea.dcea([1, 2, 4], [9, 8, 6], parameters=file),
        ),
    ],
)
def test_python_spares_every_source(run, table, analyse):
    table.to_excel(file := Path("model.xlsx"), index=False)
    before, result = file.read_bytes(), analyse(file)
    Path("link.xlsx").symlink_to(file)
    totals = next(iter(result.tables().values()))
    for write in (result.report, totals.to_markdown, totals.to_latex):
        for name in ("model.xlsx", "../data/model.xlsx", "link.xlsx"):
            with pytest.raises(bdcea.InputError, match="one of the inputs"):
                write(name)
    assert file.read_bytes() == before


def test_a_loaded_result_knows_its_source_by_name_but_replaces_its_own_report(run):
    MODEL.to_excel("model.xlsx", index=False)
    result = bdcea.load(bdcea.dcea("model.xlsx").save("a.bdcea"))
    Path("moved").mkdir()
    Path("model.xlsx").rename("moved/model.xlsx")
    with pytest.raises(bdcea.InputError, match="one of the inputs"):
        result.report("moved/model.xlsx")
    for _ in range(2):
        result.report("model.xlsx", figures=False)
    assert bdcea.load(result.set_wtp(5_000).save("a.bdcea")).wtp == 5_000


def contents():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


def test_a_folder_in_the_way_leaves_every_file_as_it_was(run):
    assert run(f"run psa.csv {PEOPLE} --tables out --save a.bdcea")[0] == 0
    Path("out/impact.csv").unlink()
    Path("out/totals.csv").unlink()
    Path("out/impact.csv").mkdir()
    before = contents()
    status, _, err = run(f"run psa.csv {PEOPLE} --wtp 9000 --tables out --save a.bdcea")
    assert status == 2 and "impact.csv" in err and "Saved" not in err
    assert contents() == before


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_so_does_a_full_disk_or_a_file_that_is_open_elsewhere(run, monkeypatch, call):
    run(f"run psa.csv {PEOPLE} --tables out")
    before, real, calls = contents(), getattr(os, call), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == 7 if call == "fsync" else str(arguments[0]).endswith("ceac.csv"):
            raise PermissionError(13, "Refused")
        return real(*arguments)

    monkeypatch.setattr(os, call, failing)
    assert run(f"run psa.csv {PEOPLE} --wtp 9000 --tables out")[0] == 2
    assert contents() == before
