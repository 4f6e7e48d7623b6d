"""From the bytes of a text file to its text."""

import codecs
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.io.vocabulary import UNCERTAINTY, plain
from eivwidgets.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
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
# For each code page of East Asia, the pairs of bytes that hold its everyday characters.
_EVERYDAY = {
    "cp949": re.compile(rb"[\xa1-\xa7\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": re.compile(rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "big5": re.compile(rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]"),
}
_SAMPLE_BYTES = 4000
_READS_WELL = 0.8


@dataclass(frozen=True)
class Decoded:
    """The text in UTF-8. `rivals` are other code pages, if `codec` is a guess that is in doubt."""

    content: bytes
    codec: str
    account: Message
    rivals: tuple[str, ...] = ()


def decode(content: bytes, name: str, encoding: str | None = None) -> Decoded:
    codec, key, rivals = encoding or _unicode_form(content), "read.encoding", []
    if codec:
        content = _decoded(content, codec, name).encode(errors="replace")
    elif _is_utf8(content):
        codec = "utf-8"
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        is_flawed = _is_mostly_utf8(content)
        codec, *rivals = ["utf-8"] if is_flawed else _code_pages(content)
        key = "read.encoding.flawed" if is_flawed else "read.encoding.guessed"
        content = content.decode(codec, errors="replace").encode()
    while content.startswith(codecs.BOM_UTF8):
        content = content.removeprefix(codecs.BOM_UTF8)
    # Loggers pad their files with zeros, and DOS ends its own with Ctrl-Z.
    content = content.rstrip(b"\0\x1a")
    if b"\0" in content:
        # A program in C may write the zero that ends a string. A run of them is lost data.
        content = re.sub(rb"(?<=\n)\0(?!\0)|(?<!\0)\0(?=[\r\n])", b"", content)
        if b"\0" in content:
            raise refusal("read_errors.zero_bytes", file=name)
    return Decoded(content, codec, Message(key, codec=codec), tuple(rivals))


def _decoded(content: bytes, codec: str, name: str) -> str:
    try:
        return content.decode(codec)
    except LookupError:
        raise refusal("read_errors.unknown_encoding", given={"encoding": codec}) from None
    except ValueError:
        raise refusal("read_errors.other_encoding", file=name, codec=codec) from None


def _unicode_form(content: bytes) -> str | None:
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return codec
    head = content[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(content: bytes) -> bool:
    # In most files only the head has more than ASCII, and testing for that is quicker.
    cut = content.find(b"\n", _SAMPLE_BYTES)
    is_plain_below = cut > 0 and np.frombuffer(content, np.uint8)[cut:].max() < 128
    try:
        (content[:cut] if is_plain_below else content).decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(content: bytes) -> bool:
    """One stray byte does not make the rest of a file any less so."""
    sample = _sample(content)
    beyond = Counter(re.findall(r"[^\x00-\x7f]", sample.decode("utf-8", errors="replace")))
    is_asian = any(_everyday(sample, page) == 1 for page in _EVERYDAY)
    return 2 * beyond["\ufffd"] <= beyond.total() and not (is_asian and beyond["\ufffd"] > 1)


def _sample(content: bytes) -> bytes:
    start = len(content) - len(content.lstrip(bytes(range(128))))
    near = content[max(0, start - 200) : start + 10 * _SAMPLE_BYTES]
    return b"\n".join(line for line in near.splitlines() if not line.isascii())[:_SAMPLE_BYTES]


def _code_pages(content: bytes) -> list[str]:
    """The likeliest legacy encoding, and then its rivals if it reads badly or no better than they.

    A table has a few words among its digits, too few for statistics of letters to tell code pages
    apart. Spelling does.
    """
    sample = _sample(content)
    scores = {page: _spelling(sample.decode(page, errors="replace")) for page in _CODE_PAGES}
    ranked = sorted(scores, key=lambda page: -scores[page])
    asian = [page for page in _EVERYDAY if _everyday(sample, page) > _READS_WELL]
    best = scores[ranked[0]]
    if asian and best < 1:
        return asian + ranked[:1] if best >= _READS_WELL else asian
    if best >= _READS_WELL:
        return ranked[:1] + asian
    return [*ranked[:3], *_EVERYDAY]


def _everyday(sample: bytes, page: str) -> float:
    """The share of the characters that are usual ones in a code page of East Asia."""
    pairs = re.findall(rb"[\x80-\xff].", sample + b" ", re.DOTALL)
    # A lone accented letter before a plain one makes a pair by chance.
    if not re.search(rb"(?:[\x80-\xff].){2}", sample) or not re.search(rb"[\x80-\xff]{2}", sample):
        return 0
    return sum(bool(_EVERYDAY[page].match(pair)) for pair in pairs) / len(pairs)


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
