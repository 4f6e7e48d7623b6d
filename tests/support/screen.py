"""The browser's side of a workspace, for tests that run without one."""

import json
from itertools import count

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.payload import layout_of
from eivwidgets.widgets.startup import controller_for
from support.servers import wait_for


def workspace(source=None, **keywords):
    """A browser on a new controller. `source` is as for `explore`."""
    return Browser(controller_for(source, **keywords))


def example(name, **keywords):
    return workspace(eiv.read(example_path(name)), **keywords)


class Browser:
    """Sends actions as frontend/src/workspace/connection.ts does, and reads what it would show."""

    def __init__(self, controller, name="browser"):
        self.controller, self.name = controller, name
        self.replies, self.published = [], []
        self._serials, self._ids = count(1), count(1)
        controller.link = self

    def publish(self, parts):
        json.dumps(parts["screen"], allow_nan=False)
        self.published.append(parts)

    def send(self, content, buffers):
        self.replies.append({**content, "buffers": buffers})

    @property
    def session(self):
        return self.controller.session

    @property
    def screen(self):
        screen = json.loads(json.dumps(self.controller.parts["screen"]))
        assert not [each["traceback"] for each in screen["notices"] if "traceback" in each]
        return screen

    @property
    def content(self):
        if self.screen["stale"]:
            self.do("refresh")
        assert self.screen["failure"] is None, self.screen["failure"]
        return self.screen["content"]

    def batch(self, *actions, after=0):
        numbered = [{**action, "id": next(self._ids)} for action in actions]
        return {
            "client": self.name,
            "serial": next(self._serials),
            "after": after,
            "actions": numbered,
        }

    def deliver(self, batch, buffers=()):
        """All that is said of the batch's actions. A fault of ours fails the test."""
        self.controller.receive(json.loads(json.dumps(batch)), buffers)
        outcomes = self.screen["clients"][self.name]["outcomes"]
        said = [
            outcomes[key] for action in batch["actions"] if (key := str(action["id"])) in outcomes
        ]
        assert not any("traceback" in each for each in said), said[0].get("traceback")
        return " ".join(f"{each['line']} {each['more']}".strip() for each in said)

    def do(self, kind, /, **fields):
        return self.deliver(self.batch({"kind": kind, **fields}))

    def open(self, tab):
        self.do("tab", name=tab)
        return self.content

    def gesture(self, kind, **fields):
        """An edit on the plot, as an action."""
        state = self.session.state
        place = {"series": state.active, "layout": layout_of(state)}
        numbers = {"client": self.name, "revision": next(self._ids)}
        return {"kind": "plot", "edit": {"kind": kind, **place, **numbers, **fields}}

    def press(self, label, within=None):
        """The one button, anywhere on the screen, whose label starts with this."""
        found = [
            each for each in offers_in(within or self.screen) if each["label"].startswith(label)
        ]
        assert found, [each["label"] for each in offers_in(within or self.screen)]
        return self.deliver(self.batch(found[0]["action"]))

    def finish(self):
        """Wait for long work and for saving, and give the last reply."""
        wait_for(lambda: self.controller.job is None, "the job")
        flush_all()
        with self.controller.turn():
            return self.replies[-1] if self.replies else None

    def warning(self, code):
        return next((each for each in self.screen["notices"] if each["code"] == code), None)

    def upload(self, name, content):
        action = {"kind": "opening.upload", "name": name, "size": len(content), "offset": 0}
        return self.deliver(self.batch({**action, "buffers": 1}), [content])

    # The table.

    @property
    def sheet(self):
        return self.content["sheet"]

    @property
    def keys(self):
        return [column["key"] for column in self.sheet["columns"]]

    @property
    def headings(self):
        return [column["name"] for column in self.sheet["columns"]]

    def column(self, name):
        return self.sheet["columns"][self.headings.index(name)]

    def row(self, row, text=0):
        """The texts on the screen, or with `text=1` those that an opened cell has."""
        return [cell[text] for cell in self.sheet["rows"][str(row)]]

    def edit(self, verb, **fields):
        return {"kind": f"data.{verb}", "epoch": self.sheet["epoch"], **fields}

    def setting(self, row, column, text, rows=1, columns=1):
        keys = self.keys[column : column + columns]
        return self.edit("set", runs=[[row, row + rows]], keys=keys, text=text)

    def type(self, row, column, text, rows=1, columns=1):
        return self.deliver(self.batch(self.setting(row, column, text, rows, columns)))

    def paste(self, text, row=0, column=0):
        return self.deliver(
            self.batch(self.edit("paste", row=row, key=self.keys[column], text=text))
        )

    def head(self, column, **texts):
        """Type the `name`, `unit` or `rule` in the heading of the column at this place."""
        key = self.keys[column]
        return "".join(self.do("data.heading", key=key, part=p, text=t) for p, t in texts.items())


def offers_in(value):
    if isinstance(value, dict) and value.keys() >= {"label", "action"}:
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from offers_in(each)
