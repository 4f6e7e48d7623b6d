"""The time of eiv.read beside that of pandas.read_csv, and how it grows with the rows.

Run as `python benchmarks/read_speed.py`. Times are the least processor time of several runs.
Memory is the peak of what Python and NumPy allocate during one eiv.read.
"""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import eivwidgets as eiv

BLOCK = 10_000
START = np.datetime64("2024-03-01T10:00:00")
# The format of a number, that of a line, the separator, the decimal mark, and the sizes.
FILES = {
    "4 decimals": ("{:.4f}", "{numbers}", ",", ".", (100_000, 1_000_000, 3_000_000)),
    "17 digits": ("{!r}", "{numbers}", ",", ".", (100_000, 1_000_000)),
    "semicolons, decimal commas": ("{:.4f}", "{numbers}", ";", ",", (100_000, 1_000_000)),
    "exponents": ("{:.6e}", "{numbers}", ",", ".", (100_000,)),
    "all cells quoted": ('"{:.4f}"', "{numbers}", ",", ".", (100_000,)),
    "with a column of text": ("{:.4f}", "{numbers},{note}", ",", ".", (100_000, 1_000_000)),
    "with timestamps (text to pandas)": (
        "{:.4f}",
        "{time},{numbers}",
        ",",
        ".",
        (100_000, 1_000_000),
    ),
}


def write(path: Path, rows: int, form: str, line: str, separator: str, decimal: str) -> None:
    numbers = np.random.default_rng(1).random((BLOCK, 4)) * [100, 100, 1, 1]
    block = "".join(
        line.format(numbers=separator.join(map(form.format, row)), note="ok", time=START + at)
        + "\n"
        for at, row in enumerate(numbers.tolist())
    )
    header = line.format(numbers=separator.join(["x", "y", "u(x)", "u(y)"]), note="note", time="t")
    path.write_text(f"{header}\n" + block.replace(".", decimal) * (rows // BLOCK), encoding="utf-8")


def seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def peak_megabytes(action: Callable[[], object]) -> float:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print("| file | rows | MB | eiv.read / s | pandas.read_csv / s | ratio | peak memory / MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.csv"
        for name, (form, line, separator, decimal, sizes) in FILES.items():
            for rows in sizes:
                write(path, rows, form, line, separator, decimal)
                ours = partial(eiv.read, path)
                theirs = partial(pd.read_csv, path, sep=separator, decimal=decimal)
                runs = [(seconds(ours), seconds(theirs)) for _ in range(7 if rows < 1e6 else 2)]
                own, peer = np.min(runs, axis=0)
                memory = f"{peak_megabytes(ours):.0f}" if name == "4 decimals" else ""
                print(
                    f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.1f} | {own:.3f} "
                    f"| {peer:.3f} | {own / peer:.1f} | {memory} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
