"""The time to save a session beside that of json.dumps, and what autosaving costs a gesture.

Run as `python benchmarks/session_speed.py`. The peer turns the same four columns into text and
writes nothing. A gesture moves one point and fits again. Times are by the clock, since saving runs
on another thread.
"""

import json
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import eivwidgets as eiv
from eivwidgets.session import whatifs
from eivwidgets.session.autosave import Autosaver

SIZES = (10_000, 100_000, 1_000_000)
GESTURES = 7


def simulated(rows: int) -> eiv.Data:
    rng = np.random.default_rng(1)
    x, (ux, uy) = np.linspace(0, 100, rows), rng.uniform(0.1, 0.2, (2, rows))
    return eiv.Data(rng.normal(x, ux), rng.normal(1 + 2 * x, uy), ux, uy)


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def dumps(data: eiv.Data) -> str:
    return json.dumps([np.asarray(array).tolist() for array in (data.x, data.y, data.ux, data.uy)])


def drag(session: eiv.Session) -> eiv.Fit:
    session.suppose(0, y=session.current.y[0] + 0.1)
    return session.fit


def gesture_seconds(session: eiv.Session) -> float:
    return statistics.median(seconds(partial(drag, session)) for _ in range(GESTURES))


def until_saved(saver: Autosaver) -> None:
    while saver.status.kind == "waiting":
        time.sleep(0.005)
    if saver.status.kind != "saved":
        raise RuntimeError(saver.status.message)


def measure(rows: int, path: Path) -> str:
    data = simulated(rows)
    session = eiv.Session(data)
    save, peer = seconds(partial(session.save, path)), seconds(partial(dumps, data))
    load, size = seconds(partial(eiv.Session.load, path)), path.stat().st_size / 1e6
    drag(session)
    alone = gesture_seconds(session)
    saver = Autosaver(session, path)
    beside = gesture_seconds(session)
    until_saved(saver)
    session.suppose(1, y=0)
    after_drag = seconds(partial(until_saved, saver))
    session.apply(whatifs.set_typical_u, "uy", 0.3)
    after_slider = seconds(partial(until_saved, saver))
    saver.close()
    return (
        f"| {rows:,} | {size:.1f} | {save:.3f} | {peer:.3f} | {save / peer:.2f} | {load:.3f} "
        f"| {alone:.4f} | {beside / alone:.2f} | {after_drag:.2f} | {after_slider:.2f} |"
    )


def main() -> None:
    print(
        "| rows | MB | first save / s | json.dumps / s | ratio | load / s | gesture / s "
        "| ratio while autosaving | saved after a drag / s | saved after a slider / s |"
    )
    print("|--:" * 10 + "|")
    with tempfile.TemporaryDirectory() as folder:
        measure(100, Path(folder).resolve() / "warm-up.eiv")
        for rows in SIZES:
            print(measure(rows, Path(folder).resolve() / f"{rows}.eiv"), flush=True)


if __name__ == "__main__":
    main()
