"""The report's working, followed as a reader with a calculator would: from what is printed."""

import math
import re

import numpy as np
import pytest

from eivwidgets.formatting import FROM_SUPERSCRIPT, format_pair
from eivwidgets.reports import document as doc
from eivwidgets.reports.notation import Notation
from eivwidgets.reports.subject import Subject
from support.reported import WORKED, document_of, fit_of, html_text, simulated

SYMBOLS = {
    r"\bar{x}": "mx",
    r"\bar{y}": "my",
    r"\bar{q}": "mq",
    r"\Delta x": "dx",
    r"\Delta y": "dy",
    r"\delta m": "dm",
    r"\delta b": "db",
    r"\lambda": "lam",
    r"\kappa": "kappa",
    r"\nu": "nu",
    r"\mathrm{cov}_0(m, b)": "cov0",
    r"\mathrm{cov}(m, b)": "cov",
    **{f"u{own}({of})": f"u{own[1:]}{of}" for own in ("", "_0") for of in "mbxy"},
    "|x_0|": "abs(x_0)",
}


def python(latex):
    """The little LaTeX that the working uses, as Python."""
    for symbol, name in SYMBOLS.items():
        latex = latex.replace(symbol, f" {name} ")
    text = re.sub(r"_\{(\w+)\}", r"\1", latex).replace(r"\,", " ").replace(r"\times", "*")
    text = text.replace(r"\sum", "total ")
    while "{" in text:
        text, changes = re.subn(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text, more = re.subn(r"(\\sqrt|\^)\{([^{}]*)\}", r"\1(\2)", text)
        assert changes or more, latex
    text = text.replace("\\sqrt", " sqrt").replace("^", "**")
    text = re.sub(r"total ((?:[\w ]|\*\*|\([^()]*\))+)", r"total(\1)", text)
    return re.sub(r"(?<=[\w)]) +(?=[\w(])|(?<=\b\d)(?=[a-z])", "*", text)


def number(text):
    return float(text.replace("−", "-").replace(" × 10", "e").translate(FROM_SUPERSCRIPT))


def last_digit(latex):
    digits, _, power = latex.partition(r"\times")
    whole, _, decimals = digits.strip().partition(".")
    zeros = len(whole) - len(whole.rstrip("0"))
    return 10.0 ** ((-len(decimals) or zeros) + int(re.sub(r"10\^|[{} ]", "", power) or 0))


class Reader:
    def __init__(self, source):
        self.fit = fit_of(source)
        self.blocks = document_of(source, sections=["data", "method"]).blocks
        self.notation = Notation(Subject(source)).of_method
        self.known = {"sqrt": math.sqrt, "total": np.sum, "nu": self.fit.dof}
        self.tables = {b.name: b for b in self.blocks if isinstance(b, doc.TableBlock)}
        paragraphs = (b.line for b in self.blocks if isinstance(b, doc.Paragraph))
        self.prose = " ".join(self.in_x_and_y(doc.plain_text(line)) for line in paragraphs)
        ratio = re.search(r"is \\lambda = (\d[\d.]*\d|\d)", self.prose)
        self.known["lam"] = float(ratio[1]) if ratio else None

    def in_x_and_y(self, latex):
        for name, own in (("x", self.notation.x), ("y", self.notation.y)):
            forms = {
                own.mean: rf"\bar{{{name}}}",
                own.delta: rf"\Delta {name}",
                own.sub("0"): f"{name}_0",
                own.sub("p"): f"{name}_p",
                f"u({own.plain})": f"u({name})",
            }
            for theirs, usual in forms.items():
                latex = latex.replace(theirs, usual)
        return re.sub(r"\{ (\S+) \}\^2\\,u", r"\1^2\\,u", latex)

    def value(self, latex):
        return eval(python(latex).strip(), dict(self.known))

    def columns(self, table):
        return {
            self.heading(column, table): np.array([number(cell) for cell in column.cells])
            for column in self.tables[table].columns
            if column.numeric
        }

    def heading(self, column, table):
        text = doc.plain_text(column.heading)
        return text if table == "data" else self.in_x_and_y(text)

    def sums(self):
        for formula, text in self.tables["sums"].rows():
            name, definition = self.in_x_and_y(doc.plain_text(formula)).split(" = ")
            yield python(name).strip(), definition, number(text)

    def equations(self):
        for block in self.blocks:
            if isinstance(block, doc.Equation):
                for equation in re.split(r", \\qquad", self.in_x_and_y(block.latex)):
                    name, *sides = equation.split("=")
                    yield python(name).strip(), sides


def is_numeric(latex):
    return not re.search(r"[a-zA-Z]", re.sub(r"\\(frac|sqrt|times)", "", latex))


@pytest.fixture(scope="module", params=WORKED)
def reader(request):
    """One who has copied every printed result, and has checked each against its own line."""
    reader = Reader(WORKED[request.param]())
    reader.known |= {name: value for name, _, value in reader.sums()}
    if "shared" in reader.tables:
        reader.known |= {python(k).strip(): v for k, v in reader.columns("shared").items()}
    reader.steps = []
    for name, sides in reader.equations():
        if name == "D":
            numbers = re.findall(r"\{ (\S+) - \S+ \\times (\S+) \}\{2 \\times (\S+) \}", sides[1])
            reader.known |= zip(("syy", "sxx", "sxy"), map(eval, numbers[0]), strict=True)
        if is_numeric(sides[-1]):
            reader.known[name] = reader.value(sides[-1])
            reader.steps.append((name, sides))
        elif name in ("ub", "u0b"):
            reader.steps.append((name, sides))
    return reader


def test_each_line_gives_its_printed_result_from_its_symbols_and_from_its_numbers(reader):
    assert {"m", "b", "um", "ub", "cov"} <= {name for name, _ in reader.steps}
    printed = {name: sides[-1] for name, sides in reader.steps if is_numeric(sides[-1])}
    for name, sides in reader.steps:
        for side in sides if name not in ("mx", "my") else ():
            error = abs(reader.value(side) - reader.known[name])
            assert error <= 0.51 * last_digit(printed[name]), (name, side)


def test_the_last_lines_round_to_the_result(reader):
    fit, known = reader.fit, reader.known
    assert format_pair(known["m"], known["um"]) == format_pair(fit.slope, fit.u_slope)
    assert format_pair(known["b"], known["ub"]) == format_pair(fit.intercept, fit.u_intercept)
    assert known["cov"] == pytest.approx(fit.covariance, rel=1e-3, abs=0)


def test_the_terms_and_their_sums_follow_from_the_printed_data(reader):
    fit, data = reader.fit, reader.columns("data")
    used = np.isin(data.pop("Row"), reader.columns("working")["Row"])
    rho = data.pop("Correlation", np.zeros(len(used)))[used]
    x, y = (column[used] for heading, column in data.items() if not heading.startswith("u("))
    ux, uy = (
        next((c[used] for h, c in data.items() if h.startswith(f"u({name})")), 0 * x)
        for name in (fit.data.x_name, fit.data.y_name)
    )
    known = reader.known
    x0, y0 = (known.get(f"m{axis}", known.get(f"{axis}_0")) for axis in "xy")
    own = Reader.__new__(Reader)
    own.known = {**known, "ux": ux, "uy": uy, "c": rho * ux * uy, "dx": x - x0, "dy": y - y0}
    own.known["n"] = len(x)
    weights = [sides[0] for name, sides in reader.equations() if name == "w"]
    own.known["w"] = (own.value(weights[0]) if weights else 1) * np.ones(len(x))
    for name, formula in re.findall(r"\b([rq]) = (.*?)(?:, and| to its|\.)", reader.prose):
        own.known[name] = own.value(formula)
    w = own.known["w"]
    if not fit.through:
        assert w @ own.known["dx"] / w.sum() == pytest.approx(0, abs=2e-4 * np.ptp(x))
        assert w @ own.known["dy"] / w.sum() == pytest.approx(0, abs=2e-4 * np.ptp(y))

    # Computed data are printed to the third digit of their u, which is what limits the agreement.
    for heading, printed in reader.columns("working").items():
        if heading != "Row":
            allowed = 0.02 * np.abs(printed).max() + 1e-12 if heading in "rq" else 0
            allowed += 2e-4 * np.abs(printed).max()
            assert own.value(heading) == pytest.approx(printed, rel=5e-3, abs=allowed), heading
    sums = {name: own.value(definition) for name, definition, _ in reader.sums()}
    own.known |= sums
    for name, sides in reader.steps:
        if name not in ("w", "mx", "my", "x_0", "y_0") and not is_numeric(sides[0]):
            own.known[name] = own.value(sides[0])
    assert own.known["m"] == pytest.approx(fit.slope, rel=0, abs=0.02 * fit.u_slope)
    assert own.known["b"] == pytest.approx(fit.intercept, rel=0, abs=0.02 * fit.u_intercept)
    assert own.known["um"] == pytest.approx(fit.u_slope, rel=5e-3, abs=0)
    assert own.known["ub"] == pytest.approx(fit.u_intercept, rel=5e-3, abs=0)


def test_york_s_published_result_is_the_one_worked_to():
    equations = dict(Reader(WORKED["adjusted"]()).equations())
    assert [equations[name][-1].strip() for name in ("um", "ub")] == ["0.057985", "0.29497"]


@pytest.mark.parametrize("seed", range(20))
def test_ordinary_data_always_get_their_working(seed):
    data = simulated(3 + seed, seed, start=10.0 ** (seed // 2), scale=10.0 ** (10 - seed))
    assert "on a calculator" in html_text(data, sections=["method"])
