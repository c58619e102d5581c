"""Groups with several characteristics: values by level, files, and `pooled()`."""

import pickle

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError, Population, Recipients, cli
from bdcea.errors import collected_warnings
from bdcea.readers.refusals import Choice

REGION, IMD = ["North"] * 3 + ["South"] * 3, ["Q1", "Q2", "Q3"] * 2
SIZE, HEALTH = np.array([5e4, 3e4, 2e4, 1e4, 4e4, 6e4]), np.array([60.0, 65, 70, 63, 68, 74])
PEOPLE = Population(SIZE, HEALTH, characteristics={"region": REGION, "imd": IMD}, ranked="imd")
NAMES = ["A", "B", "C"]


def model(seed, draws=30, recipient_draws=30):
    """Everything differs by group, and the labelled draws are in no order."""
    generator = np.random.default_rng(seed)

    def by_draw(low, high):
        rows = pd.Index(generator.permutation(recipient_draws) + 1, name="draw")
        return pd.DataFrame(generator.uniform(low, high, (len(rows), 6)), rows, PEOPLE.groups)

    keys = [generator.permutation(draws) + 1, NAMES, PEOPLE.groups[::-1]]
    rows = pd.MultiIndex.from_product(keys, names=["draw", "strategy", "group"])
    columns = ["effect", "cost", "cost: Price", "cost: Work", "outcome: Life years"]
    values = generator.uniform([4, 9e3, 100, 100, 7], [6, 2e4, 5e3, 4e3, 9], (len(rows), 5))
    uptake = by_draw(0, 1)
    uptake[["North Q2", "South Q2"]] = 0.0
    return bdcea.dcea(
        pd.DataFrame(values, rows, columns).reset_index(),
        comparator="B",
        comparisons="all",
        payers={"Work": "society"},
        perspective="societal",
        price_cuts={"C": {"Price": 0.3}, "A": {"Price": 0.1}},
        severity=1.2,
        population=PEOPLE,
        recipients=Recipients(
            prevalence=by_draw(0.01, 0.05),
            eligibility=by_draw(0.5, 1),
            uptake={"B": uptake, "C": pd.Series({"North": 0.3, "South": 0.8})},
            adherence=by_draw(0.5, 1),
            effect={"C": generator.uniform(0.5, 2, 6)},
            fallback="A",
        ),
        programme_costs={"C": by_draw(1e4, 9e4).iloc[:, 0]},
        opportunity_cost_shares=by_draw(1, 2).transform(lambda row: row / row.sum(), axis=1),
    )


