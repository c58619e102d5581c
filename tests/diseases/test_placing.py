import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients, diseases

pytestmark = pytest.mark.filterwarnings("ignore:.*uintiles 3 and 4")
LUNG = [12_631, 10_895, 8_887, 8_887, 7_200]


@pytest.mark.parametrize(("cost", "gradient"), [(25_000, "flat"), (8_000, "steep")])
def test_a_disease_is_placed_where_the_benchmark_has_it(disease_data, cost, gradient):
    settings = {"population": "england", "opportunity_cost_shares": gradient}
    row = bdcea.dcea(1, cost, recipients=LUNG, **settings).benchmark().iloc[0]
    impacts = diseases.impacts(25_000 / cost, gradient, corrected=False)
    lung, impacts = impacts.loc["C34"], impacts["impact"]
    assert (row["bcr"], row["impact"]) == pytest.approx((25_000 / cost, lung["impact"]))
    assert row["class"] == lung["class"]
    assert row["percentile"] == pytest.approx(100 * (impacts < lung["impact"]).mean())
    assert row["median_disease"] == pytest.approx(impacts.median())


def test_the_limits_follow_the_uncertainty_about_who_gains(disease_data):
    tilted = 1_000 + np.linspace(0, 200, 41)[:, None] * [2, 1, 0, -1, -2]

    def placed(recipients):
        return bdcea.dcea(1, 9e3, population="england", recipients=recipients).benchmark().iloc[0]

    ends = [placed(tilted[at])["percentile"] for at in (1, 20, 39)]
    row = placed(tilted)[["percentile_lower", "percentile", "percentile_upper"]]
    assert row.tolist() == pytest.approx(ends)


def test_what_cannot_be_placed(disease_data):
    settings = {"strategies": list("ABCD"), "population": "england", "recipients": LUNG}
    result = bdcea.dcea([[0, 1, -1, 1]], [[0, -5, 5, 5]], **settings)
    with pytest.warns(AnalysisWarning, match="'B vs A', 'C vs A' cannot be placed"):
        assert pd.isna(result.benchmark()["percentile"]).tolist() == [True, True, False]
    abroad = result.replace(strategies=["A", "D"], population=Population([1e6] * 5))
    with pytest.warns(AnalysisWarning, match="England's deprivation quintiles"):
        assert 0 < abroad.benchmark()["percentile"].item() < 100
    with pytest.raises(InputError, match="social order"):
        result.replace(
            population="who_regions", recipients=Recipients(prevalence=1e-6), wtp=9e3
        ).benchmark()
