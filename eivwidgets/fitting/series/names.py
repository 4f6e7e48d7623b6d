"""The names by which a formula knows the parameters of several series."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from eivwidgets.fitting.solution import Solution


def suffixes_of(series: Sequence[str]) -> dict[str, list[str]]:
    """For each series, what may follow "slope_": its name, and its position from 1.

    A suffix that could mean two series means neither, and positions count only where no name is a
    number, as the series "2" may well be the first.
    """
    words = [re.sub(r"\W+", "_", str(name)).strip("_") for name in series]
    counts = Counter(words)
    has_numbers = any(word.isdigit() for word in words)
    found = {}
    for position, (name, word) in enumerate(zip(series, words, strict=True), start=1):
        by_name = [word] if word and counts[word] == 1 else []
        by_position = [f"no{position}"] if has_numbers else [str(position)]
        found[name] = by_name if by_name and has_numbers else by_name + by_position
    return found


def parameter_places(
    solutions: Mapping[str, Solution], series: Sequence[str], shared: Sequence[str]
) -> dict[str, tuple[Solution, str]]:
    first, suffixes = next(iter(solutions.values())), suffixes_of(series)
    places = {name: (first, name) for name in (first.names if len(series) == 1 else shared)}
    for label, solution in solutions.items():
        for suffix in suffixes[label]:
            for name in solution.names:
                places.setdefault(f"{name}_{suffix}", (solution, name))
    return places
