"""What one word of a unit means.

pint knows many units, but it takes almost any short word for some unit: `ch` for
centihours, `pH` for picohenries. So symbols come from the tables here, and pint is asked only about
names that are spelled out in full. Any other word is a label, with a dimension of its own.
"""

import re
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from eivwidgets.units.sizes import SIZES, Size

_PREFIXES = {
    "f": ("femto", -15), "p": ("pico", -12), "n": ("nano", -9), "µ": ("micro", -6),
    "m": ("milli", -3), "c": ("centi", -2), "d": ("deci", -1), "h": ("hecto", 2),
    "k": ("kilo", 3), "M": ("mega", 6), "G": ("giga", 9), "T": ("tera", 12), "P": ("peta", 15),
}  # fmt: skip

# Symbol: pint's name, and the prefixes met in practice. With all of them, Tm would be a length.
_METRIC = {
    "m": ("meter", "fpnµmcdkM"), "g": ("gram", "pnµmckM"), "s": ("second", "fpnµmk"),
    "A": ("ampere", "fpnµmkM"), "K": ("kelvin", "nµmM"), "mol": ("mole", "fpnµmk"),
    "cd": ("candela", "m"), "Hz": ("hertz", "µmkMGTP"), "N": ("newton", "pnµmckMG"),
    "Pa": ("pascal", "µmhkMG"), "J": ("joule", "fpnµmkMGT"), "W": ("watt", "fpnµmkMGT"),
    "C": ("coulomb", "fpnµmk"), "V": ("volt", "pnµmkMG"), "F": ("farad", "fpnµm"),
    "Ω": ("ohm", "nµmkMGT"), "S": ("siemens", "pnµmdkM"), "Wb": ("weber", "nµm"),
    "T": ("tesla", "fpnµm"), "H": ("henry", "nµm"), "lm": ("lumen", "mk"), "lx": ("lux", "mk"),
    "Bq": ("becquerel", "mkMGT"), "Gy": ("gray", "nµmck"), "Sv": ("sievert", "nµm"),
    "L": ("liter", "pnµmcdh"), "eV": ("electron_volt", "nµmkMGTP"), "bar": ("bar", "µmk"),
    "rad": ("radian", "nµm"), "M": ("molar", "pnµm"), "cal": ("calorie", "k"),
    "Torr": ("torr", "m"), "Ci": ("curie", "pnµm"), "pc": ("parsec", "kMG"),
    "yr": ("year", "kMG"), "Da": ("dalton", "kM"), "P": ("poise", "mc"), "St": ("stokes", "c"),
}  # fmt: skip

# Symbol: a size, and pint's name for what it is the size of.
_OTHERS: dict[str, tuple[float, str]] = {
    "min": (1, "minute"), "h": (1, "hour"), "d": (1, "day"), "t": (1, "tonne"),
    "Å": (1, "angstrom"), "in": (1, "inch"), "ft": (1, "foot"), "yd": (1, "yard"),
    "mi": (1, "mile"), "mil": (1, "thou"), "mph": (1, "mile/hour"), "lb": (1, "pound"),
    "oz": (1, "ounce"), "lbf": (1, "force_pound"), "kgf": (1, "force_kilogram"),
    "gf": (1, "force_gram"), "dyn": (1, "dyne"), "erg": (1, "erg"), "psi": (1, "psi"),
    "atm": (1, "atmosphere"), "mmHg": (1, "mmHg"), "cmHg": (1, "cmHg"), "inHg": (1, "inHg"),
    "cmH₂O": (1, "cmH2O"), "mmH₂O": (0.1, "cmH2O"), "u": (1, "dalton"), "sr": (1, "steradian"),
    "c": (1, "speed_of_light"), "e": (1, "elementary_charge"), "au": (1, "astronomical_unit"),
    "ly": (1, "light_year"), "ha": (1, "hectare"), "hp": (1, "horsepower"),
    "ka": (1e3, "year"), "Ma": (1e6, "year"), "Ga": (1e9, "year"), "Btu": (1, "Btu"),
    "dpt": (1, "1/meter"), "mas": (1e-3, "arcsecond"),
    "°": (1, "degree"), "arcmin": (1, "arcminute"), "arcsec": (1, "arcsecond"),
    "°C": (1, "kelvin"), "°F": (5 / 9, "kelvin"),
    "%": (1e-2, ""), "‰": (1e-3, ""), "ppm": (1e-6, ""), "ppb": (1e-9, ""),
    "counts": (1, ""), "cps": (1, "1/second"), "cpm": (1, "1/minute"),
    # pint makes a revolution 2π, and so 60 rpm into 6.28 Hz.
    "rev": (1, ""), "rpm": (1, "1/minute"), "rps": (1, "1/second"),
    # pint's own gauss and oersted are Gaussian, and do not convert to SI.
    "G": (1e-4, "tesla"), "mG": (1e-7, "tesla"), "kG": (0.1, "tesla"),
    "Oe": (79.57747154594767, "ampere/meter"), "kOe": (79577.47154594767, "ampere/meter"),
}  # fmt: skip

