"""What a line of `Source.description` is about, for a report that quotes only some."""

from eivwidgets.messages import Message

_OF_NUMBERS = ("since", "date_order", "u_scaled", "with_repeats", "missing", "capitals", "selected")


def changes_numbers(line: Message) -> bool:
    """Whether it tells how the points came to differ from the numbers in the file."""
    parts = (line, *line.values.get("parts", ()))
    return any(part.code in _OF_NUMBERS or part.key == "read.u_in.first_row" for part in parts)


def names_columns(line: Message) -> bool:
    """Whether it tells which column was given which role."""
    return line.code in ("role", "row_numbers", "unused")
