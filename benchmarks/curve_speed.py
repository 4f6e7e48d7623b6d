"""The time of a whole curve fit from a given start, beside odrpack in the same run.

    python benchmarks/curve_speed.py

The model is A·exp(−x/τ) + c with errors in x and y, and the start is 20 % off. Both programs get
the same arrays and give the parameters with their uncertainties. Times are of the processor, and
each is the least of several runs.
"""

import time

import numpy as np
from odrpack import odr_fit

import eivwidgets as eiv

MODEL = "A*exp(-x/tau) + c"
TRUTH = np.array([5.0, 2.0, 0.3])
START = {"A": 4.0, "tau": 2.4, "c": 0.36}


def decay(x, p):
    return p[0] * np.exp(-x / p[1]) + p[2]


def readings(n, random):
    x, ux, uy = np.linspace(0, 10, n), np.full(n, 0.05), np.full(n, 0.04)
    return x + random.normal(0, ux), decay(x, TRUTH) + random.normal(0, uy), ux, uy


def ours(x, y, ux, uy):
    fit = eiv.fit(x, y, ux, uy, model=MODEL, start=START)
    return [parameter.value for parameter in fit.plain_parameters]


def theirs(x, y, ux, uy, start=None):
    start = list(START.values()) if start is None else start
    return odr_fit(decay, x, y, start, weight_x=ux**-2, weight_y=uy**-2).beta


def least_times(works, runs, calls=1):
    """The works take turns, so that a busy machine slows them alike."""
    times = np.empty((runs, len(works), calls))
    for run, which, call in np.ndindex(times.shape):
        began = time.process_time()
        works[which]()
        times[run, which, call] = time.process_time() - began
    return times.min(axis=(0, 2))


def row(name, own, peer):
    print(f"| {name} | {1000 * own:.3g} ms | {1000 * peer:.4g} ms | {peer / own:#.3g} |")


def one_fit(n, runs, calls, random):
    points = readings(n, random)
    np.testing.assert_allclose(ours(*points), theirs(*points), rtol=1e-4)
    row(
        f"{n:,} points", *least_times([lambda: ours(*points), lambda: theirs(*points)], runs, calls)
    )


def refits(random, trials=10_000, sample=500):
    """odrpack does a sample of the trials, each from the curve that made it."""
    fit = eiv.fit(*readings(20, random), model=MODEL, start=START)
    repeats = [readings(20, random) for _ in range(sample)]
    own, peer = least_times(
        [
            lambda: fit.simulate(trials, progress=False),
            lambda: [theirs(*points, start=TRUTH) for points in repeats],
        ],
        3,
    )
    row(f"{trials:,} refits of 20 points", own, peer * trials / sample)


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    print("| work | eivwidgets | odrpack | times as fast |\n|---|---|---|---|")
    one_fit(20, 40, 20, generator)
    one_fit(1000, 20, 10, generator)
    one_fit(100_000, 3, 1, generator)
    refits(generator)
