"""Running many trials: their seed, their blocks, and a progress bar."""

import time
from collections.abc import Iterator
from numbers import Integral
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.messages import PYTHON
from eivwidgets.progress import advance

MOST_TRIALS = 10_000_000

_READINGS_IN_A_BLOCK = 2**14
_QUIET_SECONDS = 2.0


def affordable(points: int, wanted: int = 2000) -> int:
    """`wanted` trials, or fewer for so many points that they would take long; at least 10."""
    return max(10, min(wanted, 500_000 // points))


def checked_generator(trials: Any, seed: Any) -> np.random.Generator:
    is_whole = isinstance(trials, Integral) and not isinstance(trials, bool)
    if not (is_whole and 1 <= int(trials) <= MOST_TRIALS):
        raise refusal("fit_input.bad_trials", given=repr(trials), most=MOST_TRIALS)
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise refusal("fit_input.bad_seed", given=repr(seed))
    return np.random.default_rng(None if seed is None else int(seed))


def blocks(trials: int, points: int, progress: bool = False) -> Iterator[int]:
    """The number of trials in each block, with a progress bar once they have taken a while."""
    # NumPy is slow along a short last axis, so long trials go one at a time.
    size = 1 if points > 1000 else max(64, _READINGS_IN_A_BLOCK // points)
    began, bar = time.monotonic(), None
    try:
        for start in range(0, trials, size):
            if progress and bar is None and time.monotonic() - began > _QUIET_SECONDS:
                from tqdm.auto import tqdm

                label = PYTHON.word("fit_input.simulating")
                bar = tqdm(total=trials, initial=start, desc=label, unit="trial", leave=False)
            advance(start / trials)
            count = min(size, trials - start)
            yield count
            if bar is not None:
                bar.update(count)
    finally:
        if bar is not None:
            bar.close()
