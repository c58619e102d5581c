import pytest

from tests.plots import drawn
from tests.plots.catalogue import NAMES, NEED_DISEASE_DATA


@pytest.fixture(params=NAMES)
def name(request):
    """Each figure in turn."""
    if request.param in NEED_DISEASE_DATA:
        request.getfixturevalue("disease_data")
    return request.param


@pytest.fixture(scope="session")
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
