import shutil

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path


@pytest.fixture
def wire(tmp_path):
    return shutil.copyfile(example_path("wire"), tmp_path / "wire.csv")


@pytest.fixture
def session(wire):
    return eiv.Session(eiv.read(wire))
