"""Write docs/gallery.md: every figure, in the three backends side by side.

It needs the `static` extra, Chromium and the disease data. Name figures to redraw only those.
"""

import inspect
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import kaleido
import numpy as np
from PIL import Image

import bdcea
from bdcea import save_figure
from bdcea.equity import PriorityWeight

BACKENDS = ("matplotlib", "plotnine", "plotly")
INTRODUCTION = """# Gallery

From left to right: matplotlib, plotnine and plotly. The models are illustrative, and so are the
answers behind the priority weight. Every figure also takes `backend` and the
[shared options](figures.md#options-of-every-figure).

The [tutorial](index.md#the-answer) defines the ICER, net benefit, the gap, welfare and η.
[Value of information](information.md) defines the EVPI and the EVPPI. The last two figures are of
the [lung cancer example](aggregate.md#is-the-impact-large), with its `bcr` and `corrected=False`.
"""

given = bdcea.examples.smoking()
result = bdcea.dcea(**given)
# Equity is in doubt only between the two treatments.
choice = bdcea.dcea(**given | {"effects": given["effects"].query("strategy != 'No intervention'")})
screening = bdcea.dcea(**bdcea.examples.screening())
patients = bdcea.Recipients(12_000, shares=bdcea.diseases.shares("C33-C34", ages=(45, 80)))
lung = bdcea.dcea(1, 40_000, population="england", recipients=patients, wtp=30_000)
vaccine = bdcea.dcea(**bdcea.examples.vaccination())
need = bdcea.Recipients(
    prevalence={f"SVI{i}": 0.001 * (i + 2) for i in range(1, 6)},
    uptake={"Black": 0.5, "White": 0.7, "Hispanic": 0.4},
)
gain = np.random.default_rng(0).normal(0.5, 0.03, 1_000)
crossed = bdcea.dcea(gain, 3e4, population="us_race_svi", recipients=need, wtp=1e5, currency="$")
cancer = bdcea.dcea(
    "data/illustrative_cancer_model.xlsx",
    payers={"Travel": "patient", "Productivity": "society"},
    severity=1.2,
    population="england",
    recipients=[500, 450, 400, 350, 300],
)
# These figures have something to show only where the choice turns, or the result has a disease.
RESULTS = {
    "breakdown": cancer,
    "break_even_cut": cancer,
    "information_rank": choice,
    "one_way_curve": choice,
    "eta_profile": screening.set_reference("Targeted reminder"),
    "equity_acceptability": screening,
    "by_characteristics": crossed,
    "financial_protection": vaccine,
    "disease_impacts": lung,
    "disease_histogram": lung,
}
health = np.tile([10.0, 25, 40, 55], 25)
answers = PriorityWeight.preset("survey_median")(health) * np.random.default_rng(0).lognormal(
    0, 0.25, 100
)
ARMS, SIZES = (
    ["quit_rate_ecigarette", "quit_rate_varenicline"],
    [10, 25, 50, 100, 200, 400, 700, 1000],
)
ARGUMENTS = {
    "break_even_cut": ["Acquisition"],
    "priority_weight": [PriorityWeight.fit(health, answers, anchor=70, peak_at=10)],
    "scenarios": [result.sweep(eta=[1, 10.95], opportunity_cost_shares=["flat", "steep"])],
    "risk_aversion": [[0, 0.00005, 0.0001]],
    "one_way_curve": ["quit_rate_varenicline"],
    "two_way": ["quit_rate_ecigarette", "quit_rate_varenicline"],
    "market_loss": [[0.5, 0.3, 0.2]],
    "evsi": [{"Trial of both": ARMS, "Varenicline alone": ARMS[1]}, SIZES],
    "enbs": [{"Trial of both": ARMS}, SIZES],
}
TRIAL = {"study": "binomial"}
ALIKE = {"bcr": lung.benchmark()["bcr"].item(), "corrected": False}
OPTIONS = {
    "disease_impacts": ALIKE,
    "disease_histogram": ALIKE,
    "financial_protection": vaccine.settings["questions"]["financial_protection"],
    "evsi": TRIAL,
    "enbs": TRIAL
    | {"people": 100_000, "years": 10, "fixed_cost": 1e6, "cost_per_participant": 500},
}


def side_by_side(draw, arguments, path):
    with TemporaryDirectory() as folder:
        files = (
            save_figure(draw(*arguments, backend), Path(folder) / "a.png", dpi=72)
            for backend in BACKENDS
        )
        images = [Image.open(file).convert("RGB") for file in files]
    wide, tall = (max(image.size[side] for image in images) for side in (0, 1))
    sheet = Image.new("RGB", (3 * wide + 40, tall), "white")
    for at, image in enumerate(images):
        sheet.paste(image, (at * (wide + 20), 0))
    # The other methods lose plotly's pale grid lines, or the colour of a small swatch.
    sheet.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def description(draw):
    summary, _, arguments = inspect.getdoc(draw).partition("\nArgs:\n")
    items = arguments.replace("\n        ", " ").splitlines()
    return "\n".join(
        [summary, *("- `{}`: {}".format(*each.strip().split(": ", 1)) for each in items)]
    )


kaleido.start_sync_server(mathjax=False)  # One browser for all of plotly's images.
folder = Path("docs/gallery").resolve()
folder.mkdir(parents=True, exist_ok=True)
names = [name for kind in type(result.plot).__mro__ for name in vars(kind) if name[0] != "_"]
page = [INTRODUCTION]
for name in ["overview", *names]:
    draw = result.plot if name == "overview" else getattr(RESULTS.get(name, result).plot, name)
    if name in sys.argv or len(sys.argv) == 1:
        side_by_side(
            partial(draw, **OPTIONS.get(name, {})), ARGUMENTS.get(name, []), folder / f"{name}.png"
        )
    call = "plot()" if name == "overview" else f"plot.{name}()"
    text = description(draw.__call__ if name == "overview" else draw)
    page.append(f"## `{call}`\n\n{text}\n\n![{name} in three backends](gallery/{name}.png)\n")
kaleido.stop_sync_server()
Path("docs/gallery.md").write_text("\n".join(page), "utf-8")
