"""How long work tells whoever follows it how far it is, and so can be stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It is given the share that is done, if that is known, and may raise to end the work.
Follower = Callable[[float | None], None]

_follower: ContextVar[Follower | None] = ContextVar("follower", default=None)


def advance(share: float | None = None) -> None:
    if (follower := _follower.get()) is not None:
        follower(share)


@contextmanager
def followed_by(follower: Follower) -> Iterator[None]:
    token = _follower.set(follower)
    try:
        yield
    finally:
        _follower.reset(token)
