"""Work in a process of its own gives what it would give here, and can be stopped."""

import os
import sys

import psutil
import pytest

import eivwidgets as eiv
from eivwidgets import speedups
from eivwidgets.fitting.diagnostics.alternatives import models_for
from eivwidgets.progress import followed_by
from eivwidgets.speedups import apart

LINE = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.3]


class Stop(BaseException):
    pass


def stop(_):
    raise Stop


def test_it_is_another_process_and_what_that_prints_does_no_harm():
    assert apart("os", "getppid") != os.getppid()
    assert apart("builtins", "print", "noise") is None


def test_an_error_is_raised_as_if_the_call_were_made_here():
    with pytest.raises(eiv.InputError, match="nowhere"):
        apart("eivwidgets", "read", "nowhere.csv")


def test_the_call_is_made_here_where_no_process_starts(monkeypatch):
    assert apart("builtins", "callable", lambda: "cannot be pickled") is True
    monkeypatch.setattr(sys, "executable", "no such python")
    assert apart("os", "getpid") == os.getpid()
    monkeypatch.undo()
    monkeypatch.setattr(speedups, "has_processes", lambda: False)
    assert apart("os", "getpid") == os.getpid()


def test_cancelling_ends_the_process():
    before = psutil.Process().children()
    with pytest.raises(Stop), followed_by(stop):
        apart("time", "sleep", 600)
    assert set(psutil.Process().children()) <= set(before)


@pytest.mark.parametrize("work", [lambda fit: fit.simulate(50_000), models_for])
def test_long_work_tells_how_far_it_is_and_can_be_stopped(work):
    fit, shares = eiv.fit(*LINE, uy=0.2), []
    with followed_by(shares.append):
        work(fit)
    assert shares == sorted(shares)
    assert shares[0] == 0 < 0.8 < shares[-1] < 1
    with pytest.raises(Stop), followed_by(stop):
        work(fit)


def test_a_kernel_gets_the_same_pdf_without_loading_typst(tmp_path, monkeypatch):
    from pypdf import PdfReader

    from eivwidgets.reports.writers import typesetter

    fit = eiv.fit(*LINE, uy=0.2)
    here = eiv.report(fit, tmp_path / "here.pdf", length="short")
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(typesetter, "require_typst", stop)
    there = eiv.report(fit, tmp_path / "there.pdf", length="short")
    texts = [[page.extract_text() for page in PdfReader(path).pages] for path in (here, there)]
    assert texts[0] == texts[1]
