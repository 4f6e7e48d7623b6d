"""Small phrases that the warnings share."""

from collections.abc import Mapping, Sequence


def degrees_of_freedom(dof: int) -> str:
    return f"{dof} degree{'s' * (dof != 1)} of freedom"


def rough(value: float, digits: int = 2) -> str:
    """A number to a few significant digits, with a real minus sign."""
    return f"{float(f'{value:.{digits}g}'):.{max(6, digits)}g}".replace("-", "−")


def without_keywords(message: str, phrases: Mapping[str, str]) -> str:
    """A message for one who types no Python. `phrases` has the words that suit their medium."""
    common = {'method="deming"': "Deming's method", " (slope_interval)": ""}
    for keyword, words in {**common, **phrases}.items():
        message = message.replace(keyword, words)
    return message


def rows_named(rows: Sequence[int]) -> str:
    """Indices from 0 as "point 3" or "points 3, 5 and 8", with a long list cut short."""
    names = [str(row + 1) for row in rows[:6]]
    if len(rows) == 1:
        return f"point {names[0]}"
    last = f"{len(rows) - 5} more" if len(rows) > 6 else names[-1]
    return f"points {', '.join(names[:-1])} and {last}"
