"""How often the 95 % intervals hold the truth when the points scatter beyond their bars.

The true points lie evenly on y = 1 + 2x, with unequal uncertainties in both. Each y has a further
error of σ times the typical u(y), which the fit is not told of. The run is seeded, and ends with
status 1 if the slope's interval with scatter=True holds less than 93 %.
"""

import sys

import numpy as np

import eivwidgets as eiv

TRIALS = 2000
SIZES = (6, 12, 40)
SIGMAS = (0, 1, 5)
LEAST = 0.93
TYPICAL_UY = 0.2


def shares(n: int, sigma: float, trials: int) -> np.ndarray:
    """For the slope of a plain fit, a scaled one and one with scatter=True, and then for σ."""
    rng, x = np.random.default_rng([n, sigma]), np.linspace(0, 10, n)
    ux = TYPICAL_UY / 4 * np.exp(np.linspace(-1, 1, n) / 2)
    uy = TYPICAL_UY * np.exp(np.cos(2.4 * np.arange(n)) / 2)
    held = np.zeros(4)
    for _ in range(trials):
        dx, dy, excess = rng.standard_normal((3, n))
        data = eiv.Data(x + ux * dx, 1 + 2 * x + uy * dy + sigma * TYPICAL_UY * excess, ux, uy)
        fits = eiv.fit(data), eiv.fit(data, scale=True), eiv.fit(data, scatter=True)
        ends = np.array([*(fit.interval("slope") for fit in fits), fits[2].scatter_interval()])
        truth = [2, 2, 2, sigma * TYPICAL_UY]
        held += (ends[:, 0] <= truth) & (truth <= ends[:, 1])
    return held / trials


def main(trials: int = TRIALS) -> int:
    print("| points | σ / u(y) | plain | `scale=True` | `scatter=True` | `scatter_interval` |")
    print("|--:|--:|--:|--:|--:|--:|")
    least = 1.0
    for n in SIZES:
        for sigma in SIGMAS:
            held = shares(n, sigma, trials)
            cells = " | ".join(f"{100 * share:.1f}" for share in held)
            print(f"| {n} | {sigma} | {cells} |", flush=True)
            least = min(least, held[2])
    return 0 if least >= LEAST else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else TRIALS))
