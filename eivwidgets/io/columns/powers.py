"""A heading with a power of ten, such as "f × 10¹⁴ (Hz)", which may multiply or divide."""

import re
import unicodedata
from dataclasses import dataclass

_POWER = re.compile(
    r"(?:\s*[×*·/]|\s+x|(?<=[\w)])x(?= ?10)|(?<=\S)\s)\s*"
    r"(?:10 ?(?:\^|\*\*) ?[({]?(?P<plain>[-−+]?\d\d?)[)}]?|10(?P<raised>⁻?[⁰¹²³⁴-⁹]{1,2})"
    r"|1[eE](?P<short>[-−+]?\d\d?)|1(?P<zeros>000+))$"
)


@dataclass(frozen=True)
class NamedPower:
    """`name` is the heading's without the power."""

    name: str
    exponent: int

    def factor(self, power: str | None) -> float:
        sign = {"multiply": 1, "divide": -1}.get(power or "", 0)
        return float(f"1e{sign * self.exponent}")


def power_in(name: str) -> NamedPower | None:
    match = _POWER.search(name)
    if not match or not match.start():
        return None
    digits = match["plain"] or match["raised"] or match["short"] or str(len(match["zeros"]))
    exponent = int(unicodedata.normalize("NFKC", digits).replace("−", "-"))
    # In "Sample 1000", the number is no factor.
    is_factor = not match["zeros"] or not match[0].strip().isdigit()
    return NamedPower(name[: match.start()].strip(), exponent) if is_factor else None
