"""Populations as statistics offices publish them. All the figures are made up."""

import itertools
import json
import re
import shlex

import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.cli import main
from bdcea.errors import collected_warnings
from bdcea.inputs.population import notes
from bdcea.readers.refusals import Choice

HALE = "Health-adjusted life expectancy"
FIFTHS = [
    "Income quintile 1 (lowest)",
    *(f"Income quintile {at}" for at in (2, 3, 4)),
    "Income quintile 5 (highest)",
]
HEALTH = [62, 64, 66, 68, 70]
SHIFTS = {
    "REF_DATE": {"2012/2014": -1, "2015/2017": 0},
    "GEO": {"Canada": 0, "Ontario": 0.5},
    "Age group": {"At birth": 0, "At age 65": -50},
    "Sex": {"Males": -1.5, "Females": 1.5},
    "Income group": {"All income groups": 66.2, **dict(zip(FIFTHS, HEALTH, strict=True))},
    "Characteristics": {
        HALE: 0,
        f"Low 95% confidence interval, {HALE.lower()}": -0.5,
        f"High 95% confidence interval, {HALE.lower()}": 0.5,
        f"Coefficient of variation for {HALE.lower()}": -5,
    },
}


def long_table(**changes):
    """In the layout of Statistics Canada's downloads. A value is the sum of its labels' shifts."""
    shifts = {name: own for name, own in (SHIFTS | changes).items() if own}
    table = pd.DataFrame(itertools.product(*shifts.values()), columns=list(shifts))
    values = sum(table[name].map(own) for name, own in shifts.items())
    table.insert(2, "DGUID", table.iloc[:, 1].map(lambda place: f"2016A{len(place)}"))
    return table.assign(
        UOM="Years",
        UOM_ID=308,
        SCALAR_FACTOR="units",
        SCALAR_ID=0,
        VECTOR=[f"v{at}" for at in table.index],
        COORDINATE=[f"1.{at}.1" for at in table.index],
        VALUE=values,
        STATUS=["E" if at % 7 == 0 else None for at in table.index],
        SYMBOL=None,
        TERMINATED=None,
        DECIMALS=1,
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "people.csv"


def population(source):
    return bdcea.dcea(
        1, 0, population=source, recipients=bdcea.Recipients(prevalence=0.1), wtp=1e4
    ).population


def answered(path):
    """The population when the first answer is given to each question, and those questions."""
    options, questions = None, []
    while len(questions) < 8:
        try:
            table = path if options is None else bdcea.read_table(path, **options)
            return population(table), questions
        except Choice as choice:
            assert len(str(choice)) < 2_000
            questions.append(choice.question)
            options = choice.readings[0][1]
    raise AssertionError(questions)


def test_statistics_canadas_layout_asks_one_thing_at_a_time(path):
    long_table().to_csv(path, index=False, encoding="utf-8-sig")
    people, questions = answered(path)
    assert (list(people.groups), people.health.tolist()) == (FIFTHS, HEALTH)
    for question, subject in zip(questions, ["'REF_DATE'", "'GEO'", "equal size"], strict=True):
        assert subject in question
    for note in ("'2015/2017'", HALE, "'At birth'", "equal size", "sexes together", "All income"):
        assert note in " ".join(notes(people))


@pytest.mark.parametrize(
    "changes",
    [
        {"Sex": {"Both sexes": 0, "Males": -3, "Females": 1}},
        {"Sex": None, "Age group": None},
        {"REF_DATE": {year: year - 2022 for year in range(1990, 2023)}, "Sex": None},
        {"GEO": {f"Health region with a long name, number {at}": at / 9 for at in range(40)}},
        {"Characteristics": {HALE: 0, "Life expectancy": 11}},
        {"Characteristics": {"Years": 0, "Low 95% confidence interval": -1}},
        {"Characteristics": None},
        {"Indicators": {HALE: 0, "Infant deaths": -5}, "Characteristics": {"Number": 0, "Low": -1}},
        {"Income group": None, "Selected characteristic": SHIFTS["Income group"]},
        {"Income group": None, "Quintile": dict(enumerate(HEALTH, 1))},
        {"Income group": None, "Schooling": dict(zip("ABCDE", HEALTH, strict=True))},
        {"Income group": SHIFTS["Income group"] | {"No diploma": 60, "Degree": 72}},
    ],
    ids=lambda changes: "-".join(changes),
)
def test_tables_of_that_kind(path, changes):
    long_table(**changes).to_csv(path, index=False)
    assert answered(path)[0].health.tolist() == HEALTH


def test_the_french_download(path):
    table = long_table(
        Sex={"Les deux sexes": 0, "Hommes": -3, "Femmes": 1},
        Characteristics={
            "Espérance de vie ajustée sur la santé": 0,
            "Limite inférieure de l'intervalle de confiance de 95 %, espérance de vie": -1,
        },
    ).replace({"At birth": "À la naissance", "All income groups": "Tous les groupes de revenu"})
    headers = {
        "REF_DATE": "PÉRIODE DE RÉFÉRENCE",
        "GEO": "GÉO",
        "Age group": "Groupe d'âge",
        "Sex": "Sexe",
        "Income group": "Groupe de revenu",
        "VALUE": "VALEUR",
    }
    table.rename(columns=headers).to_csv(path, sep=";", index=False)
    assert answered(path)[0].health.tolist() == HEALTH


def test_sizes_among_the_values_weight_the_sexes(path):
    health = long_table(Characteristics={HALE: 0})
    sizes = health[health["Age group"] == "At birth"].assign(
        Characteristics="Population", SCALAR_FACTOR="thousands", **{"Age group": "All ages"}
    )
    sizes["VALUE"] = sizes["Sex"].map({"Males": 1, "Females": 2})
    pd.concat([health, sizes]).to_csv(path, index=False)
    people, _ = answered(path)
    assert people.size.tolist() == [3_000] * 5
    assert people.health.tolist() == pytest.approx([each + 0.5 for each in HEALTH])


def test_a_suppressed_value_is_refused_only_where_it_is_needed(path):
    table = long_table()
    table.loc[(table["GEO"] == "Ontario") | (table["Age group"] != "At birth"), "VALUE"] = None
    table.to_csv(path, index=False)
    assert answered(path)[0].health.tolist() == HEALTH
    table.loc[table["Income group"] == FIFTHS[-1], "VALUE"] = None
    table.to_csv(path, index=False)
    with pytest.raises(InputError, match=r"cell N\d+ \('VALUE'\) is empty"):
        answered(path)


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"Age group": {"At age 65": -50}}, "not measured from birth"),
        ({"Characteristics": {f"{HALE} at age 65": -50}, "Age group": None}, "not measured from"),
        ({"Sex": {"Males": 0}}, "males only"),
    ],
)
def test_a_download_of_part_of_the_people_is_warned_of(path, changes, doubt):
    long_table(**changes).to_csv(path, index=False)
    with collected_warnings() as warnings:
        answered(path)
    [warning] = warnings
    assert doubt in warning


