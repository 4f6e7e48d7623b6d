"""The rows of a LaTeX table, as plain cells separated by &."""

import re

_ROW = re.compile(r"&.*\\\\\s*(?:\\\w+\s*)*$|\$\s*&\s*\$")
_ARGUMENT = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_REWRITTEN = (
    (r"\\\\(?:\[[^\]]*\])?|\\(?:hline|toprule|midrule|bottomrule|centering)\b|\$", ""),
    (r"(?m)^[ \t]*(?=\\(?:begin|end|caption|label|cline|cmidrule)\b)", "% "),
    (rf"\\(?:SI|qty){_ARGUMENT}{_ARGUMENT}", r"\1 \2"),
    (rf"\\(?:num|si|unit|text\w*|math\w+|emph){_ARGUMENT}", r"\1"),
    (r"\\pm(?![a-z])", "±"),
    (r"\\(?:times|cdot)(?![a-z])", "×"),
    (r"\\Omega\b|\\ohm\b", "Ω"),
    (r"\\mu\b ?", "µ"),
    (r"\^\{?\\circ\}? ?", "°"),
    (r"\\per\b", "/"),
    (r"\\(?=(?:nano|micro|milli|centi|kilo|second|met[er]+|gram|volt|ampere|newton|kelvin)\b)", ""),
    (r"\{,\}", ","),
    (r"\\[,;! ]|~", " "),
    (r"\\%", "%"),
    (r"(?m)(^|&)[ \t]*\{([^&{}\n]*)\}[ \t]*(?=&|\r?$)", r"\1\2"),
)


def is_tabular(head: str) -> bool:
    return sum(bool(_ROW.search(line[:500])) for line in head.split("\n") if "&" in line) >= 2


def without_markup(text: str) -> str:
    """Each line stays at its number."""
    for pattern, replacement in _REWRITTEN:
        text = re.sub(pattern, replacement, text)
    return text
