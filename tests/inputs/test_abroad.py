"""The built-in populations outside the United Kingdom."""

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError, Population

# Kowal et al. (2023), Table 3: the QALYs that each group gains from inpatient COVID-19 treatment.
US_GAINS = [52_959, 124_540, 82_082, 53_796, 178_064, 66_714, 23_742, 134_316]
US_GAINS += [25_014, 10_731, 84_185, 11_641, 3_942, 52_011, 4_061]


def test_the_tables_are_the_published_ones(reference):
    published = pd.read_csv(reference / "baselines_abroad.csv")
    for (name, sex), rows in published.groupby(["table", "sex"]):
        sized = rows["size"].notna().all()
        people = Population.builtin(name, sex, None if sized else 1_000)
        assert people.groups == tuple(rows["group"])
        assert people.health.tolist() == rows["health"].tolist()
        assert people.size.tolist() == rows["size"].fillna(200).tolist()


def test_us_race_svi_reproduces_the_published_totals():
    people = Population.builtin("us_race_svi")
    assert people.size.sum() == 241_469_828
    assert np.average(people.health, weights=people.size) == pytest.approx(68.20, abs=0.005)
    # The paper prints the cost as $25.83 billion, and as 172,228 QALYs at $150,000 each.
    for cost, error in ((25.83e9, 0.005e9 / 150_000 + 1), (172_228 * 150_000, 1.001)):
        result = bdcea.dcea(
            1, cost / sum(US_GAINS), population=people, recipients=US_GAINS, wtp=150_000
        )
        impact, by_group = result.impact.iloc[0], result.by_group
        assert by_group["benefit"].sum() == pytest.approx(907_797, abs=1.001)
        assert impact["opportunity_cost"] == pytest.approx(172_228, abs=error)
        assert impact["nhb"] == pytest.approx(735_569, abs=error)
    assert np.isnan(impact["gap_reduction"])
    assert "not the whole country" in " ".join(result.summary().split())


@pytest.mark.parametrize(
    ("name", "caveat"), [("netherlands", "stronger weights"), ("india", "not adjusted for quality")]
)
def test_a_size_that_the_source_lacks_is_asked_for(name, caveat):
    with pytest.raises(InputError, match=f"'{name}' does not say how many people.*size="):
        bdcea.dcea(1, 0, population=name, recipients=[1] * 5)
    with pytest.raises(InputError, match="size: found -5"):
        Population.builtin(name, size=-5)
    people = Population.builtin(name, size=5_000)
    assert (people.name, people.size.tolist()) == (name.title(), [1_000] * 5)
    summary = bdcea.dcea(1, 0, population=people, recipients=[1] * 5, wtp=9e3).summary()
    assert caveat in " ".join(summary.split())
    assert pd.isna(bdcea.populations().loc[name, "size"])


@pytest.mark.parametrize(
    ("population", "settings", "elicited"),
    [
        (
            Population.builtin("india", size=1e6),
            {},
            ["12.12 in the United States", "3.52 in Norway"],
        ),
        ("scotland", {"welfare": "kolm"}, ["0.05 in Norway"]),
        (Population([1e5] * 5, [60, 61, 62, 63, 64]), {}, ["12.12"]),
        ("scotland", {"eta": 10.95}, []),
        ("scotland", {"welfare": "gini"}, []),
        ("england_deciles", {}, []),
        (Population.builtin("england", size=1e6), {}, []),
    ],
)
def test_englands_eta_abroad_is_owned_up_to(population, settings, elicited, tmp_path):
    recipients = bdcea.Recipients(prevalence=0.01)
    result = bdcea.dcea(1, 100, population=population, recipients=recipients, wtp=9e3, **settings)
    texts = [result.summary()]
    for template in ("academic", "nice", "cadth") if settings.get("welfare") == "kolm" else ():
        texts.append(result.report(tmp_path / "a.html", template, figures=False).read_text("utf-8"))
    for text in (" ".join(text.split()) for text in texts):
        assert ("is used by default" in text) == bool(elicited)
        assert all(value in text for value in elicited)
