"""Long work, on a thread of its own where there are threads, so that the screen stays alive."""

import time
from collections.abc import Callable
from typing import Any

from eivwidgets.messages import unannounced
from eivwidgets.progress import Follower, followed_by
from eivwidgets.speedups import started_thread

_SECONDS_BETWEEN_REPORTS = 0.2


class Cancelled(BaseException):
    """Like KeyboardInterrupt, it passes through code that catches errors."""


class Job:
    """The work is given a follower to tell its `share` to, which is None until then.

    Once cancelled, it is stopped at its next `advance`, however deep inside, and gives nothing.
    """

    def __init__(self, label: str, report: Callable[[], None]) -> None:
        self.label = label
        self.share: float | None = None
        self.is_cancelled = False
        self._report = report
        self._reported = 0.0

    def start(
        self, work: Callable[[Follower], Any], finish: Callable[[Any, Exception | None], None]
    ) -> None:
        def run() -> None:
            try:
                with unannounced(), followed_by(lambda _: self._advance(None)):
                    result = work(self._advance)
            except Cancelled:
                return
            except Exception as error:
                finish(None, error)
            else:
                finish(result, None)

        if started_thread(run, "eivwidgets job") is None:
            run()

    def _advance(self, share: float | None) -> None:
        if self.is_cancelled:
            raise Cancelled
        if share is None:
            return
        self.share = share
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self._report()
