"""Run the Python of the README and the manual, and write its output and pictures into the pages.

What a block prints goes in a `text` block right under it. A `bdcea` command is run too, if it
already has such a block. A picture is made from the figure or the HTML report that the page's
code saves under the same name, whatever the suffix. Name pages to remake only those. It needs the
`dev` extra, Chromium and the disease data.
"""

import hashlib
import io
import re
import shlex
import shutil
import sys
import warnings
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pandas as pd
from PIL import Image
from PIL.PngImagePlugin import PngInfo

import bdcea
from bdcea.cli import main

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^(```python\n(.*?)^```\n)(?:\n```text\n.*?^```\n)?", re.M | re.S)
COMMAND = re.compile(r"^(```sh\nbdcea ([^\n]*)\n```\n)\n```text\n.*?^```\n", re.M | re.S)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if any(kind.search(page.read_text("utf-8")) for kind in (BLOCK, COMMAND))
]


def with_output(text):
    """The page with what each block prints under it. Its code runs in the current folder."""
    names = {}

    def run(block):
        with redirect_stdout(io.StringIO()) as printed:
            if block.re is BLOCK:
                exec(block[2], names)
            elif main(shlex.split(block[2])):
                raise RuntimeError(f"bdcea {block[2]} failed")
        output = re.sub(r" +$", "", printed.getvalue(), flags=re.M).strip("\n")
        return block[1] + (f"\n```text\n{output}\n```\n" if output else "")

    # pandas would otherwise fit its tables to whichever terminal this runs in.
    with pd.option_context("display.width", 104, "display.max_columns", None):
        return COMMAND.sub(run, BLOCK.sub(run, text))


def pictures(page):
    """Each picture of a page, with a checksum of the code above it."""
    text = page.read_text("utf-8")
    found = {}
    for link in re.finditer(r"^!\[.*\]\((.*)\)$", text, re.M):
        code = "".join(block[2] for block in BLOCK.finditer(text[: link.start()]))
        found[page.parent / link[1]] = hashlib.sha256(code.encode()).hexdigest()
    return found


def photograph(report, path):
    """Save the first page of an HTML report as a picture."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 960, "height": 1400})
        tab.goto(report.resolve().as_uri())
        end = tab.locator(".page-break").first.evaluate("node => node.getBoundingClientRect().top")
        tab.screenshot(path=path, clip={"x": 0, "y": 0, "width": 960, "height": end})


def remake(page):
    """Write a page's output and its pictures."""
    wanted, figures, save_figure = pictures(page), {}, bdcea.save_figure

    def save(figure, path, **options):
        figures[Path(path).stem] = figure
        return save_figure(figure, path, **options)

    with TemporaryDirectory() as scratch, chdir(scratch), patch("bdcea.save_figure", save):
        shutil.copytree(ROOT / "data", "data")
        page.write_text(with_output(page.read_text("utf-8")), "utf-8")
        for path, checksum in wanted.items():
            made = Path(path.name)
            if path.stem in figures:
                save_figure(figures[path.stem], made, dpi=150 if "paper" in path.stem else 100)
            else:
                photograph(made.with_suffix(".html"), made)
            stamp = PngInfo()
            stamp.add_text("code", checksum)
            with Image.open(made) as image:
                image.save(path, pnginfo=stamp, optimize=True)


if __name__ == "__main__":
    warnings.simplefilter("always", bdcea.AnalysisWarning)
    for page in PAGES:
        if len(sys.argv) == 1 or page in [Path(name).resolve() for name in sys.argv[1:]]:
            print(page.relative_to(ROOT), flush=True)
            remake(page)
