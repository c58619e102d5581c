"""Layouts in which a plain reading of the headers gives a wrong number."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from tests.readers import r_files
from tests.readers.reading import printed_options, summary_of
from tests.readers.test_detection import DC, DE, RUN, C, E, assert_right

HEADER = ["Run", "Cost A", "QALYs A", "Cost B", "QALYs B"]
DRAWS = RUN, C[0], E[0], C[1], E[1]
ENGLAND = {"population": "england", "recipients": [100] * 5}


@pytest.fixture
def sheet(tmp_path):
    def sheet(above, *columns, below=()):
        book = openpyxl.Workbook()
        for row in [*above, *zip(*columns, strict=True), *below]:
            book.active.append(list(row))
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return sheet


def warnings_of(*source, **settings):
    with collected_warnings() as messages:
        bdcea.dcea(*source, **settings)
    return " ".join(messages)


@pytest.mark.parametrize(
    ("text", "is_reversed"),
    [
        ("IMD quintile (1 = least deprived)", True),
        ("IMD quintile, 5: most deprived", True),
        ("IMD from least deprived (1) to most deprived (5)", True),
        ("IMD quintile (1 = most deprived)", False),
    ],
)
def test_groups_that_are_said_to_count_from_the_top(text, is_reversed, sheet, tmp_path):
    table = pd.DataFrame({"IMD": [5, 4, 3, 2, 1], "inc_qaly": 0.5, "inc_cost": 900})
    table.to_stata(tmp_path / "a.dta", write_index=False, variable_labels={"IMD": text})
    wide = [f"Inc. {outcome} Q{at}" for at in range(1, 6) for outcome in ("QALYs", "cost")]
    by_group = pd.Series(100, pd.Index(table["IMD"], name=text))
    said = [
        warnings_of(tmp_path / "a.dta", **ENGLAND),
        warnings_of(sheet([[text], [], table.columns], *table.T.to_numpy()), **ENGLAND),
        warnings_of(sheet([wide], *[DE[1], DC[1]] * 5, below=[[], [text]]), **ENGLAND),
        warnings_of(0.5, 900, population="england", recipients=by_group),
    ]
    assert ["the answer is reversed" in each for each in said] == [is_reversed] * 4


@pytest.mark.parametrize(
    ("text", "is_scale"),
    [
        ("All costs in £ thousands", True),
        ("Results (£'000)", True),
        ("Costs x 1,000", True),
        ("Costs from 10,000 runs", False),
        ("Costs for a cohort of 1 million", False),
        ("Results (x1000 iterations)", False),
    ],
)
def test_a_scale_in_a_title_or_a_note(text, is_scale, sheet):
    for above, below in (([[text], [], HEADER], []), ([HEADER], [[], [text]])):
        assert ("single units" in warnings_of(sheet(above, *DRAWS, below=below))) == is_scale


@pytest.mark.parametrize(
    "title", ["Incremental results: New versus each comparator", "Results for New vs:"]
)
def test_increments_under_the_names_of_their_comparators(title, sheet):
    above = [[title], [None, "A", None, "C"], ["Run", *["Inc. costs", "Inc. QALYs"] * 2]]
    columns = RUN, DC[1], DE[1], C[1] - C[2], E[1] - E[2]
    assert_right(sheet(above, *columns), 2)
    above[:2] = [["Pairwise"], [None, "Usual care", None, "C"]]
    assert "the ranking is reversed" in warnings_of(sheet(above, *columns))


@pytest.mark.parametrize("words", ["Running mean", "Cumulative average", "cum_avg"])
def test_running_means_beside_the_draws(words, sheet):
    header = HEADER + [f"{words} {name}" for name in HEADER[1:]]
    assert_right(sheet([header], *DRAWS, *(each.cumsum() / RUN for each in DRAWS[1:])))
    assert_right(sheet([["Run", *header[5:]]], *DRAWS))


@pytest.mark.parametrize(
    ("first", "second", "part"),
    [
        ("No screening", "Screening", "Screening"),
        ("SoC", "Intervention", "Intervention"),
        ("SoC", "Drug A", "Drug"),
        ("Placebo", "New", "Drug"),
    ],
)
@pytest.mark.parametrize("both_have_it", [True, False])
def test_no_part_of_a_cost_is_lost_or_counted_twice(first, second, part, both_have_it, sheet):
    share = np.linspace(0.3, 0.6, 40)
    own = [f"{part} costs", "Other costs", "QALYs"]
    old = [C[0] * share, C[0] * (1 - share)] if both_have_it else [C[0]]
    above = [[None, first, *[None] * len(old), second], ["Run", *own[-len(old) - 1 :], *own]]
    file = sheet(above, RUN, *old, E[0], C[1] * share, C[1] * (1 - share), E[1])
    with pytest.raises(InputError, match="Their sum") as asked:
        bdcea.read_psa(file)
    assert_right(file, **printed_options(asked.value)[0])


@pytest.mark.parametrize("form", ["PV {}", "NPV {}", "{} (3.5%)"])
def test_present_values_beside_plain_totals(form, sheet):
    own = ["Costs", "QALYs", form.format("costs"), form.format("QALYs")]
    columns = [each for at in (0, 1) for each in (1.2 * C[at], 1.5 * E[at], C[at], E[at])]
    assert_right(sheet([[None, "A", None, None, None, "B"], ["Run", *own * 2]], RUN, *columns))


@pytest.mark.parametrize(
    "names",
    [
        ["Ablation", "PV ablation", "Drugs"],
        ["Usual", "Gel", "Gel 2.5%", "Cream", "Cream 2.5%"],
        ["Placebo", "Metformin 2 x 1000 mg"],
        ["Usual", "Universal", "Targeted IMD1"],
        ["None", "Screen IMD1-2", "Screen IMD3-5"],
        ["Deciles 1-2", "Deciles 1-5", "Deciles 1-10"],
    ],
)
def test_names_that_only_look_like_a_rate_a_scale_or_a_group(names):
    columns = {f"QALYs {n}": E[0] * (1 - at / 50) for at, n in enumerate(names)}
    columns |= {f"Cost {n}": C[0] * (1 - at / 60) for at, n in enumerate(names)}
    assert list(bdcea.read_psa(pd.DataFrame(columns))["strategy"].unique()) == names


@pytest.mark.parametrize("groups", [["IMD1-2", "IMD3-5"], ["Q1–Q2", "Q3", "Q4–Q5"]])
def test_groups_that_span_several_quintiles(groups):
    columns = {
        f"{outcome} {arm} {group}": values[at]
        for group in groups
        for at, arm in enumerate("AB")
        for outcome, values in (("Cost", C), ("QALYs", E))
    }
    table = bdcea.read_psa(pd.DataFrame(columns))
    assert [list(table[key].unique()) for key in ("strategy", "group")] == [["A", "B"], groups]


@pytest.mark.parametrize(
    "arms", [{" A": "A", " B": "B"}, {"-1": "1", "-2": "2"}, {"-10 mg": "10 mg", "-20 mg": "20 mg"}]
)
def test_numbered_groups_beside_their_total_or_a_numbered_arm(arms):
    groups = ["Q1", "Q2", "Q3"]
    columns = {
        f"{outcome} {group}{arm}": values[at]
        for group in groups + ["Q1-3"] * (" A" in arms)
        for at, arm in enumerate(arms)
        for outcome, values in (("Cost", C), ("QALYs", E))
    }
    with collected_warnings():
        table = bdcea.read_psa(pd.DataFrame(columns))
    assert list(table["strategy"].unique()) == list(arms.values())
    assert list(table["group"].unique()) == groups


@pytest.mark.parametrize(
    ("names", "are_groups"),
    [
        ([f"{arm} {place}" for arm in "AB" for place in ("North", "Mid", "South")], True),
        ([f"[{arm},{group}]" for arm in (1, 2) for group in (1, 2, 3)], True),
        (["None", "A 1", "A 2", "A 3"], False),
        (["None", "North only", "South only", "All"], False),
    ],
)
def test_strategies_that_come_once_for_each_group(names, are_groups):
    people = bdcea.Population([1e6] * 3, groups=["North", "Mid", "South"], ordered=False)
    tables = (pd.DataFrame({n: v[at % 3] for at, n in enumerate(names)}) for v in (E, C))
    said = warnings_of(*tables, population=people, recipients=[5] * 3)
    assert ("one for each of the population's groups" in said) == are_groups


def test_a_counter_that_runs_on_below_the_draws(sheet):
    assert_right(sheet([HEADER], *DRAWS, below=[[at] for at in range(41, 1001)]))


def test_discounted_matrices_beside_plain_ones(tmp_path):
    def written(suffix):
        plain = {"m_qaly": 1.5 * E, "m_cost": 1.2 * C, f"m_qaly_{suffix}": E, f"m_cost_{suffix}": C}
        return r_files.save(tmp_path / "a.rds", {n: v[:2].T for n, v in plain.items()})

    assert_right(written("disc"))
    assert "and not 'm_qaly_d', 'm_cost_d'" in warnings_of(written("d"))


@pytest.mark.parametrize("size", ["Population (x 1 000)", "pop_thousands", "People in thousands"])
def test_a_population_whose_labels_are_written_once(size, sheet):
    rows = [
        [f"Q{at + 1}" if sex == "Male" else None, sex, people, 70 + 2 * at + gap]
        for at in range(5)
        for sex, people, gap in (("Male", 3, -1), ("Female", 1, 3))
    ]
    file = sheet([["Quintile", "Sex", size, "Life expectancy"], *rows])
    result = bdcea.dcea(1, 1, population=file, recipients=[1] * 5)
    assert "Took each blank 'Quintile' for the one above" in summary_of(result)
    people = result.population
    assert (list(people.size), list(people.health)) == ([4000] * 5, [70, 72, 74, 76, 78])


@pytest.mark.parametrize(
    ("headers", "doubt"),
    [
        (["Total drug costs", "Other costs"], "'A Total drug costs' for the whole cost"),
        (["Total costs", "Total costs with PAS"], "nor preferred 'A Total costs with PAS'"),
        (["Total costs", "Net costs"], "nor preferred 'A Net costs'"),
        (["Total costs", "Total drug costs"], None),
    ],
)
def test_a_total_that_may_not_be_the_one_that_is_meant(headers, doubt, sheet):
    above = [[None, "A", None, None, "B"], ["Run", *[*headers, "QALYs"] * 2]]
    said = warnings_of(sheet(above, RUN, C[0], C[0] / 3, E[0], C[1], C[1] / 3, E[1]))
    assert doubt in said if doubt else "whole cost" not in said


def test_outcomes_that_are_not_alike_by_group_or_by_person():
    columns = {f"inc_qaly_imd{at}": DE[1] * at for at in range(1, 6)}
    table = pd.DataFrame(columns | {"inc_qaly": 3 * DE[1], "inc_cost": DC[1]})
    assert "took every group to fare alike" in warnings_of(table)
    table = pd.DataFrame({"Inc. QALYs per patient": DE[1], "Inc. costs": 1000 * DC[1]})
    assert "is for one person" in warnings_of(table)
    table = pd.DataFrame({f"QALYs {n} (months)": 12 * E[at] for at, n in enumerate("AB")})
    assert "not in years" in warnings_of(table.assign(**{"Cost A": C[0], "Cost B": C[1]}))


def test_a_total_that_is_the_sum_of_its_parts_is_not_doubted(sheet):
    own = ["Drug costs", "Ward costs", "Total NHS costs", "QALYs"]
    columns = [each for at in (0, 1) for each in (C[2] / 9, C[at] - C[2] / 9, C[at], E[at])]
    file = sheet([[None, "A", None, None, None, "B"], ["Run", *own * 2]], RUN, *columns)
    assert_right(file)
    assert "whole cost" not in warnings_of(file)


@pytest.mark.parametrize("total", ["{}", "Total {}"])
def test_a_blank_label_of_a_subtotal_is_not_filled(total, sheet):
    rows = [["Sex", "Quintile", "Population"]]
    for sex in ("Male", "Female"):
        rows += [*([sex, at, 1000] for at in range(1, 6)), [total.format(sex), None, 5000]]
    with collected_warnings():
        people = bdcea.dcea(1, 1, population=sheet(rows), recipients=[1] * 5).population
    assert list(people.size) == [2000] * 5


def test_a_second_table_with_the_same_headers_is_not_passed_over(sheet):
    block = [["age", "qx"], *([age, 0.1] for age in range(20))]
    with pytest.raises(InputError, match="several tables") as asked:
        bdcea.read_table(file := sheet([["Males"], *block, [], ["Females"], *block]))
    assert [len(bdcea.read_table(file, **o)) for o in printed_options(asked.value)] == [20, 20]


def by_arm_and_group(form, groups, arms="AB"):
    return pd.DataFrame(
        {
            form.format(outcome, arm, group): values[at] + place
            for place, group in enumerate(groups)
            for at, arm in enumerate(arms)
            for outcome, values in (("Cost", C), ("QALYs", E))
        }
    )


@pytest.mark.parametrize("form", ["{} {} {}", "{2}_{1}_{0}"])
@pytest.mark.parametrize(
    ("written", "groups"),
    [
        (["IMD1.2", "IMD3.5"], ["IMD1-2", "IMD3-5"]),
        (["imd1_2", "imd3", "imd4_imd5"], ["imd1-2", "imd3", "imd4-5"]),
        (["Decile 1 to 3", "Decile 4 to 10"], ["Decile 1-3", "Decile 4-10"]),
        (["Q1&2", "Q3+Q4+Q5"], ["Q1-2", "Q3-5"]),
    ],
)
def test_the_ends_of_a_group_may_be_joined_in_any_way(form, written, groups):
    table = bdcea.read_psa(by_arm_and_group(form, written))
    assert [list(table[key].unique()) for key in ("strategy", "group")] == [["A", "B"], groups]
    last = table[(table["strategy"] == "B") & (table["group"] == groups[-1])]
    assert last["cost"].tolist() == pytest.approx(C[1] + len(groups) - 1)


@pytest.mark.parametrize(
    ("groups", "is_doubted"),
    [
        (["IMD1", "IMD5"], True),
        (["Q1", "Q3", "Q5"], True),
        (["IMD12", "IMD345"], True),
        (["Q3W", "Q6W"], False),
        (["10 mg", "20 mg"], False),
    ],
)
def test_strategies_that_are_crossed_with_some_groups(groups, is_doubted):
    said = warnings_of(by_arm_and_group("{} {} {}", groups))
    assert ("seems to come once for every group" in said) == is_doubted


@pytest.mark.parametrize(
    ("bands", "overlap"),
    [
        (["0-64", "65+", "85+"], ("65+", "85+")),
        (
            ["Under 16", "Aged 16 to 64", "18-24 years", "65 and over"],
            ("Aged 16 to 64", "18-24 years"),
        ),
        (["<1", "0-14", "15+"], ("<1", "0-14")),
        (["0-15", "15-65", "65+"], None),
        (["0", "1", "2", "3+"], None),
    ],
)
def test_ages_that_overlap_are_not_added_up(bands, overlap):
    rows = [(group, band, 100 + at) for group in ("Poor", "Rich") for at, band in enumerate(bands)]
    table = pd.DataFrame(rows, columns=["group", "age", "population"])
    if overlap:
        with pytest.raises(InputError, match=re.escape("{!r} and {!r} overlap".format(*overlap))):
            bdcea.dcea(1, 1, population=table, recipients=[1, 1])
        bands = [band for band in bands if band != overlap[1]]
    with collected_warnings():
        source = bdcea.read_table(table, where={"age": bands})
        people = bdcea.dcea(1, 1, population=source, recipients=[1, 1]).population
    assert people.size.tolist() == [table[table["age"].isin(bands)]["population"].sum() / 2] * 2


@pytest.mark.parametrize("total", [5_000, 5_150, 4_900])
def test_a_country_that_is_not_quite_the_sum_of_its_quintiles(total):
    rows = [*((f"IMD{at + 1}", 1_000, 60 + 3 * at) for at in range(5)), ("England", total, 66)]
    table = pd.DataFrame(rows, columns=["group", "population", "health"])
    result = bdcea.dcea(1, 1, population=table, recipients=[1] * 5)
    assert "'England', a summary" in summary_of(result)
    assert result.population.size.tolist() == [1_000] * 5
