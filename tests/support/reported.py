"""Things to report on, of every kind, and ways to read a report back."""

import io
import json
import re
from html.parser import HTMLParser

import numpy as np
import pypdf
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.io import read_bytes
from eivwidgets.messages import language_named, unannounced
from eivwidgets.reports.outline import describe
from eivwidgets.reports.report import report_bytes
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session import columns, edits
from eivwidgets.session.state import Cell

READINGS = """\
L (m),T1 (s),T2 (s),T3 (s),u(L)
0.2,0.91,0.89,0.90,0.003
0.4,1.26,1.28,1.27,0.003
0.6,1.57,1.54,1.55,0.003
0.8,1.78,1.80,1.81,0.003
1.0,2.02,1.99,2.00,0.003
"""


def example(name):
    return eiv.read(example_path(name))


def wire_session():
    session = eiv.Session(example("wire"))
    inputs = {"d": "0.40 ± 0.01 mm"}
    session.derive("rho", "slope * pi * d^2 / 4", inputs, unit="ohm m", accepted="7.2e-7 ohm m")
    return session


def explored():
    """With a point left out, what-ifs of each kind, and one derived quantity built on another."""
    session = wire_session()
    session.derive("sigma", "1 / rho")
    session.leave_out(2, "Loose clip")
    session.suppose(4, y=4.9)
    session.suppose([0, 1], ux=[0.6, 0.6])
    session.add_point(100, 6.1)
    return session


def edited():
    session = explored()
    session.pin("Before the edit")
    session.keep_uncertainties()
    session.apply(edits.set_cells, {Cell(0, 1): 1.25})
    return session


def simulated(n, seed=1, *, start=0.0, scale=1.0):
    rng = np.random.default_rng(seed)
    x, ux, uy = np.linspace(0, 10, n), rng.uniform(0.05, 0.2, n), rng.uniform(0.1, 0.3, n)
    y = 1 + 2 * x + rng.normal(0, uy)
    return eiv.Data(start + x + rng.normal(0, ux), scale * y, ux, scale * uy, y_unit="V")


def with_matrices(**settings):
    data = example("wire")
    cov_x, cov_y = (np.diag(u**2) + 0.3 * np.outer(u, u) for u in (data.ux, data.uy))
    return eiv.fit(data.x, data.y, cov_x=cov_x, cov_y=cov_y, **settings)


def pearson(**settings):
    return eiv.fit(example("pearson_york"), **settings)


def _readings():
    data = read_bytes(READINGS.encode(), "pendulum.csv", x="L", y="T1", ux="u(L)")
    return data.with_uncertainty(y="readings T1, T2, T3").transform(y="y^2")


def _with_exact_point():
    return eiv.Data([1, 2, 3, 4], [1.1, 2.1, 2.9, 4.2], [0, 0.1, 0.1, 0.1], [0, 0.2, 0.1, 0.2])


def _shared():
    return example("wire").with_uncertainty(x="offset 0.5", y="0.5 % + 2 digits of 0.01; gain 1 %")


X, Y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.3]

