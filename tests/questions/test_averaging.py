import numpy as np
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Recipients
from tests.cases import ENGLAND, assert_same, full, outcomes


def test_a_mixture_keeps_the_models_disagreement():
    good, bad = bdcea.dcea(np.ones(600), 0, wtp=1), bdcea.dcea(-np.ones(600), 0, wtp=1)
    for weights in ({"weights": [3, 1]}, {"dic": [10, 10 + 2 * np.log(3)]}):
        with pytest.warns(AnalysisWarning, match="200 of model 2's 600 draws"):
            mixed = bdcea.average([good, bad], **weights)
        assert mixed.n_draws == 800
        assert mixed.decision.iloc[0].tolist()[:3] == ["Intervention", 0.75, 0.25]
        assert mixed.evppi("model")["evppi"].item() == pytest.approx(0.25, abs=1e-6)


def test_equal_weights_pool_the_draws_of_every_input():
    first, second = outcomes(0), outcomes(1)
    uptake = np.random.default_rng(0).random((2, 60, 5))
    people = [
        Recipients(ENGLAND["recipients"], uptake=each) for each in (*uptake, uptake.reshape(120, 5))
    ]
    swapped = bdcea.dcea(
        *(each[:, ::-1] for each in second),
        strategies=["C", "B", "A"],
        comparator="A",
        population="england",
        recipients=people[1],
    )
    pooled = bdcea.dcea(
        *np.concatenate([first, second], axis=1),
        strategies=["A", "B", "C"],
        population="england",
        recipients=people[2],
    )
    assert_same(
        bdcea.average([full(recipients=people[0]), swapped]),
        pooled,
        rtol=1e-8,
        skip=["impact_draws"],
    )


def test_models_must_answer_the_same_question():
    with pytest.raises(InputError, match="differ in wtp"):
        bdcea.average([full(), full(wtp=1)])
    with pytest.raises(InputError, match="not both"):
        bdcea.average([full()], [1], dic=[1])
    with pytest.warns(AnalysisWarning, match="nearest to the weights"):
        bdcea.average([full(0), full(1)], [1, 1e-4])


def test_a_result_that_is_given_twice_is_two_models():
    result = full()
    counts = bdcea.average([result, result]).parameters["model"].value_counts()
    assert counts.tolist() == [60, 60]
