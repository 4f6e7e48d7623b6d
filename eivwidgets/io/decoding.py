"""From the bytes of a text file to its text."""

import codecs
import re
import unicodedata
from collections import Counter

from eivwidgets.errors import InputError
from eivwidgets.io.vocabulary import UNCERTAINTY, plain

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "formatted text (RTF)",
}
# In the order of how often they are met, which settles ties.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman"),
    *("iso8859-2", "cp850", "cp437", "cp1257", "cp852", "koi8-r", "cp866"),
)
_ALPHABETS = (
    *("äöüß", "àâçéèêëîïôùûœ", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("çğıöşüİ", "ąčęėįšųūž", "āčēģīķļņšūž"),
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюяієї",
    "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ",
)
_VOWELS = frozenset("аеёиоуыэюяієїαεηιουωάέήίόύώ")
_SYMBOLS = re.compile(
    r"°(?=[CFK]?\b|\W|$)|(?<![^\W\d_])[µμ](?=[A-Za-z]{1,3}\b|\W)|±|(?<=[A-Za-z)])[²³](?!\w)"
    r"|(?<![^\W\d_])[Δ∆δσρλθ](?=[A-Za-z]?\b|_)|(?<![^\WkMm])[ΩΩ](?!\w)"
    r"|(?<=[\d\s])[\xa0€]|(?<=\w)·(?=\w)|(?<!\w)[–—](?![^\W\d])|(?<=\d)[×’](?=\d)"
)
_SAMPLE_BYTES = 4000


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and its encoding in words."""
    for start, what in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise InputError(f"{name} is {what}, not a table. Save the table as CSV or xlsx.")
    codec = encoding or _unicode_form(content)
    text, words = (_decoded(content, codec, name), codec) if codec else _undeclared(content, name)
    # Loggers pad their files with zeros, and DOS ends its own with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            f"{name} is neither text nor a workbook, or it is damaged: it holds zero bytes. "
            "Save the table as CSV or xlsx."
        )
    return text, words


def text_of(content: bytes, name: str) -> str:
    """The text of a file in any encoding. `name` is for the messages."""
    return decode(content, name)[0]


def _decoded(content: bytes, codec: str, name: str) -> str:
    try:
        return content.decode(codec)
    except LookupError:
        raise InputError(f'encoding="{codec}" is unknown. Give one such as "cp1250".') from None
    except ValueError:
        raise InputError(
            f"{name} is not {codec} text throughout. Save it again as UTF-8, or name its "
            'encoding, as in encoding="cp1250".'
        ) from None


def _unicode_form(content: bytes) -> str | None:
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return codec
    head = content[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _undeclared(content: bytes, name: str) -> tuple[str, str]:
    try:
        return content.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
    # One stray byte does not make the rest of a file any less UTF-8.
    text = content.decode("utf-8", errors="replace")
    beyond = Counter(re.findall(r"[^\x00-\x7f]", text[:100_000]))
    if 0 < 2 * beyond["\ufffd"] <= beyond.total():
        return text, "utf-8, with some bytes that are not"
    codec = _code_page(content)
    return content.decode(codec, errors="replace"), f"{codec} (a guess; encoding= names another)"


def _code_page(content: bytes) -> str:
    """The likeliest legacy encoding.

    A table has a few words among its digits, too few for the statistics of charset-normalizer to
    tell European code pages apart. Spelling does, and the library is left the other scripts.
    """
    start = len(content) - len(content.lstrip(bytes(range(128))))
    near = content[max(0, start - 200) : start + 10 * _SAMPLE_BYTES]
    sample = b"\n".join(line for line in near.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    scores = {page: _spelling(sample.decode(page, errors="replace")) for page in _CODE_PAGES}
    best = max(scores, key=scores.__getitem__)
    if scores[best] < 0.8:
        from charset_normalizer import from_bytes

        guess = from_bytes(sample, cp_isolation=["cp932", "gb18030", "big5", "cp949"]).best()
        if guess is not None and len(re.findall(rb"[\x80-\xff]{2}", sample)) >= 3:
            return guess.encoding
    return best


def _spelling(text: str) -> float:
    """The share of the characters beyond ASCII that are usual symbols or spell one language."""
    total = sum(not character.isascii() for character in text)
    rest, symbols = _SYMBOLS.subn(" ", text)
    words = [word for word in re.findall(r"[^\W\d_]+", rest) if not word.isascii()]
    letters = [c for word in words if _is_wordlike(word) for c in word if not c.isascii()]
    spelt = max(sum(c in abc or c.lower() in abc for c in letters) for abc in _ALPHABETS)
    # Cyrillic read in the wrong code page is still Cyrillic, but no longer a word that we know.
    is_known = any(plain(word) in UNCERTAINTY for word in words)
    return (symbols + spelt) / max(total, 1) + 0.1 * is_known


def _is_wordlike(word: str) -> bool:
    scripts = {unicodedata.name(character, "?").split()[0] for character in word}
    if len(scripts) > 1:
        return False
    if len(word) > 3 and not (word[1:].islower() or word.isupper()):
        return False
    if scripts == {"LATIN"}:
        if not word[0].isascii() and word[0].islower() and word[1:2].isupper():
            return False
        return len(word) < 2 or sum(not c.isascii() for c in word) <= 0.7 * len(word)
    vowels = sum(character in _VOWELS for character in word.lower())
    return "ς" not in word[:-1] and (len(word) < 4 or 0.2 <= vowels / len(word) <= 0.7)
