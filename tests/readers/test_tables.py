"""Parameters, populations and life tables."""

import re

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.errors import collected_warnings
from tests.readers.reading import notes, printed_options
from tests.readers.test_detection import ARMS, DC, DE, NOISE, RUN
from tests.readers.test_workbooks import write

INPUTS = {
    "p_death_A": NOISE[0],
    "p_death_B": NOISE[1],
    "c_drug": 900 * NOISE[2],
    "rr_effect": NOISE[3],
}
DERIVED = {
    "x1": 20_000 * DE[1] - DC[1],
    "x2": DC[1] / DE[1],
    "x3": (20_000 * DE[1] > DC[1]).astype(int),
    "Events A": 50 * NOISE[0] ** 2,
    "Events B": 50 * NOISE[1] ** 2,
}
LIFE_TABLE = pd.DataFrame(
    {
        "group": ["Poorer"] * 2 + ["Richer"] * 2,
        "start_age": [0, 60] * 2,
        "mortality_rate": [0.003, 0.055, 0.002, 0.04],
        "quality": [0.86, 0.70, 0.90, 0.78],
        "population": [800, 200, 750, 250],
    }
)


def people(source):
    with collected_warnings():
        return bdcea.dcea(
            1, 0, population=source, recipients=bdcea.Recipients(prevalence=0.1)
        ).population


def test_inputs_are_taken_row_for_row_and_outputs_left_out(tmp_path):
    table = pd.DataFrame({"run": RUN} | INPUTS | ARMS | DERIVED).sample(frac=1, random_state=0)
    table.to_csv(path := tmp_path / "psa.csv", index=False)
    for parameters in (path, bdcea.read_table(path)):
        result = bdcea.dcea(path, parameters=parameters)
        pd.testing.assert_frame_equal(
            result.parameters.reset_index(drop=True), pd.DataFrame(INPUTS)
        )
        assert "from the parameters, as outputs" in " ".join(str(result.summary()).split())
        assert "Read parameters from psa.csv" in str(result.summary()) or parameters is not path


def test_inputs_follow_the_scenario_that_was_chosen(tmp_path):
    base = pd.DataFrame({"run": RUN} | INPUTS | ARMS)
    other = (base * 1.5).assign(run=RUN)
    pd.concat([other.assign(scenario="High"), base.assign(scenario="Base")]).to_csv(
        path := tmp_path / "psa.csv", index=False
    )
    with collected_warnings():
        result = bdcea.dcea(bdcea.read_psa(path, where={"scenario": "Base"}), parameters=path)
    assert result.parameters.to_numpy() == pytest.approx(pd.DataFrame(INPUTS).to_numpy())


def test_a_list_of_the_inputs_is_not_their_draws(tmp_path):
    draws = pd.DataFrame({"Run": RUN} | INPUTS | ARMS)
    listed = [["Name", "Mean", "SE"], *([f"input {'x' * at}", at / 3, at / 7] for at in RUN)]
    sheets = {"Parameters": {"A1": listed}, "PSA": {"A1": [list(draws), *draws.to_numpy()]}}
    path = write(tmp_path / "model.xlsx", **sheets)
    with collected_warnings():
        assert list(bdcea.dcea(path, parameters=path).parameters) == list(INPUTS)


def test_read_table_takes_cells_and_asks_which_sheet(tmp_path):
    rows = [["Run", "p", "q"], ["Live", 9, 9], *([at, at / 10, at / 5] for at in range(1, 13))]
    path = write(tmp_path / "model.xlsx", One={"B3": rows}, Two={"A1": [["x", "y"], [1, 2]]})
    with pytest.raises(InputError, match="read_table") as refusal:
        bdcea.read_table(path)
    table = bdcea.read_table(path, **printed_options(refusal.value)[0])
    assert (table.shape, "Left out row 4" in notes(table)) == ((12, 3), True)
    assert bdcea.read_table(path, cells="One!C5:D6").to_dict("list") == {
        "p": [0.1, 0.2],
        "q": [0.2, 0.4],
    }


