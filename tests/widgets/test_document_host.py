"""The kernel's end of a document. tests/browser/test_document.py has the whole."""

import shutil
import subprocess
import sys
from pathlib import Path

import eivwidgets as eiv
from eivwidgets.errors import InputError
from eivwidgets.examples import example_path
from eivwidgets.widgets.document_host import DocumentHost


class Window:
    def __init__(self, **request):
        self.heard = []
        request = {"source": "", "example": "", "keywords": {}, "top": "..", **request}
        DocumentHost().greet(self, {"content": {"data": request}})

    def send(self, content, buffers=()):
        self.heard.append(content)

    def on_msg(self, receive):
        self.receive = receive

    def choose_model(self):
        action = {"kind": "model.choose", "text": "quadratic", "id": 1}
        batch = {"client": "a", "serial": 1, "after": 0, "actions": [action]}
        self.receive({"content": {"data": batch}, "buffers": []})


def test_work_on_data_in_a_read_only_folder_is_kept_in_the_top_folder(tmp_path, monkeypatch):
    course = tmp_path / "course"
    course.mkdir()
    shutil.copy(example_path("wire"), course / "data.csv")
    monkeypatch.chdir(course)
    save = eiv.Session.save

    # File permissions would not stop a test that runs as root.
    def refuse_the_course(session, path):
        if Path(path).parent == course:
            raise InputError("Permission denied")
        save(session, path)

    monkeypatch.setattr(eiv.Session, "save", refuse_the_course)
    window = Window(source="data.csv")
    assert window.heard[-1]["file"] == ""
    window.choose_model()
    assert window.heard[-1]["file"] == "../data.eiv"
    assert len(eiv.Session.load(tmp_path / "data.eiv").fit.parameters) == 3


def test_a_documents_kernel_loads_no_widget_library():
    script = "import sys, eivwidgets.widgets.document_host; sys.exit('ipywidgets' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
