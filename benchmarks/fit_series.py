"""The time and the memory of fitting many series, apart and with a shared intercept.

Each is timed up to every parameter's u, beside odrpack on the joint problem while that is quick.
Run it with OMP_NUM_THREADS=1.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from odrpack import odr_fit

import eivwidgets as eiv

SHAPES = ((10, 20), (100, 20), (100, 200), (100, 2000), (1000, 20))
MOST_FOR_PEER = 2000


def simulated(count: int, n: int) -> dict[str, eiv.Data]:
    rng, x = np.random.default_rng(1), np.linspace(1, 10, n)
    errors = 0.05 * rng.standard_normal((count, 2, n))
    return {
        f"s{i}": eiv.Data(x + dx, 0.5 + (1 + i / count) * x + dy, 0.05, 0.05)
        for i, (dx, dy) in enumerate(errors)
    }


def ours(series: dict[str, eiv.Data], shared: list[str]) -> list[float]:
    return [fit.u_slope for fit in eiv.fit(series, shared=shared).values()]


def peer(series: dict[str, eiv.Data]) -> object:
    x, y = (np.concatenate([getattr(data, axis) for data in series.values()]) for axis in "xy")
    which = np.repeat(np.arange(len(series)), len(x) // len(series))
    start = np.append(np.full(len(series), 1.5), 0.4)
    return odr_fit(lambda x, p: p[-1] + p[which] * x, x, y, start, weight_x=400.0, weight_y=400.0)


def seconds(job: Callable[..., object], *arguments: object) -> float:
    began = time.process_time()
    job(*arguments)
    return time.process_time() - began


def megabytes(series: dict[str, eiv.Data]) -> float:
    tracemalloc.start()
    ours(series, ["intercept"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    ours(simulated(2, 5), ["intercept"])
    print(
        "| series | points in each | apart / s | shared / s | shared / MB | odrpack, shared / s |"
    )
    print("|--:|--:|--:|--:|--:|--:|")
    for count, n in SHAPES:
        series = simulated(count, n)
        apart, shared = seconds(ours, series, []), seconds(ours, series, ["intercept"])
        other = f"{seconds(peer, series):.3f}" if count * n <= MOST_FOR_PEER else ""
        size = megabytes(series)
        print(f"| {count:,} | {n:,} | {apart:.3f} | {shared:.3f} | {size:.1f} | {other} |")


if __name__ == "__main__":
    main()
