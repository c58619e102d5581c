"""What a visitor does on the page."""

import json
import zipfile
from tempfile import mkdtemp

import pandas as pd
from playwright import sync_api as playwright
from playwright.sync_api import expect

from bdcea.cli import main
from tests.browser import UNPAINTED

PATIENCE = 90_000
_HAS_NUMBERS = """([table, wanted]) => {
  const shown = [...document.querySelectorAll(`#table_${table} td`)]
    .map(cell => Number(cell.textContent.replaceAll(",", "").replace("−", "-")));
  return wanted.every(value => shown.some(x => Math.abs(x - value) <= 5.01e-4 * Math.abs(value)));
}"""
_HAS_TEXT = """([place, text]) => {
  const found = document.querySelectorAll(`#${place}`);
  return found.length == 1 && found[0].textContent.replace(/\\s+/g, " ").includes(text);
}"""
PEOPLE = "9000, 7500, 6000, 5000, 4000"
_SOURCES = {"upload": "My model's files", "typed": "Typed increments", "saved": "A saved result"}


class Visitor:
    def __init__(self, page, folder, capsys):
        self.page, self.folder, self.capsys = page, folder, capsys

    def part(self, name):
        """By its id. A CSS selector would have Playwright walk the whole page."""
        return self.page.locator(f"xpath=id('{name}')")

    def fill(self, **fields):
        for name, value in fields.items():
            field = self.part(name)
            if self.page.evaluate("id => document.getElementById(id)?.tagName", name) == "SELECT":
                field.select_option(value)
            else:
                field.fill(str(value))
                field.blur()

    def fill_in(self, group, label, value):
        field = self.page.get_by_role("group", name=group, exact=True).get_by_label(label)
        field.fill(value)
        field.blur()

    def start_from(self, source):
        self.page.get_by_label(_SOURCES[source]).check()
        expect(self.page.locator("#population")).not_to_contain_text("The example's")

    def choose(self, role, path):
        self.part(f"{role}_file").set_input_files(path)

    def unfold(self, words):
        self.page.locator("summary:visible", has_text=words).first.click()

    def analyse(self, path=None, **fields):
        if path is not None:
            self.start_from("upload")
            self.choose("outcomes", path)
            fields = {"population": "england", "counts": PEOPLE} | fields
        self.fill(**fields)
        self.part("analyse").click()

    def show_figures(self):
        self.page.evaluate("style => document.adoptedStyleSheets[0].replaceSync(style)", UNPAINTED)

    def tab(self, name):
        self.part("tab").get_by_role("tab", name=name).click()

    def sees(self, place, text):
        # While it waits, `expect` describes the whole page at every look, which is slow.
        try:
            self.page.wait_for_function(_HAS_TEXT, arg=[place, text], polling=30, timeout=PATIENCE)
        except playwright.TimeoutError:
            expect(self.page.locator(f"#{place}")).to_contain_text(text, timeout=1)

    def sees_numbers(self, table, values):
        """Each of the values is in a cell of one of the result's tables, to four digits."""
        wanted = pd.DataFrame(values).to_numpy(float).ravel().tolist()
        self.page.wait_for_function(_HAS_NUMBERS, arg=[table, wanted], polling=50, timeout=PATIENCE)

    def download(self, button):
        self.tab("Downloads")
        with self.page.expect_download(timeout=180_000) as waiting:
            self.part(button).click()
        waiting.value.save_as(path := self.folder / waiting.value.suggested_filename)
        return path

    def rerun(self):
        """What `bdcea run --json` makes of the downloaded zip."""
        with zipfile.ZipFile(self.download("data")) as archive:
            archive.extractall(folder := mkdtemp(dir=self.folder))
        status, (out, err) = (
            main(["run", f"{folder}/analysis.toml", "--json"]),
            self.capsys.readouterr(),
        )
        assert status == 0, err
        return json.loads(out)

    def has(self, result):
        """The page shows this result, and its zip gives it."""
        self.tab("Cost-effectiveness")
        self.sees_numbers("incremental", result.incremental["eib"])
        printed, expected = self.rerun(), result.to_dict()
        for name in {"incremental", "impact"} & expected.keys():
            frames = pd.DataFrame(printed[name]), pd.DataFrame(expected[name])
            pd.testing.assert_frame_equal(*frames, rtol=1e-9)
        return printed
