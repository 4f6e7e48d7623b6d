"""A class on a real hub, where every address has a prefix and no file is on the user's disk."""

import os
import secrets
from pathlib import Path

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.pages import download, drag, new_context, readout
from support.servers import free_port, private_environment, running, wait_for

NODE_TOOLS = Path(__file__).parents[2] / "frontend" / "node_modules" / ".bin"
PASSWORD = secrets.token_hex(16)
USERS = ("s001", "s002")


@pytest.fixture
def hub(tmp_path):
    """The address of a hub whose users have their folders in `tmp_path / "home"`."""
    env = private_environment(tmp_path)
    env["PATH"] += os.pathsep + str(NODE_TOOLS)
    port = free_port()
    url = f"http://127.0.0.1:{port}/physics/"
    settings = {
        "JupyterHub.bind_url": url,
        "JupyterHub.hub_bind_url": f"http://127.0.0.1:{free_port()}",
        "ConfigurableHTTPProxy.api_url": f"http://127.0.0.1:{free_port()}",
        "JupyterHub.authenticator_class": "dummy",
        "DummyAuthenticator.password": PASSWORD,
        "Authenticator.allowed_users": set(USERS),
        "JupyterHub.spawner_class": "simple",
        "SimpleLocalProcessSpawner.home_dir_template": str(tmp_path / "home" / "{username}"),
        "Spawner.args": ["--allow-root", "--MappingKernelManager.cull_idle_timeout=3600"],
        "Spawner.http_timeout": 120,
        "Spawner.environment": {
            **{n: env[n] for n in ("PATH", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_SETTINGS_DIR")},
            # In each student's own folder, or one would be shown the other's open tabs.
            "JUPYTERLAB_WORKSPACES_DIR": ".workspaces",
        },
    }
    config = "".join(f"c.{name} = {value!r}\n" for name, value in settings.items())
    (tmp_path / "jupyterhub_config.py").write_text(config, encoding="utf-8")
    log = tmp_path / "hub.log"
    with running(["-m", "jupyterhub"], cwd=tmp_path, env=env, log=log, port=port):
        wait_for(lambda: b"JupyterHub is now running" in log.read_bytes(), f"the hub of {log}")
        yield url


def log_in_and_launch(page, url, user):
    page.goto(url)
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.locator(".jp-LauncherCard", has_text="Fit a line").click()
    page.locator('[data-start="example"]').click()
    page.locator('.eiv-workspace[data-confirmed="true"] [data-point="4"]').wait_for()
    assert f"/physics/user/{user}/lab" in page.url


def test_two_students_launch_drag_and_download_apart(browser, hub, tmp_path):
    fit = eiv.fit(eiv.read(example_path("spring")))
    measured = fit.slope
    with new_context(browser) as one, new_context(browser) as other:
        first, second = one.new_page(), other.new_page()
        log_in_and_launch(first, hub, "s001")
        log_in_and_launch(second, hub, "s002")

        drag(first.locator('[data-point="4"]'), 0, -40)
        dragged = pytest.approx(readout(first))
        assert measured != dragged
        assert readout(second) == pytest.approx(measured)

        def saved_slope(user):
            path = tmp_path / "home" / user / "spring.eiv"
            return eiv.Session.load(wait_for(path.exists, str(path)) and path).fit.slope

        wait_for(lambda: saved_slope("s001") == dragged, "the drag to be saved")
        assert not list((tmp_path / "home" / "s002").glob("*.eiv"))

        reports = {}
        for user, page in zip(USERS, (first, second), strict=True):
            page.get_by_role("button", name="Export").click()
            path = download(page, page.get_by_role("button", name="HTML").click, tmp_path / user)
            reports[user] = path.read_text(encoding="utf-8")
    assert all(str(fit.parameters["slope"]) in report for report in reports.values())
    assert ["What-ifs were tried" in reports[user] for user in USERS] == [True, False]
