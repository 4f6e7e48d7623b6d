"""Stand-ins for what the layers below do not offer yet."""
# type: ignore
# ruff: noqa


def accept_old_fields(cls):
    init = cls.__init__

    def __init__(self, *args, **fields):
        from eivwidgets.session.state import Series

        if args and not isinstance(args[0], tuple):
            args = ((Series(table=args[0]),), *args[1:])
        names = ("table", "left_out", "what_if", "bad_cells", "log")
        old = {name: fields.pop(name) for name in names if name in fields}
        init(self, *args, **fields)
        from dataclasses import replace

        opened = self.series[self.active].opened if 0 <= self.active < len(self.series) else ""
        if self.origin.opened != opened:
            object.__setattr__(self, "origin", replace(self.origin, opened=opened))
        if old:
            object.__setattr__(self, "series", self.with_series(**old).series)

    cls.__init__ = __init__
    return cls


def as_json(message):
    from eivwidgets.messages import Message, stored

    return stored.as_json(Message.verbatim(message) if isinstance(message, str) else message)
