"""Fixtures for whatever is looked at in Chromium: the app, HTML reports and plotly's figures."""

import json
import shutil

import pytest

UNPAINTED = "body { opacity: 0 }"
"""Tests read a page's layout and never its pixels, which take long to paint."""
VIEWPORT = {"width": 1400, "height": 1000}
_FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--js-flags=--no-opt --min-semi-space-size=64",
    "--disable-features=BackForwardCache,PaintHolding",
    "--disable-gpu",
    "--disable-gpu-compositing",
    "--disable-software-rasterizer",
]
_ADD_STYLE = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(%s);
  document.adoptedStyleSheets = [sheet];
}"""


@pytest.fixture(scope="session")
def chromium():
    """The headless shell is the same engine without the browser around it, and is quicker."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("there is no Chromium on the PATH")
    return path


@pytest.fixture(scope="session")
def browser(chromium):
    """It can reach this machine alone."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        opened = playwright.chromium.launch(executable_path=chromium, args=_FLAGS)
        yield opened
        opened.close()


class Tabs:
    """Tabs that are used again, since a new one would compile every script of the app afresh."""

    def __init__(self, browser):
        self._window = browser.new_context(viewport=VIEWPORT, reduced_motion="reduce")
        self._free, self._used, self.problems = [], [], []

    def open(self, address, style=""):
        page = self._free.pop() if self._free else self._new()
        self._used.append(page)
        # The last script that was added is the last to run, so its style is the one that stays.
        page.add_init_script(_ADD_STYLE % json.dumps(UNPAINTED + style))
        page.goto(address)
        return page

    def _new(self):
        page = self._window.new_page()
        page.on("request", self._check)
        page.on("console", lambda said: said.type == "error" and self.problems.append(said.text))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        return page

    def _check(self, request):
        if not request.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")):
            self.problems.append(request.url)

    def leave(self):
        """Leave every page, which ends a visit to the app, and give the problems so far."""
        problems = list(self.problems)
        while self._used:
            self._free.append(page := self._used.pop())
            page.goto("about:blank")
            page.set_viewport_size(VIEWPORT)
        self.problems.clear()
        return problems


@pytest.fixture(scope="session")
def tabs(browser):
    return Tabs(browser)


@pytest.fixture
def open_page(tabs):
    """Opens a page in a tab of its own. Any console error, or request to the outside, fails."""
    yield tabs.open
    assert not tabs.leave()