def test_a_group_that_lacks_the_measure_is_warned_of(path):
    table = long_table()
    lacks = (table["Income group"] == FIFTHS[2]) & (table["Characteristics"] == HALE)
    table[~lacks].to_csv(path, index=False)
    with pytest.warns(bdcea.AnalysisWarning, match="for 'Income quintile 3', so those people"):
        answered(path)


def test_each_answer_keeps_the_sheet_and_the_earlier_answers(tmp_path):
    rows = itertools.product(range(2001, 2021), ("Q1", "Q2"))
    table = pd.DataFrame(rows, columns=["Year", "Quintile"])
    table["HLE"] = table["Year"] - 1960 + table.index % 2
    with pd.ExcelWriter(path := tmp_path / "people.xlsx") as book:
        for sheet in ("North", "South"):
            table.to_excel(book, sheet_name=sheet, index=False)
    people, questions = answered(path)
    assert (people.health.tolist(), len(questions)) == ([60, 61], 3)


@pytest.mark.parametrize(
    "form",
    [
        "{0} ({1}-{2})",
        "{0} ({1} to {2})*",
        "{0} [{1}, {2}]",
        "{0} (95% CI: {1}–{2})",
        "{0}*",
        "{0} [note 3]",
        "{0} ± 0.4",
        "{0} (0.4)",
    ],
)
@pytest.mark.parametrize("header", ["health", "Healthy life expectancy (95% CI)"])
def test_health_with_its_limits(path, form, header):
    cells = [form.format(each, each - 1, each + 1) for each in (62.5, 66.5, 70.5)]
    table = pd.DataFrame(
        {"group": ["1 (0-30)", "2 (30-60)", "3 (60-100)"], "size": 10, header: cells}
    )
    for source in (table, table.assign(**{header: [62.5, *cells[1:]]})):
        source.to_csv(path, index=False)
        for people in (population(source), population(path)):
            assert people.health.tolist() == [62.5, 66.5, 70.5]
            assert list(people.groups) == list(table["group"])
            assert any("only the estimate" in note for note in notes(people))
    table.drop(columns="size").to_csv(path, index=False)
    assert answered(path)[0].health.tolist() == [62.5, 66.5, 70.5]


