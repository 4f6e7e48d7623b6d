"""How often the 68 % and 95 % intervals hold the true slope, in simulated experiments.

The true points lie evenly on y = x. Noise is the typical u over the standard deviation of x. The
run is seeded, and ends with status 1 if `slope_interval` breaks the promise of docs/coverage.md.
"""

import sys

import numpy as np

import eivwidgets as eiv
from eivwidgets.fitting.simulation.rival_methods import Repeat, repeat

TRIALS = 20_000
SIZES = (4, 10, 40)
NOISES = (0.05, 0.2, 0.5, 1.0)
PROMISED = ("equal", "unequal")


def layouts(n: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """u(x) and u(y) of each point, as multiples of the typical u."""
    ramp = np.exp(np.linspace(-1, 1, n))
    alternating = np.where(np.arange(n) % 2, 3.0, 1 / 3)
    return {
        "equal": (np.ones(n), np.ones(n)),
        "unequal": (ramp, np.exp(np.cos(2.4 * np.arange(n)))),
        "growing": (ramp, ramp),
        "alternating": (alternating, 1 / alternating),
    }


def experiments(layout: str, n: int, noise: float, level: float) -> Repeat:
    x = np.linspace(0, 10, n)
    ux, uy = (noise * x.std() * u for u in layouts(n)[layout])
    seed = [n, round(100 * noise), list(layouts(n)).index(layout)]
    seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
    return repeat(eiv.fit(x, x, ux, uy), TRIALS, seed, level=level, methods=())


def keeps_promise(noise: float, share: float) -> bool:
    return 0.935 <= share <= 0.965 if noise <= 0.5 else share >= 0.9


def main() -> int:
    print("| u | points | noise | 68 %: interval | m ± k·u | 95 %: interval | m ± k·u | infinite |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    broken = []
    for layout in layouts(2):
        for n in SIZES:
            for noise in NOISES:
                narrow, wide = (experiments(layout, n, noise, level) for level in (0.68, 0.95))
                shares = (narrow.interval_coverage, narrow.coverage)
                shares += (wide.interval_coverage, wide.coverage, wide.unbounded)
                cells = " | ".join(f"{100 * share:.1f}" for share in shares)
                print(f"| {layout} | {n} | {noise:g} | {cells} |", flush=True)
                if layout in PROMISED and not keeps_promise(noise, wide.interval_coverage):
                    broken.append(f"{layout} u, {n} points, noise {noise:g}")
    for case in broken:
        print(f"Outside the promised range: {case}", file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
