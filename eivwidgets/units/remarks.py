"""Words after a value's unit, such as the "(dry)" of "5.0 g (dry)", which are no part of it."""

import re

from eivwidgets.units import is_known

# What does make another unit of one: V rms, mg protein, g NaCl.
_QUALIFIER = re.compile(
    r"(?i:rms|p-?p|pk|peak|eff|[ad]c|abs|gauge|protein|enzyme|water|of \w+)"
    r"|(?:[A-Z][a-z]?[0-9₀-₉]*)+"
)
_BRACKETED = re.compile(r"(?:^|(?<![/*·^]) )[(\[]([^()\[\]]*)[)\]]$")


def without_remark(text: str) -> tuple[str, str]:
    """The unit, and the remark that follows it, which is empty if there is none."""
    if (match := _BRACKETED.search(text)) and (match.start() or match[1][:1].isalpha()):
        unit, inside = text[: match.start()].rstrip(), match[1]
        # J (kg K) is a product, if an odd one.
        if not is_known(inside) or re.search(r"(?<![\w^-])[0-9]", inside):
            return unit, match[0].strip()
    words = text.split(" ")
    is_plain = is_known(text) and not re.search(r" (?:at|in|for|@) \S", text)
    if is_plain or len(words) > 12:
        return text, ""
    for count in range(len(words) - 1, 0, -1):
        unit, rest = " ".join(words[:count]), " ".join(words[count:])
        if re.search(r" (?:at|in|for|@)(?: |$)", unit) or not is_known(unit):
            continue
        is_words = re.match(r"(?:[^\W\d]{2,}\.?|@)(?: |$)", rest) and not re.search("[/·*]", rest)
        return (unit, rest) if is_words and not _QUALIFIER.fullmatch(rest) else (text, "")
    return text, ""
