"""How the time and the memory of `eivwidgets handout` grow with the class, and with a second core.

Each run is a whole command, start-up included. Memory is the peak of its main process, which in a
run with one job does all the work. It needs a POSIX system, and takes about a minute. CPU time
is that of the main process too, and is the figure to trust on a busy computer. Give a number for a
smaller class than 300.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from eivwidgets.examples import example_path


def run(students: int, jobs: int) -> tuple[float, float, float]:
    """Seconds on the clock and of the CPU, and the peak in MB."""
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
        peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak


def main(size: int) -> None:
    print("| students | jobs | time / s | CPU / s | peak / MB |")
    print("|--:|--:|--:|--:|--:|")
    for students, jobs in ((size // 10, 1), (size, 1), (size, 2)):
        seconds, cpu, peak = run(students, jobs)
        print(f"| {students} | {jobs} | {seconds:.1f} | {cpu:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
