"""Data for tests of the fit, and slow, obvious ways to the same answers."""

import json
from pathlib import Path

import numpy as np

from eivwidgets import Data

REFERENCE = Path(__file__).parents[1] / "reference"


def reference_cases(name):
    return cases_of(f"{name}_fits")


def cases_of(name):
    return json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))


def codes(result):
    return [notice.code for notice in result.warnings]


def decay(rng, n=15, amplitude=5.0, tau=2.0, u=0.03, **labels):
    """An honest Data about amplitude·exp(−x/tau), with the same u in x and in y."""
    x = np.linspace(0, 6, n)
    dx, dy = u * rng.standard_normal((2, n))
    return Data(x + dx, amplitude * np.exp(-x / tau) + dy, u, u, **labels)


def reference_call(name):
    cases = reference_cases("published") + reference_cases("hard")
    return next(case["call"] for case in cases if case["name"] == name)


def pearson_york():
    call = reference_call("pearson-york")
    return tuple(np.array(call[key], dtype=float) for key in ("x", "y", "ux", "uy"))


def honest(rng, n=10, noise=0.05, unequal=True, rho=0.0):
    """x, y, ux, uy about y = 1 + 2x. `noise` is the typical u over the spread of the axis."""
    x = np.linspace(0, 10, n)
    ux, uy = np.full(n, noise * x.std()), np.full(n, 2 * noise * x.std())
    if unequal:
        ux, uy = ux * np.exp(np.linspace(-1, 1, n)), uy * np.exp(np.cos(2.4 * np.arange(n)))
    a, b = rng.standard_normal((2, n))
    return x + ux * a, 1 + 2 * x + uy * (rho * a + np.sqrt(1 - rho * rho) * b), ux, uy


def wild(rng, n=None):
    """Keywords of `fit` for points far from any line, with extreme and correlated errors."""
    n = n or int(rng.choice([3, 4, 5, 7, 10, 20]))
    x = rng.standard_normal(n)
    y = rng.standard_normal() * x + 10 ** rng.uniform(-2, 1) * rng.standard_normal(n)
    if rng.random() < 0.5:
        dragged = rng.integers(n)
        x[dragged], y[dragged] = 10 ** rng.uniform(0, 2) * rng.standard_normal(2)
    decades = rng.choice([0.3, 1, 3, 6])
    ux, uy = 10 ** (rng.uniform(-2, 0, (2, 1)) + rng.uniform(-decades, decades, (2, n)))
    if rng.random() < 0.25:
        side = rng.integers(4, size=n)
        ux[side == 0], uy[side == 1] = 0, 0
    call = {"x": x, "y": y, "ux": ux, "uy": uy}
    kind = rng.random()
    if kind < 0.2:
        call["rho"] = rng.uniform(-1, 1, n)
    elif kind < 0.4:
        call["rho"] = rng.choice([-1, 1], n) * (1 - 10 ** rng.uniform(-6, 0, n))
    elif kind < 0.45:
        call["rho"] = rng.choice([-1.0, 0.0, 1.0], n)
    if rng.random() < 0.15:
        call["through"] = tuple(rng.standard_normal(2))
    return call


def plain_s(slopes, x, y, ux, uy, rho=0.0, through=None):
    """S at each slope, as a sum over pairs of points, in which nothing cancels."""
    m = np.asarray(slopes, dtype=float)[:, None]
    w = 1 / ((m * ux - rho * uy) ** 2 + (1 - rho) * (1 + rho) * uy**2)
    if through is not None:
        return (w * (y - through[1] - m * (x - through[0])) ** 2).sum(axis=1)
    total = 0.0
    for i in range(1, len(x)):
        gap = y[:i] - y[i] - m * (x[:i] - x[i])
        total += w[:, i] * (w[:, :i] * gap * gap).sum(axis=1)
    return total / w.sum(axis=1)


def lowest_by_dense_scan(call, count=1500):
    """The least S on a fine grid of slopes, with the lowest valleys sampled again and again."""
    ladder = np.geomspace(1e-14, 1e14, count)
    parts = [ladder, -ladder, np.tan(np.linspace(-1.57, 1.57, count))]
    with np.errstate(all="ignore"):
        if "rho" in call:
            near = np.geomspace(1e-9, 1, count // 20)
            tilts = call["rho"] * call["uy"] / call["ux"]
            parts += [np.outer(tilts, 1 + side * near).ravel() for side in (-1, 1)]
        slopes = np.unique(np.concatenate(parts))
        slopes = slopes[np.isfinite(slopes) & (slopes != 0)]
        s = plain_s(slopes, **call)
        valleys = 1 + np.flatnonzero((s[1:-1] <= s[:-2]) & (s[1:-1] <= s[2:]))
        lowest = np.nanmin(s)
        for i in valleys[np.argsort(s[valleys])[:4]]:
            low, high = slopes[i - 1], slopes[i + 1]
            for _ in range(4):
                fine = np.linspace(low, high, 41)
                heights = plain_s(fine, **call)
                best = np.nanargmin(heights)
                low, high = fine[max(best - 1, 0)], fine[min(best + 1, 40)]
                lowest = min(lowest, heights[best])
    return lowest
