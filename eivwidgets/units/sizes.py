"""The sizes of everyday units in SI. They are pint's, kept here so that it need not be loaded."""

import math
from fractions import Fraction
from typing import NamedTuple

Powers = tuple[tuple[str, Fraction], ...]

# The SI base unit of each of pint's dimensions.
BASE_UNITS = {
    "[mass]": "kg", "[length]": "m", "[time]": "s", "[current]": "A", "[temperature]": "K",
    "[substance]": "mol", "[luminosity]": "cd",
}  # fmt: skip

_GRAVITY, _POUND, _MERCURY, _AU = 9.80665, 0.45359237, 133.322387415, 149597870700.0

# For each kind of quantity, its powers of the base units and its units by their names in pint.
_KINDS: tuple[tuple[dict[str, int], dict[str, float]], ...] = (
    ({}, {"": 1, "radian": 1, "steradian": 1, "degree": math.pi / 180,
          "arcminute": math.pi / 10800, "arcsecond": math.pi / 648000}),
    ({"m": 1}, {"meter": 1, "angstrom": 1e-10, "inch": 0.0254, "foot": 0.3048, "yard": 0.9144,
                "mile": 1609.344, "thou": 2.54e-5, "astronomical_unit": _AU,
                "light_year": 9460730472580800.0, "parsec": 3.0856775814671916e16}),
    ({"kg": 1}, {"gram": 1e-3, "tonne": 1e3, "pound": _POUND, "ounce": _POUND / 16,
                 "dalton": 1.66053906892e-27}),
    ({"s": 1}, {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "year": 31557600}),
    ({"A": 1}, {"ampere": 1}),
    ({"K": 1}, {"kelvin": 1}),
    ({"mol": 1}, {"mole": 1}),
    ({"cd": 1}, {"candela": 1, "lumen": 1}),
    ({"cd": 1, "m": -2}, {"lux": 1}),
    ({"m": -1}, {"1/meter": 1}),
    ({"m": 2}, {"hectare": 1e4}),
    ({"m": 3}, {"liter": 1e-3}),
    ({"mol": 1, "m": -3}, {"molar": 1e3}),
    ({"s": -1}, {"hertz": 1, "becquerel": 1, "curie": 3.7e10, "1/second": 1, "1/minute": 1 / 60}),
    ({"m": 1, "s": -1}, {"mile/hour": 0.44704, "speed_of_light": 299792458}),
    ({"m": 2, "s": -1}, {"stokes": 1e-4}),
    ({"m": 2, "s": -2}, {"gray": 1, "sievert": 1}),
    ({"kg": 1, "m": -1, "s": -1}, {"poise": 0.1}),
    ({"kg": 1, "m": 1, "s": -2}, {"newton": 1, "dyne": 1e-5, "force_kilogram": _GRAVITY,
                                  "force_gram": _GRAVITY / 1000, "force_pound": _GRAVITY * _POUND}),
    ({"kg": 1, "m": -1, "s": -2}, {"pascal": 1, "bar": 1e5, "atmosphere": 101325,
                                   "torr": 101325 / 760, "psi": _GRAVITY * _POUND / 0.0254**2,
                                   "mmHg": _MERCURY, "cmHg": 10 * _MERCURY, "inHg": 25.4 * _MERCURY,
                                   "cmH2O": 10 * _GRAVITY}),
    ({"kg": 1, "m": 2, "s": -2}, {"joule": 1, "erg": 1e-7, "calorie": 4.184, "Btu": 1055.056,
                                  "electron_volt": 1.602176634e-19}),
    ({"kg": 1, "m": 2, "s": -3}, {"watt": 1, "horsepower": 745.6998715822701}),
    ({"A": 1, "s": 1}, {"coulomb": 1, "elementary_charge": 1.602176634e-19}),
    ({"A": 1, "m": -1}, {"ampere/meter": 1}),
    ({"kg": 1, "m": 2, "s": -3, "A": -1}, {"volt": 1}),
    ({"kg": 1, "m": 2, "s": -3, "A": -2}, {"ohm": 1}),
    ({"kg": -1, "m": -2, "s": 3, "A": 2}, {"siemens": 1}),
    ({"kg": -1, "m": -2, "s": 4, "A": 2}, {"farad": 1}),
    ({"kg": 1, "m": 2, "s": -2, "A": -1}, {"weber": 1}),
    ({"kg": 1, "m": 2, "s": -2, "A": -2}, {"henry": 1}),
    ({"kg": 1, "s": -2, "A": -1}, {"tesla": 1}),
)  # fmt: skip


class Size(NamedTuple):
    """A unit as a multiple of the SI base units."""

    factor: float
    dimensions: Powers


def _dimensions(powers: dict[str, int]) -> Powers:
    keys = {symbol: key for key, symbol in BASE_UNITS.items()}
    return tuple(sorted((keys[symbol], Fraction(power)) for symbol, power in powers.items()))


SIZES = {
    name: Size(float(factor), _dimensions(powers))
    for powers, units in _KINDS
    for name, factor in units.items()
}
