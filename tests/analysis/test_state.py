import inspect

import pytest

import bdcea
from bdcea.analysis import graph, settings
from bdcea.analysis.state import NODES


def test_the_settings_are_the_arguments_of_dcea():
    declared = {node.name for node in NODES if node.function is None}
    assert declared == {"outcomes", "dropped_fallback", *settings.NAMES} - {"strategies"}
    assert set(settings.NAMES) <= set(inspect.signature(bdcea.dcea).parameters)


def test_a_block_depends_on_nothing_but_settings_and_blocks():
    with pytest.raises(TypeError, match="only on settings and blocks"):
        graph.block(abs, -1)
