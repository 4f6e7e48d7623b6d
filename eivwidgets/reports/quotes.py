"""What a value becomes in each kind of template, so that it stays the text that it is."""

import re
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from markupsafe import Markup, escape

from eivwidgets.reports.document import MARK, NUMBER, printable
from eivwidgets.reports.numbers import PrintedValue
from eivwidgets.reports.writers.typst_math import string


def markdown_text(value: Any) -> Markup:
    """Any text, as Markdown that shows just that text. Markup is trusted, and is left alone."""
    if isinstance(value, Markup):
        return value
    text = re.sub(rf"(?:[^\S\u00a0\u202f]|[{MARK}{NUMBER}])+", " ", printable(str(value)))
    quoted = re.sub(r"[!-/:-@\[-`{-~]", lambda found: f"&#{ord(found[0])};", text)
    return Markup(f"{NUMBER}{quoted}{NUMBER}" if isinstance(value, PrintedValue) else quoted)


def python_literal(value: Any) -> Markup:
    """A value as Python source. Long lists and texts run over several lines."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str):
        literal = repr(str(value))
        return Markup(literal if '"' in value or literal[0] == '"' else f'"{literal[1:-1]}"')
    if isinstance(value, Mapping):
        pairs = (f"{python_literal(k)}: {python_literal(v)}" for k, v in value.items())
        return Markup("{" + ", ".join(pairs) + "}")
    if isinstance(value, list) and value and isinstance(value[0], list):
        return Markup("[\n" + "".join(f"        {row!r},\n" for row in value) + "    ]")
    if isinstance(value, list) and len(repr(value)) > 80 and isinstance(value[0], int | float):
        lines = textwrap.wrap(repr(value)[1:-1], 84, break_on_hyphens=False)
        return Markup("[\n" + "".join(f"        {line}\n" for line in lines) + "    ]")
    return Markup(repr(value))


def _typst_string(value: Any) -> Markup:
    return value if isinstance(value, Markup) else Markup(string(str(value)))


def _html_text(value: Any) -> Markup:
    return value if isinstance(value, Markup) else escape(printable(str(value)))


# By the part of a template's name before ".j2".
QUOTING: dict[str, Callable[[Any], Markup]] = {
    ".md": markdown_text,
    ".py": python_literal,
    ".typ": _typst_string,
    ".html": _html_text,
    ".css": _html_text,
}
