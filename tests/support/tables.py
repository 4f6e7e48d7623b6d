"""One small table, and ways to lay it out, for the tests of the file reader."""

import numpy as np

from eivwidgets.io import read_bytes, read_series_bytes
from eivwidgets.messages import PAPER, SCREEN, Doubt
from eivwidgets.messages.keywords import as_keywords

X = [12.5, 24.0, 37.5, 51.0, 66.5]
Y = [0.82, 1.57, 2.41, 3.36, 4.28]
UX = [0.2, 0.2, 0.3, 0.3, 0.5]
UY = [0.02, 0.03, 0.03, 0.04, 0.06]
OTHER = [20.4, 20.9, 21.3, 21.1, 21.6]
RHO = [0.5, 0.4, -0.2, 0.7, 0.1]


def rows(pattern, *, comma=False):
    """A line for each point, from a pattern such as "{x};{y}". n counts from 1, and i from 0."""

    def spelt(number):
        return str(number).replace(".", ",") if comma else number

    columns = {"x": X, "y": Y, "ux": UX, "uy": UY, "t": OTHER, "rho": RHO}
    return "".join(
        pattern.format(i=i, n=i + 1, **{key: spelt(own[i]) for key, own in columns.items()}) + "\n"
        for i in range(len(X))
    )


def read_text(text, codec="utf-8", **arguments):
    return read_bytes(text.encode(codec), "t.csv", **arguments)


def assert_points(data, has="x y ux uy"):
    """The data are the table's, with the columns named in `has` and no others."""
    for name, expected in {"x": X, "y": Y, "ux": UX, "uy": UY, "rho": RHO}.items():
        if name in has.split():
            assert getattr(data, name) is not None, f"no {name} in {data}"
            np.testing.assert_allclose(getattr(data, name), expected, rtol=1e-12, err_msg=str(data))
        else:
            assert getattr(data, name) is None, f"{name} in {data}"


def codes(data):
    return [notice.code for notice in data.warnings]


def doubts(data):
    return [notice for notice in data.warnings if isinstance(notice, Doubt)]


def readings(content, name="t.csv", **arguments):
    """What each mend of each doubt gives. Each must work, and must settle its doubt."""
    content = content.encode() if isinstance(content, str) else content
    results = []
    for doubt in doubts(read_bytes(content, name, **arguments)):
        assert any(mend.action == "read" for mend in doubt.mends), doubt
        assert "=" not in PAPER.say(doubt).replace(PAPER.text(doubt), ""), doubt
        for mend in (mend for mend in doubt.mends if mend.action):
            assert SCREEN.label(mend, doubt) and as_keywords(mend.arguments) in doubt.message
            chosen = {**arguments, **mend.arguments}
            if mend.action == "read":
                results.append(read_bytes(content, name, **chosen))
                left = [(other.key, other.values.get("label")) for other in results[-1].warnings]
                assert (doubt.key, doubt.values.get("label")) not in left, chosen
            else:
                results.append(read_series_bytes([(name, content)], **chosen))
                assert len(results[-1]) > 1
                assert all(doubt.code not in codes(data) for data in results[-1].values())
    return results
