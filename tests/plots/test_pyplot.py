"""matplotlib's figures and pyplot, and the settings that a user has made in each library."""

import gc
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import plotly.io
import plotnine as p9
import pytest
from matplotlib.colors import to_hex

import bdcea
from tests.cases import ROOT, full
from tests.plots import drawn


def run(code, folder):
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_figure_is_pyplots_until_it_is_saved(tmp_path):
    figure = full().plot.ceac()
    assert plt.gcf() is figure and plt.gca() is figure.axes[0]
    bdcea.save_figure(figure, tmp_path / "a.png", dpi=20)
    assert not plt.get_fignums()
    figure.axes[0].set_xlabel("Threshold")
    bdcea.save_figure(figure, tmp_path / "a.svg")
    assert "Threshold" in (tmp_path / "a.svg").read_text()
    assert "Threshold" in drawn.render(pickle.loads(pickle.dumps(figure))).text


def test_a_loop_that_saves_figures_neither_warns_nor_grows(tmp_path):
    result, alive = full(), []
    with plt.rc_context({"figure.max_open_warning": 2}):  # Its RuntimeWarning would be an error.
        for _ in range(5):
            figure = result.plot.evpi()
            alive.append(weakref.ref(figure))
            bdcea.save_figure(figure, tmp_path / "a.png", dpi=20)
    del figure
    gc.collect()
    assert not any(reference() for reference in alive)


def test_a_figure_of_the_users_stays_open_and_some_never_are(tmp_path):
    figure, ax = plt.subplots()
    bdcea.save_figure(full().plot.ceac(ax=ax), tmp_path / "a.png", dpi=20)
    full().plot.ceac(pyplot=False)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(full().plot.ceac).result()
    assert plt.get_fignums() == [figure.number]


def test_a_notebook_shows_a_figure_once(tmp_path):
    code = """
import matplotlib, bdcea
from IPython.core.interactiveshell import InteractiveShell
shell, shown = InteractiveShell.instance(), []
shell.enable_gui = lambda gui: None
shell.display_formatter.active_types = shell.display_formatter.format_types
shell.display_pub.publish = lambda data, **_: shown.append(data)
shell.displayhook.write_output_prompt = lambda: None
shell.displayhook.write_format_data = lambda data, *_: shown.append(data)
shell.user_ns["result"] = bdcea.dcea([1, 2, 3], [5, 6, 4])
matplotlib.use("module://matplotlib_inline.backend_inline")
for cell in ["result.plot.ceac()", "figure = result.plot.ceac()", "figure",
             "result.plot.ceac(); result.plot.evpi()", "result.plot.ceac(pyplot=False)"]:
    shown.clear()
    shell.run_cell(cell).raise_error()
    print(sum("image/png" in data for data in shown))
"""
    assert run(f"import os; os.environ['IPYTHONDIR'] = '.'\n{code}", tmp_path) == list("11121")


def test_reports_the_command_line_and_the_app_never_load_pyplot(tmp_path):
    code = """
import bdcea
from bdcea.app import render_process, serving
from bdcea.cli.output import save_figures
from pathlib import Path
result = bdcea.dcea(1, 5)
for kind in ("docx", "html"):
    result.report("report." + kind)
save_figures(result, Path("figures"), "matplotlib", ["frontier"])
render_process.figure(result, "ce_plane", "matplotlib", "eps", Path())
print("matplotlib.figure" in sys.modules, "matplotlib.pyplot" in sys.modules)
"""
    assert run(code, tmp_path) == ["True", "False"]


WINDOWS = """
from matplotlib.backends.backend_agg import FigureCanvasAgg
class FigureCanvas(FigureCanvasAgg):
    @classmethod
    def new_manager(cls, figure, num):
        raise RuntimeError("A window was opened.")
"""


def test_saving_a_ggplot_opens_no_window_and_leaves_the_users_backend(tmp_path):
    (tmp_path / "windows.py").write_text(WINDOWS)
    code = """
from concurrent.futures import ThreadPoolExecutor
import bdcea, matplotlib
result = bdcea.dcea(1, 5, population="england", recipients=[1] * 5)
def save(name):
    bdcea.save_figure(getattr(result.plot, name)("plotnine"), name + ".png", dpi=20)
    print(matplotlib.get_backend())
ThreadPoolExecutor(1).submit(save, "frontier").result()
matplotlib.use("module://windows")
save("frontier")
ThreadPoolExecutor(1).submit(save, "lorenz").result()
matplotlib.rcParams["backend"] = "module://not_installed"
save("frontier")
"""
    assert run(code, tmp_path) == ["agg", "module://windows", "module://windows", "agg"]


def test_the_legend_is_the_axes_own():
    ax = full().plot.ceac().axes[0]
    ax.set_xlabel("Three\nlines\nof label")
    assert not drawn.faults(drawn.render(ax.figure))
    ax.legend(loc="lower right")
    assert drawn.render(ax.figure).text.count("B vs A") == 1
    ax.get_legend().remove()
    assert "B vs A" not in drawn.render(ax.figure).text


def test_a_style_gives_its_colours_and_size_unless_a_theme_fixes_them():
    with plt.style.context(["dark_background", {"figure.figsize": (5, 4), "font.size": 12}]):
        figure, value = full().plot.ceaf(), full().plot.evpi()
        journal = drawn.render(full().plot.ceaf(theme="journal"))
        cycle = plt.rcParams["axes.prop_cycle"].by_key()["color"]
    assert [to_hex(line.get_color()) for line in figure.axes[0].lines[:3]] == [
        *map(to_hex, cycle[:3])
    ]
    assert tuple(figure.get_size_inches()) == (5, 4)
    assert to_hex(value.axes[0].lines[0].get_color()) == "#ffffff"
    assert (journal.size[0], {words.size for words in journal.words}) == (3.5, {7})


def test_the_default_theme_and_template_of_the_other_libraries(monkeypatch):
    monkeypatch.setattr(p9.options, "current_theme", p9.theme_gray())
    assert to_hex(full().plot.ceac("plotnine").draw().axes[0].get_facecolor()) == "#ebebeb"
    monkeypatch.setattr(plotly.io.templates, "default", "seaborn")
    figure = full().plot.ceac("plotly")
    assert figure.layout.template.layout.plot_bgcolor == "rgb(234,234,242)"
    assert figure.data[0].line.color == "#dd8452"


@pytest.mark.parametrize("name", ["ceac", "by_group"])
def test_plotly_knows_its_rows_and_columns(name):
    figure = getattr(full().plot, name)("plotly").add_hline(y=0.5, row=1, col=1)
    assert figure.layout.shapes[-1].y0 == 0.5
