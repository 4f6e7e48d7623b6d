"""The whole of `eiv.fit(...).u_slope`, input checks included, beside odrpack on the same data.

odrpack is given a start near the answer and its default tolerances. The two take turns, and each
is credited with its quickest round in processor time, so that a busy machine slows both alike.
Run it with OMP_NUM_THREADS=1.
"""

import time
from collections.abc import Callable

import numpy as np
from odrpack import odr_fit

import eivwidgets as eiv

ROUNDS = 7
NOISES = (0.05, 0.5)
TRIALS = 10_000
PEER_TRIALS = 100

Arrays = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def simulated(n: int, noise: float, seed: int = 1) -> Arrays:
    """Points about y = 1 + 2x, with unequal uncertainties of about `noise` times the spread."""
    rng = np.random.default_rng(seed)
    x = np.linspace(0, 10, n)
    ux = noise * x.std() * np.exp(np.linspace(-1, 1, n))
    uy = noise * x.std() * np.exp(np.cos(2.4 * np.arange(n)))
    return x + ux * rng.standard_normal(n), 1 + 2 * x + uy * rng.standard_normal(n), ux, uy


def odrpack_fit(x: np.ndarray, y: np.ndarray, ux: np.ndarray, uy: np.ndarray) -> float:
    result = odr_fit(
        lambda x, p: p[0] + p[1] * x, x, y, [0.9, 1.9], weight_x=ux**-2, weight_y=uy**-2
    )
    return float(result.beta[1])


def quickest(*jobs: Callable[[], object], repeats: int = 1, rounds: int = ROUNDS) -> list[float]:
    """Seconds for one call of each job."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            began = time.process_time()
            for _ in range(repeats):
                job()
            best[i] = min(best[i], (time.process_time() - began) / repeats)
    return best


def time_fit(n: int, noise: float) -> list[float]:
    points = simulated(n, noise)
    ours = eiv.fit(*points)
    if abs(ours.slope - odrpack_fit(*points)) > 0.05 * ours.u_slope:
        raise SystemExit(f"The two programs disagree at {n} points, so their times do not compare.")
    jobs = (lambda: eiv.fit(*points).u_slope, lambda: odrpack_fit(*points))
    return quickest(*jobs, repeats=max(1, min(100, 20_000 // n)))


def time_refits(noise: float) -> list[float]:
    fit = eiv.fit(*simulated(10, noise))
    sets = [simulated(10, noise, seed) for seed in range(PEER_TRIALS)]
    ours, peer = quickest(lambda: fit.simulate(TRIALS), lambda: [odrpack_fit(*s) for s in sets])
    return [ours, peer * TRIALS / PEER_TRIALS]


def row(work: str, noise: float, ours: float, peer: float) -> str:
    return f"| {work} | {noise} | {ours * 1e3:,.3f} | {peer * 1e3:,.2f} | {peer / ours:.1f} |"


def main() -> None:
    print("| work | noise | eivwidgets / ms | odrpack / ms | times as fast |")
    print("|---|--:|--:|--:|--:|")
    for n in (10, 1_000, 100_000):
        for noise in NOISES:
            print(row(f"{n:,} points", noise, *time_fit(n, noise)), flush=True)
    for noise in NOISES:
        print(row(f"{TRIALS:,} refits of 10 points", noise, *time_refits(noise)))
    print(f"\nFor the refits, odrpack's time is that of {PEER_TRIALS} fits, scaled up.")


if __name__ == "__main__":
    main()
