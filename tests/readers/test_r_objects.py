"""R's objects, as R stores them."""

import struct

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from tests.readers.r_files import END, NA, R, Raw, as_character, frame, item, save
from tests.readers.reading import notes

EFFECTS, COSTS = np.random.default_rng(0).normal(
    [[[8, 8.4]], [[9e3, 12e3]]], [[[0.3]], [[900]]], (2, 30, 2)
)
NAMES = np.array(["A", "B"], object)


def named(values, names=NAMES):
    return R(values, {"dimnames": [None, names]})


def assert_read(path, **options):
    with collected_warnings():
        table = bdcea.read_psa(path, **options)
        assert bdcea.read_psa(path, **bdcea.detect_layout(path, **options)).equals(table)
    assert table["strategy"][:2].tolist() == ["A", "B"]
    assert table["effect"].tolist() == EFFECTS.ravel().tolist()
    assert table["cost"].tolist() == COSTS.ravel().tolist()


def tidy(**columns):
    return frame(
        {"strategy": NAMES, "effect": np.array([1.0, 2]), "cost": np.array([100.0, 500])} | columns,
        2,
    )


def test_64_bit_integers(tmp_path):
    costs = R(np.array([100, 500], np.int64).view(float), {"class": "integer64"})
    assert bdcea.dcea(save(tmp_path / "psa.rds", tidy(cost=costs))).icer.item() == 400


@pytest.mark.parametrize("encoding", [None, "CP1252"])
def test_windows_text(tmp_path, encoding):
    names = np.array([b"Usual", "Café".encode("cp1252")], object)
    with collected_warnings():
        result = bdcea.dcea(save(tmp_path / "psa.rds", tidy(strategy=names), encoding))
    assert result.strategies == ("Usual", "Café")


def test_a_list_column_is_left_out(tmp_path):
    path = save(tmp_path / "psa.rds", tidy(more=[np.array([1, 2]), np.array([3, 4, 5])]))
    assert bdcea.dcea(path).icer.item() == 400
    assert "not used: 'more'" in notes(bdcea.read_psa(path))


def test_zstd_is_named(tmp_path):
    (tmp_path / "psa.rds").write_bytes(b"\x28\xb5\x2f\xfd" + bytes(40))
    with pytest.raises(InputError, match=r"zstd.*save it again"):
        bdcea.read_psa(tmp_path / "psa.rds")


def test_other_objects_do_not_hide_the_draws(tmp_path):
    base_environment, missing_argument = (struct.pack(">i", kind) for kind in (250, 251))
    function = Raw(struct.pack(">i", 3 | 1 << 10) + base_environment + END + missing_argument)
    counts = R(
        np.eye(2, dtype=int),
        {"dimnames": R([NAMES, NAMES], {"names": np.array(["", ""], object)}), "class": "table"},
    )
    dimnames = {"dimnames": {"sim": None, "strategy": NAMES}}
    objects = {
        "fit": {"family": function},
        "counts": counts,
        "e": R(EFFECTS, dimnames),
        "c": R(COSTS, dimnames),
    }
    assert_read(save(tmp_path / "psa.RData", objects))
    assert item(function) == function


def test_lists_at_any_depth_and_arrays_by_outcome(tmp_path):
    by_outcome = np.stack([COSTS, EFFECTS], axis=2)
    labelled = R(by_outcome, {"dimnames": [None, NAMES, np.array(["Cost", "QALY"], object)]})
    by_arm = {name: {"qaly": EFFECTS[:, at], "cost": COSTS[:, at]} for at, name in enumerate(NAMES)}
    by_draw = [
        pd.DataFrame({"arm": NAMES, "qaly": e, "cost": c})
        for e, c in zip(EFFECTS, COSTS, strict=True)
    ]
    inputs = pd.DataFrame(
        np.random.default_rng(1).random((30, 4)), columns=["c_H", "c_S", "u_H", "u_S"]
    )
    for held in (
        {"a": {"b": {"effects": named(EFFECTS), "costs": named(COSTS)}}},
        {"df_e": named(EFFECTS), "df_c": named(COSTS), "df_psa_input": inputs},
        {
            "mu_e": named(EFFECTS),
            "mu_c": named(COSTS),
            "s_e": named(EFFECTS / 9),
            "s_c": named(COSTS / 9),
        },
        {"out": labelled},
        {"out": by_arm},
        {"out": by_draw},
    ):
        assert_read(save(tmp_path / "psa.RData", held))


def test_matrices_of_increments_gain_their_comparator_and_inputs_are_passed_over(tmp_path):
    gains, extra = EFFECTS / 20 - 0.39, COSTS / 3
    inputs = {"c": named(COSTS / 9), "u": named(EFFECTS / 12)}
    held = {"inc_qalys": named(gains), "inc_costs": named(extra)}
    result = bdcea.dcea(save(tmp_path / "psa.RData", held))
    assert result.strategies == ("Comparator", "A", "B")
    assert result.icer.tolist() == pytest.approx(extra.mean(axis=0) / gains.mean(axis=0))
    with pytest.raises(InputError, match="may be the model's inputs"):
        bdcea.dcea(save(tmp_path / "psa.RData", inputs))


