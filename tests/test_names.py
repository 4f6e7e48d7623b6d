"""A file can be guessed from the thing in it, and no modules import each other in a circle."""

import ast
import inspect
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import eivwidgets

PACKAGE = Path(eivwidgets.__file__).parent
PATHS = sorted(PACKAGE.rglob("*.py"))
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PATHS}


def repeated(names):
    return sorted(name for name, count in Counter(names).items() if count > 1)


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def run_on_import(node):
    """The statements that run when a module is imported."""
    for child in ast.iter_child_nodes(node):
        is_for_types = isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        if not (is_for_types or isinstance(child, ast.FunctionDef)):
            yield child
            yield from run_on_import(child)


def test_no_two_files_have_one_name():
    assert repeated(path.name for path in PATHS if path.name != "__init__.py") == []


def test_no_two_classes_have_one_name():
    classes = (n for tree in TREES.values() for n in tree.body if isinstance(n, ast.ClassDef))
    assert repeated(node.name for node in classes if not node.name.startswith("_")) == []


def test_no_modules_import_each_other_in_a_circle():
    modules = set(map(module_of, PATHS))
    graph = {
        module_of(path): {
            name if (name := f"{node.module}.{alias.name}") in modules else node.module
            for node in run_on_import(tree)
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for path, tree in TREES.items()
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" → ".join(error.args[1]))


@pytest.mark.parametrize("name", eivwidgets.__all__)
def test_a_public_functions_docstring_names_each_parameter(name):
    public = getattr(eivwidgets, name)
    text = inspect.getdoc(public)
    assert "\n---" in text
    if inspect.isfunction(public):
        assert [each for each in inspect.signature(public).parameters if each not in text] == []
