"""What is released must keep working. A line may be added to the pinned list, never changed."""

import inspect
import subprocess
import sys
from pathlib import Path

import bdcea
from bdcea import cli


def signature(function):
    bare = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare))


def lines(name, thing):
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from lines(f"{name}.{member}", getattr(thing, member))
    elif inspect.isroutine(thing):
        yield name + signature(thing)
    elif inspect.isclass(thing) and not issubclass(thing, BaseException):
        built_by_users = thing not in (bdcea.DCEA, bdcea.Chart)
        yield name + (signature(thing) if built_by_users else "")
        fields = getattr(thing, "__annotations__", ())
        for member in sorted({*dir(thing), *fields}):
            if member[0] != "_":
                yield from lines(f"{name}.{member}", getattr(thing, member, None))
    else:
        yield name


def interface():
    yield from lines("bdcea", bdcea)
    for name, plots in (("bdcea.plot", bdcea.plot), ("result.plot", bdcea.dcea(1, 1).plot)):
        for figure in (each for each in dir(plots) if each[0] != "_"):
            own, shared = signature(getattr(plots, figure)).split("comparisons=None")
            yield f"{name}.{figure}{own}...)"
    yield f"... comparisons=None{shared}"
    for command in (cli.run, cli.inspect, cli.diseases, cli.demo, cli.populations, cli.app):
        yield f"$ bdcea {command.__name__} {signature(command)}".replace("WindowsPath", "PosixPath")


def test_public_names_and_signatures_are_pinned():
    pinned = (Path(__file__).parent / "public_interface.txt").read_text("utf-8")
    assert list(interface()) == pinned.splitlines()


def test_importing_loads_only_numpy_and_pandas():
    code = (
        "import sys, numpy, pandas; before = set(sys.modules); import bdcea; "
        "new = {name.split('.')[0] for name in set(sys.modules) - before}; "
        "print(*new - sys.stdlib_module_names)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert set(loaded.stdout.split()) <= {"bdcea", "numpy", "pandas"}


def test_the_first_releases_other_imports_work():
    """Its manual, examples and console script name these, though `__all__` does not reach them."""
    code = (
        "from bdcea import *; "
        "from bdcea.equity import PriorityWeight; "
        "from bdcea.plots.chart import Axis, Mark, Panel, Style; "
        "from bdcea.diseases import impacts, percentile, risk_factor, search, shares; "
        "from bdcea.examples import smoking; "
        "from bdcea.cli import main; "
        "print(plot.priority_weight.__name__, save_figure.__name__)"
    )
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert shown.stdout.split() == ["priority_weight", "save_figure"], shown.stderr
