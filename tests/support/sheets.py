"""Read the Influence, Methods and Repeat tabs with no browser, and data of every awkward kind."""

import numpy as np

import eivwidgets as eiv
from eivwidgets.examples import example_path


def nodes(content):
    for node in content:
        if isinstance(node, dict):
            yield node
            yield from nodes(node.get("children", ()))


def text(*content):
    return "".join(c if isinstance(c, str) else text(*c.get("children", ())) for c in content)


def having(content, name, value=None):
    """The elements with this attribute, or with this value of it."""
    found = (node for node in nodes(content) if name in node.get("attributes", ()))
    return [node for node in found if value in (None, node["attributes"][name])]


def said(panel, part):
    return text(*having(panel.sheet.content, "data-part", part))


def numbers(panel, name, part="value"):
    found = having(panel.sheet.content, "data-number", name)
    return [float(node["attributes"][f"data-{part}"]) for node in found]


def charts(panel):
    return [node["chart"] for node in nodes(panel.sheet.content) if "chart" in node]


def complaint(panel):
    return panel._alert.value


def tab(title, source, **settings):
    return eiv.explore(source, **settings)._tabs.choose(title)


def example(name):
    return eiv.read(example_path(name))


def simulated(count):
    rng = np.random.default_rng(4)
    x, ux, uy = np.linspace(0, 10, count), *rng.uniform(0.1, 0.4, (2, count))
    return eiv.Data(rng.normal(x, ux), rng.normal(1 + 2 * x, uy), ux, uy)


def _changed(change):
    session = eiv.Session(example("wire"))
    change(session)
    return session


X, Y = np.array([1.0, 2, 3, 4, 5, 6]), np.array([2.1, 3.8, 6.3, 7.9, 10.2, 11.8])
AWKWARD = {
    "no uncertainties": lambda: eiv.Session(eiv.Data(X, Y)),
    "only u(y)": lambda: eiv.Session(eiv.Data(X, Y, uy=0.2)),
    "only u(x)": lambda: eiv.Session(eiv.Data(X, Y, ux=0.1)),
    "correlated": lambda: eiv.Session(eiv.Data(X, Y, 0.2, 0.4, rho=0.9)),
    "two points": lambda: eiv.Session(eiv.Data([1, 2], [2, 5], 0.1, 0.2)),
    "three bare points": lambda: eiv.Session(eiv.Data(X[:3], Y[:3])),
    "one point and the origin": lambda: eiv.Session(eiv.Data([2], [5], 0.1, 0.2), through=(0, 0)),
    "through the origin": lambda: eiv.Session(eiv.Data(X, Y, 0.1, 0.2), through=(0, 0)),
    "through a point": lambda: eiv.Session(eiv.Data(X, Y, 0.1, 0.2), through=(1, 2)),
    "an exact point": lambda: eiv.Session(eiv.Data(X, Y, 0.1 * (X > 1), 0.2 * (X > 1))),
    "shared errors": lambda: eiv.Session(example("wire").with_uncertainty(y="0.04; gain 5 %")),
    "left out": lambda: _changed(lambda session: session.leave_out([0, 2])),
    "what-if": lambda: _changed(lambda session: session.add_point(100, 3)),
    "perfect and bare": lambda: eiv.Session(eiv.Data(X, 0.1 * X + 0.3)),
    "perfect": lambda: eiv.Session(eiv.Data(X, 2 * X + 1, 0.1, 0.2)),
    "perfect and scaled": lambda: eiv.Session(eiv.Data(X, 2 * X + 1, 0.1, 0.2), scale=True),
    "flat": lambda: eiv.Session(eiv.Data(X, 0 * X + 3, 0.1, 0.2)),
    "flat with only u(x)": lambda: eiv.Session(eiv.Data(X, 0 * X + 3, 0.1)),
    "timestamps": lambda: eiv.Session(eiv.Data(1.7e9 + 60 * X, Y, 2, 0.2, x_unit="s")),
    "tiny": lambda: eiv.Session(eiv.Data(1e14 * X, 1e-20 * Y, 1e13, 2e-21)),
    "noisy": lambda: eiv.Session(eiv.Data(X[:4], Y[:4], 1.5, 2)),
    "transformed": lambda: eiv.Session(example("pendulum").transform(y="T^2")),
    "scaled": lambda: eiv.Session(example("pearson_york"), scale=True),
    "OLS on stated u": lambda: eiv.Session(example("pearson_york"), method="ols"),
    "WLS on stated u(x)": lambda: eiv.Session(example("pearson_york"), method="wls"),
    "Deming": lambda: eiv.Session(eiv.Data(X, Y), method="deming", ratio=2),
    "many": lambda: eiv.Session(simulated(5000)),
}
