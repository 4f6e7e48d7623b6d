"""How often a fit with no starting values finds the global minimum, beside scipy's curve_fit.

    python benchmarks/curve_search.py [experiments] [seed]

The problems are NIST's 26 in one variable, and simulated lab experiments whose x and y are in
random units from 1e-7 to 1e7. A fit succeeds if its S is no higher than NIST's, or than that of the
minimum which lies nearest to the true parameters.
"""

import json
import sys
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.optimize import curve_fit

import eivwidgets as eiv
from eivwidgets.models import model_for

NIST = Path(__file__).parents[1] / "tests" / "reference" / "nist_curves.json"


def kinds(random, X, Y):
    """Each kind's formula, true parameters and range of x, for units X and Y."""

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    c, phi = random.uniform(-0.5, 1) * Y, random.uniform(-3, 3)
    centre, width = random.uniform(0.25, 0.75) * X, between(0.03, 0.15) * X
    far = random.choice([0, 0, 3, 50]) * X
    peak = "A*exp(-(x - mu)^2/(2*s^2))"
    sinc = "I0*(sin(k*(x - x0))/(k*(x - x0)))^2"
    return {
        "decay": ("A*exp(-x/tau) + c", {"A": Y, "tau": between(0.08, 0.7) * X, "c": c}, 0, X),
        "two decays": (
            "A*exp(-x/t1) + B*exp(-x/t2)",
            {"A": Y, "t1": between(0.03, 0.07) * X, "B": 0.5 * Y, "t2": between(0.4, 1) * X},
            0,
            X,
        ),
        "charging": ("V0*(1 - exp(-x/tau))", {"V0": Y, "tau": between(0.1, 0.7) * X}, 0, X),
        "peak on a slope": (
            f"{peak} + a + b*x",
            {"A": Y, "mu": far + centre, "s": width, "a": c, "b": random.normal(0, 0.3) * Y / X},
            far,
            far + X,
        ),
        "peak on a decay": (
            f"{peak} + B*exp(-x/L)",
            {"A": Y, "mu": centre, "s": width / 1.5, "B": between(0.5, 3) * Y, "L": 0.4 * X},
            0,
            X,
        ),
        "two peaks": (
            f"{peak} + B*exp(-(x - nu)^2/(2*r^2)) + c",
            {"A": Y, "mu": far + 0.35 * X, "s": between(0.04, 0.08) * X, "B": between(0.3, 1) * Y}
            | {"nu": far + between(0.52, 0.8) * X, "r": between(0.04, 0.08) * X, "c": c},
            far,
            far + X,
        ),
        "absorption line": (
            "c - A/(1 + ((x - x0)/g)^2)",
            {"c": 2 * Y, "A": Y, "x0": far + centre, "g": width},
            far,
            far + X,
        ),
        "resonance": (
            "A/sqrt((w0^2 - x^2)^2 + (g*x)^2)",
            {"A": Y * width * centre, "w0": centre, "g": width},
            0.05 * X,
            X,
        ),
        "RLC circuit": (
            "I0/sqrt(1 + Q^2*(x/f0 - f0/x)^2)",
            {"I0": Y, "Q": between(1.5, 10), "f0": centre},
            0.05 * X,
            X,
        ),
        "oscillation": (
            "A*sin(w*x + phi) + c",
            {"A": Y, "w": between(6, 50) / X, "phi": phi, "c": c},
            0,
            X,
        ),
        "damped oscillation": (
            "A*exp(-x/tau)*cos(2*pi*x/T + phi) + c",
            {"A": Y, "tau": between(0.25, 2) * X, "T": X / between(2, 8), "phi": phi, "c": c},
            0,
            X,
        ),
        "single slit": (
            f"{sinc} + c",
            {"I0": Y, "k": between(10, 30) / X, "x0": centre - 0.5 * X, "c": 0.05 * Y},
            -0.5 * X,
            0.5 * X,
        ),
        "double slit": (
            f"{sinc}*cos(q*(x - x0))^2 + c",
            {"I0": Y, "k": between(6, 10) / X, "x0": random.normal(0, 0.04) * X}
            | {"q": between(22, 36) / X, "c": 0.05 * Y},
            -0.5 * X,
            0.5 * X,
        ),
        "diode": ("I0*(exp(x/V0) - 1)", {"I0": Y * np.exp(-8), "V0": X / 8}, 0.4 * X, X),
        "power law": ("a*x^n", {"a": Y / X**1.5, "n": 1.5}, 0.1 * X, X),
        "edge": (
            "A/(1 + exp((x - x0)/w)) + c",
            {"A": Y, "x0": far + centre, "w": width / 2, "c": c},
            far,
            far + X,
        ),
    }


