"""Write the app's pictures. It needs the `dev` extra and Chromium."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

folder = Path("docs/images")
folder.mkdir(parents=True, exist_ok=True)

command = [sys.executable, "-m", "bdcea", "app", "--port", "8765", "--no-browser"]
with (
    subprocess.Popen(command, stdout=subprocess.PIPE) as app,
    sync_playwright() as playwright,
):
    try:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 960, "height": 1150})
        app.stdout.readline()
        page.set_viewport_size({"width": 1320, "height": 960})
        page.goto("http://127.0.0.1:8765")
        page.get_by_role("tab", name="Distribution").click()
        page.wait_for_selector("#distribution_figure .cartesianlayer")
        page.wait_for_timeout(1_500)
        page.screenshot(path=folder / "app.png")

        page.get_by_label("My model's files").check()
        page.set_input_files("#outcomes_file", "data/illustrative_smoking_outcomes.csv")
        page.wait_for_selector("#outcomes_reading .sheet")
        page.locator("#outcomes_reading .sheet").screenshot(path=folder / "app-files.png")
    finally:
        app.terminate()
