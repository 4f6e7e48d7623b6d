"""JupyterLab 4.4 to 4.6 send a widget's messages to a subshell, which is another thread."""

import pytest
from hosts.jupyterlab import jupyterlab, start_as_a_document, start_in_a_cell
from hosts.pendulum import do_the_main_job

NOTE_SUBSHELLS = """
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (text.includes('"actions"')) window.usesSubshell = /"subshell_id":"/.test(text);
        return send.call(this, data);
    };
"""


@pytest.mark.parametrize("start", [start_in_a_cell, start_as_a_document])
@pytest.mark.parametrize("host", ["lab44", "lab45", "lab46"])
def test_the_main_job_over_subshells(servers, window, tmp_path, host, start):
    server = servers.enter_context(jupyterlab(host, tmp_path))
    start(window, server)
    window.run(NOTE_SUBSHELLS)
    do_the_main_job(window, server.root)
    assert window.evaluate("window.usesSubshell")