def test_sexes_and_ages_are_put_together():
    rows = [
        (group, sex, age, size, health - (age != "<1") * 50)
        for group, sex, health, sizes in (
            ("Q1", "Male", 50, (1, 99)),
            ("Q1", "Female", 54, (3, 297)),
            ("Q2", "Male", 60, (2, 198)),
            ("Q2", "Female", 62, (2, 198)),
        )
        for age, size in zip(("<1", "1+"), sizes, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["Quintile", "Sex", "Age", "Population", "HLE (years)"])
    assert people(table).size.tolist() == [400, 400]
    assert people(table).health.tolist() == [53, 61]
    years = pd.concat([table.assign(Year=2019), table.assign(Year=2020, Population=7)])
    with pytest.raises(InputError, match="'Year'") as refusal:
        people(years)
    with collected_warnings():
        assert (
            people(bdcea.read_table(years, **printed_options(refusal.value)[1])).size.sum() == 800
        )


def test_health_by_sex_goes_with_sizes_for_everyone():
    healths = {"Male HLE": [50, 60], "Female HLE": [54, 62]}
    table = pd.DataFrame({"Quintile": ["Q1", "Q2"], "Population": [300, 400]} | healths)
    assert (people(table).size.tolist(), people(table).health.tolist()) == ([300, 400], [52, 61])


def test_a_row_for_the_whole_country_is_not_a_group():
    names = ["Most", "Next", "Middle", "Least", "Wales"]
    table = pd.DataFrame(
        {"Fifth": names, "Population (thousands)": [1, 2, 3, 4, 10], "QALE": [50, 55, 60, 65, 60]}
    )
    assert people(table).size.tolist() == [1_000, 2_000, 3_000, 4_000]


def test_a_life_table_in_any_format(tmp_path):
    LIFE_TABLE.to_csv(tmp_path / "life.csv", sep=";", decimal=",", index=False)
    LIFE_TABLE.to_excel(tmp_path / "life.xlsx", startrow=2, index=False)
    for path in tmp_path.iterdir():
        assert bdcea.Population.from_life_table(path).health.round(2).tolist() == [57.96, 68.24]


@pytest.mark.parametrize(("end", "health"), [(120, 102.5), (999, 542), (np.nan, 90)])
def test_an_end_age_that_overrides_the_death_rate_is_warned_of(end, health):
    bands = {"start_age": [0, 85], "end_age": [85, end], "mortality_rate": [0, 0.2]}
    table = pd.DataFrame(bands | {"group": "All", "quality": 1, "population": 1})
    with collected_warnings() as doubts:
        assert bdcea.Population.from_life_table(table).health.item() == health
    assert any("its death rate gives 5" in doubt for doubt in doubts) == (health != 90)


def population_in(folder, *lines, **options):
    (file := folder / "population.csv").write_text("\n".join(lines))
    with collected_warnings():
        people = bdcea.read_table(file, **options) if options else file
        return bdcea.dcea(1, 100, population=people, recipients=3).population


def test_a_group_with_no_row_for_both_sexes_or_all_ages_is_added_up(tmp_path):
    sexes = ["A,Female,10,60", "A,Male,30,50", "B,Female,10,70", "B,Male,10,60", "B,Persons,21,66"]
    people = population_in(tmp_path, "group,sex,size,health", *sexes)
    assert (people.size.tolist(), people.health.tolist()) == ([40, 21], [52.5, 66])
    ages = ["A,0-49,10", "A,50+,30", "B,0-49,10", "B,50+,10", "B,All ages,21"]
    assert population_in(tmp_path, "group,age,size", *ages).size.tolist() == [40, 21]


def test_a_group_with_no_health_at_birth_is_refused(tmp_path):
    ages = ["A,0,60", "A,65,10", "B,0,65", "B,65,12", "C,65,14"]
    with pytest.raises(InputError, match="no row for 'C' at birth"):
        population_in(tmp_path, "group,age,health", *ages, columns={"size": 100})


@pytest.mark.parametrize(("size", "fault"), [("0", "needs people"), ("#N/A", "cell B2")])
def test_a_population_with_nobody_in_it_is_refused(tmp_path, size, fault):
    rows = [f"{group},{size},{60 + at}" for at, group in enumerate("ABCD")]
    with pytest.raises(InputError, match=fault):
        population_in(tmp_path, "group,size,health", *rows)


@pytest.mark.parametrize(
    "groups",
    [
        ["Poorest", "2", "3", "4", "Richest"],
        ["Homeless", "Q1", "Q2", "Q3", "Q4"],
        ["1", "2", "Middle", "4", "5"],
        ["Lowest", "Below average", "Average", "Above average", "Highest"],
    ],
)
def test_a_group_is_not_taken_for_a_summary_by_its_name_alone(tmp_path, groups):
    rows = [f"{group},{50 + 5 * at}" for at, group in enumerate(groups)]
    people = population_in(tmp_path, "group,health", *rows, columns={"size": 9})
    assert list(people.groups) == groups


@pytest.mark.parametrize(
    ("last", "columns", "count"),
    [
        ("England,300,56", {"size": 9}, 3),
        ("England,300,56", {"size": "size"}, 3),
        ("All areas,310,55", {"size": "size"}, 3),
        ("Rest,300,70", {"size": "size"}, 4),
    ],
)
def test_a_row_for_everybody_has_health_among_the_others(tmp_path, last, columns, count):
    rows = ["group,size,health", "Q1,100,50", "Q2,100,55", "Q3,100,60", last]
    assert len(population_in(tmp_path, *rows, columns=columns).groups) == count


@pytest.mark.parametrize(
    ("column", "parts"), [("sex", "M,F,T"), ("sex", "Men,Women,All sexes"), ("age", "0-64,65+,0+")]
)
def test_people_in_a_row_for_all_sexes_or_ages_count_once(tmp_path, column, parts):
    sizes = dict(zip(parts.split(","), (10, 30, 40), strict=True))
    rows = [f"{group},{part},{size}" for group in "AB" for part, size in sizes.items()]
    assert population_in(tmp_path, f"group,{column},size", *rows).size.tolist() == [40, 40]


@pytest.mark.parametrize(
    ("lines", "doubt"),
    [
        ("group,sex,size|A,Male,5|A,Female,6|B,Male,7", "no row for 'Female' in 'B'"),
        ("group,age,size|A,0-64,5|B,0-64,6|B,65+,7", r"no row for '65\+' in 'A'"),
        ("group,sex,size|A,H,5|A,F,6|A,Tous,11|B,H,3|B,F,4|B,Tous,7", "'Tous' is as large as"),
        ("group,size,Male HLE|A,5,50|B,6,60", "health for males only"),
        ("group,Females,HLE|A,5,50|B,6,60", "sizes for females only"),
        ("People in thousands||group,size|A,5|B,6", "read as single people"),
    ],
)
def test_people_who_may_be_miscounted_are_warned_of(tmp_path, lines, doubt):
    (file := tmp_path / "population.csv").write_text(lines.replace("|", "\n"))
    with collected_warnings() as doubts:
        bdcea.dcea(1, 100, population=file, recipients=[1, 1])
    assert re.search(doubt, " ".join(doubts))


def test_a_number_for_the_column_of_health_is_refused(tmp_path):
    with pytest.raises(InputError, match="health needs a column"):
        population_in(tmp_path, "group,size,HLE", "A,5,50", "B,6,60", columns={"health": 3})


def test_a_subtotal_is_no_group_where_two_columns_name_the_groups(tmp_path):
    rows = ["North,1,10", "North,2,20", "North,All,30", "South,All,40"]
    people = population_in(tmp_path, "group,subgroup,size", *rows)
    assert people.groups == ("North 1", "North 2", "South All")


@pytest.mark.parametrize(
    ("heading", "groups"),
    [
        ("IMD quintile (1 = least deprived)", ["1", "2", "3"]),
        ("Quintile (3 is most deprived)", ["Q1", "Q2", "Q3"]),
        ("Carstairs fifths; 1: most affluent,\nQuintile", ["1", "2", "3"]),
        ("Deprivation", ["Low", "Medium", "High"]),
        ("Household income", ["High", "Middle", "Low"]),
    ],
)
def test_a_heading_that_contradicts_the_order_of_the_groups(tmp_path, heading, groups):
    for order in (groups, groups[::-1]):
        rows = "".join(f"{group},{100 + at}\n" for at, group in enumerate(order))
        (path := tmp_path / "people.csv").write_text(f"{heading},Population\n{rows}")
        with collected_warnings() as doubts:
            bdcea.dcea(1, 0, population=path, recipients=[1, 1, 1])
        assert any("start with the least" in doubt for doubt in doubts) == (order is groups)


@pytest.mark.parametrize(
    "heading",
    [
        "Quintile (1 is the most deprived and 3 is the least deprived)",
        "Table 3: Most deprived and least deprived areas,\nQuintile",
    ],
)
def test_a_heading_that_agrees_with_the_order_of_the_groups(tmp_path, heading):
    (path := tmp_path / "people.csv").write_text(f"{heading},Population\n1,100\n2,101\n3,102\n")
    result = bdcea.dcea(1, 0, population=path, recipients=[1, 0, 0])
    assert result.impact["gap_reduction"].item() > 0


@pytest.mark.parametrize("header", ["Life expectancy at 65", "Healthy life expectancy, age 50"])
def test_health_from_a_later_age_is_warned_of(header):
    table = pd.DataFrame({"Group": ["Poor", "Rich"], "Population": [40, 60], header: [16, 21]})
    with pytest.warns(AnalysisWarning, match="not measured from birth"):
        bdcea.dcea(1, 0, population=table, recipients=[1, 1])
