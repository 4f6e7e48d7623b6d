"""`handout`: the whole class, on several cores."""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from numbers import Integral
from pathlib import Path
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.io import Student, csv_text, home_expanded
from eivwidgets.messages import unannounced
from eivwidgets.reports.handouts.answer_table import write_workbook
from eivwidgets.reports.handouts.output_folder import check_replaceable, replacing
from eivwidgets.reports.handouts.packet import Packet, packet_of, paths_of
from eivwidgets.reports.handouts.plan import Plan, plan_of
from eivwidgets.reports.handouts.print_job import PrintJob
from eivwidgets.reports.handouts.students import students_of
from eivwidgets.reports.report_options import PathName
from eivwidgets.reports.subject import Subject, is_same_file
from eivwidgets.speedups import has_processes

ANSWERS, WORKBOOK = "answers.csv", "answers.xlsx"
COMBINED = ("sheets.pdf", "keys.pdf")
_USUAL_JOBS = 4
# Starting a process takes about as long as this many students do.
_STUDENTS_WORTH_A_PROCESS = 20


def handout(
    source: Any,
    folder: PathName,
    roster: PathName | Sequence[str] | Mapping[str, str] | None = None,
    *,
    format: str = "html",
    combined: bool = False,
    readings: bool = False,
    seed: int | None = None,
    jobs: int | None = None,
    hold: str | Sequence[str] | Mapping[str, Any] | None = None,
    slope_range: tuple[float, float] | None = None,
    intercept_range: tuple[float, float] | None = None,
    outlier: float | None = None,
    offset: float | None = None,
    introduction: str | None = None,
    tasks: str | None = None,
    title: str | None = None,
    author: str | None = None,
    decimal: str | None = None,
    language: PathName | None = None,
    templates: PathName | None = None,
    logo: PathName | None = None,
) -> Path:
    """Write each student a sheet with simulated data of their own, and a key to it.

    Parameters
    ----------
    source
        An explorer, a `Session`, the result of `fit`, `Data`, a dict of `Data`, or the path of a
        data file or an .eiv file.
    folder
        It gets students/, keys/, answers.csv and answers.xlsx. Files of the same names are
        replaced, and a run that fails replaces none.
    roster
        A file, a list of ids, or a dict from id to name. Without one there is one handout, of the
        measured data.
    format
        "html", "pdf", "docx" or "ipynb".
    combined
        Whether to add sheets.pdf and keys.pdf, in which each student starts on a new leaf.
    readings
        Whether to give the measured columns, with their repeats, and not the axes' formulas.
    seed
        With a student's id, it decides their data. By default it follows from the source's data.
    jobs
        The cores to use; by default at most four.
    hold
        The derived quantities or parameters that have one true value for all students: the accepted
        one, or else the measured one. A dict gives the values, as in ``{"g": "9.81 m/s^2"}``.
    slope_range, intercept_range
        The lowest and the highest value for the true lines, in the units of the data.
    outlier
        Plants one point in each series, this many uncertainties from the true curve.
    offset
        Plants an error of this size in every y.
    introduction, tasks
        Markdown, for the head of the sheet and in the place of the usual tasks. Like `title` and
        `language`, they default to what the session holds.
    title, author, decimal, language, templates, logo
        As for `report`.

    Returns
    -------
    Path
        That of the folder.

    Examples
    --------
    >>> import eivwidgets as eiv, tempfile
    >>> data = eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     made = eiv.handout(data, folder, {"s01": "Ada Lee"})
    ...     sorted(path.name for path in (made / "students").iterdir())
    ['s01.csv', 's01.html']
    """
    subject, students = Subject(_opened(source)), students_of(roster)
    with unannounced():
        plan = plan_of(
            subject,
            simulated=roster is not None,
            format=format,
            combined=combined,
            readings=readings,
            seed=seed,
            hold=hold,
            slope_range=slope_range,
            intercept_range=intercept_range,
            outlier=outlier,
            offset=offset,
            introduction=introduction,
            tasks=tasks,
            title=title,
            author=author,
            decimal=decimal,
            language=language,
            templates=templates,
            logo=logo,
        )
    target = checked_folder(folder, subject, roster, files_of(plan, students))
    workers = _workers(jobs, len(students))
    from tqdm.auto import tqdm

    # The delay keeps the bar away from a run that is refused, or over at once.
    with tqdm(total=len(students), desc="Handouts", unit="student", delay=0.1) as bar:
        write_class(plan, students, target, bar.update, workers)
    return target


def _opened(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    from eivwidgets.io import read
    from eivwidgets.session import Session

    return Session.load(source) if Path(source).suffix.lower() == ".eiv" else read(source)


def files_of(plan: Plan, students: Sequence[Student]) -> list[str]:
    """The answers come last, so that they mark a run which finished."""
    own = (path for student in students for path in paths_of(student, plan.format))
    return [*own, *(COMBINED if plan.combined else ()), WORKBOOK, ANSWERS]


def checked_folder(folder: Any, subject: Subject, roster: Any, files: Sequence[str]) -> Path:
    """The output folder, unless a file in it would take the place of the data or the roster."""
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise refusal("handout.not_a_folder", given=repr(folder))
    target, state = home_expanded(folder), subject.state
    scenes = [state, *(pin.scene for pin in state.pins)]
    sources = (series.table.source for scene in scenes for series in scene.series)
    inputs = {source.path: "handout.holds_input" for source in sources if source and source.path}
    if isinstance(roster, str | os.PathLike):
        inputs[os.fspath(roster)] = "handout.holds_input.roster"
    for name in files:
        for path, key in inputs.items():
            if is_same_file(target / name, path):
                raise refusal(key, path=str(target / name))
        check_replaceable(target / name)
    return target


def _workers(jobs: Any, students: int) -> int:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1):
        raise refusal("handout.bad_jobs", given={"jobs": jobs})
    most = min(_USUAL_JOBS, students // _STUDENTS_WORTH_A_PROCESS) if jobs is None else int(jobs)
    if min(most, students) <= 1 or not has_processes():
        return 1
    from loky import cpu_count

    return min(most, int(cpu_count()) if jobs is None else students)


def write_class(
    plan: Plan,
    students: Sequence[Student],
    folder: Path,
    advance: Callable[[], object],
    workers: int | None = None,
) -> None:
    """Nothing in the folder is replaced until all the new files are made."""
    packets = _packets(plan, students, workers or _workers(None, len(students)))
    jobs = [PrintJob() for _ in COMBINED] if plan.combined else []
    # An earlier run's print jobs must not be left beside this run's answers.
    outdated = () if plan.combined else COMBINED
    rows: list[Sequence[Any]] = []
    with replacing(folder, files_of(plan, students), outdated) as new, closing(packets):
        for student, packet in zip(students, packets, strict=True):
            for name, content in zip(paths_of(student, plan.format), packet.files, strict=True):
                (new / name).write_bytes(content)
            for job, pdf in zip(jobs, packet.for_print, strict=True):
                job.add(pdf, student.id)
            if not rows:
                rows.append(list(packet.answers))
            rows.append([packet.answers.get(heading) for heading in rows[0]])
            advance()
        for job, name in zip(jobs, COMBINED, strict=False):
            job.write(new / name)
        write_workbook(new / WORKBOOK, rows)
        (new / ANSWERS).write_bytes(csv_text(rows).encode("utf-8", "backslashreplace"))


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
