import math

import numpy as np
import pytest

from bdcea import InputError, equity

RATES, SIZE = np.array([42.0, 30, 33, 12]), np.array([3, 1, 4, 2])


def test_theil_is_that_of_the_people_one_by_one():
    people = np.repeat(RATES, SIZE) / np.average(RATES, weights=SIZE)
    expected = np.mean(people * np.log(people))
    assert equity.theil(RATES, SIZE) == pytest.approx(expected)
    assert equity.theil([RATES, 7 * RATES], SIZE) == pytest.approx([expected] * 2)
    assert equity.theil(RATES[::-1], SIZE[::-1]) == pytest.approx(expected)


def test_theil_at_its_ends():
    assert equity.theil([0.1] * 7) == pytest.approx(0, abs=1e-30)
    assert equity.theil([0, 0, 0, 5]) == pytest.approx(math.log(4))
    assert equity.theil([1 - 1e-7, 1 + 1e-7]) == pytest.approx(0.5e-14, rel=1e-6, abs=0)
    with pytest.raises(InputError, match="found -1"):
        equity.theil([-1, 3])


@pytest.mark.parametrize(
    ("index", "options"),
    [
        (equity.sii, {}),
        (equity.rii, {}),
        (equity.concentration, {}),
        (equity.concentration, {"kind": "wagstaff", "bounds": (0, 100)}),
        *((equity.gap, {"kind": kind}) for kind in ("predicted", "end_groups", "simple")),
        *((equity.deficit, {"kind": kind}) for kind in ("modelled", "simple")),
    ],
)
def test_less_is_better_turns_the_sign(index, options):
    turned = index(RATES, SIZE, **options, less_is_better=True)
    assert turned == -index(RATES, SIZE, **options) > 0


def test_the_table_of_rates_of_illness():
    usual, turned = (equity.indices(RATES, SIZE, less_is_better=less) for less in (False, True))
    ranked = ["sii", "rii", "concentration", "gap", "deficit", "simple_gap", "simple_deficit"]
    assert turned.loc[ranked, "value"].tolist() == (-usual.loc[ranked, "value"]).tolist()
    assert turned[["se", "p_value"]].equals(usual[["se", "p_value"]])
    assert turned.loc["gini"].equals(usual.loc["gini"])
    assert turned.loc[["atkinson", "kolm", "ede"], "value"].isna().all()
    with pytest.raises(InputError, match="less_is_better"):
        equity.sii(RATES, less_is_better="no")
