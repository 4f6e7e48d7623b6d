"""No slope has a lower S than the fitted one, however wild the data.

EIVWIDGETS_WILD_CASES=20000 runs the long version.
"""

import os
from dataclasses import replace

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.line import batch
from eivwidgets.fitting.line.few import FewPoints
from eivwidgets.fitting.line.points import BLOCK, Points
from support.fitting import honest, lowest_by_dense_scan, pearson_york, plain_s, wild

CASES = int(os.environ.get("EIVWIDGETS_WILD_CASES", "400"))


def assert_is_lowest(call, count=1500):
    fit = eiv.fit(**call)
    s = plain_s([fit.slope], **call)[0]
    assert fit.chi2 == pytest.approx(s, rel=1e-7)
    assert s <= lowest_by_dense_scan(call, count) * (1 + 1e-8)


def test_wild_data():
    for seed in range(CASES):
        assert_is_lowest(wild(np.random.default_rng(seed)))


def test_wild_drags_of_the_pearson_york_points():
    rng = np.random.default_rng(1)
    for _ in range(CASES // 2):
        x, y, ux, uy = pearson_york()
        row = rng.integers(10)
        x[row], y[row] = rng.uniform(-20, 30, 2)
        assert_is_lowest({"x": x, "y": y, "ux": ux, "uy": uy})


def test_enough_wild_points_for_directions_to_be_ruled_out():
    for seed in range(CASES // 40):
        assert_is_lowest(wild(np.random.default_rng(seed), 110), count=200)


def test_every_trial_of_a_wild_batch():
    for seed in range(CASES // 8):
        rng = np.random.default_rng(seed)
        call = wild(rng)
        shape = (len(call["x"]), 4)
        spread = rng.lognormal(size=(2, *shape)) if seed % 3 == 0 else np.ones((2, shape[0], 1))
        ux, uy = call["ux"][:, None] * spread[0], call["uy"][:, None] * spread[1]
        x = call["x"][:, None] + ux * rng.standard_normal(shape)
        y = call["y"][:, None] + uy * rng.standard_normal(shape)
        rho, fixed = call.get("rho"), "through" in call
        if not fixed:
            best = np.argmin((ux + uy).max(axis=1))
            x, y = x - x[best], y - y[best]
        points = Points(x, y, ux**2, uy**2, None if rho is None else rho[:, None], fixed)
        with np.errstate(all="ignore"):
            slopes = batch.refit_all(points, 1.0, "propagation")[batch.SLOPE]
        ux, uy = np.broadcast_to(ux, shape), np.broadcast_to(uy, shape)
        for i, slope in enumerate(slopes):
            trial = call | {"x": x[:, i], "y": y[:, i], "ux": ux[:, i], "uy": uy[:, i]}
            trial["through"] = (0, 0) if fixed else None
            assert plain_s([slope], **trial)[0] <= lowest_by_dense_scan(trial) * (1 + 1e-8)


@pytest.mark.parametrize("with_rho", [False, True])
def test_wild_matrices(with_rho):
    angles = np.linspace(-1.5705, 1.5705, 3000)
    for seed in range(CASES // 20):
        rng = np.random.default_rng(seed)
        n = rng.integers(3, 7)
        x, y = rng.standard_normal((2, n))
        ux, uy = 10 ** rng.uniform(-2, 0.5, (2, n))
        common = np.outer(*[rng.choice([-1, 1], n)] * 2)
        cov_x, cov_y = (np.outer(u, u) * (0.6 * np.eye(n) + 0.4 * common) for u in (ux, uy))
        rho = rng.uniform(-0.55, 0.55, n) * with_rho
        fit = eiv.fit(x, y, cov_x=cov_x, cov_y=cov_y, rho=rho)

        m = np.append(np.tan(angles), fit.slope)[:, None, None]
        w = np.linalg.inv(cov_y + m * m * cov_x - 2 * m * np.diag(rho * ux * uy))
        r = y - m[:, 0] * x
        r -= (np.einsum("tij,tj->t", w, r) / w.sum(axis=(1, 2)))[:, None]
        s = np.einsum("ti,tij,tj->t", r, w, r)
        assert fit.chi2 == pytest.approx(s[-1], rel=1e-8)
        assert s[-1] <= s.min() * (1 + 1e-9)


def test_the_plain_loop_and_the_blocks_give_the_same_sums_as_whole_arrays():
    for n, kind in ((7, FewPoints), (2 * BLOCK + 5, Points)):
        x, y, ux, uy = honest(np.random.default_rng(n), n, 0.5)
        points = kind(x, y, ux**2, uy**2, None, False)
        whole = replace(points.as_batch(), rho=np.zeros((n, 1))).sums(np.array([1.7]))
        assert points.sums(1.7) == pytest.approx([value[0] for value in whole], rel=1e-10)


def test_many_points_with_two_valleys():
    x, y = np.array([1.0, 2, 3, 4, 5]), np.array([1.0, 2, 3, 4, -2])
    ux, uy = np.array([0.1, 0.1, 0.1, 0.1, 1]), np.array([0.5, 0.5, 0.5, 0.5, 0.1])
    fit = eiv.fit(*(np.tile(column, 4000) for column in (x, y, ux, uy)))
    assert fit.slope == pytest.approx(1.5350220788, rel=1e-10)
    assert fit.u_slope == pytest.approx(0.14858029914 / np.sqrt(4000), rel=1e-9)
