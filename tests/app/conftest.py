import os
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.app.visitor import PATIENCE, Visitor
from tests.cases import outcomes, tidy

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def port(chromium, reference):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    command = [sys.executable, "-m", "bdcea", "app", "--port", str(free), "--no-browser"]
    environment = os.environ | {"BDCEA_DATA_DIR": str(reference / "as_found")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as app:
        assert f"http://127.0.0.1:{free}" in app.stdout.readline()
        yield free
        app.terminate()


@pytest.fixture
def visit(port, open_page, tmp_path, capsys, disease_data):
    """Opens the app in headless Chromium, as a new visitor.

    The app draws only what is in view, so its figures are hidden until `show_figures()`.
    """

    def visit():
        style = "#overview, div[id$=_figure] { display: none !important }"
        visitor = Visitor(open_page(f"http://127.0.0.1:{port}", style), tmp_path, capsys)
        visitor.sees("summary", "Illustrative")
        return visitor

    return visit


@pytest.fixture
def psa(tmp_path):
    tidy(*outcomes()).to_csv(tmp_path / "psa.csv", index=False)
    return tmp_path / "psa.csv"
