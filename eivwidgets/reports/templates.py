"""Finding templates, and filling them in.

The end of a template's name says what a value becomes in it: `.md.j2` quotes it for Markdown,
`.html.j2` for HTML, `.py.j2` makes it a Python literal, and `.typ.j2` a Typst string.
"""

import datetime
import math
import os
import re
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from eivwidgets import units
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.methods import METHODS
from eivwidgets.formatting import Style, latex_unit
from eivwidgets.io import home_expanded
from eivwidgets.messages import ENGLISH, Doubt, Language, Message, Voice
from eivwidgets.reports import numbers
from eivwidgets.reports.phrasebook import Phrasebook
from eivwidgets.reports.quotes import QUOTING, markdown_text
from eivwidgets.uncertainty.typeset import latex_name

_PACKAGE = Path(__file__).parents[1]
# A wheel has the templates inside the package, and a clone has them beside it.
BUILT_IN = _PACKAGE / "templates"
if not BUILT_IN.is_dir():
    BUILT_IN = _PACKAGE.parent / "templates"

_BLOCK = re.compile(r"\{%-?\s*block\s+(\w+)")
_NUMBER_FILTERS = (
    *("pm", "digits", "exact", "decimals", "percent", "beside"),
    *("each", "aligned", "measured", "sentence", "near_one", "chi_squared", "constants"),
)


class Templates:
    """The built-in templates, behind those of a course if there is a folder of them."""

    def __init__(
        self, folder: str | os.PathLike[str] | None = None, language: Language = ENGLISH
    ) -> None:
        self.language = language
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
        # A method that has no words of its own here goes by its label.
        voice = Voice("paper", self.language)
        labels = {name: voice.say(method.label) for name, method in METHODS.items()}
        usual = {"methods": labels, "short_methods": labels}
        groups = (name for name in ours if not name.startswith("_"))
        return {n: {**usual.get(n, {}), **ours[n], **theirs.get(n, {})} for n in groups}

    def today(self) -> str:
        """The date as the language writes it. English has several ways, and so gets ISO's."""
        if self.language == ENGLISH:
            return datetime.date.today().isoformat()
        from babel.dates import format_date

        return format_date(datetime.date.today(), "long", self.language.code)

    def _template(self, name: str, style: Style | None) -> jinja2.Template:
        kind = Path(name.removesuffix(".j2")).suffix
        # A catalogue that was edited gives an equal language with other translations.
        version = self._version, self.language.translations
        found = _environment(kind, style or Style(), self.language, self.folder, version)
        return found.get_template(name)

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
            place: object = str(self.folder)
            if places:
                place = Message("report.line_of", path=places[-1].filename, line=places[-1].lineno)
            if isinstance(error, RecursionError):
                raise refusal("report.bad_template.circle", place=place) from None
            kind, cause = type(error).__name__, str(error)
            raise refusal(
                "report.bad_template", place=place, kind=kind, cause=cause, folder=str(BUILT_IN)
            ) from None


def _checked_folder(folder: Any) -> Path:
    if not isinstance(folder, str | os.PathLike) or not home_expanded(folder).is_dir():
        raise refusal("report.not_a_folder", given={"templates": str(folder)})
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
            right = str(folder / parent[1])
            raise refusal("report.bad_template.misplaced", path=str(path), right=right)
        known = _BLOCK.findall((BUILT_IN / parent[1]).read_text(encoding="utf-8"))
        if unknown := [name for name in _BLOCK.findall(text) if name not in known]:
            raise refusal(
                "report.bad_template.block", path=str(path), name=unknown[0], choices=known
            )


def _over(name: str, unit: str) -> str:
    """The heading "R / Ω". A name that is Markdown stays so."""
    heading = units.over_unit("" if isinstance(name, Markup) else name, units.display(unit))
    return name + markdown_text(heading) if isinstance(name, Markup) else heading


@lru_cache(maxsize=32)
def _environment(
    kind: str, style: Style, language: Language, folder: Path | None, _: object
) -> jinja2.Environment:
    quoted = QUOTING.get(kind, QUOTING[".html"])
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
    written, book = numbers.Numbers(style), Phrasebook(language, style.decimal, kind)
    # jinja2's own would quote the values in a sentence for HTML, whatever the template's kind.
    environment.globals.update(
        _=book.gettext, pgettext=book.pgettext, ngettext=book.ngettext, language=language
    )
    environment.filters.update(
        {name: getattr(written, name) for name in _NUMBER_FILTERS},
        said=book.said,
        listed=book.listed,
        runs=book.runs,
        tex=lambda number: Markup(numbers.as_latex(number)),
        factor=lambda number: Markup(numbers.as_factor(number)),
        tex_name=lambda name: Markup(latex_name(name)),
        tex_unit=lambda unit: Markup(r"\," + latex_unit(unit) if unit else ""),
        parameters=numbers.parameters_of,
        unit=units.display,
        over=_over,
        count=lambda n, noun, plural="": f"{n} {noun if n == 1 else plural or noun + 's'}",
    )
    environment.tests.update(finite=math.isfinite, doubt=lambda each: isinstance(each, Doubt))
    return environment
