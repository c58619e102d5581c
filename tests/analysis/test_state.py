import inspect

import pytest

import bdcea
from bdcea.analysis import graph, settings
from bdcea.analysis.state import NODES


def test_the_settings_are_the_arguments_of_dcea():
    declared = {node.name for node in NODES if node.function is None}
    keywords = dict(list(inspect.signature(bdcea.dcea).parameters.items())[2:])
    assert list(keywords) == [*settings.SETTINGS, "questions", "about"]
    assert declared == {"outcomes", "dropped_fallback", *keywords} - {
        "strategies",
        "cost_parts",
        "other_outcomes",
    }
    for name, setting in settings.SETTINGS.items():
        assert keywords[name].default == setting.default
        assert f"{name}: " in bdcea.dcea.__doc__


def test_a_block_depends_on_nothing_but_settings_and_blocks():
    with pytest.raises(TypeError, match="only on settings and blocks"):
        graph.block(abs, -1)
