"""Units, currencies and counts, as they are worded."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import bdcea
from bdcea import AnalysisWarning, InputError, Population, formats
from bdcea.roots import root


@pytest.mark.parametrize(
    ("one", "many"),
    [
        ("QALY", "QALYs"),
        ("life saved", "lives saved"),
        ("year of life", "years of life"),
        ("Life-year gained", "Life-years gained"),
        ("quality-adjusted life year", "quality-adjusted life years"),
        ("child fully immunised", "children fully immunised"),
        ("pregnancy averted", "pregnancies averted"),
        ("hospital bed", "hospital beds"),
        ("major bleed avoided", "major bleeds avoided"),
        ("day free of pain", "days free of pain"),
        ("correct diagnosis", "correct diagnoses"),
        ("success", "successes"),
        ("case detected", "cases detected"),
        ("QALY (discounted)", "QALYs (discounted)"),
        ("DALY averted", "DALYs averted"),
        ("fully vaccinated child", "fully vaccinated children"),
    ],
)
def test_a_unit_is_worded_alike_in_whichever_number_it_is_given(one, many):
    for unit in (one, many):
        assert (formats.singular(unit), formats.plural(unit)) == (one, many)


def test_one_of_a_thing():
    assert repr(Population([1])) == "<Population: 1 person in 1 group>"
    assert repr(bdcea.dcea(1, 1)) == "<DCEA: 2 strategies, 1 draw>"
    with pytest.raises(InputError, match="has 1 draw, but"):
        bdcea.dcea([1, 2], [3, 4], parameters={"x": [1.0]})
    with pytest.raises(InputError, match="effects is 1 draw × 2 strategies, but"):
        bdcea.dcea([[1, 2]], [[3, 4, 5]])
    with pytest.raises(InputError, match=r"the population has 1 group\."):
        bdcea.dcea(1, 1, population=Population([9]), recipients=[1, 2])


@pytest.mark.parametrize("unit", ["DALY", "dalys", "disability-adjusted life years", "deaths"])
def test_ill_health_as_a_unit_asks_whether_it_is_averted(unit):
    with pytest.warns(AnalysisWarning, match="incurred, or averted"):
        result = bdcea.dcea([[3, 2]], [[0, 100]], unit=unit)
    assert formats.plural(result.unit).endswith("s averted")
    with pytest.warns(AnalysisWarning, match="incurred, or averted"):
        bdcea.dcea(1, 1).replace(unit=unit)
    assert result.set_wtp(5).unit == unit
    assert bdcea.dcea(1, 1, unit=f"{unit} averted").unit == f"{unit} averted"


def test_the_default_wtp_is_in_pounds():
    with pytest.warns(AnalysisWarning, match="wtp: is still the default.*Rp 25,000"):
        bdcea.dcea(0.1, 5_000_000, currency="Rp")
    with pytest.warns(AnalysisWarning, match="wtp: is still the default"):
        bdcea.dcea(0.1, 5_000_000).replace(currency="$")
    given_ones = [
        bdcea.dcea(0.1, 5, currency="$", wtp=25_000).set_eta(2),
        bdcea.dcea(0.1, 5, currency="GBP"),
        bdcea.dcea(0.1, 5).replace(currency="$", wtp=25_000),
    ]
    assert [result.wtp for result in given_ones] == [25_000] * 3


@given(
    st.sampled_from(
        [math.atan, math.sinh, lambda x: x**3, lambda x: math.copysign(1, x), math.cbrt]
    ),
    st.floats(-9, 9),
    st.floats(0.01, 50),
    st.floats(0.01, 50),
)
def test_a_root_is_found_on_smooth_flat_and_stepped_functions(shape, truth, below, above):
    for ends in ((truth - below, truth + above), (truth + above, truth - below)):
        found = root(lambda x: shape(x - truth), *ends, xtol=1e-12, rtol=1e-10)
        assert found == pytest.approx(truth, rel=1e-10, abs=1e-12)


def test_a_root_takes_about_as_few_steps_as_brents_method():
    def steps(solver):
        points = []
        solver(lambda x: points.append(x) or math.exp(x) - 5, 1.5, 2, xtol=1e-14, rtol=1e-10)
        return len(points)

    assert steps(root) <= steps(brentq) + 1
    with pytest.raises(ValueError, match="does not change sign"):
        root(math.exp, 0, 1, xtol=1e-9, rtol=1e-9)
