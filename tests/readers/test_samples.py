"""Real models' files, and made-up ones laid out like them, from beside the reference data."""

import json

import numpy as np
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from tests.readers.reading import answered, assert_same_analysis, notes

R6, SWAB, NO_HEADERS = (
    "inputs_beside_r6_model.rda",
    "file_for_each_arm_Swab.rds",
    "one_arm_no_headers.csv",
)


def entries(reference, folder):
    folder = reference.parent / folder
    expected = json.loads((folder / "expected.json").read_text())
    return {folder / name: entry for name, entry in expected.items()}


def means_of(table):
    if "strategy" not in table:
        table = table.assign(strategy="Intervention")
    return table.groupby("strategy", sort=False)[["effect", "cost"]].mean()


def is_expected(table, entry):
    """Under the same names. A comparator of zeros need not have rows."""
    means = {n: m for n, m in means_of(table).T.to_dict("list").items() if n != "Comparator"}
    stated = {name: own for name, own in entry["means"].items() if name != "Comparator"}
    return (
        means.keys() == stated.keys()
        and table["draw"].nunique() == entry["draws"]
        and all(np.allclose(means[name], own, rtol=1e-6) for name, own in stated.items())
    )


def has_the_differences(table, entry):
    """Names, and the choice of totals or increments, may vary."""
    means, stated = means_of(table).to_numpy(), np.array(list(entry["means"].values()))
    means = np.vstack([[0, 0], means]) if len(means) == 1 < len(stated) else means
    means, stated = (own[np.argsort(own[:, 0])] for own in (means, stated))
    is_whole = means.shape == stated.shape and table["draw"].nunique() == entry["draws"]
    return is_whole and np.allclose(means - means[0], stated - stated[0], rtol=1e-5, atol=1e-9)


def check(path, entry, is_right, needs_a_choice, **options):
    """Returns the warnings of a file that opens."""
    if not needs_a_choice:
        with collected_warnings() as doubts:
            assert is_right(bdcea.read_psa(path, **options), entry), path.name
        assert_same_analysis(path, **options)
        return doubts
    with pytest.raises(InputError):
        bdcea.read_psa(path, **options)
    if entry["means"] and len(entry["means"]) > 1:
        right = next((o for table, o in answered(path, **options) if is_right(table, entry)), None)
        assert right is not None, path.name
        assert_same_analysis(path, **right)
    return []


@pytest.mark.parametrize("folder", ["layouts", "hard_layouts"])
def test_model_output_opens_or_offers_its_choice(reference, folder):
    for path, entry in entries(reference, folder).items():
        if "means" in entry and path.name not in (R6, SWAB):
            doubts = check(path, entry, is_expected, entry["choice"])
            assert bool(doubts) == (path.name == "workbook_misspelt_arm.xlsx")
        if "parameters" in entry:
            with collected_warnings() as doubts:
                assert list(bdcea.dcea(path, parameters=path).parameters) == entry["parameters"]
            assert all("has no payer" in doubt for doubt in doubts)


def test_real_files_open_or_offer_their_choice_and_few_warn(reference):
    warned = [
        path.name
        for path, entry in entries(reference, "real").items()
        for options in [{"costs": str(path.parent / entry["costs"])} if entry["costs"] else {}]
        if check(path, entry, has_the_differences, entry["needs_a_choice"], **options)
    ]
    assert len(warned) <= 4


def test_results_inside_an_r6_object_are_named(reference):
    with pytest.raises(InputError, match=r"outputs\$model \(an R6 object\)"):
        bdcea.read_psa(reference.parent / "hard_layouts" / R6)


def test_a_file_for_each_arm(reference):
    path = reference.parent / "hard_layouts" / SWAB
    with pytest.raises(InputError, match="If each strategy has a file"):
        bdcea.read_psa(path)
    files = {"Swab": path, "Scan": path.with_name("file_for_each_arm_Scan.rds")}
    assert is_expected(bdcea.read_psa(files), entries(reference, "hard_layouts")[path])
    assert_same_analysis(files)


def test_one_arm_under_named_columns_is_warned_of(reference):
    path = reference.parent / "hard_layouts" / NO_HEADERS
    with pytest.warns(
        bdcea.AnalysisWarning, match="one strategy's totals|more like a strategy's total"
    ):
        bdcea.read_psa(path, columns={"effect": "V1", "cost": "V2"})


def test_the_layout_keeps_parts_and_other_outcomes(reference):
    path = reference.parent / "real" / "pacheck_df_pa.rda"
    arm = bdcea.detect_layout(path)["arms"]["int"]
    assert arm["cost_parts"] == {
        part: f"t_costs_{part}_{d}int" for part, d in (("pfs", "d_"), ("pd", "d_"), ("ae", ""))
    }
    assert arm["other_outcomes"] == {"Life years": "t_ly_d_int"}
    inputs = bdcea.dcea(path, parameters=path).parameters
    assert (len(inputs.columns), inputs.columns[-1]) == (15, "c_ae")
    assert "The parts of the cost are" in notes(bdcea.read_psa(path))


def test_a_file_of_outputs_alone_has_no_parameters(reference):
    path = reference.parent / "layouts" / "short_words.csv"
    with pytest.raises(InputError, match="has no parameters"):
        bdcea.dcea(path, parameters=path)


def test_no_table_of_runs_is_read_as_draws(reference):
    for path in entries(reference, "runs"):
        with pytest.raises(InputError) as refusal:
            bdcea.dcea(path)
        assert len(str(refusal.value)) < 2_000
        assert "table of runs" in str(refusal.value) or not path.name.startswith("runs_numbered")
