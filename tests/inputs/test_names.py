"""Names lose their control characters once, at input, and have a longest length."""

import pandas as pd
import pytest

import bdcea
from bdcea import InputError, Population, Recipients
from bdcea.inputs.outcomes import NOTE


def named(strategy="B", group="Poor", parameter="x", level="a", population="Town"):
    return bdcea.dcea(
        {"A": [0, 0, 0], strategy: [1, 2, 3]},
        {"A": 0, strategy: [5, 6, 7]},
        population=Population({group: 100, "Rich": 100}, name=population),
        recipients=Recipients({group: 10, "Rich": 5}, uptake={strategy: 0.5}),
        parameters={parameter: [1, 2, 4], "kind": [level, "z", "z"]},
    )


@pytest.mark.parametrize("control", ["\x00", "\x0b", "\x1b", "\r\n", "\x7f", "\x9b", "\ufffe"])
def test_control_characters_become_a_space(control):
    name = f"Drug{control}B"
    result = named(name, f"Very{control}poor", name, name, name)
    shown = result.strategies[1], result.parameters.columns[0]
    assert {*shown, result.population.name} == {"Drug B"}
    assert result.groups[0] == "Very poor"
    assert result.set_comparator(name).comparator == "Drug B"
    table = pd.DataFrame({"effect": [1.0], "cost": [2.0]})
    table.attrs[NOTE] = name
    assert "Drug B" in bdcea.dcea(table).summary()


@pytest.mark.parametrize("role", ["strategy", "group", "parameter", "level", "population"])
def test_a_name_past_the_limit_is_refused(role):
    assert named(**{role: "n" * 1_000}).n_draws == 3
    with pytest.raises(InputError, match=r"1,001 characters, which is past the limit of 1,000"):
        named(**{role: "n" * 1_001})


def test_the_text_of_a_report_is_cleaned_too(tmp_path):
    result = bdcea.dcea(1, 2, wtp=5, currency="E\x1bUR", unit="life\x0byear")
    assert (result.currency, result.unit) == ("E UR", "life year")
    page = result.report(tmp_path / "a.html", title="Drug\x0bB", figures=False).read_text("utf-8")
    assert "Drug B" in page
    with pytest.raises(InputError, match=r"title: .* past the limit"):
        result.report(tmp_path / "a.html", title="n" * 40_000)
