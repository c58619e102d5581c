"""Every control has a label and works by keyboard, and no screen is wider than a phone."""

from playwright.sync_api import expect

_UNLABELLED = """() => [...document.querySelectorAll("input, select, textarea, button")]
  .filter(node => ![node, ...(node.labels || [])].some(named =>
    named.ariaLabel || named.title || (named.matches("label, button") && named.textContent.trim())))
  .filter(node => !node.closest(".js-plotly-plot"))
  .map(node => node.outerHTML)"""
_OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll(".main, .sidebar")]
  .some(node => node.scrollWidth > node.clientWidth + 1)"""


def tab_to(page, selector):
    for _ in range(120):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"The Tab key never reaches {selector}.")


def test_from_a_file_to_a_download_by_keyboard_on_a_phone(visit, layouts):
    visitor, file = visit(), next(f for f in layouts if f.name == "workbook_two_runs.xlsx")
    page, press = visitor.page, visitor.page.keyboard.press
    page.set_viewport_size({"width": 400, "height": 800})
    page.once("filechooser", lambda chooser: chooser.set_files(file))
    tab_to(page, "[name=source]")
    press("ArrowDown")
    expect(page.locator("#outcomes_file")).to_be_visible()
    tab_to(page, "#outcomes_file")
    press("Space")
    visitor.sees("outcomes_reading", "Choose a reading")
    tab_to(page, ".choice button")
    press("Enter")
    visitor.sees("outcomes_reading .sentences", "Cohort run")
    tab_to(page, "#outcomes_details summary")
    press("Enter")
    tab_to(page, "#own_arms")
    press("Space")
    expect(page.locator("#arm_name_0")).to_have_value("control")
    assert not page.evaluate(_OVERFLOW)
    tab_to(page, "#population")
    press("ArrowDown")
    expect(page.locator("#counts")).to_be_visible()
    tab_to(page, "#counts")
    page.keyboard.type("5, 4, 3, 2, 1")
    tab_to(page, "#analyse")
    press("Enter")
    visitor.sees("summary", "home vs control")
    visitor.show_figures()
    expect(page.locator("#overview .cartesianlayer")).to_be_attached()

    tab_to(page, "[role=tab].active")
    while page.locator("[role=tab].active").inner_text() != "Downloads":
        press("ArrowRight")
        expect(page.locator(".tab-pane.active .recalculating:visible")).to_have_count(0)
        assert not page.evaluate(_OVERFLOW)
    assert page.evaluate(_UNLABELLED) == []
    tab_to(page, "#save")
    with page.expect_download() as waiting:
        press("Enter")
    assert waiting.value.suggested_filename == "result.bdcea"
