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
# The format of a number, the separator, the decimal mark, a last cell of text, and the sizes.
FILES = {
    "4 decimals": ("{:.4f}", ",", ".", "", (100_000, 1_000_000, 3_000_000)),
    "17 digits": ("{!r}", ",", ".", "", (100_000, 1_000_000)),
    "semicolons, decimal commas": ("{:.4f}", ";", ",", "", (100_000, 1_000_000)),
    "with a column of text": ("{:.4f}", ",", ".", ",ok", (100_000,)),
}


def write(path: Path, rows: int, form: str, separator: str, decimal: str, note: str) -> None:
    numbers = np.random.default_rng(1).random((BLOCK, 4)) * [100, 100, 1, 1]
    block = "".join(separator.join(map(form.format, row)) + f"{note}\n" for row in numbers.tolist())
    header = separator.join(["x", "y", "u(x)", "u(y)", *["note"] * bool(note)])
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
        for name, (form, separator, decimal, note, sizes) in FILES.items():
            for rows in sizes:
                write(path, rows, form, separator, decimal, note)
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
