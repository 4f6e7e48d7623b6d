"""How the time and the memory of `eivwidgets handout` grow with the class, and with a second core.

Each run is a whole command, start-up included. Memory is the peak of its main process, which in a
run with one job does all the work. It needs a POSIX system, and takes a few minutes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from eivwidgets.examples import example_path


def run(students: int, jobs: int) -> tuple[float, float]:
    """Seconds, and the peak in MB."""
    with tempfile.TemporaryDirectory() as folder:
        roster = Path(folder, "class.csv")
        roster.write_text("id\n" + "".join(f"s{n:03}\n" for n in range(students)), encoding="utf-8")
        options = ["--roster", str(roster), "-o", folder, "--jobs", str(jobs)]
        command = [sys.executable, "-m", "eivwidgets", "handout", str(example_path("wire"))]
        began = time.perf_counter()
        process = subprocess.Popen(
            command + options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"The command failed: {' '.join(command + options)}")
        return time.perf_counter() - began, usage.ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )


def main() -> None:
    print("| students | jobs | time / s | times the first row | peak / MB |")
    print("|--:|--:|--:|--:|--:|")
    times = []
    for students, jobs in ((30, 1), (300, 1), (300, 2)):
        seconds, peak = run(students, jobs)
        times.append(seconds)
        print(f"| {students} | {jobs} | {seconds:.1f} | {seconds / times[0]:.1f} | {peak:.0f} |")
    print(f"\nTwo jobs are {times[1] / times[2]:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
