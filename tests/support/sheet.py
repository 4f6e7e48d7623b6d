"""The browser's side of the Data tab and of Open…, for tests that run without one."""

from itertools import count


class TableClient:
    """Sends edits as frontend/src/table/link.ts does, and reads what it would show."""

    def __init__(self, explorer, name="browser"):
        self.explorer = explorer
        self.panel = explorer._tabs.choose("Data")
        self.name = name
        self.serials = count(1)

    @property
    def sheet(self):
        assert self.panel._alert.value == ""
        return self.panel._sheet.sheet

    @property
    def keys(self):
        return [column["key"] for column in self.sheet["columns"]]

    @property
    def headings(self):
        return [column["name"] for column in self.sheet["columns"][:-1]]

    def row(self, row, text=0):
        """The texts on the screen, or with `text=1` those that an opened cell has."""
        return [cell[text] for cell in self.sheet["rows"][str(row)]]

    def batch(self, *edits, selection=None, pages=()):
        return {
            "client": self.name,
            "serial": next(self.serials),
            "edits": [{"epoch": self.sheet["epoch"], **edit} for edit in edits],
            "selection": selection,
            "pages": list(pages),
        }

    def deliver(self, batch):
        """Gives the remarks on it, as one text."""
        self.panel._sheet._handle_custom_msg(batch, [])
        return " ".join(r["message"] for r in self.sheet["clients"][self.name]["remarks"])

    def send(self, *edits, **others):
        return self.deliver(self.batch(*edits, **others))

    def setting(self, row, column, text, rows=1, columns=1):
        keys = self.keys[column : column + columns]
        return {"kind": "set", "runs": [[row, row + rows]], "keys": keys, "text": text}

    def type(self, row, column, text, rows=1, columns=1):
        return self.send(self.setting(row, column, text, rows, columns))

    def paste(self, text, row=0, column=0):
        return self.send({"kind": "paste", "row": row, "key": self.keys[column], "text": text})

    def field(self, label, text):
        fields = [field for each in self.sheet["quantities"] for field in each["fields"]]
        name = next(f["id"] for f in [*fields, *self.sheet["axes"]] if f["label"] == label)
        return self.send({"kind": "field", "field": name, "text": text})


def dialog_view(explorer):
    return explorer._dialog()._dialog.view


def tell_dialog(explorer, kind, *buffers, **message):
    """Sends a message as frontend/src/opening does, and gives what the dialog then shows."""
    explorer._dialog()._dialog._handle_custom_msg({"type": kind, **message}, list(buffers))
    return dialog_view(explorer)


def upload(explorer, name, content):
    return tell_dialog(explorer, "upload", content, name=name, size=len(content), offset=0)
