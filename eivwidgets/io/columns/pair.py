"""A column of uncertainties beside its values: whether their units agree, and the conversion."""

import re
from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError, refusal
from eivwidgets.io.columns.claims import Claim
from eivwidgets.io.columns.field import Field
from eivwidgets.io.questions import FileName
from eivwidgets.io.vocabulary import PERCENT, looks_like_unit, plain
from eivwidgets.messages import Message
from eivwidgets.units import difference_factor

_SHARES = {"%": 100, "‰": 1000, "ppm": 1e6}
ROWS_COMPARED = 1000
_PREFIXES = {"": "", "мк": "µ", "м": "m", "с": "c", "к": "k", "М": "M", "н": "n"}
_CYRILLIC = dict(
    zip(
        ["м", "г", "с", "А", "В", "Ом", "Н", "Па", "Дж", "Вт", "Гц", "К", "л", "мин", "ч"],
        ["m", "g", "s", "A", "V", "ohm", "N", "Pa", "J", "W", "Hz", "K", "l", "min", "h"],
        strict=True,
    )
)
_CYRILLIC_UNIT = re.compile(rf"\b({'|'.join(_PREFIXES)})({'|'.join(_CYRILLIC)})(?![а-яА-Я])")


@dataclass(frozen=True)
class Scaling:
    """What turns a column into standard uncertainties."""

    factor: float
    divisor: float
    is_relative: bool
    how: tuple[Message, ...]

    def apply(self, u: FloatArray, values: FloatArray) -> FloatArray:
        return (u * np.abs(values) if self.is_relative else u) * self.factor / self.divisor


@dataclass(frozen=True)
class Pair:
    """The column `u`, read as `claim` says, as the uncertainty of the column `value`."""

    u: Field
    claim: Claim
    value: Field

    @property
    def unit(self) -> str:
        """That of the heading, unless it turned out to name the quantity; or that of the cells."""
        is_in_cells = self.u.is_share or self.u.unit not in self.u.heading.text
        unit = self.claim.unit or (self.u.unit if is_in_cells else "")
        return "%" if plain(unit).replace(" ", "") in PERCENT else unit

    @property
    def factor(self) -> float | None:
        """From the unit of u to that of the value, if both have one and they convert."""
        return _factor(self.unit, self.value.unit) if self.unit and self.value.unit else None

    @property
    def is_relative(self) -> bool:
        return self.claim.is_relative or (self.unit in _SHARES and self.factor is None)

    @property
    def units_agree(self) -> bool:
        return not (self.unit and self.value.unit) or self.is_relative or self.factor is not None

    def is_small(self, share: float = 0.25) -> bool:
        """Whether u is mostly positive, and typically within this share of the largest value."""
        sizes, values = (
            f.values[np.isfinite(f.values)][:ROWS_COMPARED] for f in (self.u, self.value)
        )
        if not len(sizes) or not len(values):
            return True
        if 4 * (sizes < 0).sum() > len(sizes):
            return False
        typical = float(np.sort(np.abs(sizes))[len(sizes) // 2])
        if self.is_relative:
            return typical <= 100 * share
        return typical * (self.factor or 1) <= share * float(np.abs(values).max())

    def scaling(self, name: FileName, k: float | None = None) -> Scaling:
        """`name` is the file's, for a refusal. `k` is a divisor in place of the heading's."""
        coverage = k or self.claim.coverage or 1
        factor, divisor, how = self._shares(name) if self.is_relative else self._conversion(name)
        if coverage != 1:
            how.append(Message("read.u_scaled.divided", k=coverage))
        return Scaling(factor, divisor * coverage, self.is_relative, tuple(how))

    def _shares(self, name: FileName) -> tuple[float, float, list[Message]]:
        if self.unit in _SHARES:
            return 1, _SHARES[self.unit], [Message("read.u_scaled.share", unit=self.unit)]
        if (self.u.values > 1).any():
            raise refusal("read_errors.large_fraction", file=name, column=self.u.label)
        return 1, 1, [Message("read.u_scaled.fraction")]

    def _conversion(self, name: FileName) -> tuple[float, float, list[Message]]:
        to = self.value_unit
        factor = _factor(self.unit, to) if self.unit and to else 1
        if factor is None:
            values = {
                "unit": self.unit,
                "to": to,
                "column": self.u.label,
                "value": self.value.label,
            }
            raise InputError(Message("read_errors.u_unit", values, file=name))
        how = [] if factor == 1 else [Message("read.u_scaled.converted", unit=self.unit, to=to)]
        # Dividing by 10 gives 0.3 from 3, where multiplying by 0.1 does not.
        inverse = round(1 / factor) if 1e-15 < factor < 1 else 0
        return (1, inverse, how) if abs(inverse * factor - 1) < 1e-12 else (factor, 1, how)

    @property
    def value_unit(self) -> str:
        """Also the m of x_m, which alone could as well be an index."""
        stem, _, suffix = self.value.name.rpartition("_")
        return self.value.unit or (suffix if stem and looks_like_unit(suffix) else "")


def _in_latin(unit: str) -> str:
    return _CYRILLIC_UNIT.sub(lambda m: _PREFIXES[m[1] or ""] + _CYRILLIC[m[2]], unit)


def _factor(unit: str, to: str) -> float | None:
    if unit in ("%", "‰") and to != unit:
        # As wt%, %RH and "‰ VSMOW" are.
        is_share = unit in to and not re.search(r"[/·*](?![wv]\b)", to)
        return 1.0 if is_share or (unit == "%" and plain(to).replace(" ", "") in PERCENT) else None
    factor = difference_factor(_in_latin(unit), _in_latin(to))
    # "Ohm" agrees with "OHM". Only words do: mV and MV would have converted.
    return 1.0 if factor is None and len(unit) > 1 and plain(unit) == plain(to) else factor
