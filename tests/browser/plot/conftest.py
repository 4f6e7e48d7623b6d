import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.plot_page import PlotPage


@pytest.fixture
def plotted(page):
    """Mounts the plot of a session, of data, or of the example of this name."""
    mounted = []

    def mount(source, size=(800, 600), bare=None, **keywords):
        if isinstance(source, str):
            source = eiv.read(example_path(source))
        session = source if isinstance(source, eiv.Session) else eiv.Session(source, **keywords)
        mounted.append(PlotPage(page, session, size, bare))
        return mounted[-1]

    yield mount
    assert [error for plot in mounted for error in plot.errors] == []
