"""Other hosts and browsers. These tests run only under `make test-hosts`, which installs them."""

import os
import sys
from contextlib import ExitStack

import pytest
from hosts.installed import INSTALLED
from hosts.windows import chromium, firefox, webkit

if "EIVWIDGETS_TEST_HOSTS" in os.environ:
    sys.path.append(str(INSTALLED / "drivers"))
else:
    collect_ignore_glob = ["*.py"]


@pytest.fixture
def servers():
    """What is entered here outlasts the window, and so its screenshot."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def window(servers, request, tmp_path_factory):
    """Chromium, unless the test is parametrized with another. It leaves a screenshot."""
    opened = {"chromium": chromium, "firefox": firefox, "webkit": webkit}
    with opened[getattr(request, "param", "chromium")](tmp_path_factory.mktemp("window")) as window:
        yield window
        (INSTALLED / "screenshots").mkdir(exist_ok=True)
        (INSTALLED / "screenshots" / f"{request.node.name}.png").write_bytes(window.screenshot())
