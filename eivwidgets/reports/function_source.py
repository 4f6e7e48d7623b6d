"""A model that is a Python function, as source that a notebook can run."""

import inspect
import textwrap
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.formulas.tree import Call, Name, Node, Number, Power, Product, Sum
from eivwidgets.models.python_function import name_of, traced

_DEEPEST = 5


def source_of_model(function: Callable[..., Any]) -> str:
    """Statements that define `model`: the user's own where they can be found."""
    try:
        lines = [*dict.fromkeys(_definition(function, 0)), f"model = {function.__name__}"]
    except (OSError, TypeError, LookupError):
        lines = _from_tree(function)
    return "\n\n".join(line for line in lines if line != "model = model")


def _definition(function: Any, depth: int) -> list[str]:
    """Its source, after that of all it uses. Raises LookupError if that cannot be written."""
    source = textwrap.dedent(inspect.getsource(function)).strip()
    has_more = function.__defaults__ or function.__annotations__ or depth > _DEEPEST
    if has_more or not source.startswith("def "):
        raise LookupError(function)
    used = inspect.getclosurevars(function)
    lines = []
    for name, value in {**used.globals, **used.nonlocals}.items():
        if isinstance(value, ModuleType):
            lines.append(f"import {value.__name__} as {name}".removesuffix(f" as {value.__name__}"))
        elif isinstance(value, int | float) and np.isfinite(value):
            lines.append(f"{name} = {np.asarray(value).item()!r}")
        elif module := _library_of(value):
            lines.append(f"from {module} import {value.__name__} as {name}")
        elif getattr(value, "__name__", "") == name:
            lines += _definition(value, depth + 1)
        else:
            raise LookupError(name)
    return [*lines, source]


def _library_of(value: Any) -> str:
    import math

    import scipy.special

    name = getattr(value, "__name__", "")
    found = (each for each in (np, math, scipy.special) if getattr(each, name, None) is value)
    return next((each.__name__ for each in found), "")


def _from_tree(function: Callable[..., Any]) -> list[str]:
    arguments = inspect.signature(function).parameters.values()
    names = tuple(each.name for each in arguments if each.kind <= each.POSITIONAL_OR_KEYWORD)
    tree = traced(function, names)
    text = tree and _python(tree)
    if not text:
        raise refusal("report.no_notebook.function", name=name_of(function))
    name, listed = name_of(function), ", ".join(names)
    if getattr(function, "__name__", "") == "<lambda>":
        return ["import numpy as np", f"model = lambda {listed}: {text}"]
    return ["import numpy as np", f"def {name}({listed}):\n    return {text}", f"model = {name}"]


def _python(node: Node) -> str:
    match node:
        case Number():
            return repr(float(node.value)) if node.value >= 0 else f"({float(node.value)!r})"
        case Name():
            return node.name
        case Sum():
            terms = (f"{'+' if sign > 0 else '-'} {_python(part)}" for sign, part in node.parts)
            return f"({' '.join(terms).removeprefix('+ ')})"
        case Product():
            parts = (f"{'*' if power > 0 else '/'} {_python(part)}" for power, part in node.parts)
            return f"({('1 ' + ' '.join(parts)).removeprefix('1 * ')})"
        case Power():
            return f"({_python(node.base)} ** {_python(node.exponent)})"
        case Call():
            name = {"ln": "log"}.get(node.function, node.function)
            name = f"arc{name[1:]}" if hasattr(np, f"arc{name[1:]}") and name[0] == "a" else name
            return f"np.{name}({_python(node.argument)})"
    raise refusal("report.no_notebook.function", name="f")
