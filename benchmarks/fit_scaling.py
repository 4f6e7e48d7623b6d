"""How the time and the memory of `eiv.fit(...).u_slope` grow with the number of points.

Times are the quickest of several rounds, in processor time. Memory is the peak that the call
allocates, its private copy of the data included. Run it with OMP_NUM_THREADS=1.

The sizes are timed upwards and then again downwards. The second time the allocator already holds
the memory for the smaller ones, which makes them quicker and the step to a million look steeper.
"""

import tracemalloc
from collections.abc import Callable

from fit_speed import NOISES, quickest, simulated

import eivwidgets as eiv

SIZES = (1_000, 10_000, 100_000, 1_000_000)


def peak_megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fit_seconds(n: int, noise: float) -> float:
    points = simulated(n, noise)
    return quickest(lambda: eiv.fit(*points).u_slope, repeats=max(1, 100_000 // n))[0]


def other_costs(n: int, noise: float) -> tuple[float, float]:
    """The fit's peak in MB, and seconds for the fit with its warnings."""
    points = simulated(n, noise)
    (checked,) = quickest(lambda: eiv.fit(*points).warnings, rounds=2)
    return peak_megabytes(lambda: eiv.fit(*points).u_slope), checked


def timed(seconds: dict[tuple[int, float], float], n: int, noise: float) -> str:
    """The time, and its ratio to that for a tenth of the points."""
    growth = f"{seconds[n, noise] / seconds[n // 10, noise]:.1f}" if n > SIZES[0] else ""
    return f"{seconds[n, noise] * 1e3:.2f} | {growth}"


def main() -> None:
    cases = [(n, noise) for n in SIZES for noise in NOISES]
    first = {case: fit_seconds(*case) for case in cases}
    again = {case: fit_seconds(*case) for case in reversed(cases)}
    print(
        "| points | noise | fit / ms | growth | again / ms | growth | peak / MB | warnings / ms |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|--:|")
    for noise in NOISES:
        for n in SIZES:
            peak, checked = other_costs(n, noise)
            times = f"{timed(first, n, noise)} | {timed(again, n, noise)}"
            print(f"| {n:,} | {noise} | {times} | {peak:.1f} | {checked * 1e3:.0f} |")

    fit = eiv.fit(*simulated(10, 0.5))
    print("\n| trials of `simulate`, 10 points | peak / MB | of which the result |")
    print("|--:|--:|--:|")
    for trials in (10_000, 100_000, 1_000_000):
        peak = peak_megabytes(lambda trials=trials: fit.simulate(trials, progress=False))
        print(f"| {trials:,} | {peak:.1f} | {3 * 8 * trials / 1e6:.1f} |")


if __name__ == "__main__":
    main()
