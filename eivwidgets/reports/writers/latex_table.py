"""A table as LaTeX, for the packages booktabs and siunitx."""

import re
import unicodedata
from collections.abc import Sequence

from eivwidgets.formatting import FROM_SUPERSCRIPT, Style
from eivwidgets.reports.document import Cell, Span, TableColumn, plain_text
from eivwidgets.reports.numbers import PrintedValue
from eivwidgets.reports.writers.mathml import Node, is_accent, tree_of

_NUMBER = re.compile(
    r"\(?(?P<value>−?\d+(?:[.,]\d+)?)(?: ± (?P<u>[\d.,]+)|(?P<compact>\([\d.,]+\)))?\)?"
    r"(?: × 10(?P<power>[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+))?(?P<unit> .+|°)?"
)
_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row these would be taken for arguments of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "√": r"$\surd$",
    "∞": r"$\infty$",
    "µ": r"$\mu$",
    "°": r"$^\circ$",
    "′": "$'$",
}
# LaTeX has no commands for the other capitals, nor for omicron: they look like Latin letters.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_LIKE_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧος₀₁₂₃₄₅₆₇₈₉", "ABEZHIKMNOPTXoσ0123456789")


def table_latex(columns: Sequence[TableColumn], style: Style) -> str:
    """A tabular. Columns of plain decimals are aligned by siunitx, which also sets each number."""
    formats = [_format(column) for column in columns]
    kinds = (
        f"S[table-format={format}]" if format else "r" if column.numeric else "l"
        for column, format in zip(columns, formats, strict=True)
    )
    head = " & ".join(f"{{{_line(column.heading)}}}" for column in columns)
    rows = (
        " & ".join(_cell(cell, bool(format)) for cell, format in zip(row, formats, strict=True))
        for row in zip(*(column.cells for column in columns), strict=True)
    )
    separate = str(style.notation != "parentheses").lower()
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs, siunitx}",
            rf"\begingroup\sisetup{{separate-uncertainty={separate}, "
            rf"output-decimal-marker={{{style.decimal}}}}}",
            rf"\begin{{tabular}}{{{' '.join(kinds)}}}",
            r"\toprule",
            rf"{head} \\",
            r"\midrule",
            *(rf"{row} \\" for row in rows),
            r"\bottomrule",
            r"\end{tabular}\endgroup",
            "",
        ]
    )


def text_latex(text: str) -> str:
    def quoted(character: str) -> str:
        if character in _GREEK:
            name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
            return f"$\\{name.capitalize() if character.isupper() else name.lower()}$"
        return _TEXT.get(character, character)

    escaped = "".join(map(quoted, text.translate(_LIKE_LATIN)))
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"$^{{{run[0]}}}$", escaped)
    # Two formulas side by side would make a $$, which some converters take for a display.
    return re.sub(r"(?<!\\)\$\$", "${}$", raised.translate(FROM_SUPERSCRIPT))


def label_of(cell: Cell) -> str:
    """A heading or a cell as plain text, with its mathematics spelled out on one line."""
    if isinstance(cell, str):
        return cell
    trees = (tree_of(span.text) if span.kind == "math" else None for span in cell)
    pairs = zip(cell, trees, strict=True)
    return "".join(_spelled(tree) if tree else plain_text((span,)) for span, tree in pairs)


def _spelled(node: Node) -> str:
    parts = [_spelled(child) for child in node.children]
    if is_accent(node):
        return f"mean({parts[0]})"
    grouped = [part if part.isalnum() else f"({part})" for part in parts]
    match node.tag:
        case "mfrac":
            return "/".join(grouped)
        case "msup" | "msub" | "msubsup":
            marks = {"msup": "^", "msub": "_", "msubsup": "_^"}[node.tag]
            return parts[0] + "".join(map(str.__add__, marks, grouped[1:]))
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mspace":
            return " "
    return node.text + "".join(parts)


def _format(column: TableColumn) -> str:
    """siunitx's table-format for a column of plain decimals, and else nothing."""
    found = [re.fullmatch(r"(−?)(\d+)(?:[.,](\d+))?", plain_text(cell)) for cell in column.cells]
    numbers = [number for number in found if number]
    if not (column.numeric and numbers and len(numbers) == len(found)):
        return ""
    sign, whole, decimals = (max(len(n[group] or "") for n in numbers) for group in (1, 2, 3))
    return f"{'-' * sign}{whole}.{decimals}"


def _cell(cell: Cell, aligned: bool) -> str:
    found = _NUMBER.fullmatch(cell) if isinstance(cell, PrintedValue) else None
    if not found:
        return _line(cell)
    number = found["value"] + (rf" \pm {found['u']}" if found["u"] else found["compact"] or "")
    number += f" e{found['power'].translate(FROM_SUPERSCRIPT)}" if found["power"] else ""
    number = number.replace("−", "-").replace(",", ".")
    unit = text_latex(found["unit"] or "").replace(" ", r"\,", 1)
    return number if aligned else rf"\num{{{number}}}{unit}"


def _line(line: Cell) -> str:
    return text_latex(line) if isinstance(line, str) else "".join(map(_span, line))


def _span(span: Span) -> str:
    if span.kind == "math" and tree_of(span.text):
        return f"${span.text}$"
    return text_latex(plain_text((span,)))
