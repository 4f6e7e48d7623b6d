"""The package is a stack of layers, and each imports only from those before it."""

import ast
import json
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import eivwidgets

PACKAGE = Path(eivwidgets.__file__).parent
LAYERS = [
    *("messages", "errors", "notebook_display", "arrays", "probability", "progress", "speedups"),
    *("bundles", "examples", "formatting", "units", "formulas", "uncertainty", "data", "io"),
    *("models", "fitting", "session", "figures", "reports", "widgets", "cli", "__main__"),
]
MODULES = [path for path in sorted(PACKAGE.rglob("*.py")) if path != PACKAGE / "__init__.py"]


def imports_of(tree, package):
    """Each imported name, in full."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def forbidden_imports(source, parts):
    """`parts` are those of the module's path inside the package, without ".py"."""
    rank = LAYERS.index(parts[0])
    found = []
    for name in imports_of(ast.parse(source), ".".join(["eivwidgets", *parts[:-1]])):
        top, second, *_ = [*name.split("."), ""]
        if top == "eivwidgets" and second != "__version__":
            allowed = second in LAYERS[: rank + 1]
        elif top in ("ipywidgets", "anywidget"):
            allowed = rank >= LAYERS.index("widgets")
        else:
            allowed = not name.startswith("matplotlib.pyplot")
        if not allowed:
            found.append(name)
    return found


def test_each_layer_imports_only_from_those_before_it():
    found = {
        str(path): forbidden_imports(
            path.read_text(encoding="utf-8"), path.relative_to(PACKAGE).with_suffix("").parts
        )
        for path in MODULES
    }
    assert len(found) > len(LAYERS)
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from eivwidgets.session import Session",
        "from ..widgets import explore",
        "from eivwidgets import report",
        "import ipywidgets",
        "from matplotlib import pyplot",
        "def _repr_mimebundle_():\n    from eivwidgets.reports.display import fit_bundle",
    ],
)
def test_the_rule_sees_an_import_from_a_later_layer(source):
    assert forbidden_imports(source, ("fitting", "line"))


def test_a_fit_loads_numpy_and_no_other_library():
    script = """
import json, sys
before = set(sys.modules)
import eivwidgets as eiv
eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], 0.1, 0.2).u_slope
loaded = {name.split(".")[0] for name in set(sys.modules) - before}
print(json.dumps(sorted(loaded - sys.stdlib_module_names)))
"""
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", script]))
    libraries = {name for name in loaded if not name.startswith(("_", "cython"))}
    assert libraries == {"eivwidgets", "numpy"}


@pytest.mark.parametrize("name", eivwidgets.__all__)
def test_each_public_name_is_there_and_documented(name):
    public = getattr(eivwidgets, name)
    assert callable(public)
    assert public.__doc__
