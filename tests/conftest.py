import json
import os
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import bdcea
from bdcea.tables import cache

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = ["tests.browser"]

_WITH_ARROW = {"app", "cli", "diseases", "inputs", "readers", "saved", "tables"}


def pytest_configure():
    # Each of xdist's workers has a core, and more threads would only get in each other's way.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Each of the many processes that the tests start would otherwise compile the package afresh.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(autouse=True, scope="module")
def string_storage(request):
    """pandas keeps text in Arrow only if pyarrow is installed, and users have it both ways.

    What reads, stores or tabulates is tested with Arrow, as the app and the demo are.
    """
    folder = request.path.relative_to(request.config.rootpath).parts[1]
    with pd.option_context("mode.string_storage", "auto" if folder in _WITH_ARROW else "python"):
        yield
    cache._TABLES.clear()


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("BDCEA_DATA_DIR", str(tmp_path_factory.getbasetemp()))


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("BDCEA_REFERENCE")
    if not folder:
        pytest.skip("BDCEA_REFERENCE does not name the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def expected(reference):
    files = (reference / f"expected_{name}.json" for name in ("cea", "distribution"))
    return {case: each for file in files for case, each in json.loads(file.read_text()).items()}


@pytest.fixture(scope="session")
def layouts(reference):
    """Each sample file, with what it holds."""
    folder = reference.parent / "layouts"
    listed = json.loads((folder / "expected.json").read_text("utf-8"))
    return {folder / name: expected for name, expected in listed.items()}


@pytest.fixture
def disease_data(reference, monkeypatch):
    monkeypatch.setenv("BDCEA_DATA_DIR", str(reference / "as_found"))


@pytest.fixture(scope="session")
def smoking():
    return bdcea.dcea(**bdcea.examples.smoking(200))


@pytest.fixture(scope="session")
def sickle_cell():
    recipients = bdcea.Recipients(500, shares=[35.92, 33.49, 17.34, 8.15, 5.10])
    return bdcea.dcea(1, 40_000, population="england", recipients=recipients, wtp=30_000)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
