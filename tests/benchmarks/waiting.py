"""What a user waits for in a new process, against the first release in this repository's history.

Run as a script, this file is that user.
"""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import measure
import numpy as np
import pandas as pd

FIRST_RELEASE = "09a94a6"
ROOT = Path(__file__).parents[2]
STEPS = ("The first `dcea()` and `summary()`", "`evppi()` on all 50", "A PDF report after that")


def model(bdcea, draws=10_000):
    """Four strategies and five groups. Six of the 50 parameters matter, and three of those bend."""
    generator, shape = np.random.default_rng(0), (draws, 4, 5)
    inputs = generator.normal(size=(draws, 50))
    effects = generator.normal(np.linspace(5, 5.3, 4)[:, None], 0.2, shape)
    effects[:, 1:] += (0.1 * inputs[:, :3] + 0.03 * (inputs[:, 3:6] ** 2 - 1))[..., None]
    return {
        "effects": effects,
        "costs": generator.normal(np.linspace(1_000, 8_500, 4)[:, None], 500, shape),
        "population": bdcea.Population(np.full(5, 57.7e6 / 5), np.linspace(62, 73, 5)),
        "recipients": np.linspace(9_000, 4_000, 5),
        "opportunity_cost_threshold": 20_000,
        "parameters": pd.DataFrame(inputs).add_prefix("input "),
    }


def session():
    import bdcea

    arguments = model(bdcea)
    times = [measure.now()]
    result = bdcea.dcea(**arguments)
    result.summary()
    times.append(measure.now())
    result.evppi()
    times.append(measure.now())
    result.report("report.pdf")
    return np.diff([*times, measure.now()]).tolist()


def installed(package, folder):
    """An environment that imports bdcea from `package`, and caches its bytecode as pip does."""
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONPYCACHEPREFIX": str(folder)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return environment


def new_process(rounds=5):
    def run(package):
        options = {"env": installed(package, folder / "bytecode"), "cwd": folder, "check": True}
        done = subprocess.run([sys.executable, __file__], stdout=subprocess.PIPE, **options)
        return json.loads(done.stdout)

    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = ["git", "archive", "-o", folder / "release.zip", FIRST_RELEASE, "bdcea"]
        subprocess.run(archive, cwd=ROOT, check=True)
        with zipfile.ZipFile(folder / "release.zip") as packed:
            packed.extractall(folder / "release")
        times = [[run(ROOT), run(folder / "release")] for _ in range(rounds + 1)]
    for step, ours, theirs in zip(STEPS, *np.median(times[1:], axis=0), strict=True):
        yield measure.faster(f"{step}, in a new process, against version 0.1", ours, theirs, 3)


def importing():
    with TemporaryDirectory() as name:

        def run(code):
            command = [sys.executable, "-c", code]
            return lambda: subprocess.run(command, env=installed(ROOT, name), check=True)

        ours, theirs = measure.seconds(run("import bdcea"), run("import numpy, pandas"))
    yield measure.within("`import bdcea`, against `import numpy, pandas`", ours, theirs)


if __name__ == "__main__":
    print(json.dumps(session()))
