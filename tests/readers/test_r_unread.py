"""R objects that cannot be read are passed over, and named."""

import struct

import numpy as np
import pytest

import bdcea
from bdcea.readers.formats.r_file import RFile
from tests.readers.r_files import END, R, Raw, environment, formula, frame, item, recipe, save

PSA = frame(
    {
        "strategy": np.array(["A", "B"], object),
        "effect": np.array([1.0, 2]),
        "cost": np.array([100.0, 500]),
    },
    2,
)
FUNCTION = Raw(struct.pack(">ii", 3 | 1 << 10, 250) + END + END)
DEEP = Raw(struct.pack(">ii", 19, 1) * 3_000 + item(np.ones(3)))


@pytest.mark.parametrize(
    ("other", "unread"),
    [
        (environment({"x": np.ones(3)}, ["Model", "R6"]), ["other (an R6 object)"]),
        (environment({}, ["R6ClassGenerator"]), []),
        ({"my cache": environment({"x": np.ones(3)})}, ["other$`my cache` (an environment)"]),
        (Raw(struct.pack(">i", 25)), ["other (an S4 object)"]),
        (recipe("compact_intseq", np.array([2e7, 1, 1])), ["other (too large)"]),
        (recipe("mmap_real", None), ["other (a vector in a package's own form)"]),
        (DEEP, ["other" + "[[1]]" * 11 + " (nested too deeply)"]),
        (formula(3_000), []),
        (R([FUNCTION], {"class": "family"}), []),
    ],
    ids=range(9),
)
def test_what_is_passed_over(tmp_path, other, unread):
    path = save(tmp_path / "psa.RData", {"other": other, "psa": PSA})
    assert RFile(path, None, None).unread == unread
    assert bdcea.dcea(path).icer.item() == 400


def test_a_huge_vector_is_stepped_over(tmp_path):
    zeros = Raw(struct.pack(">ii", 14, 2**24) + bytes(2**27))
    path = save(tmp_path / "psa.RData", {"trace": frame({"x": zeros}, 2**24), "psa": PSA})
    assert RFile(path, None, None).unread == ["trace (too large)"]
    assert bdcea.dcea(path).icer.item() == 400


def test_the_one_object_of_an_rds_is_named_after_the_file(tmp_path):
    path = save(tmp_path / "model.rds", environment({}, ["R6"]))
    assert RFile(path, None, None).unread == ["model (an R6 object)"]
