"""Check that the dependencies install from wheels alone, on each Python and platform."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
PLATFORMS = {
    "Windows": ["win_amd64"],
    "macOS, Apple silicon": ["macosx_14_0_arm64"],
    "macOS, Intel": ["macosx_14_0_x86_64"],
    "Linux": [f"manylinux_2_{minor}_x86_64" for minor in range(28, 16, -1)]
    + ["manylinux2014_x86_64"],
}


def main() -> int:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    wanted = project["project"]["dependencies"] + project["project"]["optional-dependencies"]["pdf"]
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, tags in PLATFORMS.items():
            for python in PYTHONS:
                command = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", folder]
                command += ["--only-binary=:all:", f"--python-version={python}"]
                command += [f"--platform={tag}" for tag in tags]
                done = subprocess.run([*command, *wanted], capture_output=True, text=True)
                errors = [line for line in done.stderr.splitlines() if line.startswith("ERROR")]
                outcome = "all wheels" if done.returncode == 0 else " ".join(errors[-1:])
                print(f"{name}, Python {python}: {outcome}", flush=True)
                failures += done.returncode != 0
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