# Each has a working that can be followed on a calculator.
WORKED = {
    "wire": wire_session,
    "explored": explored,
    "edited": edited,
    "york": pearson,
    "adjusted": lambda: pearson(uncertainty="adjusted"),
    "curvature": lambda: pearson(uncertainty="curvature"),
    "scaled": lambda: pearson(scale=True),
    "scaled adjusted": lambda: pearson(scale=True, uncertainty="adjusted"),
    "through": lambda: pearson(through=(1, 5)),
    "through, scaled curvature": lambda: pearson(
        through=(-1, 6), uncertainty="curvature", scale=True
    ),
    "origin": lambda: eiv.fit(X, Y, uy=0.2, through=(0, 0)),
    "wls": lambda: pearson(method="wls"),
    "scaled wls": lambda: eiv.fit(X, Y, uy=0.2, scale=True),
    "york without u(x)": lambda: eiv.fit(X, Y, uy=0.2, method="york"),
    "only u(x)": lambda: eiv.fit(X, Y, ux=0.1),
    "ols": lambda: eiv.Data(X, Y),
    "ols through": lambda: pearson(method="ols", through=(0, 6)),
    "deming": lambda: pearson(method="deming"),
    "deming with a ratio": lambda: eiv.fit(X, Y, method="deming", ratio=3, uncertainty="adjusted"),
    "deming without u(x)": lambda: eiv.fit(X, Y, uy=0.2, method="deming"),
    "deming without u(y)": lambda: eiv.fit(X, Y, ux=0.2, method="deming"),
    "orthogonal": lambda: eiv.fit(example("wire"), method="orthogonal"),
    "orthogonal through": lambda: eiv.fit(X, Y, method="orthogonal", through=(0, 0)),
    "correlated": lambda: pearson(rho=-0.6),
    "exact point": _with_exact_point,
    "two points": lambda: eiv.Data([1, 2], [3, 5], 0.1, 0.2),
    "timestamps": lambda: simulated(8, start=1.7e9),
    "tiny": lambda: simulated(8, scale=1e-19),
    "precise": lambda: eiv.Data(X, [1e7 * x + y for x, y in zip(X, Y, strict=True)], 1e-8, 0.2),
    "transformed": lambda: example("pendulum").transform(y="T^2"),
    "common column": lambda: example("pendulum").transform(x="L^2", y="T^2 * L"),
    "readings": _readings,
    "shared": _shared,
    "shared, transformed": lambda: _shared().transform(y="ln(R)", x="ln(L)"),
}
CASES = {
    **WORKED,
    "no scatter": lambda: eiv.Data(X, [2 * x for x in X]),
    "level": lambda: eiv.Data(X, [1] * 5, 0.1, 0.1),
    "unbounded": lambda: eiv.Data([1, 2, 3, 4], [1, 3, 2, 4], 3, 1),
    "one point": lambda: eiv.fit([2], [3], 0.1, 0.1, through=(0, 0)),
    "matrices": lambda: with_matrices(uncertainty="adjusted", scale=True),
    "matrix and shared": lambda: eiv.fit(
        eiv.Data(X, Y).with_uncertainty(y="gain 1 %"), cov_y=0.03 * np.eye(5) + 0.01
    ),
    "large": lambda: simulated(3000),
}


def discharge(n=14, seed=3):
    rng = np.random.default_rng(seed)
    t = np.linspace(1, 40, n).round(1)
    volts = (8.6 * np.exp(-t / 13.2) + 0.21 + rng.normal(0, 0.05, n)).round(2)
    return eiv.Data(t, volts, 0.1, 0.05, x_name="t", x_unit="s", y_name="U", y_unit="V")


def decay(t, U0, tau, c):
    return U0 * np.exp(-t / tau) + c


def curve_session():
    session = eiv.Session(discharge(), model="U0*exp(-t/tau) + c", bounds={"tau": (0, None)})
    session.derive("C", "tau / R", {"R": "27.0 ± 0.3 kohm"}, unit="µF", accepted="470 ± 27 µF")
    session.read_off("t_h", y="4.3", u="0.05")
    session.leave_out(3, "Loose clip")
    session.suppose(0, y=8.5)
    session.pin("Before the edit")
    return session


def two_wires(seed=5):
    rng, length = np.random.default_rng(seed), np.arange(10.0, 90, 12)
    labels = {"x_name": "L", "x_unit": "cm", "y_name": "R", "y_unit": "ohm"}
    return {
        name: eiv.Data(
            length, (0.37 + m * length + rng.normal(0, 0.04, 7)).round(2), 0.2, 0.04, **labels
        )
        for name, m in (("thin", 0.0712), ("thick", 0.0268))
    }


def wires_session():
    session = eiv.Session(two_wires(), shared=["intercept"])
    session.derive("ratio", "slope_thin / slope_thick", accepted=2.64)
    session.derive("k", "1 / slope")
    session.activate("thick")
    session.leave_out([0, 1], "Loose clip")
    session.suppose(3, y=1.9)
    return session


def titration():
    """One series twice, with a range for each branch."""
    volume = np.arange(0.0, 21)
    level = np.where(volume < 11.3, 3.9 - 0.26 * volume, 0.962 + 0.17 * (volume - 11.3))
    level = (level + np.random.default_rng(2).normal(0, 0.02, 21)).round(2)
    data = eiv.Data(volume, level, 0.03, 0.02, x_name="V", x_unit="mL", y_name="G", y_unit="mS")
    session = eiv.Session({"before": data})
    session.set_range(None, 9)
    session.add_series("after", "before")
    session.set_range(13, 20)
    session.crossing("V_e", "before", "after")
    return session


