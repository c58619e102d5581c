"""`result.draws` and `result.settings` give the analysis back."""

import numpy as np
import pandas as pd
import pytest

import bdcea
from tests.cases import outcomes, tidy
from tests.saved.cases import everything, varied

pytestmark = pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")


def test_the_draws_are_the_table_that_was_given():
    table = tidy(*outcomes())
    result = bdcea.dcea(table, population="england", recipients=[5, 4, 3, 2, 1])
    result.draws["effect"] = 0.0
    pd.testing.assert_frame_equal(result.draws, table, check_dtype=False)


def cases():
    yield everything()
    yield from list(varied())[3:]
    generator, people = np.random.default_rng(1), {"population": "england"}
    uptake = generator.uniform(0, 1, (60, 5))
    for steps in (uptake, pd.DataFrame(uptake, columns=[f"IMD{i}" for i in range(1, 6)])):
        recipients = bdcea.Recipients([5, 4, 3, 2, 1], uptake=steps)
        yield bdcea.dcea(1, 900, **people, recipients=recipients)
        yield bdcea.dcea(*outcomes(), **people, recipients=recipients, parameters=uptake)
        backwards = tidy(*outcomes()).iloc[::-1]
        yield bdcea.dcea(backwards, **people, recipients=recipients, parameters=uptake)
        effects = pd.DataFrame(outcomes()[0][:, :, 0], generator.permutation(60) + 1, [*"ABC"])
        yield bdcea.dcea(effects, effects**2, **people, recipients=recipients, parameters=uptake)
    yield bdcea.dcea([[1, 2, 4]], [[0, 5, 9]], strategies=["Mean", "Total", "Bed net"], unit="LY")


@pytest.mark.parametrize("at", range(13))
def test_dcea_takes_them_back(at):
    result = list(cases())[at]
    again = bdcea.dcea(result.draws, **result.settings)
    assert again.strategies == result.strategies
    pd.testing.assert_frame_equal(again.incremental, result.incremental, rtol=1e-9)
    if result.parameters is not None:
        first, second = (r.parameters.join(r.simulation_table()) for r in (result, again))
        pd.testing.assert_frame_equal(
            first.sort_index(), second.sort_index(), check_index_type=False
        )
