"""Each released call can still be made: same positions, same keywords, nothing new required."""

import inspect
from operator import attrgetter

import pytest

import eivwidgets as eiv

LAYOUT = "title author decimal templates logo"
# Those after the star are keywords only.
SIGNATURES = {
    "Data": "x y ux uy rho x_name x_unit y_name y_unit",
    "Data.transform": "self x y",
    "Data.with_uncertainty": "self x y * digit T",
    "Estimate": "value u unit distribution dof",
    "Estimate.compare": "self accepted",
    "Estimate.expanded": "self level",
    "Estimate.format": "self * digits notation decimal",
    "Estimate.from_readings": "readings unit",
    "Estimate.simulate": "self trials seed",
    "Estimate.to": "self unit",
    "Fit.derive": "self formula inputs correlations",
    "Fit.invert": "self y uy",
    "Fit.predict": "self x ux",
    "Fit.simulate": "self trials seed * progress",
    "Fit.slope_interval": "self level",
    "Session": "data * method uncertainty scale through ratio",
    "Session.add_point": "self x y ux uy",
    "Session.configure": "self * method uncertainty scale through ratio",
    "Session.derive": "self name formula inputs * correlations unit accepted",
    "Session.from_json": "text",
    "Session.leave_out": "self points reason",
    "Session.load": "path",
    "Session.pin": "self name",
    "Session.put_back": "self points",
    "Session.save": "self path * overwrite",
    "Session.suppose": "self points * x y ux uy",
    "explore": "source * session x y method through",
    "figure": "source path * size level residuals decimal",
    "fit": "x y ux uy * rho cov_x cov_y method uncertainty scale through ratio",
    "handout": "source folder roster * format seed jobs slope_range intercept_range outlier "
    f"offset tasks {LAYOUT}",
    "propagate": "formula inputs correlations",
    "read": "path * sheet x y ux uy rho fill_u separator decimal encoding header lines dates clock",
    "report": f"source path * discussion sections {LAYOUT}",
    "table": "source name * format decimal",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments_are_accepted(name):
    signature = inspect.signature(attrgetter(name)(eiv))
    positional, _, keywords = (part.split() for part in SIGNATURES[name].partition("*"))
    bound = signature.bind(*positional, **dict.fromkeys(keywords))
    assert [bound.arguments[each] for each in positional] == positional
    signature.bind(**dict.fromkeys(positional + keywords))


def test_the_names_are_exported():
    names = {name.partition(".")[0] for name in SIGNATURES} | {"InputError"}
    assert names <= set(eiv.__all__) & set(dir(eiv))
    assert issubclass(eiv.InputError, ValueError)
    assert isinstance(eiv.__version__, str)
