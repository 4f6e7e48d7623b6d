"""Reading a unit as a physicist means it: `Nm`, `kOhm`, `m s-1`, `J/kg K`, `g/cm3`."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from eivwidgets.errors import refusal
from eivwidgets.formatting import FROM_SUPERSCRIPT
from eivwidgets.units.algebra import Unit, single, unit_of
from eivwidgets.units.symbols import ABSOLUTE_ZERO, long_name, short_symbol

MAX_LENGTH = 200
MAX_DEPTH = 8

_LOOKALIKES = str.maketrans(
    {"μ": "µ", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "−": "-", "–": "-", "∆": "Δ", "∕": "/"}
    | dict.fromkeys("⋅•∙×", "·")
)
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^\[([^][]*)\]$", r"\1"),
        (r"^(-|(?i:none|unitless|dimensionless|no units?))$", ""),
        (r"\*\*", "^"),
        (r"\^ ?\{([^{}]*)\}", r"^(\1)"),
        (r"^[x·] ?(?=10)", ""),
        (r"\b1[eE]\+?(-?\d+)", r"10^\1"),
        (r"(?i:delta[_ ])(?=deg|°)", "Δ"),
        (
            r"(?:(?i:deg(?:rees?)?)[ ._]*|° ?|\bo(?=C))(?:C|c|(?i:celsius|centigrade))(?![A-Za-z])",
            "°C",
        ),
        (r"(?:(?i:deg(?:rees?)?)[ ._]*|° ?|\bo(?=F))(?:F|f|(?i:fahrenheit))(?![A-Za-z])", "°F"),
        (r"(?:(?i:deg(?:rees?)?)[ ._]*|° ?)(?:K|(?i:kelvin))(?![A-Za-z])", "K"),
        (r"\b([cm]m|in) (?:of )?(Hg|H2O|H₂O)", r"\1\2"),
        (r"(?<=m)H2O", "H₂O"),
        (r"(?i:\b(kilo|mega|milli|micro)[- ](?=[a-z]{3}))", r"\1"),
        (r"(?i:\bkilohm)", "kiloohm"),
        (r"(?i:\bmegohm)", "megaohm"),
        (r"(?i:\belectron[- ]volt)", "electronvolt"),
        (r"(?i:\blight[- ]years?)", "ly"),
        (r"\b([kKM]) (?=Ω|[Oo]hm)", r"\1"),
        (r"(?i:\bper ?cent\b)", "%"),
        (r"(?i:(^| )per )", "/"),
        (r"(?i:\b(?:square|sq\.?) ([a-zµ]+))", r"\1^2"),
        (r"(?i:\b(?:cubic|cu\.?) ([a-zµ]+))", r"\1^3"),
        (r"(?i: squared\b)", "^2"),
        (r"(?i: cubed\b)", "^3"),
        (r"\bcc\b", "(cm^3)"),
        (r"\b(kph|kmph)\b", "(km/h)"),
        (r"\bsqrt ?(?=\()", "√"),
        # Thermal conductivity, not watts per millikelvin.
        (r"(?<=W)( ?/ ?\(?)mK", r"\1m·K"),
        # J/kg*K is a specific heat, though a star otherwise multiplies as it does in arithmetic.
        (r"\* ?(?=K\b|°C)", "·"),
    )
)
_WORD = r"[^\s\d*/·^()√.+\-⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺“”]+"
_SIGNED = r"[-+]?\d+(?:\.\d+)?"
_EXPONENT = re.compile(rf" ?\^ ?(?:\( ?({_SIGNED}(?:/\d+)?) ?\)|(-?\d/[23](?!\d)|{_SIGNED}))")
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TOWER = re.compile(r"\^[-+(\d./ ⁰¹²³⁴⁵⁶⁷⁸⁹]*[\d(] ?\^|\^ ?\([^()]*\) ?\^|\^[^\W\d]\^")
# Symbols that people run together, as in Nm, kWh and kgm-3.
_HEADS = re.compile(r"[pnµumkMG]?(?:[NJWVAΩTCHFS]|Pa|eV|Wb|mol|[Oo]hm|g)|[cmk]?m|K|L")
_TAILS: dict[str, tuple[str, ...]] = {
    **{tail: (tail,) for tail in ("m", "cm", "mm", "dm", "s", "min", "h", "K", "°C")},
    **{tail: (tail,) for tail in ("kg", "g", "mol", "A", "V", "C", "L")},
    "ms": ("m", "s"),
    "Kg": ("kg",),
    "hr": ("h",),
    "sec": ("s",),
}


class _NotAUnit(Exception):
    """The text is no product of powers, and so is a label as a whole."""


def parse_unit(text: str) -> Unit:
    """The unit that this text means. Only what is past a limit is refused."""
    if not isinstance(text, str):
        raise refusal("unit.not_text", given=repr(text))
    if len(text) > MAX_LENGTH:
        raise refusal("unit.too_long", start=text[:20], length=len(text), limit=MAX_LENGTH)
    return _parse(" ".join(text.split()))


@lru_cache(maxsize=1024)
def _parse(typed: str) -> Unit:
    text = unicodedata.normalize("NFC", typed).translate(_LOOKALIKES)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    _check_limits(typed, text)
    if not text:
        return Unit()
    reader = _Reader(re.sub("Δ ?(?=°[CF]|K)", "", text))
    try:
        unit = reader.product()
        if reader.rest:
            raise _NotAUnit
    except (_NotAUnit, ZeroDivisionError):
        return single("“" + re.sub("[“”]", '"', typed) + "”")
    on_scale = unit.symbol in ABSOLUTE_ZERO and "Δ" not in text
    return Unit(unit.powers, on_scale)


def _check_limits(typed: str, text: str) -> None:
    if _TOWER.search(text):
        raise refusal("unit.tower", unit=typed)
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth > MAX_DEPTH:
            raise refusal("unit.too_deep", start=typed[:20], limit=MAX_DEPTH)


class _Reader:
    def __init__(self, text: str) -> None:
        self.rest = text

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        match = re.match(pattern, self.rest)
        if match:
            self.rest = self.rest[match.end() :]
        return match

    def product(self) -> Unit:
        """All that follows a slash is below the line: J/kg K is J/(kg·K)."""
        unit, sign = Unit(), -1 if self.take(" ?/") else 1
        while True:
            unit *= self.factor(unit) ** sign
            if re.match(r" ?(\)|$)", self.rest):
                return unit
            if self.take(" ?/"):
                sign = -1
            elif self.take(r" ?\*"):
                sign = 1
            else:
                self.take(r" ?[·.]|-(?=\D)")

    def factor(self, before: Unit) -> Unit:
        root = Fraction(1, 2) if self.take(" ?√") else 1
        if self.take(r" ?\("):
            base = self.product()
            if not self.take(r" ?\)"):
                raise _NotAUnit
        elif quoted := self.take(" ?(“[^“”]*”)"):
            base = single(quoted[1])
        elif number := self.take(r" ?([1-9][0-9]*(?:\.[0-9]+)?)"):
            base = Unit() if number[1] == "1" else single(number[1])
        else:
            return self.words(before) ** root
        return base ** (self.exponent() * root)

    def words(self, before: Unit) -> Unit:
        # Words of which one is unknown are one label: "scale divisions", "V rms".
        phrase = re.match(rf" ?({_WORD}\.?(?: {_WORD}\.?)+)(?![^ */·)])", self.rest)
        if phrase and not all(_symbols(word.rstrip(".")) for word in phrase[1].split()):
            self.rest = self.rest[phrase.end() :]
            return single(phrase[1])
        dotted = self.take(r" ?((?:[a-zA-Z]\.){2,}|[aA]\.[uU]\b|arb\.\w*\.?)")
        if dotted:
            return single(dotted[1]) ** self.exponent()
        word = self.take(rf" ?({_WORD})(?:\.(?=$|[ /)]))?")
        if not word:
            raise _NotAUnit
        known = _symbols(word[1], inverse=True)
        # The 2 of "cm2" is a power, and that of "CO2" is not.
        if not known and (tail := self.take(rf"\d(?:\d|{_WORD})*")):
            return single(word[1] + tail[0]) ** self.exponent()
        bare = self.take(r"-?[1-9](?:/2)?(?!\d)" if known else r"-[1-3](?!\d)")
        if re.match(r"\d", self.rest):
            raise _NotAUnit
        power = Fraction(bare[0]) if bare else self.exponent()
        symbols = _symbols(word[1], inverse=power < 0) or (word[1],)
        # Schools write ms⁻¹ and kg ms⁻² for metres per second, but mV ms⁻¹ is per millisecond.
        if symbols[-1] == "ms" and power < 0 and before.symbol in ("", "kg", "g"):
            symbols = (*symbols[:-1], "m", "s")
        return unit_of([*((symbol, 1) for symbol in symbols[:-1]), (symbols[-1], power)])

    def exponent(self) -> Fraction:
        if raised := self.take(_SUPERSCRIPT):
            return Fraction(raised[0].translate(FROM_SUPERSCRIPT))
        if typed := self.take(_EXPONENT):
            above, _, below = (typed[1] or typed[2]).partition("/")
            return Fraction(above) / int(below or 1)
        return Fraction(1)


def _symbols(word: str, *, inverse: bool = False) -> tuple[str, ...]:
    """The symbols of which a word is made, or none if it is a label."""
    if symbol := short_symbol(word):
        return (symbol,)
    if run := _run_together(word, inverse):
        return run
    name = long_name(word)
    return (name,) if name else ()


def _run_together(word: str, inverse: bool) -> tuple[str, ...]:
    # VAC is an abbreviation, kgs a plural and Hg an element.
    if len(word) > 8 or (len(word) > 2 and word.isupper() and word.isascii()):
        return ()
    if not inverse and re.fullmatch("[µumck]?(g|m|gm|mol)s|Cm|Cs|[A-Z]g", word):
        return ()
    for cut in range(len(word) - 1, 0, -1):
        head, tail = word[:cut], word[cut:]
        if _HEADS.fullmatch(head) and (first := short_symbol(head)):
            rest = _TAILS.get(tail) or _run_together(tail, inverse)
            if rest and first not in rest:
                return (first, *rest)
    return ()
