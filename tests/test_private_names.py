"""No package reads another's underscored names. A module at the top level is a package of one."""

import ast
from collections import defaultdict

import pytest

from tests.cases import ROOT


def is_private(name):
    return isinstance(name, str) and name.startswith("_") and not name.endswith("_")


def package_of(module):
    return [*module.split("."), "__init__"][1]


def members(nodes):
    """The names that a module's classes give to their attributes and methods."""
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            if ast.unparse(node.value) in ("self", "cls"):
                yield node.attr
        elif isinstance(node, ast.ClassDef):
            for statement in node.body:
                targets = getattr(statement, "targets", [getattr(statement, "target", None)])
                yield from (getattr(target, "id", None) for target in targets)
                yield getattr(statement, "name", None)


def imports(nodes):
    """Each name that a module imports from the library: its alias, full name and line."""
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in node.names:
                if (prefix + name.name).split(".")[0] == "bdcea":
                    yield name.asname or name.name, prefix + name.name, node.lineno


def attribute_used(node):
    """The attribute that a node names: after a dot, as a keyword, or as text for `getattr`."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr", "setattr"):
        return getattr(node.args[1], "value", None)
    if isinstance(node, ast.Subscript) and ast.unparse(node.value).startswith("vars("):
        return getattr(node.slice, "value", None)
    if isinstance(node, ast.keyword):
        return node.arg
    return node.attr if isinstance(node, ast.Attribute) else None


def trespasses(sources):
    """Uses of another package's private names, from the source of each module by its name."""
    trees = {module: list(ast.walk(ast.parse(source))) for module, source in sources.items()}
    owners = defaultdict(set)
    for module, nodes in trees.items():
        for name in members(nodes):
            owners[name].add(package_of(module))
    for module, nodes in trees.items():
        package, foreign = package_of(module), set()
        for alias, full_name, line in imports(nodes):
            if package_of(full_name) != package:
                foreign.add(alias)
                if any(map(is_private, full_name.split("."))):
                    yield f"{module}:{line} {full_name}"
        for node in nodes:
            if is_private(name := attribute_used(node)):
                by_import = isinstance(node, ast.Attribute) and ast.unparse(node.value) in foreign
                if by_import or (owners[name] and package not in owners[name]):
                    yield f"{module}:{node.lineno} {name}"


def test_no_package_reads_the_underscored_names_of_another():
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text("utf-8")
        for path in (ROOT / "bdcea").rglob("*.py")
    }
    assert len(sources) > 100
    assert list(trespasses(sources)) == []


@pytest.mark.parametrize(
    "use",
    [
        "town._size",
        "getattr(town, '_size')",
        "vars(town)['_size']",
        "altered(town, _size=1)",
        "from bdcea.inputs.people import _check",
        "from bdcea.inputs import people\npeople._check()",
        "import bdcea.inputs._hidden",
    ],
)
def test_each_way_of_reaching_a_private_name_is_caught(use):
    owner = {"bdcea.inputs.people": "class Town:\n    _size: int\ndef _check(): ..."}
    assert len(list(trespasses(owner | {"bdcea.plots.bars": use}))) == 1
    assert not list(trespasses(owner | {"bdcea.inputs.other": use}))
