"""The fonts that a text needs, found among those of the computer."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager, ft2font

from eivwidgets.messages import Message

# Both come with matplotlib. The first is of the kind that a report's text is set in.
FAMILIES = ("STIXGeneral", "DejaVu Sans")


class MissingFontWarning(UserWarning):
    """Some letters are printed as boxes. `reason` says which."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


def families_for(text: str) -> list[str]:
    """Our own fonts, followed by those that have the letters which ours lack."""
    found = (_family_with(letter) for letter in _unusual(text))
    return list(dict.fromkeys([*FAMILIES, *filter(None, found)]))


def upright(families: list[str], size: float = 10) -> font_manager.FontProperties:
    """With nothing left to matplotlib's global settings."""
    return font_manager.FontProperties(
        family=families, style="normal", variant="normal", weight=400, stretch="normal", size=size
    )


def letters_without_font(text: str) -> list[str]:
    return [letter for letter in _unusual(text) if _family_with(letter) is None]


def warn_of_boxes(text: str) -> None:
    if letters := letters_without_font(text):
        reason = Message("report.no_font", letters="".join(letters))
        warnings.warn(MissingFontWarning(reason), stacklevel=2)


def _unusual(text: str) -> list[str]:
    """The visible letters that are in neither of our fonts."""
    return [
        letter
        for letter in dict.fromkeys(text)
        if not letter.isascii()
        and unicodedata.category(letter)[0] in "LNPS"
        and not any(_has(_path_of(family), letter) for family in FAMILIES)
    ]


@cache
def _path_of(family: str) -> str:
    return font_manager.findfont(upright([family]))


@cache
def _family_with(letter: str) -> str | None:
    # A font that has served already is likely to have this letter too, and keeps the look even.
    for path in (*_serving, *_installed()):
        if _has(path, letter):
            if path not in _serving:
                # matplotlib's own list is made once, and misses what was installed since.
                font_manager.fontManager.addfont(path)
                _serving.append(path)
            return str(_font(path).family_name)
    return None


_serving: list[str] = []


@cache
def _installed() -> tuple[str, ...]:
    """The files of the computer's fonts, the regular ones first."""
    added = (entry.fname for entry in font_manager.fontManager.ttflist)
    ranked = sorted(_usable({*font_manager.findSystemFonts(), *added}))
    return tuple(path for _, path in ranked)


def _usable(paths: set[str]) -> Iterator[tuple[bool, str]]:
    for path in paths:
        with suppress(OSError, RuntimeError):
            font = _font(path)
            # The last resort has a box for every letter, and colour fonts have only bitmaps.
            if font.scalable and "lastresort" not in font.family_name.replace(" ", "").lower():
                yield font.style_name not in ("Regular", "Book"), path


@lru_cache(maxsize=8)
def _font(path: str) -> ft2font.FT2Font:
    return ft2font.FT2Font(path)


def _has(path: str, letter: str) -> bool:
    return bool(_font(path).get_char_index(ord(letter)))
