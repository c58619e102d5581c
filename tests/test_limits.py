"""Past a limit, the refusal comes before the memory is asked for."""

import gzip
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bdcea
from bdcea import InputError, limits
from tests.cases import outcomes

UNDER_A_CAP = """
import resource, sys
import numpy as np, pandas as pd, bdcea, bdcea.readers.psa, python_calamine
from scipy import optimize

with open("/proc/self/statm") as status:
    used = int(status.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 600 * 2**20,) * 2)

def huge(*shape):
    return np.broadcast_to(1.0, shape)

small, rows = bdcea.dcea([1, 2], 0), np.arange(900)
wide = np.random.default_rng(0).normal(size=(2, 500))
people, uncertain = bdcea.Population(huge(10**4)), bdcea.Recipients(prevalence=huge(10**5, 1))
sparse = pd.DataFrame({"draw": rows, "strategy": rows, "group": rows})
for call in (
    lambda: bdcea.dcea(huge(10**9, 4), huge(10**9, 4)),
    lambda: bdcea.dcea(huge(150 * 10**6), 0),
    lambda: bdcea.dcea(huge(2, 1_001), huge(2, 1_001)),
    lambda: bdcea.Population(huge(20_001)),
    lambda: bdcea.dcea(huge(10**5), 0, population=people, recipients=huge(10**4)),
    lambda: bdcea.dcea(1, 0, population=people, recipients=uncertain),
    lambda: bdcea.dcea(sparse.assign(effect=1, cost=1)),
    lambda: small.set_wtp_grid(range(10**12)),
    lambda: bdcea.dcea(wide, wide).set_comparisons("all"),
    lambda: bdcea.dcea(wide[:, :140], wide[:, :140], comparisons="all", wtp_grid=range(200_000)),
    lambda: small.sweep(wtp=range(1_000), eta=range(1_000)),
    lambda: small.sweep(wtp=range(10**12)),
    *(lambda path=path: bdcea.read_psa(path) for path in sys.argv[1:]),
):
    try:
        call()
    except bdcea.InputError as error:
        print("past the limit" in str(error) or error)
"""


def workbook(path, sheets):
    """Each sheet is its cells by row and column. xlsxwriter would visit the empty ones too."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for cells in sheets:
        sheet = book.create_sheet()
        for place, value in cells.items():
            sheet.cell(*place, value)
    book.save(path)
    return path


def diagonal(count, value=1):
    return {(at, at): value for at in range(1, count + 1)}


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_refusals_come_before_allocation(tmp_path):
    with (large := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    # No row or column is empty, so none can be passed over.
    sparse = workbook(tmp_path / "sparse.xlsx", [diagonal(16_000)])
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, large, sparse], capture_output=True, text=True
    )
    assert done.stdout.split() == ["True"] * 14, done.stderr


def test_a_packed_file_is_measured_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    (tmp_path / "a.rds").write_bytes(gzip.compress(bytes(10**7)))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(10**7))
    pd.DataFrame({"effect": np.zeros(10**6)}).to_parquet(tmp_path / "a.parquet")
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="unpacked size"):
            bdcea.read_psa(path)


def test_sizes_well_above_real_use_are_analysed():
    effects, costs = (each[..., 0] for each in outcomes(draws=20, strategies=500))
    assert bdcea.dcea(effects, costs).p_best.sum(axis=1).tolist() == pytest.approx([1] * 501)
    people = bdcea.Population(np.full(10_000, 5e3), np.linspace(60, 75, 10_000))
    result = bdcea.dcea(
        [1, 2, 3], 5_000, population=people, recipients=np.ones(10_000), wtp_grid=np.arange(100_000)
    )
    assert result.impact["nhb"].item() == pytest.approx(18_000)
    assert result.ceac.iloc[[1_666, 1_667, 2_501, 5_001], 0].tolist() == pytest.approx(
        [0, 1 / 3, 2 / 3, 1]
    )
    assert limits.VALUES >= 100_000_000


STRAY_CELLS = """
import resource, sys, warnings
import bdcea, bdcea.readers.psa, bdcea.readers.formats.workbooks, python_calamine

warnings.simplefilter("ignore")
with open("/proc/self/statm") as status:
    used = int(status.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 200 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        print(len(bdcea.read_psa(path)))
    except bdcea.InputError as error:
        print("past the limit" in str(error) or error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_a_small_workbook_takes_little_memory_however_its_cells_lie(tmp_path):
    table = {(1, 1): "effect", (1, 2): "cost"}
    table |= {(2 + at // 2, 1 + at % 2): x for at, x in enumerate([1, 2, 3, 4, 5, 7])}
    far, farthest = {(1_048_576, 47): "x"}, {(1_048_576, 16_384): "x"}
    strays = [
        [table | far],
        [table, *[far] * 12],
        [table, farthest],
        [table, *[diagonal(400, "x")] * 60],
    ]
    for at, sheets in enumerate(strays):
        workbook(tmp_path / f"{at}.xlsx", sheets)
    paths = sorted(tmp_path.iterdir())
    done = subprocess.run(
        [sys.executable, "-c", STRAY_CELLS, *paths], capture_output=True, text=True
    )
    assert done.stdout.split() == ["3", "3", "3", "True"], done.stderr


def test_thousands_of_columns_are_read(tmp_path):
    inputs = pd.DataFrame(np.random.default_rng(0).random((24, 7_000))).add_prefix("parameter_")
    inputs.assign(inc_qaly=inputs.iloc[:, 0] ** 2, inc_cost=inputs.iloc[:, 1] ** 2).to_csv(
        path := tmp_path / "psa.csv", index=False
    )
    assert bdcea.dcea(path, parameters=path).parameters.shape == (24, 7_000)
