import gc

import pytest

from tests.plots import drawn
from tests.plots.catalogue import NAMES, NEED_DISEASE_DATA


@pytest.fixture(scope="module", autouse=True)
def rare_collections():
    """A figure is thousands of objects, and each full collection would walk every library too."""
    usual = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(100_000, 5, 5)
    yield
    gc.set_threshold(*usual)
    gc.unfreeze()


@pytest.fixture(params=NAMES)
def name(request):
    """Each figure in turn."""
    if request.param in NEED_DISEASE_DATA:
        request.getfixturevalue("disease_data")
    return request.param


@pytest.fixture(scope="module")
def viewer(browser):
    return drawn.Viewer(browser)


@pytest.fixture
def show(request):
    """Draws a figure as its library would for a reader: plotly's in Chromium."""

    def show(figure, backend):
        if backend == "plotly":
            return request.getfixturevalue("viewer").show(figure)
        return drawn.render(figure)

    return show
