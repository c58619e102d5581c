"""What bootstrap() makes of labels, files and faults, and what it says of them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bdcea
from bdcea.inputs.outcomes import READING
from tests.trials.made_up import ROLES, least_squares, means, trial

ROWS = trial()


def drawn(rows, **options):
    return bdcea.bootstrap(rows, **{**ROLES, "draws": 40, **options})


def notes(draws):
    return " ".join(draws.attrs[READING])


def changed(column, rows, value):
    table = ROWS.astype({column: object if isinstance(value, str) else ROWS[column].dtype})
    table.loc[rows, column] = value
    return table


@pytest.mark.parametrize(
    ("first", "second", "comparator"),
    [
        (1, 0, "0"),
        (10.0, 2.0, "2"),
        (True, False, "False"),
        ("Drug", "Usual care", "Usual care"),
        ("None", "Drug", "None"),
    ],
)
def test_the_comparator(first, second, comparator):
    result = bdcea.dcea(drawn(ROWS.assign(trt=[first, second] * 120)))
    assert result.comparator == comparator


def test_a_categorical_keeps_its_order_and_loses_what_is_unused():
    arms = pd.Categorical(["A", "B"] * 120, ["C", "B", "A"])
    assert drawn(ROWS.assign(trt=arms))["strategy"].unique().tolist() == ["B", "A"]


def test_numbered_groups_meet_the_population_and_the_notes_reach_every_output(tmp_path):
    rows = trial(400, groups=5).iloc[::-1].rename(columns={"cost": "Cost (€)"})
    rows.loc[[0, 1, 3], "qaly"] = np.nan
    draws = drawn(rows, group="imd", cost="cost €", adjust="utility0", missing="drop")
    result = bdcea.dcea(draws, population="england", recipients=[100] * 5, currency="£")
    fitted = least_squares(rows.rename(columns={"Cost (€)": "cost"}).dropna(), ["utility0"], "imd")
    assert result.by_group["benefit"].to_numpy() == pytest.approx(
        100 * (fitted[5:] - fitted[:5])[:, 0]
    )
    assert draws.attrs["bdcea_currency"] == "€"
    loaded = bdcea.load(result.save(tmp_path / "trial.bdcea"))
    page = loaded.report(tmp_path / "trial.html", figures=False).read_text("utf-8")
    for text in (str(loaded.summary()), page):
        for words in ("Left out 3 patients", "2 of 200", "40 times, with seed 0", "least squares"):
            assert words in " ".join(text.split())


@pytest.mark.parametrize("gap", [np.nan, "NA", ".", " "])
@pytest.mark.parametrize("column", ["qaly", "utility0", "region"])
def test_missing_values_are_counted_by_arm(column, gap):
    rows, adjust = changed(column, [0, 1, 3], gap), ["utility0", "region"]
    count = f"'{column}': 1 of 120 in 'Control' and 2 of 120 in 'Drug'"
    with pytest.raises(bdcea.InputError, match=count):
        drawn(rows, adjust=adjust)
    draws = drawn(rows, adjust=adjust, missing="drop")
    assert count in notes(draws)
    assert means(draws) == pytest.approx(least_squares(ROWS.drop([0, 1, 3]), adjust))


def test_the_data_before_imputation_are_left_out():
    gaps = changed("qaly", range(100), np.nan).assign(m=0)
    whole = [ROWS.assign(m=1), trial(seed=1).assign(m=2)]
    draws = drawn(pd.concat([gaps, *whole]), imputation="m", missing="drop")
    assert draws.equals(drawn(pd.concat(whole), imputation="m"))
    assert "Left out imputation 0" in notes(draws)
    with pytest.raises(bdcea.InputError, match="only the patients who were imputed"):
        drawn(pd.concat([gaps, *(each[:100] for each in whole)]), imputation="m")


def test_numbers_can_be_categories():
    rows = ROWS.assign(site=ROWS["region"].map({"North": 1, "South": 9, "West": 3}))
    with pytest.warns(bdcea.AnalysisWarning, match=r"write 'factor\(site\)'"):
        drawn(rows, adjust="site")
    assert means(drawn(rows, adjust="factor(site)")) == pytest.approx(
        least_squares(ROWS, ["region"])
    )


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (ROWS, {"effect": "qalys"}, "Did you mean 'qaly'"),
        (ROWS, {"cost": "qaly"}, "cost: 'qaly' is the effect already"),
        (ROWS, {"adjust": "cost"}, "adjust: 'cost' is the cost already"),
        (ROWS, {"missing": "impute"}, "'refuse', 'drop'"),
        (ROWS, {"draws": 2.5}, "draws: found 2.5"),
        (ROWS, {"seed": -1}, "seed: found -1"),
        (ROWS[:0], {}, "no rows"),
        (ROWS[::2], {}, "every patient is in 'Control'"),
        (ROWS.set_axis([*ROWS.columns[:-1], "qaly"], axis=1), {}, "2 columns are called 'qaly'"),
        (changed("trt", [0], "control"), {}, "'control', 'Control' repeat"),
        (changed("trt", [0], "Drg"), {}, "'Drg' has 1 patient"),
        (changed("trt", [0], ""), {}, "1 with no arm"),
        (changed("imd", [0, 2], 3), {"group": "imd"}, "'Drug' in group '3' has 0 patients"),
        (changed("cost", [5], np.inf), {}, "'inf' in 1 row"),
        (changed("cost", [5], "lost"), {"missing": "drop"}, "'lost' in 1 row"),
        (changed("cost", ROWS.index[1::2], np.nan), {"missing": "drop"}, "be left in 'Drug'"),
        (changed("utility0", [5], "<0.1"), {"adjust": "utility0"}, "'<0.1' in 1 row"),
        (ROWS.assign(day=pd.Timestamp(2020, 1, 1)), {"adjust": "day"}, "holds dates"),
        (ROWS.assign(dose=[0, 20] * 120), {"adjust": ["region", "dose"]}, "of 'dose' cannot be"),
        (ROWS, {"adjust": "factor(id)"}, "of 'id' cannot be told apart"),
        (ROWS, {"cluster": "practice"}, "'Control' has 1 cluster"),
        (ROWS, {"imputation": "region", "draws": 2}, "one for each of 3 imputations"),
    ],
)
@pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")
def test_refusals(rows, options, words):
    with pytest.raises(bdcea.InputError, match=words):
        drawn(rows, **options)


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (ROWS[:19], {}, "fewer than 10 patients .* 'Drug' has 9 patients\\.$"),
        (ROWS.assign(c=np.arange(240) // 20), {"cluster": "c"}, "12 names in several arms"),
        (pd.concat([ROWS.assign(**{".imp": m}) for m in (1, 2)]), {}, "a column '.imp'"),
        (pd.concat([ROWS, ROWS]), {}, "'id' repeats in 240 rows"),
        (changed("qaly", [4], -99), {}, "has -99"),
        (ROWS.rename(columns={"qaly": "DALYs"}), {"effect": "DALYs"}, "change its sign"),
        (ROWS.assign(n=np.arange(240) // 6), {"adjust": "factor(n)"}, "41 terms for 240"),
    ],
)
def test_doubts_are_warned_of_and_noted(rows, options, words):
    with pytest.warns(bdcea.AnalysisWarning, match=words) as caught:
        draws = drawn(rows, **options)
    assert str(caught[0].message) in notes(draws)


def workbook(rows, path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"visit": range(500), "cost": 1.5}).to_excel(book, sheet_name="Visits")
        rows.to_excel(book, sheet_name="Patients", startrow=3, startcol=1, index=False)


WRITERS = {
    "a.csv": lambda rows, path: rows.to_csv(path, index=False),
    "r.csv": lambda rows, path: rows.to_csv(path, na_rep="NA"),
    "de.csv": lambda rows, path: rows.to_csv(path, sep=";", decimal=",", index=False),
    "a.parquet": lambda rows, path: rows.to_parquet(path),
    "a.dta": lambda rows, path: rows.to_stata(path, write_index=False),
    "a.xlsx": workbook,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_loses_no_patient(name, tmp_path):
    """Its labels are also words for summaries, and its first and last patients have no outcomes."""
    rows = ROWS.drop(columns=["imd", "practice", "utility0"]).assign(
        id=[f"SE-{n}" for n in range(240)],
        trt=["Total", "Partial", "Total", "None"] * 60,
        region=ROWS["region"].replace("West", "Average"),
    )
    rows.loc[[0, 100, 101, 239], ["qaly", "cost"]] = np.nan
    WRITERS[name](rows, tmp_path / name)
    with pytest.raises(bdcea.InputError, match=r"4 patients .* 2 of 120 in 'Total'"):
        drawn(tmp_path / name)
    options = {"adjust": "region", "missing": "drop"}
    draws = drawn(tmp_path / name, **options)
    pd.testing.assert_frame_equal(draws, drawn(rows, **options))
    assert name in notes(draws)


def test_rows_of_means_are_left_out_and_words_do_not_end_the_table(tmp_path):
    path = tmp_path / "trial.csv"
    path.write_text(ROWS.to_csv(index=False) + "Mean,Drug,,,,,0.5,1500\nSD,,,,,,0.1,800\n")
    assert drawn(path).pipe(means) == pytest.approx(least_squares(ROWS))
    for lost in ([100], [100, 101], [239]):
        rows = changed("qaly", lost, "lost")
        rows.assign(cost=rows["qaly"]).to_csv(path, index=False)
        with pytest.raises(bdcea.InputError, match="'lost'"):
            drawn(path)


def test_a_choice_of_sheets_can_be_followed(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "trial.xlsx") as book:
        ROWS.to_excel(book, sheet_name="ITT", index=False)
        ROWS[:100].to_excel(book, sheet_name="PP", index=False)
    with pytest.raises(bdcea.InputError, match=r"(?s)bdcea.bootstrap\(\).*sheet='PP'"):
        drawn(path)
    assert means(drawn(path, sheet="PP")) == pytest.approx(least_squares(ROWS[:100]))


def test_other_tables_and_some_of_their_rows():
    for rows in (pl.DataFrame(ROWS.to_dict("list")), ROWS.set_index(["trt", "id"])):
        assert drawn(rows).equals(drawn(ROWS))
    north = drawn(ROWS, where={"region": "North"})
    assert means(north) == pytest.approx(least_squares(ROWS.query("region == 'North'")))
    assert "'region' is 'North'" in notes(north)
