"""How often a curve's 95 % `interval` holds the true value, beside value ± 1.96·u.

    python benchmarks/curve_coverage.py [trials]

Each trial draws errors in x and y, and is fitted from the true parameters. A trial that gives no
fit is counted as a miss.
"""

import sys

import numpy as np

import eivwidgets as eiv
from eivwidgets.models import model_for

# The formula, the true parameters, the one that is asked for, and the true x.
MODELS = {
    "decay": ("A*exp(-x/tau) + c", {"A": 1, "tau": 2, "c": 0.1}, "tau", np.linspace(0, 8, 12)),
    "peak": (
        "A*exp(-(x - mu)^2/(2*sigma^2)) + c",
        {"A": 1, "mu": 0, "sigma": 1, "c": 0.1},
        "sigma",
        np.linspace(-4, 4, 25),
    ),
    "saturation": ("A*x/(K + x)", {"A": 1.25, "K": 2}, "K", np.linspace(0.5, 8, 10)),
}
# u(y), where each curve is about 1 high, and u(x), where x spans about 8.
NOISES = {"small": (0.01, 0.02), "large": (0.1, 0.15)}


def shares(formula, truth, name, x, uy, ux, trials):
    random = np.random.default_rng(1)
    y = model_for(formula, eiv.Data(x, x)).value(x, list(truth.values()))
    held = np.zeros(3)
    for _ in range(trials):
        try:
            fit = eiv.fit(
                random.normal(x, ux), random.normal(y, uy), ux, uy, model=formula, start=truth
            )
        except eiv.InputError:
            held[2] += 1
            continue
        low, high = fit.interval(name)
        own = next(parameter for parameter in fit.plain_parameters if parameter.name == name)
        held[:2] += low <= truth[name] <= high, abs(own.value - truth[name]) <= 1.96 * own.u
    return 100 * held / trials


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1500
    print("| model | noise | `interval` | value ± 1.96·u | no fit |\n|---|---|---|---|---|")
    for label, case in MODELS.items():
        for noise, sizes in NOISES.items():
            cells = " | ".join(f"{share:.1f} %" for share in shares(*case, *sizes, count))
            print(f"| {label}, {case[2]} | {noise} | {cells} |", flush=True)
