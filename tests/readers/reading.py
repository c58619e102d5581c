"""What the tests of readers share: following a question's advice, and comparing what was read."""

import ast
import re

import bdcea
from bdcea.errors import collected_warnings
from bdcea.inputs.outcomes import READING


def notes(table):
    return " ".join(table.attrs[READING])


def summary_of(result):
    return " ".join(result.summary().split())


def printed_options(error):
    """The options as a user would paste them from the message."""
    calls = (
        ast.parse(f"f({line})", mode="eval").body
        for line in re.findall(r"(?m)^      (.*)$", str(error))
    )
    return [{word.arg: ast.literal_eval(word.value) for word in call.keywords} for call in calls]


def answered(source, **options):
    """Each table that a user can reach by pasting answers, with the options that give it."""
    try:
        with collected_warnings():
            yield bdcea.read_psa(source, **options), options
    except bdcea.InputError as refusal:
        assert len(str(refusal)) < 2_000
        for more in printed_options(refusal):
            assert more != options
            yield from answered(source, **more)


def assert_same_analysis(source, **options):
    """The detected layout, given back, yields the same strategies, comparator and numbers."""
    with collected_warnings():
        layout = bdcea.detect_layout(source, **options)
        first, second = (bdcea.read_psa(source, **own) for own in (options, layout))
    assert second.equals(first)
    stated = ("bdcea_comparator", "bdcea_unit", "bdcea_currency")
    assert [second.attrs.get(key) for key in stated] == [first.attrs.get(key) for key in stated]
