"""Firefox, and WebKit, which is Safari's engine."""

import pytest
from hosts.jupyterlab import jupyterlab, start_as_a_document, start_in_a_cell
from hosts.pendulum import do_the_main_job, drag_a_what_if, pendulum, readout, state

import eivwidgets as eiv
from eivwidgets.formatting import format_pair

pytestmark = pytest.mark.parametrize("window", ["firefox", "webkit"], indirect=True)


@pytest.mark.parametrize("start", [start_in_a_cell, start_as_a_document])
def test_the_main_job(servers, window, tmp_path, start):
    server = servers.enter_context(jupyterlab(None, tmp_path))
    start(window, server)
    do_the_main_job(window, server.root)


def test_the_html_report_has_the_result_its_equations_and_a_live_plot(window, tmp_path):
    fit = eiv.fit(pendulum())
    window.goto(eiv.report(pendulum(), tmp_path / "report.html").as_uri())
    assert readout(window) == fit.slope
    window.ask("blockquote", text=format_pair(fit.slope, fit.u_slope))
    above = window.ask("mfrac > :first-child", "getBoundingClientRect().top")
    assert above < window.ask("mfrac > :last-child", "getBoundingClientRect().top") - 5

    window.ask("[data-eiv-plot]", "scrollIntoView({block: 'center'}) ?? true")
    drag_a_what_if(window)
    window.click("button", "Reset")
    window.ask(".eiv-state", text="Measured")
    assert (state(window), readout(window)) == ("Measured", fit.slope)
