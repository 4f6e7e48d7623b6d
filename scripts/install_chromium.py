"""Make sure that the browser tests have a Chromium: Debian's if we may, or else Playwright's."""

import os
import shutil
import subprocess
import sys


def install_debian_package() -> bool:
    if not (shutil.which("apt-get") and os.geteuid() == 0):
        return False
    env = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], env=env, check=False)
    install = ["apt-get", "install", "-qq", "--no-install-recommends"]
    subprocess.run([*install, "chromium", "fonts-dejavu-core"], env=env, check=False)
    return shutil.which("chromium") is not None


if __name__ == "__main__":
    on_path = any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (on_path or install_debian_package()):
        sys.exit(subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]))
