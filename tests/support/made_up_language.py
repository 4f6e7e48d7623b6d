"""A language in which no Latin letter is left, so that any English that reaches paper shows."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

from babel.messages.catalog import Catalog

catalogues = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "catalogues.py"))
)

_LATIN, _CYRILLIC = "abcdefghijklmnopqrstuvwxyz", "абцдефгхийклмнопщрстувшжыз"
_LETTERS = str.maketrans(_LATIN + _LATIN.upper(), _CYRILLIC + _CYRILLIC.upper())
_KEPT = re.compile(r"(\$[^$]*\$|\{[^{}]*\})")


def made_up(text):
    pieces = _KEPT.split(text)
    return "".join(p if index % 2 else p.translate(_LETTERS) for index, p in enumerate(pieces))


def write_made_up_language(path):
    """It has Polish grammar, for its three plural forms, which end in ¹, ² and ³."""
    catalog = Catalog(locale="pl", fuzzy=False)
    for context, text, _ in catalogues.sentences():
        if isinstance(text, str):
            catalog.add(text, made_up(text), context=context)
        else:
            forms = (made_up(text[0]) + "¹", made_up(text[1]) + "²", made_up(text[1]) + "³")
            catalog.add(text, forms, context=context)
    catalogues.write(catalog, path)
    return path
