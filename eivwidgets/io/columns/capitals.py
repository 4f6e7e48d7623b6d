"""The units of a header that is all in capitals, where MV is no megavolt and S no siemens."""

import re
from dataclasses import replace

from eivwidgets.io.columns.claims import claims_of
from eivwidgets.io.layout.header import Header
from eivwidgets.io.layout.name_and_unit import ColumnHeading
from eivwidgets.io.questions import FileName
from eivwidgets.messages import Message

# These mean nothing as they stand.
_PLAIN = {
    "MM": "mm", "UM": "µm", "NM": "nm", "KM": "km", "ML": "mL", "UL": "µL", "US": "µs",
    "NS": "ns", "UV": "µV", "UA": "µA", "KPA": "kPa", "HPA": "hPa",
}  # fmt: skip
# These are units too, so that reading them otherwise is worth a warning.
_GUESSED = {"MV": "mV", "MA": "mA", "MS": "ms", "MG": "mg", "MT": "mT"}
# A letter stays as it is under the name of a quantity that it measures.
_LETTERS = {
    "S": ("s", "COND|ADMIT|LEITW"),
    "M": ("m", "CONC|KONZ|MOLAR|^C$|^\\["),
    "G": ("g", "FIELD|FELD|FLUX|MAGN|^B$"),
    "H": ("h", "INDU[CK]|^L$"),
}


def with_case_restored(
    header: Header, name: FileName
) -> tuple[Header, tuple[Message, ...], tuple[Message, ...]]:
    """The header, a line of description if a unit was changed, and a warning if by a guess."""
    headings = header.headings
    texts = " ".join(f"{heading.text} {heading.unit}" for heading in headings)
    # Symbols alone, as in "U (MV), I (A)", are capitals by right.
    has_word = any(re.search("[A-Z]{4}", h.name) or h.unit in _PLAIN for h in headings)
    if re.search("[a-zµμ]", texts) or not has_word:
        return header, (), ()
    kept = {h.unit for h in headings if re.search(_LETTERS.get(h.unit, ("", "$^"))[1], h.name)}
    restored = [_restored(heading, headings, kept) for heading in headings]
    changes = {
        old.unit: new.unit for old, new in zip(headings, restored, strict=True) if old != new
    }
    if not changes:
        return header, (), ()
    pairs = [Message("read.unit_as", old=old, new=new) for old, new in changes.items()]
    is_guess = bool(set(re.findall("[A-Z]+", " ".join(changes))) & set(_GUESSED))
    return (
        replace(header, headings=tuple(restored)),
        (Message("read.capitals", units=pairs),),
        (Message("read.unit_in_capitals", file=name, units=pairs),) if is_guess else (),
    )


def _restored(
    heading: ColumnHeading, headings: tuple[ColumnHeading, ...], kept: set[str]
) -> ColumnHeading:
    # The M of "ERROR (M)" may name a column.
    names_column = any(other.name == heading.unit for other in headings)
    if heading.unit in kept or (names_column and claims_of(heading)):
        return heading
    symbols = {**_PLAIN, **_GUESSED, **{letter: own[0] for letter, own in _LETTERS.items()}}
    unit = re.sub("[A-Z]+", lambda word: symbols.get(word[0], word[0]), heading.unit)
    return replace(heading, unit=unit)
