import subprocess
import sys

import kaleido
import numpy as np
import pypdf
import pytest
from matplotlib import rc_context
from PIL import Image, ImageFilter

import bdcea
from bdcea import InputError
from tests.cases import full
from tests.plots.results import east_asian

TYPES = ["matplotlib", "plotnine", "plotly"]


@pytest.fixture(scope="module")
def one_chromium(chromium):
    """Without this, each image of plotly's starts a browser of its own."""
    kaleido.start_sync_server(mathjax=False, path=chromium)
    yield
    kaleido.stop_sync_server()


@pytest.mark.parametrize(
    ("backend", "name"), [*((backend, "ceac") for backend in TYPES), ("plotnine", "convergence")]
)
def test_saving_at_a_stated_size_with_fonts_embedded(backend, name, tmp_path, request):
    if backend == "plotly":
        request.getfixturevalue("one_chromium")
    figure = getattr(full().plot, name)(backend)
    for suffix in ("tiff",) if name == "ceac" else ("png",):
        with Image.open(
            bdcea.save_figure(figure, tmp_path / f"a.{suffix}", size=(8, 4), dpi=120)
        ) as image:
            assert (image.format, image.size, round(image.info["dpi"][0])) == (
                suffix.upper(),
                (960, 480),
                120,
            )
            assert suffix == "png" or image.info["compression"] == "tiff_lzw"
    if name != "ceac":
        return
    [page] = pypdf.PdfReader(bdcea.save_figure(figure, tmp_path / "a.pdf", size=(8, 4))).pages
    assert (page.mediabox.width, page.mediabox.height) == pytest.approx((576, 288), abs=2)
    fonts = [
        font.get_object()["/DescendantFonts"][0].get_object()
        for font in page["/Resources"]["/Font"].values()
    ]
    assert fonts and all("/FontFile2" in font["/FontDescriptor"] for font in fonts)
    svg = bdcea.save_figure(figure, tmp_path / "a.svg").read_text()
    assert "<svg" in svg and ("<text" not in svg or "@font-face" in svg)


def test_saving_says_what_it_cannot_do(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "kaleido", None)
    with pytest.raises(ImportError, match='"static" extra'):
        bdcea.save_figure(full().plot.ceac("plotly"), tmp_path / "a.png")
    for name, message in (
        ("a.html", "only a plotly"),
        ("a.jpg", "suffix"),
        ("no/a.png", "no folder"),
    ):
        with pytest.raises(InputError, match=message):
            bdcea.save_figure(full().plot.ceac(), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.fixture
def unhinted():
    """Hinting fits letters to pixels, and so gives a PNG's text other widths than in print."""
    with rc_context({"text.hinting": "no_hinting"}):
        yield


def printed(path, dpi):
    """The file as Ghostscript prints it."""
    image = path.with_suffix(".printed.png")
    # Its own smoothing thickens thin strokes, so it prints finely and scales down.
    options = ["-q", "-dSAFER", "-dEPSCrop", f"-r{4 * dpi}", "-dDownScaleFactor=4"]
    done = subprocess.run(
        ["gs", *options, "-sDEVICE=png16m", "-o", image, path], capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    return image


def largest_difference(one, other):
    """Between two images, blurred past the differences of their renderers, out of 255."""
    a, b = (
        Image.open(path).convert("RGB").filter(ImageFilter.BoxBlur(10)) for path in (one, other)
    )
    return np.abs(np.asarray(a, int) - np.asarray(b, int)).max()


@pytest.mark.parametrize(
    ("backend", "name"),
    [
        ("matplotlib", "overview"),
        ("matplotlib", "decision_map"),
        ("plotnine", "eib"),
        ("plotly", "eib"),
    ],
)
def test_eps_looks_like_the_png(backend, name, smoking, tmp_path, request, caplog, unhinted):
    """Lost transparency would put a band or a cloud out by over 100."""
    if backend == "plotly":
        request.getfixturevalue("one_chromium")
    figure = (smoking.plot if name == "overview" else getattr(smoking.plot, name))(
        backend, size=(8, 7)
    )
    if backend == "matplotlib":  # One layout for both files.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    eps, png = (
        bdcea.save_figure(figure, tmp_path / f"a.{kind}", dpi=144) for kind in ("eps", "png")
    )
    assert largest_difference(printed(eps, 144), png) < 40
    assert "transparency" not in caplog.text
    assert backend == "plotly" or b"/FontType 42" in eps.read_bytes()


@pytest.mark.parametrize("kind", ["eps", "pdf"])
def test_east_asian_names_print(kind, tmp_path, unhinted):
    figure = east_asian().plot.ceaf(size=(6, 4))
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    file, png = (bdcea.save_figure(figure, tmp_path / f"a.{k}", dpi=144) for k in (kind, "png"))
    assert largest_difference(printed(file, 144), png) < 40


@pytest.mark.parametrize("earlier", [("a.png", 300), ("a.png", 30), ("a.pdf", 300)])
def test_an_earlier_save_does_not_move_the_axes(earlier, smoking, tmp_path):
    fresh, saved = smoking.plot.equity_plane(), smoking.plot.equity_plane()
    bdcea.save_figure(saved, tmp_path / earlier[0], dpi=earlier[1])
    for figure in (fresh, saved):
        bdcea.save_figure(figure, tmp_path / "b.png", dpi=100)
    places = [figure.axes[0].bbox.y0 for figure in (fresh, saved)]
    assert places[1] == pytest.approx(places[0], abs=0.5)
