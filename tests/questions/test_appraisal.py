import numpy as np
import pandas as pd

import bdcea
from bdcea.errors import collected_warnings
from tests.cases import ENGLAND, outcomes


def test_every_answer_works_on_an_averaged_and_on_a_saved_result(tmp_path, disease_data):
    def model(seed):
        effects, costs = outcomes(seed)
        return bdcea.dcea(
            effects,
            costs,
            strategies=list("ABC"),
            population="england",
            recipients=bdcea.Recipients(ENGLAND["recipients"], uptake=0.8 - seed / 10),
            programme_costs={"B": 1e6 + seed * np.linspace(0, 5e6, 60)},
            parameters={"gain": effects[:, 2, 0]},
        ).set_strategies(["B", "C"])

    questions = [
        lambda result: result.totals,
        lambda result: result.intervals(by="group"),
        lambda result: result.subgroups(),
        lambda result: result.choice_by_group(),
        lambda result: result.headroom(level=0.95),
        lambda result: result.switching_values(),
        lambda result: result.one_way(objective="welfare"),
        lambda result: result.benchmark(),
        lambda result: result.severity_weighted(1.2),
    ]
    models = [model(0), model(1)]
    mixed = bdcea.average(models)
    loaded = bdcea.load(mixed.save(tmp_path / "mixed.bdcea"))
    with collected_warnings():
        for question in questions:
            assert len(question(mixed))
            pd.testing.assert_frame_equal(question(loaded), question(mixed), check_exact=True)
    for question, column in ((questions[0], "cost"), (questions[2], "eib")):
        mean = sum(question(result)[column] for result in models) / 2
        pd.testing.assert_series_equal(question(mixed)[column], mean)