def test_paths_name_the_draws(tmp_path):
    path = save(tmp_path / "fit.rds", {"sims.list": {"x": named(EFFECTS), "my y": named(COSTS)}})
    with pytest.raises(InputError, match="arms="):
        bdcea.read_psa(path)
    arms = {
        "A": {"effect": "sims.list$x[, 1]", "cost": "sims.list$`my y`[, 'A']"},
        "B": {"effect": 'fit[["sims.list"]][[1]][,2]', "cost": "fit$sims.list$`my y`[, 2]"},
    }
    assert_read(path, arms=arms)
    with collected_warnings():
        assert_read(path, sheet="sims.list$x", costs="sims.list$`my y`")


def test_the_rows_of_two_strategies_are_matched_by_draw(tmp_path):
    arms = {
        name: pd.DataFrame({"sim": np.arange(1, 31), "qaly": EFFECTS[:, at], "cost": COSTS[:, at]})
        for at, name in enumerate(NAMES)
    }
    assert_read(save(tmp_path / "psa.RData", arms | {"B": arms["B"][::-1]}))


def test_a_trials_patients_are_not_draws(tmp_path):
    patients = pd.DataFrame(
        {
            "id": np.arange(1, 61),
            "arm": np.tile(NAMES, 30),
            "qaly": EFFECTS.ravel(),
            "cost": COSTS.ravel(),
        }
    )
    with pytest.raises(InputError, match="patients"):
        bdcea.read_psa(save(tmp_path / "trial.rds", patients))
    gains = np.column_stack([np.diff(EFFECTS), np.diff(COSTS)])
    first = R(gains[0], {"names": np.array(["inc_qaly", "inc_cost"], object)})
    path = save(
        tmp_path / "boot.rds", R({"t0": first, "t": gains, "data": patients}, {"class": "boot"})
    )
    assert bdcea.read_psa(path)[["effect", "cost"]].to_numpy().tolist() == gains.tolist()


def each_draw():
    """What lapply() gives for a model that returns a list."""
    return [
        {"cost_A": c[:1], "cost_B": c[1:], "qaly_A": e[:1], "qaly_B": e[1:]}
        for e, c in zip(EFFECTS, COSTS, strict=True)
    ]


@pytest.mark.parametrize("missing", [NA, np.array([-(2**31)]), np.array([np.nan]), None], ids=str)
def test_a_missing_value_in_one_draw_is_refused(tmp_path, missing):
    by_name = [
        {"cost": R(c, {"names": NAMES}), "qaly": R(e, {"names": NAMES})}
        for e, c in zip(EFFECTS, COSTS, strict=True)
    ]
    tables = [tidy(effect=e, cost=c) for e, c in zip(EFFECTS, COSTS, strict=True)]
    for draws, faulty in (
        (each_draw(), each_draw()[6] | {"cost_B": missing}),
        (each_draw(), missing),
        (by_name, by_name[6] | {"cost": missing}),
        (tables, missing),
    ):
        assert_read(save(tmp_path / "psa.rds", draws))
        with pytest.raises(InputError, match=r"cell [A-Z]\d+ .*'NA'"):
            bdcea.read_psa(save(tmp_path / "psa.rds", [*draws[:6], faulty, *draws[7:]]))


def test_an_integer_na_stays_missing_as_text(tmp_path):
    path = save(tmp_path / "psa.rds", tidy(cost=as_character(np.array([100, 500]))))
    assert bdcea.dcea(path).icer.item() == 400
    with pytest.raises(InputError, match="cell C3"):
        bdcea.read_psa(save(path, tidy(cost=as_character(np.array([100, -(2**31)])))))


def test_rows_of_nothing_but_na_are_warned_of(tmp_path):
    effects, costs = (named(np.insert(each, 5, np.nan, axis=0)) for each in (EFFECTS, COSTS))
    with collected_warnings() as warnings:
        bdcea.read_psa(save(tmp_path / "psa.RData", {"e": effects, "c": costs}))
    assert any("1 row in which every value is NA" in warning for warning in warnings)


def test_list_columns_and_the_list_matrices_of_sapply(tmp_path):
    draws = each_draw()
    names = np.array(list(draws[0]), object)
    by_draw = [value for draw in draws for value in draw.values()]
    by_name = {name: [draw[name] for draw in draws] for name in names}
    for held in (
        R(by_draw, {"dim": np.array([4, 30]), "dimnames": [names, None]}),
        R(
            [value for name in names for value in by_name[name]],
            {"dim": np.array([30, 4]), "dimnames": [None, names]},
        ),
        frame(by_name, 30),
    ):
        assert_read(save(tmp_path / "psa.rds", held))


def test_havens_value_labels_name_the_strategies(tmp_path):
    codes = R(np.array([7.0, 3]), {"names": NAMES})
    arm = R(np.tile([7.0, 3], 30), {"labels": codes, "class": "haven_labelled"})
    columns = {
        "draw": np.arange(60) // 2,
        "arm": arm,
        "qaly": EFFECTS.ravel(),
        "cost": COSTS.ravel(),
    }
    assert_read(save(tmp_path / "psa.rds", frame(columns, 60)))