def assert_pooled(pooled, result, levels=IMD):
    for name in ("incremental", "frontier", "ceac"):
        pd.testing.assert_frame_equal(getattr(pooled, name), getattr(result, name), rtol=1e-9)
    np.testing.assert_allclose(pooled.evpi, result.evpi, rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(
        *(x.impact_draws["nhb"].sort_index() for x in (pooled, result)), rtol=1e-8
    )
    money = ["cost_effectiveness", "health"]
    np.testing.assert_allclose(pooled.headroom()[money], result.headroom()[money], rtol=1e-8)
    np.testing.assert_allclose(
        *(x.breakdown["increment"] for x in (pooled, result)), rtol=1e-8, atol=1e-8
    )
    totals = ["treated", "benefit", "opportunity_cost", "net_benefit"]
    for label in result.comparisons:
        summed = result.by_group.loc[label, totals].groupby(np.array(levels)).sum()
        own = pooled.by_group.loc[label, totals].loc[summed.index]
        np.testing.assert_allclose(own, summed, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(("seed", "draws"), [(0, 30), (1, 30), (2, 1)])
def test_pooling_adds_up_and_survives_saving_and_setters(seed, draws, tmp_path):
    result = model(seed, draws)
    pooled = result.pooled("IMD")
    assert pooled.groups == ("Q1", "Q2", "Q3") and pooled.population.ordered
    np.testing.assert_allclose(pooled.population.health, [60.5, 467 / 7, 73])
    assert_pooled(pooled, result)
    for part in result.payers:
        cuts = (x.break_even_cut(part)[["cost_effectiveness", "health"]] for x in (pooled, result))
        np.testing.assert_allclose(*cuts, rtol=1e-7)
    assert_pooled(result.pooled("region"), result, REGION)
    assert result.pooled("region").impact["gap_reduction"].isna().all()
    assert "ignore inequality within each level" in " ".join(pooled.summary().split())

    loaded = bdcea.load(pooled.save(tmp_path / "a.bdcea"))
    assert loaded.impact.equals(pooled.impact) and loaded.population == pooled.population
    listed = pooled.replace(price_cuts=None)
    assert_pooled(bdcea.dcea(listed.draws, **listed.settings), result.replace(price_cuts=None))
    if draws > 1:
        assert_pooled(bdcea.average([pooled, pooled]), bdcea.average([result, result]))
    for change in (
        {"wtp": 9_000, "perspective": "health", "severity": None},
        {"price_cuts": {"B": {"Price": 0.5}}, "comparator": "C"},
        {"strategies": ["C", "B"]},
    ):
        changed = result.replace(**change)
        assert_pooled(loaded.replace(**change), changed)
        assert_pooled(pickle.loads(pickle.dumps(changed.pooled("imd"))), changed)


@pytest.mark.parametrize("uptake", [0.5, {"North": 0.25, "South": 0.75}])
def test_draws_are_weighted_as_before_when_the_levels_come_out_alike(uptake):
    generator = np.random.default_rng(0)
    people = Population([64] * 6, characteristics={"region": REGION, "imd": IMD})
    need = Recipients(prevalence=generator.choice([0.125, 0.5], (40, 1)), uptake=uptake)
    effects, costs = generator.normal(1, 0.5, 40), generator.normal(2e4, 4e3, 40)
    result = bdcea.dcea(effects, costs, population=people, recipients=need)
    assert_pooled(pickle.loads(pickle.dumps(result.pooled("imd"))), result)


def test_nicotine_replacement_by_region_and_deprivation(reference, tmp_path):
    table = pd.read_csv(reference / "nrt_population.csv")
    table[["region", "imd"]] = table["group"].str.split(" IMD ", expand=True)
    people = Population(
        table["size"],
        table["health"],
        groups=table["group"],
        characteristics=table[["region", "imd"]],
        ranked="imd",
    )
    with collected_warnings():
        result = bdcea.dcea(reference / "nrt.csv", population=people, recipients=people.size)
    pooled = result.pooled("imd")
    table.to_csv(file := tmp_path / "people.csv", index=False)
    with collected_warnings():
        assert result.set_population(file).groups == people.groups
        from_file = result.set_population(bdcea.read_table(file, columns={"ranked": "imd"}))
    assert from_file.pooled("imd").impact.equals(pooled.impact)
    rows = pd.read_csv(reference / "nrt.csv").pivot(index="group", columns="strategy")["effect"]
    gain = rows.loc[table["group"]].sub(rows.loc[table["group"], "No NRT"], axis=0)
    size = table.groupby("imd")["size"].sum().to_numpy()
    ridit = (size.cumsum() - size / 2) / size.sum()
    for name in set(gain) - {"No NRT"}:
        total = (gain[name].to_numpy() * table["size"]).groupby(table["imd"]).sum().to_numpy()
        slope = np.polyfit(ridit, total / size, 1, w=np.sqrt(size))[0]
        row = pooled.impact.loc[f"{name} vs No NRT"]
        assert row["nhb"] == pytest.approx(total.sum())
        assert row["gap_reduction"] == pytest.approx(-0.16 * size.sum() * slope)


def test_the_united_states_pools_from_the_most_vulnerable():
    need = Recipients(prevalence={f"SVI{i}": i / 1000 for i in range(1, 6)})
    result = bdcea.dcea(1, 100, population="us_race_svi", recipients=need, wtp=1e5, currency="$")
    pooled = result.pooled("svi")
    assert pooled.groups == ("SVI5", "SVI4", "SVI3", "SVI2", "SVI1")
    assert pooled.by_group["treated"].iloc[0] == pytest.approx(0.005 * 36_696_960)
    assert pooled.impact["gap_reduction"].item() > 0 and "no single" not in pooled.summary()
    assert "impact" in pooled.tables()
    assert result.pooled("race").groups == ("Black", "White", "Hispanic")
    with pytest.raises(InputError, match="no group 'IMD1'"):  # IMD1 is not SVI1.
        result.set_recipients({f"IMD{i}": 10 for i in range(1, 6)})


def test_values_by_level_are_those_of_each_group():
    def treated(recipients, **more):
        return bdcea.dcea(1, 25_000, population=PEOPLE, recipients=recipients, **more).by_group

    need = Recipients(
        prevalence={"q3": 0.1, "Q2": 0.2, "Q1": 0.3}, uptake={"South": 1, "North": 0.5}
    )
    np.testing.assert_allclose(treated(need)["treated"], [7500, 3000, 1000, 3000, 8000, 6000])
    shares = {"North": 0.45, "South": 0.55}
    table = treated({"Q1": 600, "Q2": 70, "Q3": 80}, opportunity_cost_shares=shares)
    np.testing.assert_allclose(table["treated"], [500, 30, 20, 100, 40, 60])
    assert table["opportunity_cost"].iloc[0] == pytest.approx(750 * 0.45 / 2)
    with pytest.raises(InputError, match="no value for 'Q3'; every level of 'imd'"):
        treated(Recipients(prevalence={"Q1": 0.1, "Q2": 0.1}))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"characteristics": ["a"]}, "each group's level by name"),
        ({"characteristics": {"a": ["x"]}}, "has 1 value for 2 groups"),
        ({"characteristics": {"a": ["x", None]}}, "group 2 has no level"),
        ({"characteristics": {"imd": ["x", "y"]}, "ranked": "imf"}, "Did you mean 'imd'"),
        ({"characteristics": {"a": ["x", "y"]}, "ranked": {"a": ["x"]}}, "needs each of"),
        ({"ranked": "a"}, "some of its `characteristics`"),
    ],
)
def test_faulty_characteristics_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Population([1, 2], **arguments)


