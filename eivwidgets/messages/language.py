"""A language: its gettext catalogue, and how it writes numbers."""

from dataclasses import dataclass, field
from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

LOCALE = Path(__file__).parent / "locale"


@dataclass(frozen=True)
class Language:
    """`name` is what `language_named` takes, and `code` is the locale's, such as "de"."""

    name: str = "en"
    code: str = "en"
    decimal_mark: str = "."
    translations: NullTranslations = field(default_factory=NullTranslations, compare=False)

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return language_named, (self.name,)


ENGLISH = Language()


def languages() -> list[str]:
    """The codes of the languages that come with the package."""
    return ["en", *sorted(path.stem for path in LOCALE.glob("*.po"))]


def language_named(name: str) -> Language:
    """The language of a code such as "de", or of the path of a .po file.

    Raises LookupError if there is none, and ValueError if the file is no catalogue.
    """
    if name == "en":
        return ENGLISH
    path = LOCALE / f"{name}.po" if name in languages() else Path(name)
    if path.suffix != ".po" or not path.is_file():
        raise LookupError(name)
    return _read(name, path, path.stat().st_mtime_ns)


@cache
def _read(name: str, path: Path, _changed: int) -> Language:
    from babel import Locale, UnknownLocaleError
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import PoFileError, read_po
    from babel.numbers import get_decimal_symbol

    try:
        text = path.read_text(encoding="utf-8-sig")
        catalog = read_po(BytesIO(text.encode()), abort_invalid=True)
        locale = catalog.locale or Locale.parse(path.stem)
    except (PoFileError, UnknownLocaleError) as error:
        raise ValueError(str(error)) from error
    compiled = BytesIO()
    write_mo(compiled, catalog)
    compiled.seek(0)
    return Language(name, str(locale), get_decimal_symbol(locale), GNUTranslations(compiled))
