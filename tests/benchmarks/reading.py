"""Files as people save them, against the libraries that only parse them."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measure import seconds, within
from python_calamine import CalamineWorkbook

import bdcea
from bdcea.errors import collected_warnings
from tests.readers import r_files

STRATEGIES = ["Usual care", "Drug A", "Drug B", "Surgery"]
GROUPS = [f"IMD{i}" for i in range(1, 6)]


def tidy(draws):
    generator = np.random.default_rng(0)
    keys = [range(1, draws + 1), STRATEGIES, GROUPS]
    index = pd.MultiIndex.from_product(keys, names=["draw", "strategy", "group"])
    values = {
        "effect": generator.normal(5, 1, len(index)),
        "cost": generator.gamma(9, 900, len(index)),
    }
    return pd.DataFrame(values, index)


def wide():
    """10,000 draws × 40 columns."""
    table = tidy(10_000).unstack(["strategy", "group"])
    return table.set_axis([" ".join(column) for column in table.columns], axis=1)


def reader(file):
    def read():
        with collected_warnings():
            bdcea.read_psa(file)

    return read


def million_rows():
    with TemporaryDirectory() as folder:
        tidy(50_000).to_csv(file := Path(folder) / "psa.csv")
        ours, theirs = seconds(reader(file), lambda: pd.read_csv(file))
    yield within("`read_psa` on a million rows, against `pandas.read_csv`", ours, theirs, 8)


def saved_forms():
    table = wide()
    with_mean = pd.concat([table, table.mean().to_frame("Mean").T]).rename_axis("draw")
    money = {name: table[name].map("£{:,.2f}".format) for name in table if "cost" in name}
    forms = {
        "clean": table.to_csv().encode(),
        'with a "Mean" row': with_mean.to_csv().encode(),
        "with semicolons and decimal commas": table.to_csv(sep=";", decimal=",").encode(),
        "with a title, in UTF-16": f"The PSA\n\n{table.to_csv()}".encode("utf-16"),
        "with costs as £1,234.50": table.assign(**money).to_csv().encode("cp1252"),
    }
    with TemporaryDirectory() as folder:
        clean, file = Path(folder) / "clean.csv", Path(folder) / "psa.csv"
        clean.write_bytes(forms["clean"])
        for form, content in forms.items():
            file.write_bytes(content)
            ours, theirs = seconds(reader(file), lambda: pd.read_csv(clean))
            work = f"A CSV of 10,000 × 40, {form}, against `pandas.read_csv` on the clean one"
            yield within(work, ours, theirs, 8)


def growth():
    """Four times the cells should take about four times as long."""
    generator = np.random.default_rng(0)

    def table(draws, strategies):
        names = [f"Arm {at} {each}" for at in range(strategies) for each in ("QALYs", "cost")]
        means = np.tile([5, 9_000], strategies)
        return pd.DataFrame(generator.normal(means, means / 9, (draws, len(names))), columns=names)

    with TemporaryDirectory() as folder:
        for what, sizes in (
            ("rows", [(40_000, 5), (10_000, 5)]),
            ("columns", [(1_000, 200), (1_000, 50)]),
        ):
            files = [Path(folder) / name for name in ("large.csv", "small.csv")]
            for file, size in zip(files, sizes, strict=True):
                table(*size).to_csv(file)
            large, small = seconds(*map(reader, files), rounds=5)
            yield within(f"A CSV with four times the {what}, against the smaller", large, small, 5)


def workbook():
    with TemporaryDirectory() as folder:
        wide().to_excel(file := Path(folder) / "model.xlsx", startrow=4, startcol=1)

        def calamine():
            CalamineWorkbook.from_path(file).get_sheet_by_index(0).to_python()

        ours, theirs = seconds(reader(file), calamine, rounds=5)
    yield within("A workbook of 10,000 × 40, against calamine", ours, theirs, None)


def r_text():
    table = tidy(10_000).reset_index()
    with TemporaryDirectory() as folder:
        files = {object: Path(folder) / "text.rds", "category": Path(folder) / "factors.rds"}
        for kind, file in files.items():
            r_files.save(file, table.astype({"strategy": kind, "group": kind}))
        ours, theirs = seconds(*map(reader, files.values()), rounds=5)
    yield within("An R table of 200,000 rows with text, against factors", ours, theirs, None)