# Other spellings of a symbol, which count only in this case.
_SPELLINGS = {
    "l": "L", "v": "V", "hz": "Hz", "HZ": "Hz", "pa": "Pa", "ev": "eV", "mv": "mV", "kv": "kV",
    "ma": "mA", "khz": "kHz", "Khz": "kHz", "Mhz": "MHz", "kpa": "kPa", "Kpa": "kPa",
    "Mpa": "MPa", "Gpa": "GPa", "hpa": "hPa", "kev": "keV", "Kev": "keV", "Mev": "MeV",
    "Gev": "GeV", "Kg": "kg", "KG": "kg", "Km": "km", "KHz": "kHz", "KPa": "kPa", "KeV": "keV",
    "KV": "kV", "KW": "kW", "KJ": "kJ", "KN": "kN", "KΩ": "kΩ", "gm": "g", "mcg": "µg",
    "Gs": "G", "AU": "au", "Kcal": "kcal", "KHZ": "kHz", "MHZ": "MHz", "GHZ": "GHz", "CM": "cm",
    "′": "arcmin", "″": "arcsec",
}  # fmt: skip

# Names that count in any case, and in the plural.
_NAMES = {
    **{name: symbol for symbol, (name, _) in _METRIC.items()},
    "metre": "m", "litre": "L", "gramme": "g", "sec": "s", "amp": "A", "ampère": "A",
    "electronvolt": "eV", "henrie": "H", "min": "min", "minute": "min", "hr": "h", "hour": "h",
    "day": "d", "tonne": "t", "angstrom": "Å", "ångström": "Å", "micron": "µm", "inch": "in",
    "inche": "in", "foot": "ft", "feet": "ft", "lb": "lb", "amu": "u", "deg": "°", "degree": "°",
    "celsius": "°C", "centigrade": "°C", "fahrenheit": "°F", "percent": "%", "pct": "%",
    "count": "counts", "cnt": "counts", "ct": "counts", "rev": "rev", "revolution": "rev",
    "cycle": "rev", "rpm": "rpm", "cpm": "cpm", "cps": "cps", "gauss": "G", "oersted": "Oe",
    "mho": "S", "rad": "rad", "psi": "psi", "atm": "atm", "mmhg": "mmHg", "arcminute": "arcmin",
    "arcsecond": "arcsec", "rps": "rps", "btu": "Btu", "dioptre": "dpt", "diopter": "dpt",
    "dioptrie": "dpt",
}  # fmt: skip

# Words of the laboratory that pint would take for a printer's point, a sixtieth of a dram and so
# on, and levels, which no factor converts.
_LABELS = re.compile(
    "(point|dot|pixel|turn|unit|step|grain|grade?|line|link|chain|hand|drop|cup|bag|pole|rod|pi|"
    "particle|molecule|octave|decade|decibel.*|neper|bel|circle|stone|shake|gamma|lambda|alpha|"
    "sigma|zeta|unit_pole|ton|tex|bit|byte|rank|shot|peak|pinch|division|channel|cell|dBmV|dBuV|"
    "dBFS)s?",
    re.IGNORECASE,
)

_TABLE: dict[str, tuple[float, str]] = {
    **{
        prefix + symbol: (10.0 ** _PREFIXES[prefix][1], name)
        for symbol, (name, prefixes) in _METRIC.items()
        for prefix in prefixes
    },
    **{symbol: (1.0, name) for symbol, (name, _) in _METRIC.items()},
    **_OTHERS,
}

