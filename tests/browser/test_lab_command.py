"""`eivwidgets lab` ends with a running workspace."""

import secrets
import shutil
from contextlib import contextmanager

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.pages import readout
from support.servers import free_port, private_environment, running


@contextmanager
def lab_command(home, working, *arguments):
    """The address that the command prints."""
    working.mkdir(exist_ok=True)
    port, token = free_port(), secrets.token_hex(16)
    command = ["-m", "eivwidgets", "lab", *arguments, "--no-browser", "--port", str(port)]
    env = {**private_environment(home), "JUPYTER_TOKEN": token}
    with running(command, cwd=working, env=env, log=home / "lab.log", port=port):
        yield f"http://127.0.0.1:{port}/lab?token={token}"


def test_without_a_file_it_offers_the_ways_in_and_leaves_no_file(page, tmp_path):
    working = tmp_path / "work"
    with lab_command(tmp_path, working) as url:
        page.goto(url)
        page.locator('[data-start="example"]').click()
        assert readout(page) == pytest.approx(eiv.fit(eiv.read(example_path("spring"))).slope)
        assert list(working.iterdir()) == []


def test_it_opens_a_file_from_another_folder_with_the_options_given(page, tmp_path):
    file = tmp_path / "bench data" / "Zoë's run.csv"
    file.parent.mkdir()
    shutil.copy(example_path("pearson_york"), file)
    swapped = ["--x", "y", "--y", "x", "--method", "york"]
    with lab_command(tmp_path, tmp_path / "work", str(file), *swapped) as url:
        page.goto(url)
        assert 1 / readout(page) == pytest.approx(-0.48053, abs=1e-5)
