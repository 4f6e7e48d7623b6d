"""Install other notebook hosts and browsers, and run tests/hosts in them. Arguments go to pytest.

Each host has an environment in build/hosts, which takes eivwidgets from this tree. The browsers are
Debian's packages. The tests leave a screenshot of each host in build/hosts/screenshots.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
HOSTS = {
    "marimo": ["marimo"],
    "ipywidgets7": ["ipywidgets==7.7.1", "notebook==6.5.*"],
    "lab44": ["jupyterlab==4.4.*"],
    "lab45": ["jupyterlab==4.5.*"],
    "lab46": ["jupyterlab==4.6.*"],
}
DRIVERS = ["marionette-driver", "selenium"]
DEBIAN_PACKAGES = {
    "firefox-esr": "firefox-esr",
    "WebKitWebDriver": "webkit2gtk-driver",
    "xvfb-run": "xvfb",
    "xauth": "xauth",
}


def uv(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments], check=True)


def install_hosts() -> None:
    project = tomllib.loads((TOP / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for name, packages in HOSTS.items():
        folder = TOP / "build" / "hosts" / name
        uv("venv", "--allow-existing", "--python", sys.executable, folder)
        uv("pip", "install", "--python", folder, *packages)
        # In a second step, as a user would, so that a test sees whether the host's were replaced.
        uv("pip", "install", "--python", folder, *project["dependencies"])
    drivers = TOP / "build" / "hosts" / "drivers"
    uv("pip", "install", "--python", sys.executable, "--target", drivers, *DRIVERS)


def install_browsers() -> None:
    missing = [name for program, name in DEBIAN_PACKAGES.items() if not shutil.which(program)]
    if not missing:
        return
    if not (shutil.which("apt-get") and os.geteuid() == 0):
        sys.exit(f"Install these Debian packages first: {' '.join(missing)}")
    env = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], env=env, check=True)
    install = ["apt-get", "install", "-qq", "--no-install-recommends"]
    subprocess.run([*install, *missing], env=env, check=True)


if __name__ == "__main__":
    install_browsers()
    install_hosts()
    command = [sys.executable, "-m", "pytest", "tests/hosts", *sys.argv[1:]]
    sys.exit(subprocess.call(command, cwd=TOP, env={**os.environ, "EIVWIDGETS_TEST_HOSTS": "1"}))
