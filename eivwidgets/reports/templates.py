"""Finding templates, and the quoting that each kind of them needs.

The end of a template's name says what a value becomes in it: `.md.j2` quotes it for Markdown,
`.html.j2` for HTML, `.py.j2` makes it a Python literal, and `.typ.j2` a Typst string.
"""

import math
import os
import re
import textwrap
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from eivwidgets import units
from eivwidgets.errors import InputError
from eivwidgets.figures.axes import over_unit
from eivwidgets.formatting import Style, latex_unit
from eivwidgets.io.read import home_expanded
from eivwidgets.reports import numbers
from eivwidgets.reports.document import MARK, NUMBER, printable
from eivwidgets.reports.writers.typst_math import string
from eivwidgets.uncertainty.typeset import latex_name

_PACKAGE = Path(__file__).parents[1]
# A wheel has the templates inside the package, and a clone has them beside it.
BUILT_IN = _PACKAGE / "templates"
if not BUILT_IN.is_dir():
    BUILT_IN = _PACKAGE.parent / "templates"

_BLOCK = re.compile(r"\{%-?\s*block\s+(\w+)")
_NUMBER_FILTERS = (
    *("pm", "digits", "exact", "decimals", "percent", "beside"),
    *("each", "aligned", "measured", "sentence"),
)


class Templates:
    """The built-in templates, behind those of a course if there is a folder of them."""

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self.folder = None if folder is None else _checked_folder(folder)
        found = self.folder.rglob("*") if self.folder else ()
        own = sorted(path for path in found if path.suffix in (".j2", ".css") and path.is_file())
        # A changed or an added file makes another key, and so fresh environments.
        self._version = tuple((str(path), path.stat().st_mtime_ns) for path in own)
        if self.folder:
            _check_overrides(self.folder, self._version)

    def render(self, name: str, style: Style | None = None, /, **context: Any) -> str:
        with self._explained():
            return self._template(name, style).render(context)

    def block(self, name: str, block: str, /, **context: Any) -> str:
        """One block of a template whose frame shows the block that is `wanted`."""
        return self.render(name, wanted=block, **context).strip()

    def words(self) -> Mapping[str, Mapping[str, str]]:
        """The short texts of words.j2, with a course's in the place of ours."""
        with self._explained():
            ours, theirs = (
                vars(self._template(name, None).module)
                for name in ("eivwidgets/words.j2", "words.j2")
            )
        groups = (name for name in ours if not name.startswith("_"))
        return {name: {**ours[name], **theirs.get(name, {})} for name in groups}

    def _template(self, name: str, style: Style | None) -> jinja2.Template:
        kind = Path(name.removesuffix(".j2")).suffix
        return _environment(kind, style or Style(), self.folder, self._version).get_template(name)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            places = [f for f in frames if self.folder and self.folder in Path(f.filename).parents]
            is_theirs = places or (self.folder and isinstance(error, UnicodeDecodeError))
            if not is_theirs:
                raise
            place = f"{places[-1].filename}, line {places[-1].lineno}" if places else self.folder
            if isinstance(error, RecursionError):
                raise InputError(
                    f'{place}: the template extends itself. Put "eivwidgets/" before the name.'
                ) from None
            raise InputError(
                f"{place}: {type(error).__name__}: {error}. Mend the template, which must be "
                f"UTF-8; the built-in ones are in {BUILT_IN}."
            ) from None


def _checked_folder(folder: Any) -> Path:
    if not isinstance(folder, str | os.PathLike) or not home_expanded(folder).is_dir():
        raise InputError(f"templates={folder!r} is not a folder. Give the one that holds them.")
    return home_expanded(folder).resolve()


@lru_cache(maxsize=32)
def _check_overrides(folder: Path, version: tuple[tuple[str, int], ...]) -> None:
    """jinja2 passes over a misplaced file or a misspelt block in silence."""
    for path in (Path(name) for name, _ in version):
        text = re.sub(r"(?s)\{#.*?#\}", "", path.read_text(encoding="utf-8-sig", errors="replace"))
        parent = re.search(r"""\{%-?\s*extends\s+["']eivwidgets/([\w/]+[\w.]+)["']""", text)
        if parent is None or not (BUILT_IN / parent[1]).is_file():
            continue
        if not (folder / parent[1]).is_file():
            raise InputError(f"{path} would not be used. Move it to {folder / parent[1]}.")
        known = _BLOCK.findall((BUILT_IN / parent[1]).read_text(encoding="utf-8"))
        if unknown := [name for name in _BLOCK.findall(text) if name not in known]:
            raise InputError(f'{path}: there is no block "{unknown[0]}". Use {", ".join(known)}.')


def filled(text: str, **values: object) -> str:
    """One of the `words`, with these values in the place of their {names}."""
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), text)


def markdown_text(value: Any) -> Markup:
    """Any text, as Markdown that shows just that text. Markup is trusted, and is left alone."""
    if isinstance(value, Markup):
        return value
    text = re.sub(rf"[\s{MARK}{NUMBER}]+", " ", printable(str(value)))
    quoted = re.sub(r"[!-/:-@\[-`{-~]", lambda found: f"&#{ord(found[0])};", text)
    return Markup(
        f"{NUMBER}{quoted}{NUMBER}" if isinstance(value, numbers.PrintedValue) else quoted
    )


def python_literal(value: Any) -> Markup:
    """A value as Python source. Long lists and texts run over several lines."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str):
        literal = repr(str(value))
        return Markup(literal if '"' in value or literal[0] == '"' else f'"{literal[1:-1]}"')
    if isinstance(value, dict):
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


def _html_text(value: Any) -> Any:
    return value if isinstance(value, Markup) else printable(str(value))


_QUOTING: dict[str, Callable[[Any], Any]] = {
    ".md": markdown_text,
    ".py": python_literal,
    ".typ": _typst_string,
}


@lru_cache(maxsize=32)
def _environment(kind: str, style: Style, folder: Path | None, _: object) -> jinja2.Environment:
    quoted = _QUOTING.get(kind, _html_text)
    ours = jinja2.FileSystemLoader(BUILT_IN)
    theirs = [jinja2.FileSystemLoader(folder, encoding="utf-8-sig")] if folder else []
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PrefixLoader({"eivwidgets": ours}), *theirs, ours]),
        autoescape=True,
        # Asking for the context stops jinja2 from escaping a constant before it is quoted.
        finalize=jinja2.pass_context(lambda _, value: quoted(value)),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    written = numbers.Numbers(style)
    environment.filters.update(
        {name: getattr(written, name) for name in _NUMBER_FILTERS},
        tex=lambda number: Markup(numbers.as_latex(number)),
        factor=lambda number: Markup(numbers.as_factor(number)),
        tex_name=lambda name: Markup(latex_name(name)),
        tex_unit=lambda unit: Markup(r"\," + latex_unit(unit) if unit else ""),
        unit=units.display,
        over=lambda name, unit: over_unit(name, units.display(unit)),
        count=lambda n, noun, plural="": f"{n} {noun if n == 1 else plural or noun + 's'}",
    )
    environment.tests["finite"] = math.isfinite
    return environment
