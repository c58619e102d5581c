"""Write the pictures of the tutorial and of a report. It needs the `dev` extra and Chromium."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import bdcea

folder = Path("docs/images")
result = bdcea.dcea(**bdcea.examples.screening())
bdcea.save_figure(result.plot.equity_plane(), folder / "plane.png", dpi=100)

with sync_playwright() as playwright, TemporaryDirectory() as scratch:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 960, "height": 1400})
    page.goto(result.report(Path(scratch) / "report.html", figures=False).as_uri())
    end = page.locator(".page-break").evaluate("node => node.getBoundingClientRect().top")
    page.screenshot(path=folder / "report.png", clip={"x": 0, "y": 0, "width": 960, "height": end})