def experiment(random, number):
    """The kind, the data, the formula and the true parameters of one experiment."""
    X, Y = 10 ** random.uniform(-7, 7, 2)
    table = kinds(random, X, Y)
    kind = list(table)[number % len(table)]
    formula, truth, low, high = table[kind]
    n = int(
        random.integers(12, 40) if len(truth) < 4 and "Q" not in truth else random.integers(45, 120)
    )
    x = (
        np.linspace(low, high, n)
        if random.random() < 0.7
        else np.sort(random.uniform(low, high, n))
    )
    model = model_for(formula, eiv.Data(x, x))
    y = model.value(x, [truth[name] for name in model.names])
    uy = np.ptp(y) * random.uniform(0.003, 0.04) * random.uniform(0.7, 1.3, n)
    ux = (high - low) * random.uniform(0.0005, 0.003) * random.integers(2)
    data = eiv.Data(x + random.normal(0, ux, n), y + random.normal(0, uy), ux, uy)
    return kind, data, formula, truth


def timed(data, formula):
    """The fit with no start, or None, and the time that it took."""
    began = time.process_time()
    try:
        fit = eiv.fit(data, model=formula)
    except eiv.InputError:
        fit = None
    return fit, time.process_time() - began


def peer_finds(data, formula, best):
    """Whether curve_fit, which has no u(x), comes near the best curve from its default start."""
    model = model_for(formula, data)
    weight = 1 if data.uy is None else 1 / data.uy
    try:
        with warnings.catch_warnings(action="ignore"):
            values, _ = curve_fit(
                lambda x, *p: model.value(x, p), data.x, data.y, np.ones(len(model.names)), data.uy
            )
    except RuntimeError:
        return False
    own, least = (np.sum(((data.y - y) * weight) ** 2) for y in (model.value(data.x, values), best))
    return bool(own <= least * (1 + 1e-4) + 1e-22)


def nist():
    found, peer, times = [], 0, []
    cases = json.loads(NIST.read_text())
    for case in cases:
        data, formula = eiv.Data(case["call"]["x"], case["call"]["y"]), case["call"]["model"]
        fit, seconds = timed(data, formula)
        least = case["residual_sum_of_squares"] * (1 + 1e-6) + 1e-22
        found.append(fit is not None and np.sum(fit.residuals**2) <= least)
        model = model_for(formula, data)
        best = model.value(data.x, [float(case["parameters"][name]) for name in model.names])
        peer += peer_finds(data, formula, best)
        times.append(seconds)
    missed = [case["name"] for case, is_found in zip(cases, found, strict=True) if not is_found]
    report("NIST", len(cases), missed, peer, times)


def lab(count, seed):
    missed, peer, times = [], 0, []
    for number in range(count):
        kind, data, formula, truth = experiment(np.random.default_rng([seed, number]), number)
        best = eiv.fit(data, model=formula, start=truth)
        fit, seconds = timed(data, formula)
        if fit is None or fit.chi2 > best.chi2 * (1 + 1e-6):
            missed.append(kind)
        peer += peer_finds(data, formula, best.curve(data.x))
        times.append(seconds)
    report(
        "lab",
        count,
        [f"{kind} ({n})" for kind, n in Counter(missed).items()],
        peer,
        times,
        len(missed),
    )


def report(name, count, missed, peer, times, lost=None):
    found = count - (len(missed) if lost is None else lost)
    print(
        f"{name}: {found} of {count}, and curve_fit {peer}. Median {np.median(times):.2f} s, "
        f"longest {max(times):.2f} s. Missed: {', '.join(missed) or 'none'}."
    )


if __name__ == "__main__":
    np.seterr(all="ignore")
    nist()
    lab(
        int(sys.argv[1]) if len(sys.argv) > 1 else 400, int(sys.argv[2]) if len(sys.argv) > 2 else 1
    )
