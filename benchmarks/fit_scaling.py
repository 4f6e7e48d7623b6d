"""How the time and the memory of `eiv.fit(...).u_slope` grow with the number of points.

Times are the quickest of several rounds, in processor time. Memory is the peak that the call
allocates, its private copy of the data included. Run it with OMP_NUM_THREADS=1.
"""

import tracemalloc
from collections.abc import Callable

from fit_speed import NOISES, quickest, simulated

import eivwidgets as eiv


def peak_megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(n: int, noise: float) -> tuple[float, float, float]:
    """Seconds for the fit, its peak in MB, and seconds for the fit with its warnings."""
    points = simulated(n, noise)
    (seconds,) = quickest(lambda: eiv.fit(*points).u_slope, repeats=max(1, 100_000 // n))
    (checked,) = quickest(lambda: eiv.fit(*points).warnings, rounds=2)
    return seconds, peak_megabytes(lambda: eiv.fit(*points).u_slope), checked


def main() -> None:
    print("| points | noise | fit / ms | times the row above | peak / MB | with warnings / ms |")
    print("|--:|--:|--:|--:|--:|--:|")
    for noise in NOISES:
        previous = None
        for n in (1_000, 10_000, 100_000, 1_000_000):
            seconds, peak, checked = measure(n, noise)
            growth = f"{seconds / previous:.1f}" if previous else ""
            cells = (f"{n:,}", noise, f"{seconds * 1e3:.2f}", growth, f"{peak:.1f}")
            print("|", " | ".join(map(str, cells)), f"| {checked * 1e3:.0f} |", flush=True)
            previous = seconds

    fit = eiv.fit(*simulated(10, 0.5))
    print("\n| trials of `simulate`, 10 points | peak / MB | of which the result |")
    print("|--:|--:|--:|")
    for trials in (10_000, 100_000, 1_000_000):
        peak = peak_megabytes(lambda trials=trials: fit.simulate(trials, progress=False))
        print(f"| {trials:,} | {peak:.1f} | {3 * 8 * trials / 1e6:.1f} |")


if __name__ == "__main__":
    main()