# The reading of each scale at absolute zero.
ABSOLUTE_ZERO = {"°C": -273.15, "°F": -459.67}
# Levels in decibels. The difference of two is in dB.
LEVELS = {"dBm", "dBW", "dBV", "dBmV", "dBµV", "dBuV", "dBu", "dBA", "dBFS"}


def is_ice_point(number: float) -> bool:
    """Whether this is 273.15, as people round it."""
    return 273 <= number <= 273.2


def short_symbol(word: str) -> str | None:
    """The symbol that this word stands for in the tables, with or without a prefix."""
    word = _SPELLINGS.get(word, word)
    if word in _TABLE:
        return word
    if named := _named(word):
        return named
    first, rest = {"u": "µ", "K": "k"}.get(word[:1], word[:1]), word[1:]
    stem = _named(rest) or (rest.replace("l", "L") if rest == "l" else rest)
    if word[:1] == "K" and not _named(rest):
        return None
    if first in _PREFIXES and stem in _METRIC and first + stem in _TABLE:
        return first + stem
    for prefix, (name, _) in _PREFIXES.items():
        if word.lower().startswith(name) and (full := _named(word[len(name) :])) in _METRIC:
            return f"{prefix}{full}" if f"{prefix}{full}" in _TABLE else None
    return None


@lru_cache(maxsize=1024)
def long_name(word: str) -> str | None:
    """pint's name for a unit that is spelled out, such as "furlongs"."""
    if not re.fullmatch("[A-Za-z_]{4,40}", word) or _LABELS.fullmatch(word):
        return None
    for prefix, name, _ in _registry().parse_unit_name(word.lower()):
        spelled_out = word.lower() in (prefix + name, prefix + name + "s")
        if spelled_out and _registry().Quantity(0.0, name).to_base_units().magnitude == 0:
            return str(prefix + name)
    return None


def is_number(symbol: str) -> bool:
    """Whether this is the 100 of "g/100 mL" or the 10 of "10⁻³ m"."""
    return re.fullmatch(r"[0-9]+(\.[0-9]+)?", symbol) is not None


def is_label(symbol: str) -> bool:
    return not (symbol in _TABLE or is_number(symbol) or long_name(symbol))


def is_metric(symbol: str) -> bool:
    """Whether this is an SI unit, with or without a prefix."""
    stem = symbol if symbol in _METRIC else symbol[1:]
    return symbol in _TABLE and symbol not in _OTHERS and stem not in ("eV", "cal", "pc", "yr")


def stem_of(symbol: str) -> str:
    """The symbol without its prefix."""
    has_prefix = symbol in _TABLE and symbol not in _METRIC and symbol not in _OTHERS
    return symbol[1:] if has_prefix else symbol


def spoken(symbol: str) -> str:
    """The symbol in words, so that a person can see whether C was taken for coulomb."""
    if is_label(symbol):
        return symbol.strip("“”") + " (a label)"
    if symbol in _TABLE and symbol not in _OTHERS:
        prefix = "" if symbol in _METRIC else _PREFIXES[symbol[0]][0]
        return prefix + _TABLE[symbol][1].replace("_", "").replace("ter", "tre")
    size, name = _OTHERS.get(symbol, (0, ""))
    plain = size == 1 and re.fullmatch("[a-z_]+", name) and symbol != "°C"
    return name.replace("_", " ") if plain else symbol


@lru_cache(maxsize=1024)
def size_of(symbol: str) -> Size:
    if is_number(symbol):
        return Size(float(symbol), ())
    if is_label(symbol):
        # One division and two divisions are the same thing.
        return Size(1.0, ((re.sub("(?<=[a-z]{3})s$", "", symbol), Fraction(1)),))
    size, name = _TABLE.get(symbol, (1.0, symbol))
    if name in SIZES:
        return Size(size * SIZES[name].factor, SIZES[name].dimensions)
    base = _registry().Quantity(1.0, name).to_base_units()
    dimensions = sorted((key, Fraction(power)) for key, power in base.dimensionality.items())
    return Size(size * float(base.magnitude), tuple(dimensions))


def _named(word: str) -> str | None:
    # Two letters are a symbol, whose case matters.
    lower = word.lower() if len(word) > 2 else word
    return _NAMES.get(lower) or _NAMES.get(lower.removesuffix("s"))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
