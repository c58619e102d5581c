"""Legal input that is probably not what was meant is analysed with a warning."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError
from tests.cases import outcomes, tidy

EFFECTS, COSTS = (pd.DataFrame(each[..., 0], columns=list("ABC")) for each in outcomes())


def long(effects, costs):
    table = tidy(effects.to_numpy(), costs.to_numpy())
    return [table.assign(draw=effects.index.repeat(3))]


DOORS = pytest.mark.parametrize("door", [lambda *tables: tables, long], ids=["wide", "tidy"])


@DOORS
@pytest.mark.parametrize("prefix", ["", "sim "])
@pytest.mark.parametrize("name", ["Deterministic", "2.5%", "Std dev", "Moyenne"])
def test_a_named_row_among_numbered_draws(door, prefix, name):
    tables = [t.rename(lambda at: f"{prefix}{at}" if prefix else at) for t in (EFFECTS, COSTS)]
    bdcea.dcea(*door(*tables))
    with pytest.warns(AnalysisWarning, match=f"took the rows '{name}' for draws"):
        result = bdcea.dcea(*door(*(pd.concat([t, t.std().to_frame(name).T]) for t in tables)))
    assert result.n_draws == len(EFFECTS) + 1


def test_draws_may_all_have_names():
    names = [f"chain {at % 2}, step {at}" for at in range(len(EFFECTS))]
    assert bdcea.dcea(EFFECTS.set_axis(names), COSTS.set_axis(names)).n_draws == len(names)


@DOORS
def test_rows_that_were_never_filled(door):
    padded = [t.reindex(range(100), fill_value=0) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="0 after draw 60 of 100"):
        bdcea.dcea(*door(*padded))
    order = [*range(30), *range(60, 80), *range(30, 60), *range(80, 100)]
    scattered = [t.iloc[order].reset_index(drop=True) for t in padded]
    with pytest.warns(AnalysisWarning, match="'A' has exactly 0 in 40 draws"):
        bdcea.dcea(*door(*scattered))
    bdcea.dcea(*door(*(t.sub(t["A"], axis=0) for t in scattered)))


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
@pytest.mark.parametrize(
    ("effects", "costs", "message"),
    [
        (EFFECTS.T, COSTS.T, "60 strategies and only 3 draws"),
        (COSTS, EFFECTS, "not swapped"),
        (EFFECTS, EFFECTS, "given twice"),
    ],
)
def test_tables_that_are_turned_swapped_or_repeated(form, effects, costs, message):
    with pytest.warns(AnalysisWarning, match=message):
        bdcea.dcea(form(effects), form(costs))


@pytest.mark.parametrize("digits", [5, 15])
def test_a_range_that_was_copied_with_its_means(digits):
    tables = [np.vstack([t, t.mean(), t.std()]).round(digits) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="row 61 of 62 is the mean"):
        bdcea.dcea(*tables)


@pytest.mark.parametrize(
    ("side", "code"), [(0, -999), (0, 99), (0, -1), (0, 0), (1, -99_999), (1, 999_999)]
)
def test_a_code_for_a_draw_that_failed(side, code, tmp_path):
    tables = [EFFECTS.copy(), COSTS.copy()]
    tables[side].loc[[7, 31], "B"] = code
    long(*tables)[0].to_csv(tmp_path / "psa.csv", index=False)
    message = f"{['effects', 'costs'][side]}: 'B' has exactly .* in 2 draws"
    for given in (tables, [tmp_path / "psa.csv"]):
        with pytest.warns(AnalysisWarning, match=message):
            bdcea.dcea(*given, strategies=list("CAB"))


def test_a_price_of_nines_and_a_gain_of_nothing_are_no_codes():
    works = np.arange(60) % 3 > 0
    bdcea.dcea(works * (EFFECTS["B"].to_numpy() / 10), np.where(works, 999, 0))


@pytest.mark.parametrize(
    ("name", "summary", "word"),
    [("Total", "sum", "sum"), ("All arms", "mean", "mean"), ("Max", "max", "greatest")],
)
def test_a_summary_among_the_strategies(name, summary, word, tmp_path):
    tables = [t.assign(**{name: t.agg(summary, axis=1)}).round(3) for t in (EFFECTS, COSTS)]
    pd.concat(tables, axis=1, keys=["effect", "cost"]).stack().rename_axis(
        ["draw", "strategy"]
    ).to_csv(tmp_path / "psa.csv")
    warned = partial(pytest.warns, AnalysisWarning, match=f"'{name}' is the {word} of the other")
    with warned():
        bdcea.dcea(*tables)
    with pytest.raises(InputError, match="add up to 'Total'") if summary == "sum" else warned():
        bdcea.dcea(tmp_path / "psa.csv")
    bdcea.dcea(*(t.rename(columns={"C": name}) for t in (EFFECTS, COSTS)))


@DOORS
@pytest.mark.parametrize("increments", [["C"], ["B", "C"]])
def test_increments_beside_totals(door, increments):
    tables = [t.assign(**{n: t[n] - t["A"] for n in increments}) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="as increments are, while those of 'A'"):
        bdcea.dcea(*door(*tables))
    bdcea.dcea(*door(*(t.assign(A=0.0, B=t["A"]) for t in tables)))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"population": bdcea.Population([64, 66], [3e6, 4e6])}, "swapped with the sizes"),
        ({"population": bdcea.Population([3e6, 4e6], [0.7, 0.8])}, "like a quality of life"),
        ({"wtp": 30}, "give 30,000"),
        ({"opportunity_cost_threshold": 12.936}, "give 12,936"),
        ({"welfare": "kolm", "eta": 10.95}, "like 712 for Atkinson's"),
    ],
)
def test_a_setting_on_the_wrong_scale_warns_when_it_is_made(settings, message):
    usual = {"population": bdcea.Population([3e6, 4e6], [64, 66]), "recipients": [2, 3]}
    with pytest.warns(AnalysisWarning, match=message):
        bdcea.dcea(EFFECTS, COSTS, **usual | settings)
    with pytest.warns(AnalysisWarning, match=message):
        result = bdcea.dcea(EFFECTS, COSTS, **usual).replace(**settings)
    assert result.set_comparator("B").comparator == "B"


def test_a_cohorts_totals_matter_once_they_are_multiplied():
    cohort = bdcea.dcea(EFFECTS * 1000, COSTS * 1000)
    with pytest.warns(AnalysisWarning, match="more than a lifetime"):
        cohort.set_population("england", [1] * 5)
    people = bdcea.Population([3e6, 4e6], [64 * 365, 66 * 365])
    bdcea.dcea(EFFECTS * 365, COSTS, population=people, recipients=[2, 3], wtp=60, unit="day")


def test_running_means_in_place_of_draws():
    generator = np.random.default_rng(2)
    draws, runs = generator.lognormal(0, 0.5, (300, 2)), np.arange(1, 301)[:, None]
    with pytest.warns(AnalysisWarning, match="as a running mean does"):
        bdcea.dcea(draws.cumsum(axis=0) / runs, 1000 * draws)
    for _ in range(20):
        bdcea.dcea(generator.lognormal(0, 2, (100, 3)), generator.lognormal(8, 2, (100, 3)))


def test_rows_that_r_numbered_to_tell_them_apart():
    names = [f"{name}{at or ''}" for at in range(30) for name in ("Usual", "Drug")]
    with pytest.warns(AnalysisWarning, match="draws of 'Usual', 'Drug'"):
        bdcea.dcea(pd.DataFrame({"strategy": names, "effect": EFFECTS["A"], "cost": COSTS["A"]}))


def test_a_comparator_by_name_that_does_not_come_first():
    tables = [t.set_axis(["Drug", "Control", "Other"], axis=1) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="is 'Drug', since that comes first"):
        bdcea.dcea(*tables)
    assert bdcea.dcea(*tables, comparator="Drug").comparator == "Drug"


LIFE = pd.DataFrame(
    {"group": "A", "age": [0, 60, 85], "mx": [0.002, 0.03, 0.15], "utility": 0.8, "people": 100}
)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LIFE.assign(mx=[0.1, 0.5, 1]), "as a probability of dying"),
        (LIFE.iloc[:2].assign(mx=0.01), "live 100 more years"),
        (pd.concat([LIFE.assign(group=g) for g in ("Men", "Women", "Persons")]), "'Persons' for"),
    ],
)
def test_a_life_table_of_probabilities_cut_short_or_with_its_total(table, message):
    bdcea.Population.from_life_table(LIFE)
    with pytest.warns(AnalysisWarning, match=message):
        bdcea.Population.from_life_table(table)


def test_areas_with_subtotals_or_in_thousands():
    areas = pd.DataFrame({"name": list("abcdefgh"), "score": range(8), "people": 10})
    options = {"rank": "score", "groups": 2, "most_disadvantaged": "high"}
    totals = pd.DataFrame({"name": ["North total", "South total"], "score": [1, 5], "people": 40})
    with pytest.warns(AnalysisWarning, match="'North total', 'South total' for areas"):
        bdcea.Population.from_areas(pd.concat([areas, totals]), size="people", **options)
    with pytest.warns(AnalysisWarning, match="read as single people"):
        bdcea.Population.from_areas(areas.assign(thousands=1), size="thousands", **options)
