"""`handout`: the whole class, on several cores."""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from numbers import Integral
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.io import Student
from eivwidgets.io.output import csv_text
from eivwidgets.io.read import home_expanded
from eivwidgets.reports.handouts.packet import Packet, packet_of, paths_of
from eivwidgets.reports.handouts.plan import Plan, plan_of
from eivwidgets.reports.handouts.students import students_of
from eivwidgets.reports.subject import Subject, is_same_file

ANSWERS = "answers.csv"
_USUAL_JOBS = 4
# Starting a process takes about as long as this many students do.
_STUDENTS_WORTH_A_PROCESS = 8


def handout(
    source: Any,
    folder: str | os.PathLike[str],
    roster: str | os.PathLike[str] | Sequence[str] | None = None,
    *,
    format: str = "html",
    seed: int | None = None,
    jobs: int | None = None,
    slope_range: tuple[float, float] | None = None,
    intercept_range: tuple[float, float] | None = None,
    outlier: float | None = None,
    offset: float | None = None,
    tasks: str | None = None,
    title: str | None = None,
    author: str | None = None,
    decimal: str | None = None,
    templates: str | os.PathLike[str] | None = None,
    logo: str | os.PathLike[str] | None = None,
) -> Path:
    """Write each student a sheet with simulated data, and a key, and give the folder's path.

    source: an explorer, a Session, a Fit, Data, or the path of a data file or an .eiv file.
    roster: a file or a list of ids. Without one, there is one handout, of the measured data.
    format: "html", "ipynb" or "pdf".
    seed: with a student's id, it decides their data. By default it follows from the source's data.
    jobs: the cores to use; by default at most four.
    slope_range, intercept_range: (lowest, highest) for the true lines, in the units of the data.
    outlier: plants one point this many uncertainties from the line.
    offset: plants an error of this size in every y.
    tasks: Markdown, in the place of the usual tasks.

    The rest are as for `report`. Files of the same names are replaced.
    """
    subject, students = Subject(_opened(source)), students_of(roster)
    plan = plan_of(
        subject,
        simulated=roster is not None,
        format=format,
        seed=seed,
        slope_range=slope_range,
        intercept_range=intercept_range,
        outlier=outlier,
        offset=offset,
        tasks=tasks,
        title=title,
        author=author,
        decimal=decimal,
        templates=templates,
        logo=logo,
    )
    target = checked_folder(folder, subject, roster, files_of(plan, students))
    workers = _workers(jobs, len(students))
    from tqdm.auto import tqdm

    # The delay keeps the bar away from a run that is refused, or over at once.
    with tqdm(total=len(students), desc="Handouts", unit="student", delay=0.1) as bar:
        write_class(subject, plan, students, target, bar.update, workers)
    return target


def _opened(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    from eivwidgets.io import read
    from eivwidgets.session import Session

    return Session.load(source) if Path(source).suffix.lower() == ".eiv" else read(source)


def files_of(plan: Plan, students: Sequence[Student]) -> list[str]:
    return [ANSWERS, *(path for student in students for path in paths_of(student, plan.format))]


def checked_folder(folder: Any, subject: Subject, roster: Any, files: Sequence[str]) -> Path:
    """The output folder, unless a file in it would take the place of the data or the roster."""
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f'{folder!r} is not the name of a folder. Give one such as "handouts".')
    target, source = home_expanded(folder), subject.state.table.source
    inputs = {"the data": source and source.path, "the roster": roster}
    for what, path in inputs.items():
        for name in files if path and isinstance(path, str | os.PathLike) else ():
            if is_same_file(target / name, path):
                raise InputError(f"{target / name} holds {what}. Choose another output folder.")
    return target


def _workers(jobs: Any, students: int) -> int:
    if jobs is None:
        from loky import cpu_count

        return max(1, min(_USUAL_JOBS, int(cpu_count()), students // _STUDENTS_WORTH_A_PROCESS))
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1:
        raise InputError(f"jobs={jobs!r} is not a number of cores. Give a whole number from 1.")
    return min(int(jobs), students)


def write_class(
    subject: Subject,
    plan: Plan,
    students: Sequence[Student],
    folder: Path,
    advance: Callable[[], object],
    workers: int | None = None,
) -> None:
    """Each file is written whole, and the answers last, so they mark a run that finished."""
    rows: list[Sequence[Any]] = []
    with closing(_packets(plan, students, workers or _workers(None, len(students)))) as packets:
        for student, packet in zip(students, packets, strict=True):
            if not rows:
                _prepare(folder)
                rows.append([heading for heading, _ in packet.answers])
            for name, content in zip(paths_of(student, plan.format), packet.files, strict=True):
                subject.write(folder / name, content)
            rows.append([value for _, value in packet.answers])
            advance()
    subject.write(folder / ANSWERS, csv_text(rows).encode("utf-8", "backslashreplace"))


def _prepare(folder: Path) -> None:
    try:
        for name in ("students", "keys"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        # An earlier run's answers must not be left beside some of this run's sheets.
        (folder / ANSWERS).unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The folder {folder} cannot be used: {cause}. Choose another.") from None


def _packets(
    plan: Plan, students: Sequence[Student], workers: int
) -> Generator[Packet, None, None]:
    """In the roster's order, with only a few held at a time."""
    if workers == 1:
        yield from (packet_of(plan, student) for student in students)
        return
    # Unlike multiprocessing, loky neither forks a kernel nor runs the caller's script again.
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1"
    )
    pool = ProcessPoolExecutor(workers, timeout=20, initializer=_ignore_interrupts, env=one_thread)
    waiting: deque[Any] = deque()
    try:
        for student in students:
            waiting.append(pool.submit(packet_of, plan, student))
            if len(waiting) > 2 * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(kill_workers=bool(waiting))


def _ignore_interrupts() -> None:
    """Ctrl+C reaches every process, and is the caller's to answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
