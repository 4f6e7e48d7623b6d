"""`cached_property` without the lock that it takes in Python 3.11, which a small fit feels."""

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property:
        def __init__(self, work):
            self.work, self.name, self.__doc__ = work, work.__name__, work.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = self.work(instance)
            setattr(instance, self.name, value)
            return value


__all__ = ["cached_property"]
