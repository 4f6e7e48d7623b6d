"""Units as products of powers of symbols: multiplying, converting, tidying and printing them."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from eivwidgets.errors import refusal
from eivwidgets.formatting import TO_SUPERSCRIPT
from eivwidgets.units.sizes import BASE_UNITS, Powers
from eivwidgets.units.symbols import ABSOLUTE_ZERO, is_metric, is_number, size_of, stem_of

MAX_POWER = 40

ANGLES = {"rad", "mrad", "µrad", "nrad", "°", "arcmin", "arcsec", "mas"}
REVOLUTIONS = {"rev", "rpm", "rps"}
_TEMPERATURE = re.compile(r"(?i)(?:[Δ∆δd]|delta)?[ _]?(?:[tθϑ]|theta)(?![a-z])|(?:.*[\W_])?temp")
_CHANGE = re.compile("(?i)rise|drop|fall|change|diff|delta|crease|gain|loss|step|span|range")
FRACTIONS = {"%", "‰", "ppm", "ppb"}
_SI = (
    "m", "kg", "s", "A", "K", "mol", "N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H",
)  # fmt: skip
_FAMILIAR: tuple[dict[str, int], ...] = (
    *({symbol: 1} for symbol in _SI),
    {"m": 2}, {"m": 3}, {"s": -1}, {"m": -1}, {"m": 1, "s": -1}, {"m": 1, "s": -2},
    {"kg": 1, "m": -3}, {"J": 1, "s": 1}, {"J": 1, "K": -1}, {"Ω": 1, "m": 1}, {"S": 1, "m": -1},
    {"Pa": 1, "s": 1}, {"N": 1, "m": -1}, {"C": 1, "kg": -1}, {"F": 1, "m": -1},
    {"H": 1, "m": -1}, {"V": 1, "m": -1}, {"J": 1, "kg": -1, "K": -1},
)  # fmt: skip


@dataclass(frozen=True)
class Unit:
    """`on_scale` tells a temperature of 20 °C from a difference of 20 °C."""

    powers: Powers = ()
    on_scale: bool = False

    def __bool__(self) -> bool:
        return bool(self.powers)

    def __mul__(self, other: "Unit") -> "Unit":
        return unit_of(self.powers + other.powers)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __pow__(self, exponent: Fraction | int) -> "Unit":
        return unit_of((symbol, power * exponent) for symbol, power in self.powers)

    def __str__(self) -> str:
        if self.symbol:
            difference = self.symbol in ABSOLUTE_ZERO and not self.on_scale
            return "Δ" + self.symbol if difference else self.symbol.strip("“”")
        # The 10⁻³ of "10⁻³ m" belongs in front.
        above = [(s, p) for s, p in self.powers if p > 0 or (s == "10" and p != -1)]
        below = [(s, -p) for s, p in self.powers if (s, p) not in above]
        # ms⁻¹ would be read back as metres per second.
        if not below or not (above or "ms" in dict(below)):
            return _product_text(self.powers)
        under = _product_text(below)
        return f"{_product_text(above) or 1}/{f'({under})' if len(below) > 1 else under}"

    @property
    def symbol(self) -> str:
        """The symbol, if the unit is one symbol to the first power."""
        return self.powers[0][0] if len(self.powers) == 1 and self.powers[0][1] == 1 else ""

    @cached_property
    def dimensions(self) -> Powers:
        each = (
            (dimension, power * exponent)
            for symbol, power in self.powers
            for dimension, exponent in size_of(symbol).dimensions
        )
        return tuple(sorted(_collect(each)))


def unit_of(powers: Iterable[tuple[str, Fraction | int]]) -> Unit:
    collected = _collect(powers)
    for symbol, power in collected:
        if abs(power) > MAX_POWER or power.denominator > 1000:
            raise refusal("unit.vast_power", symbol=symbol, limit=MAX_POWER)
    return Unit(collected)


def single(symbol: str) -> Unit:
    return Unit(((symbol, Fraction(1)),))


def as_named(unit: Unit, name: str) -> Unit:
    """What a quantity's name says about its unit.

    The C of one that is called T or Temperature is no coulomb, and the °C of ΔT is a difference.
    """
    if unit.symbol in ("C", "F") and _TEMPERATURE.match(name):
        unit = Unit(single(f"°{unit.symbol}").powers, on_scale=True)
    return Unit(unit.powers) if is_difference(name) else unit


def says_temperature(name: str) -> bool:
    """Whether the name says that a quantity in degrees is a temperature, and no change of one."""
    is_change = is_difference(name) or _CHANGE.search(name)
    return re.match(r"(?i)[tθϑ](?!ol)|.*temp", name) is not None and not is_change


def is_difference(name: str) -> bool:
    return re.match("[Δ∆δ]|(?i:delta)|[dD]_?(?:T|θ|theta)(?![a-z])", name) is not None


def factor_between(source: Unit, target: Unit) -> float | None:
    """What a difference in one unit is multiplied by to be in the other, if they convert."""
    ratio = Unit(_collect(source.powers + tuple((s, -p) for s, p in target.powers)))
    if ratio.dimensions:
        return None
    try:
        factor = math.prod(size_of(symbol).factor ** float(power) for symbol, power in ratio.powers)
    except OverflowError:
        return None
    # A revolution is one event beside a hertz, and a full turn beside an angle.
    turns = power_of(ratio, REVOLUTIONS)
    if turns == -power_of(ratio, ANGLES):
        factor *= math.tau ** float(turns)
    # Prefixes should give exactly 1000, whatever the floats on the way did.
    short = float(f"{factor:.10g}")
    factor = short if math.isclose(short, factor, rel_tol=2e-15) else factor
    return factor if 0 < factor < math.inf else None


def power_of(unit: Unit, symbols: Collection[str]) -> Fraction:
    """The power that these symbols have together in a unit."""
    return sum((power for symbol, power in unit.powers if symbol in symbols), Fraction(0))


def cycles_in(unit: Unit) -> Fraction:
    """The power of the symbols that count whole turns or cycles, as rpm and kHz do."""
    return power_of(unit, {s for s, _ in unit.powers if s in REVOLUTIONS or stem_of(s) == "Hz"})


def turning_factor(source: Unit, target: Unit) -> float:
    """The 2π between Hz and rad/s, which `factor_between` leaves out as SI does."""
    ratio = source / target
    hertz = cycles_in(ratio) - power_of(ratio, REVOLUTIONS)
    return float(math.tau ** float(hertz)) if hertz == -power_of(ratio, ANGLES) else 1.0


def in_si(unit: Unit) -> Unit:
    """The unit with each symbol's SI unit in its place. Angles, labels and °C stay."""
    return math.prod((_si_unit(symbol) ** power for symbol, power in unit.powers), start=Unit())


