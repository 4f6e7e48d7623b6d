"""What the warnings share: how they name points, and how sternly they are shown."""

from collections.abc import Container, Iterable

from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.messages import Mend, Message

SHOW = Mend("fit_health.show", "show")
LEAVE_OUT = Mend("fit_health.leave_out", "leave_out")
CHECK_FOR_SLIP = Mend("fit_health.check_for_slip")
CHECK_POINT = Mend("fit_health.check_point")


def points_named(data: Data, points: Iterable[int]) -> Message:
    """ "points 3 and 5", by the rows that the user knows them by."""
    return Message("fit_health.these", points=rows_of(data, points))


def is_advice(message: Message) -> bool:
    """Whether it tells how to do better next time, with nothing amiss in the result."""
    return message.key.endswith(".advice")


def for_moved_points(message: Message, moved: Container[int]) -> Message:
    """The message without its blame, if it is about a point that was moved on purpose."""
    if not any(point in moved for point in message.points):
        return message
    blame = (CHECK_FOR_SLIP, CHECK_POINT, LEAVE_OUT)
    return message.changed(mends=[mend for mend in message.mends if mend not in blame])
