"""A wheel, an sdist and a git URL each install into a clean environment that has no Node.

These tests download the dependencies, and take a few minutes.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

from eivwidgets.examples import example_path

ROOT = Path(__file__).parents[1]
SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def no_node(tmp_path_factory):
    """An environment whose PATH has git and the system's basic tools, and nothing else."""
    tools = tmp_path_factory.mktemp("tools")
    for name in ("git", "git-upload-pack", "sh", "sed", "uname", "basename", "dirname", "realpath"):
        if found := shutil.which(name):
            (tools / Path(found).name).symlink_to(found)
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return {**env, "PATH": str(tools)}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """What a commit of the working tree would hold: nothing that git ignores."""
    copy = tmp_path_factory.mktemp("repository")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Test", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def built(repository, no_node):
    run(sys.executable, "-m", "build", "--installer=uv", cwd=repository, env=no_node)
    dist = repository / "dist"
    return {"wheel": next(dist.glob("*.whl")), "sdist": next(dist.glob("*.tar.gz"))}


def test_the_distributions_hold_what_users_need_and_no_build_tools(built):
    with zipfile.ZipFile(built["wheel"]) as wheel:
        in_wheel = wheel.namelist()
    with tarfile.open(built["sdist"]) as sdist:
        in_sdist = sdist.getnames()
    assert {"eivwidgets/py.typed", "eivwidgets/static/workspace.js"} <= set(in_wheel)
    assert {"eivwidgets/messages/english/fit.toml", "eivwidgets/messages/locale/de.po"} <= set(
        in_wheel
    )
    assert sum("remoteEntry" in name for name in in_wheel) == 1
    assert not [name for name in in_wheel + in_sdist if "node_modules" in name]


@pytest.mark.parametrize("route", ["wheel", "sdist", "git"])
def test_an_install_fits_reports_and_brings_the_extension(
    route, built, repository, no_node, tmp_path
):
    source = f"git+{repository.as_uri()}" if route == "git" else built[route].as_uri()
    venv.create(tmp_path / "venv", symlinks=os.name != "nt")
    scripts = tmp_path / "venv" / SCRIPTS
    options = {"cwd": tmp_path, "env": no_node}
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", tmp_path / "venv"]
    run(*install, f"eivwidgets[lab,pdf] @ {source}", **options)

    shutil.copy(example_path("pearson_york"), tmp_path / "points.csv")
    command = scripts / "eivwidgets"
    result = json.loads(run(command, "fit", "points.csv", "--json", **options))
    assert result["slope"] == pytest.approx(-0.48053, abs=1e-5)
    run(command, "report", "points.csv", "-o", "fit.html", **options)
    assert "0.481 ± 0.058" in (tmp_path / "fit.html").read_text(encoding="utf-8")
    run(command, "report", "points.csv", "-o", "fit.pdf", **options)
    assert (tmp_path / "fit.pdf").read_bytes().startswith(b"%PDF")
    run(scripts / "python", "-c", "import eivwidgets; eivwidgets.explore('points.csv')", **options)
    listed = run(scripts / "jupyter", "labextension", "list", **options)
    assert re.search(r"eivwidgets v\S+ \S*enabled\S* \S*OK", listed), listed
