"""The kinds of file that modellers have, from the folder `layouts` beside the reference data."""

import ast
import json
import re

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings


@pytest.fixture(scope="module")
def samples(reference):
    folder = reference.parent / "layouts"
    return {
        folder / name: entry
        for name, entry in json.loads((folder / "expected.json").read_text()).items()
    }


def printed_options(error):
    """The options as a user would paste them from the message."""
    calls = (
        ast.parse(f"f({line})", mode="eval").body
        for line in re.findall(r"(?m)^      (.*)$", str(error))
    )
    return [{word.arg: ast.literal_eval(word.value) for word in call.keywords} for call in calls]


def is_expected(table, entry):
    if "strategy" not in table:
        table = table.assign(strategy="Intervention")
    means = table.groupby("strategy", sort=False)[["effect", "cost"]].mean()
    stated = {n: m for n, m in entry["means"].items() if n != "Comparator" or n in means.index}
    is_named = list(means.index) == list(stated) and table["draw"].nunique() == entry["draws"]
    return is_named and np.allclose(means, list(stated.values()), rtol=1e-6)


def test_model_output_opens_or_offers_its_choice(samples):
    for path, entry in samples.items():
        if "means" not in entry:
            continue
        with collected_warnings():
            options = {}
            if entry["choice"]:
                with pytest.raises(InputError) as refusal:
                    bdcea.read_psa(path)
                options = printed_options(refusal.value)[0]
            table = bdcea.read_psa(path, **options)
            assert is_expected(table, entry), path.name
            pd.testing.assert_frame_equal(
                bdcea.read_psa(path, **bdcea.detect_layout(path, **options)), table
            )
            if "parameters" in entry:
                assert list(bdcea.dcea(path, parameters=path).parameters) == entry["parameters"]


def test_populations_open_or_offer_their_choice(samples):
    def is_right(source, entry):
        people = bdcea.dcea(
            1, 0, population=source, recipients=[1] * len(entry["groups"])
        ).population
        sizes = people.size if "size" in entry else people.size / people.size.sum()
        assert list(people.groups) == entry["groups"]
        assert sizes.tolist() == pytest.approx(entry.get("size", entry.get("shares")))
        return people.health.tolist() == pytest.approx(entry["health"])

    populations = {path: entry for path, entry in samples.items() if "groups" in entry}
    assert len(populations) == 2
    for path, entry in populations.items():
        with collected_warnings() as doubts:
            if not entry["choice"]:
                assert is_right(path, entry)
                continue
            with pytest.raises(InputError, match="read_table") as refusal:
                is_right(path, entry)
            answers = [
                is_right(bdcea.read_table(path, **o), entry) for o in printed_options(refusal.value)
            ]
        assert (len(answers), sum(answers)) == (4, 1)
        assert any("equal size" in doubt for doubt in doubts)
