import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import cli

STUDY = {"study": "normal", "sd": 4, "people": 1_000, "cost_per_participant": 100}
ARMS = ["control", "treated"]


@pytest.fixture(scope="module")
def result():
    inputs = pd.DataFrame(np.random.default_rng(0).normal(0, [0.2, 1], (8_000, 2)), columns=ARMS)
    gain = (inputs["treated"] - inputs["control"]).to_numpy()
    return bdcea.dcea(gain - gain.mean() + 1, 25_000, parameters=inputs)


def test_each_arm_has_its_own_size(result):
    table = result.evsi(ARMS, n={"treated": [100, 4], "control": 20}, **STUDY)
    assert list(table["cost"]) == [12_000, 2_400] and list(table.index) == [120, 24]
    assert list(table["arms"]) == ["20 + 100", "20 + 4"]
    for value, treated in zip(table["evsi"], (100, 4), strict=True):
        learnt = sum(v**2 / (v + 16 / n) for v, n in ((0.04, 20), (1, treated)))
        assert value == pytest.approx(25_000 * np.sqrt(learnt / (2 * np.pi)), rel=0.05)
    equal = result.evsi(ARMS, n=dict.fromkeys(ARMS, 30), **STUDY)
    assert equal["enbs"].item() == result.evsi(ARMS, 30, **STUDY)["enbs"].item()
    with pytest.raises(bdcea.InputError, match="named by the parameter"):
        result.evsi(ARMS, n={"control": 20}, **STUDY)


def test_they_reach_flags_reports_and_figures(result, tmp_path):
    saved, report = result.save(tmp_path / "a.bdcea"), tmp_path / "a.html"
    asked = ["parameters=control,treated", "study=normal", "sd=4", "n=control=20", "n=treated=100"]
    assert cli.main(["run", str(saved), "--evsi", *asked, "--save", str(tmp_path / "b.bdcea")]) == 0
    bdcea.load(tmp_path / "b.bdcea").report(report, figures=False)
    assert "With 20 + 100 participants" in report.read_text("utf-8")
    chart = result.plot.enbs(ARMS, {"control": 20, "treated": [10, 100]}, "chart", **STUDY)
    assert chart.panels[0].x.quantity == "Size of the study, in all arms"
