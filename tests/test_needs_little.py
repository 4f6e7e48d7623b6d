"""The main job works on a Python like a browser's, which lacks threads and most compiled code."""

import subprocess
import sys

import pytest

from eivwidgets import InputError
from eivwidgets.speedups import library, speedup

BARE_PYTHON = """
import importlib.machinery, importlib.metadata, os, sys, threading

ALLOWED = {"numpy", "scipy", "matplotlib", "mpl_toolkits", "kiwisolver", "contourpy", "PIL"}
find = importlib.machinery.FileFinder.find_spec

def as_pure_python(finder, name, target=None):
    spec = find(finder, name, target)
    is_compiled = spec and isinstance(spec.loader, importlib.machinery.ExtensionFileLoader)
    if not is_compiled or "site-packages" not in spec.origin or name.split(".")[0] in ALLOWED:
        return spec
    source = importlib.machinery.SourceFileLoader, [".py"]
    return find(importlib.machinery.FileFinder(finder.path, source), name, target)

def refuse(*_):
    raise RuntimeError("can't start new thread")

# Its cache of fonts is built with a thread for a progress message, which a browser's build lacks.
import matplotlib.font_manager
# ipywidgets 7 imports the kernel, which a host brings in its own form.
if importlib.metadata.version("ipywidgets").startswith("7."):
    import ipykernel.comm
importlib.machinery.FileFinder.find_spec = as_pure_python
threading.Thread.start = os.fork = refuse
sys.modules.update(dict.fromkeys(["_multiprocessing", "fcntl"]))
"""
JOB = """
import eivwidgets as eiv
from eivwidgets.examples import example_path

explorer = eiv.explore(example_path("capacitor"), session="a.eiv", model="V0*exp(-t/tau)")
explorer.session.derive("C", "tau/R", {"R": "10.0 ± 0.1 kohm"})
explorer.session.suppose(0, y=1.0)
eiv.report(explorer, "a.html")
explorer.close()
assert eiv.Session.load("a.eiv").current.y[0] == 1.0
assert "tau" in open("a.html", encoding="utf-8").read()
print(eiv.fit(eiv.read(example_path("pearson_york"))).slope)
"""


def test_reading_fitting_exploring_saving_and_the_html_report(tmp_path):
    command = [sys.executable, "-c", BARE_PYTHON + JOB]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(-0.48053, abs=1e-5)


def test_a_library_that_does_not_load_is_not_said_to_be_missing(tmp_path, monkeypatch):
    (tmp_path / "half_there.py").write_text("import its_lost_binary", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"installed but does not load.*its_lost_binary"):
        library("half_there")
    with pytest.raises(InputError, match=r"not installed.*pip install the-package"):
        library("not_there", "the-package")
    assert speedup("half_there") is None