def test_doubts_are_raised():
    with pytest.warns(bdcea.AnalysisWarning, match="health falls.*ranked="):
        Population(SIZE, HEALTH, characteristics={"r": REGION, "i": IMD}, ranked={"i": IMD[2::-1]})
    with pytest.raises(InputError, match="have no characteristics"):
        bdcea.dcea(1, 1, population="england", recipients=[9] * 5).pooled("imd")
    twins = Population([9] * 4, characteristics={"a": [1, 1, 2, 2], "b": [1, 2, 1, 2]})
    with pytest.raises(InputError, match="could be the levels of any of"):
        bdcea.dcea(1, 1, population=twins, recipients={1: 3, 2: 4})
    scenarios = {"More": {"recipients": [9] * 6}, "Low": {"eta": 1}}
    result = bdcea.dcea(
        1, 1, population=PEOPLE, recipients=[2] * 6, questions={"scenarios": scenarios}
    )
    with pytest.warns(bdcea.AnalysisWarning, match="'More' are for the groups as they were"):
        assert result.pooled("imd").settings["questions"] == {"scenarios": {"Low": {"eta": 1}}}


def test_label_columns_in_files_toml_and_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"region": REGION, "imd": IMD, "size": SIZE, "health": HEALTH})
    table.to_csv("people.csv", index=False)
    need = Recipients(
        prevalence={"Q1": 0.3, "Q2": 0.2, "Q3": 0.1}, uptake={"North": 0.5, "South": 1}
    )
    expected = bdcea.dcea(1, 900, population=PEOPLE, recipients=need).pooled("imd").impact
    with pytest.warns(bdcea.AnalysisWarning, match="name a file's `characteristics`"):
        people = bdcea.dcea(1, 900, population="people.csv", recipients=need).population
    assert people.characteristics == PEOPLE.characteristics
    table.rename(columns={"region": "half"}).to_csv("halves.csv", index=False)
    with pytest.raises(Choice) as asked:
        bdcea.dcea(1, 900, population="halves.csv", recipients=need)
    options = dict(asked.value.readings)["All, as separate groups"]
    options["columns"]["ranked"] = "imd"
    result = bdcea.dcea(
        1, 900, population=bdcea.read_table("halves.csv", **options), recipients=need
    )
    assert result.pooled("imd").impact.equals(expected) and not result.population.ordered

    table.assign(group=list("abcdef")).sort_values("health").to_csv("named.csv", index=False)
    for source in ("named.csv", pd.read_csv("named.csv")):
        people = bdcea.dcea(1, 900, population=source, recipients=need).population
        assert people.ordered and list(people.characteristics) == ["region", "imd"]

    start = "format_version = 1\neffects = 1\ncosts = 900\n"
    steps = "[recipients]\nprevalence = {Q1 = 0.3, Q2 = 0.2, Q3 = 0.1}\n"
    inline = f"size = {SIZE.tolist()}\nhealth = {HEALTH.tolist()}\nranked = 'imd'\n"
    for text, flags in (
        (
            f"pooled = 'imd'\n{steps}uptake = {{North = 0.5, South = 1}}\n[population]\n{inline}"
            f"characteristics = {{region = {REGION}, imd = {IMD}}}",
            "",
        ),
        (
            "",
            "--population people.csv --population-columns characteristics=region,imd ranked=imd "
            "--prevalence Q1=30% Q2=0.2 Q3=0.1 --uptake North=50% South=1 --pooled imd",
        ),
    ):
        (tmp_path / "a.toml").write_text(start + text)
        assert cli.main(["run", "a.toml", "--save", "a.bdcea", *flags.split()]) == 0
        pd.testing.assert_frame_equal(bdcea.load("a.bdcea").impact, expected)


def test_outcomes_may_be_by_level_per_person_or_in_total():
    rows = pd.DataFrame({"group": ["South", "North"], "effect": [2.0, 1.0], "cost": 0.0})
    result = bdcea.dcea(rows, population=PEOPLE, recipients=[10] * 6)
    np.testing.assert_allclose(result.by_group["benefit"], [10, 10, 10, 20, 20, 20])
    totals = result.set_recipients(Recipients(outcomes="totals"))
    np.testing.assert_allclose(totals.pooled("region").by_group["benefit"], [1, 2])


def test_the_figure_is_per_100_000_people():
    result = bdcea.dcea(1, 0, population=PEOPLE, recipients=[500, 60, 20, 100, 40, 6])
    shown = result.plot.by_characteristics("chart").to_frame().query("kind == 'points'")
    np.testing.assert_allclose(shown["y"], [1000, 200, 100, 1000, 100, 10])
    assert list(shown["text"]) == IMD and list(shown["series"]) == [f"region: {x}" for x in REGION]
    with pytest.raises(InputError, match="two characteristics"):
        result.pooled("imd").plot.by_characteristics("chart")