def test_health_with_its_limits_and_decimal_commas(path):
    path.write_text(
        "group;size;health\nA;10;62,5 (61,5-63,5)\nB;20;66,5 (65,5; 67,5)\n".replace("; ", "-")
    )
    assert population(path).health.tolist() == [62.5, 66.5]


@pytest.mark.parametrize("cell", ["about 62", "61.5-63.5", "62.5 (1.5-3.5)"])
def test_health_that_is_no_number_is_refused_by_its_cell(path, cell):
    path.write_text(f"group,size,HLE\nA,10,{cell}\nB,20,{cell}\n")
    with pytest.raises(InputError, match="cell C2"):
        population(path)


def test_what_was_left_out_is_a_note_unless_it_may_be_health(path):
    lines = ["Quintile,Code,Population,{}", "Q1,E1,10,60", "Q2,E2,20,66", "Total,E0,30,64"]
    path.write_text("\n".join(lines).format("HLE"))
    assert "'Code' are not used" in " ".join(notes(population(path)))
    path.write_text("\n".join(lines).format("EVSI"))
    with pytest.warns(bdcea.AnalysisWarning, match="'EVSI' is not used.*head it 'health'"):
        assert population(path).health is None


@pytest.mark.parametrize("folder", ["layouts", "hard_layouts"])
def test_one_way_of_answering_opens_each_sample(reference, folder):
    def populations(path, options=None):
        try:
            yield population(path if options is None else bdcea.read_table(path, **options))
        except Choice as choice:
            for _, answer in choice.readings:
                yield from populations(path, answer)

    expected = json.loads((reference.parent / folder / "expected.json").read_text())
    entries = {
        name: entry for name, entry in expected.items() if "groups" in entry and "health" in entry
    }
    assert entries
    for name, entry in entries.items():
        found = populations(reference.parent / folder / name)
        [people] = [
            each for each in found if each.health.tolist() == pytest.approx(entry["health"])
        ]
        sizes = people.size if "size" in entry else people.size / people.size.sum()
        assert list(people.groups) == entry["groups"]
        assert sizes.tolist() == pytest.approx(entry.get("size", entry.get("shares")))


@pytest.mark.parametrize("in_toml", [False, True])
def test_the_advice_works_on_the_command_line(tmp_path, monkeypatch, capsys, in_toml):
    monkeypatch.chdir(tmp_path)
    mixed = SHIFTS["Income group"] | {"No diploma": 60, "Degree, or more": 72}
    long_table(**{"Income group": mixed}).to_csv("hale.csv", index=False)
    (tmp_path / "psa.csv").write_text("strategy,qaly,cost\nA,1,100\nB,2,500\n")
    line = "run analysis.toml" if in_toml else "run psa.csv --population hale.csv --recipients 9"
    entry = 'population = "hale.csv"'
    for _ in range(5):
        settings = f'format_version = 1\neffects = "psa.csv"\nrecipients = 9\n{entry}'
        (tmp_path / "analysis.toml").write_text(settings)
        if not main([*shlex.split(line), "--save", "result.bdcea"]):
            break
        entry = re.search(r"(?m)^      (.*)$", capsys.readouterr().err)[1]
        line += "" if in_toml else f" {entry}"
    assert bdcea.load("result.bdcea").population.health.tolist() == HEALTH
