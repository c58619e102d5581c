"""Seeded files of made-up models. `tests/benchmarks/detection.py` runs many more of them."""

import pandas as pd
import pytest

import bdcea
from bdcea.errors import collected_warnings
from tests.readers import model_files


@pytest.mark.parametrize("first", [0, 100, 200])
def test_no_file_is_misread_and_nearly_all_open(tmp_path, first):
    seeds = range(first, first + 100)
    outcomes = pd.Series({s: model_files.outcome(*model_files.write(s, tmp_path)) for s in seeds})
    assert outcomes[outcomes == "wrong"].index.tolist() == []
    assert (outcomes == "right").mean() >= 0.95


@pytest.mark.parametrize("seed", range(300, 340))
def test_the_layout_gives_the_same_table_and_the_rest_are_the_inputs(tmp_path, seed):
    path, model = model_files.write(seed, tmp_path)
    with collected_warnings():
        table = bdcea.read_psa(path, **bdcea.detect_layout(path))
        pd.testing.assert_frame_equal(table, bdcea.read_psa(path))
        assert model_files.is_right(table, model)
        if model.inputs:
            assert list(bdcea.dcea(table, parameters=path).parameters) == model.inputs