def unprefixed(unit: Unit) -> Unit:
    """mg/mL as g/L."""
    return unit_of((stem_of(s), power) for s, power in unit.powers if s not in FRACTIONS)


def _si_unit(symbol: str) -> Unit:
    kind = size_of(symbol).dimensions
    if symbol in ABSOLUTE_ZERO:
        return single("°C")
    if symbol in ANGLES or any(dimension not in BASE_UNITS for dimension, _ in kind):
        return single(symbol)
    named = (single(each) for each in _SI if size_of(each).dimensions == kind)
    return next(named, unit_of((BASE_UNITS[dimension], power) for dimension, power in kind))


def conversion(source: Unit, target: Unit) -> tuple[float, float] | None:
    """The factor and the offset that take a value from one unit to the other."""
    factor = factor_between(source, target)
    if factor is None:
        return None
    if any(unit.symbol in ABSOLUTE_ZERO and not unit.on_scale for unit in (source, target)):
        return factor, 0.0
    zero_from, zero_to = (ABSOLUTE_ZERO.get(unit.symbol, 0.0) for unit in (source, target))
    return factor, round(zero_to - factor * zero_from, 12)


def tidy(unit: Unit) -> Unit:
    """The unit as a physicist would give it: Ω·mm²/cm is Ω·m, V·A is W, and mm² stays."""
    if len(unit.powers) < 2:
        return unit
    kept = [(s, p) for s, p in unit.powers if s not in FRACTIONS and not is_number(s)]
    kinds = [size_of(symbol).dimensions for symbol, _ in kept]
    if any(kind and kinds.count(kind) > 1 for kind in kinds):
        symbols = [symbol for symbol, _ in kept]
        kept = [(_common_symbol(symbol, symbols), power) for symbol, power in kept]
    if any(size_of(symbol).dimensions == size_of("m").dimensions and p > 0 for symbol, p in kept):
        kept = [(s, p) for s, p in kept if s != "rad" and not (s in ANGLES and p > 0)]
    merged = unit_of(kept)
    if not merged.dimensions and not any(symbol in ANGLES for symbol, _ in merged.powers):
        return Unit()
    symbols = [symbol for symbol, _ in merged.powers]
    is_torque = sorted(symbol[-1] for symbol, power in merged.powers if power == 1) == ["N", "m"]
    is_si = all(is_metric(symbol) or (symbol == "°C" and len(symbols) > 2) for symbol in symbols)
    if (is_torque and len(symbols) == 2) or not is_si:
        return merged
    # Hz·m is no longer than m/s, but nobody writes it.
    longest = 2 if len(symbols) == 2 and "Hz" in str(merged) else len(symbols) - 1
    shorter = (unit_of(known.items()) for known in _FAMILIAR if len(known) <= longest)
    return next((known for known in shorter if known.dimensions == merged.dimensions), merged)


def _common_symbol(symbol: str, symbols: list[str]) -> str:
    """The SI unit of this symbol's kind, or else the first of the symbols that are of it."""
    kind = size_of(symbol).dimensions
    if not kind:
        return symbol
    if kind == size_of("Hz").dimensions and symbol.endswith("Hz"):
        return "Hz"
    return next(each for each in (*_SI, *symbols) if size_of(each).dimensions == kind)


def _collect(powers: Iterable[tuple[str, Fraction | int]]) -> Powers:
    total: dict[str, Fraction] = {}
    for symbol, power in powers:
        total[symbol] = total.get(symbol, Fraction(0)) + power
    return tuple((symbol, power) for symbol, power in total.items() if power)


def _product_text(powers: Iterable[tuple[str, Fraction]]) -> str:
    return "·".join(_power_text(symbol, power) for symbol, power in powers)


def _power_text(symbol: str, power: Fraction) -> str:
    if power == 1:
        return symbol
    base = f"({symbol})" if " " in symbol and not symbol.startswith("“") else symbol
    if power.denominator == 1:
        return base + str(power).translate(TO_SUPERSCRIPT)
    return f"{base}^({power})"