def timed_thrice():
    session = eiv.Session(read_bytes(READINGS.encode(), "swings.csv", x="L", y="T1", ux="u(L)"))
    for name in ("T2", "T3"):
        names = [column.name for column in session.state.table.columns]
        session.apply(columns.set_role, names.index(name), "repeat", names.index("T1"))
    session.apply(columns.set_axes, "", "T1^2")
    session.derive("g", "4 * pi^2 / slope", accepted="9.81 m/s^2")
    return session


def calibration():
    labels = {"x_name": "c", "x_unit": "mol/L", "y_name": "A"}
    session = eiv.Session(eiv.Data(X, Y, uy=0.2, **labels))
    session.read_off("c_1", y=["5.1", "5.3", "5.0"], u="0.2")
    session.read_off("A_1", x="2.5")
    return session


def doubted():
    session = eiv.Session(eiv.Data(X, Y, 0.1, 0.2, x_unit="s", y_unit="cm"))
    with unannounced():
        session.derive("v", "slope", accepted=0.02)
        session.derive("p", "6.112 * exp(17.62 * T / (243.12 + T))", {"T": "20.0 ± 0.1 °C"})
    session.derive("d", "2 * a", {"a": "1.0 ± 0.1 m, half-width"})
    return session


BEYOND_LINES = {
    "curve": curve_session,
    "named curve": lambda: eiv.fit(discharge().x, discharge().y, model="exponential"),
    "function": lambda: eiv.fit(discharge(), model=decay, fixed={"c": "0.2 ± 0.02 V"}),
    "lambda": lambda: eiv.fit(discharge(), model=lambda t, a, b: a * np.exp(-t / b)),
    "series": lambda: eiv.fit(two_wires()),
    "shared parameter": wires_session,
    "failed series": lambda: {**two_wires(), "short": two_wires()["thin"][:1]},
    "curves": lambda: eiv.fit({"before": discharge(), "after": discharge(9, 4)}, model=decay),
    "titration": titration,
    "repeats": timed_thrice,
    "merged": lambda: eiv.Data([1, 1, 2, 2, 3, 3], [2.1, 2.0, 3.9, 4.1, 6.2, 6.0]).merge_repeats(),
    "scatter": lambda: eiv.fit(X, Y, 0.01, 0.03, scatter=True),
    "calibration": calibration,
    "doubts": doubted,
}


def mostly_slow(cases, every=4):
    """The cases as parameters, of which a quick run of the tests takes only some."""
    marks = [() if index % every == 0 else pytest.mark.slow for index in range(len(cases))]
    return [pytest.param(case, marks=mark) for case, mark in zip(cases, marks, strict=True)]


def fit_of(source):
    if isinstance(source, eiv.Data):
        return eiv.fit(source)
    return source if not isinstance(source, eiv.Session) else source.measured_fit


def document_of(source, language="en", **options):
    return describe(Subject(source), Templates(None, language_named(str(language))), **options)


class Page(HTMLParser):
    """The elements of an HTML text, its visible text, and the text of its scripts."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.scripts, self._texts, self._inside = [], [], [], None
        self.feed(html.decode("utf-8") if isinstance(html, bytes) else html)
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._inside = tag
        if tag in ("td", "th", "p", "li", "br"):
            self._texts.append(" ")

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        if self._inside == "script":
            self.scripts.append(data)
        elif self._inside != "style":
            self._texts.append(data)


def html_text(source, **options):
    return Page(report_bytes(source, "html", live=False, **options)).text


def notebook_page(content):
    """The Markdown cells as a viewer shows them, which lets raw HTML through."""
    cells = [c for c in json.loads(content)["cells"] if c["cell_type"] == "markdown"]
    parser = MarkdownIt("commonmark", {"html": True}).enable("table").use(dollarmath_plugin)
    return Page("".join(parser.render("".join(cell["source"])) for cell in cells))


def pdf_text(content):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages)


def squeezed(text):
    """Without spaces and hyphens, which a PDF places as it sees fit."""
    return re.sub(r"[\s\u00ad-]", "", text)
