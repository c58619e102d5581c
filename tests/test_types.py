import inspect
import subprocess
import sys
import typing

import bdcea
from bdcea import types
from bdcea.analysis.settings import Changes
from bdcea.equity.welfare import FAMILIES
from bdcea.inputs.opportunity_cost import GRADIENTS
from bdcea.reports.templates import TEMPLATES
from bdcea.tables.terms import OBJECTIVES
from tests.cases import ROOT


def test_mypy_accepts_right_calls_and_rejects_wrong_ones():
    scripts = ["tests/user_script.py", "tests/analysis/wrong_blocks.py"]
    command = [sys.executable, "-m", "mypy", "--config-file=tests/mypy.ini", *scripts]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_replace_types_every_setting_as_dcea_does():
    in_dcea = typing.get_type_hints(bdcea.dcea)
    keywords = {n: hint for n, hint in in_dcea.items() if n not in ("effects", "costs", "return")}
    assert typing.get_type_hints(Changes) == keywords


def test_the_choices_in_the_types_are_those_that_work():
    choices = {"Welfare": FAMILIES, "Gradient": GRADIENTS}
    choices |= {"Template": TEMPLATES, "Objective": OBJECTIVES}
    for name, accepted in choices.items():
        assert set(typing.get_args(getattr(types, name))) == set(accepted)


def public_functions(name, thing):
    if inspect.ismodule(thing):
        members = thing.__all__
    elif inspect.isclass(thing):
        members = [member for member in dir(thing) if member[0] != "_" or member == "__init__"]
    else:
        members = []
        yield name, thing
    for member in members:
        yield from public_functions(f"{name}.{member}", getattr(thing, member))


def test_only_another_librarys_figure_is_typed_as_any():
    untyped = {
        f"{name}({argument})"
        for name, function in public_functions("bdcea", bdcea)
        for argument, annotation in getattr(function, "__annotations__", {}).items()
        if annotation in (typing.Any, "Any") and argument != "return"
    }
    assert untyped <= {"bdcea.save_figure(figure)"}
