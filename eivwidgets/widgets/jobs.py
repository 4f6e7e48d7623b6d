"""Long work, on a thread of its own where there are threads, so that the screen stays alive."""

import time
from collections.abc import Callable
from typing import Any

from eivwidgets.messages import unannounced
from eivwidgets.speedups import started_thread

# Work calls it with the share that is done, and is stopped there if it has been cancelled.
Progress = Callable[[float], None]

_SECONDS_BETWEEN_REPORTS = 0.2


class Cancelled(BaseException):
    """Like KeyboardInterrupt, it passes through code that catches errors."""


class Job:
    """`share` is None until the work reports any. What a cancelled job gives is dropped."""

    def __init__(self, label: str, report: Callable[[], None]) -> None:
        self.label = label
        self.share: float | None = None
        self.is_cancelled = False
        self._report = report
        self._reported = 0.0

    def start(
        self, work: Callable[[Progress], Any], finish: Callable[[Any, Exception | None], None]
    ) -> None:
        def run() -> None:
            try:
                with unannounced():
                    result = work(self._advance)
            except Cancelled:
                return
            except Exception as error:
                finish(None, error)
            else:
                finish(result, None)

        if started_thread(run, "eivwidgets job") is None:
            run()

    def _advance(self, share: float) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.share = share
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self._report()
