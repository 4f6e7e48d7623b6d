import shutil

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path


@pytest.fixture
def wire(tmp_path):
    """A file of one's own. Under the example's name alone it would be taken for the example."""
    path = shutil.copyfile(example_path("wire"), tmp_path / "wire.csv")
    path.write_bytes(path.read_bytes() + b"\n")
    return path


@pytest.fixture
def session(wire):
    return eiv.Session(eiv.read(wire))


@pytest.fixture
def path(tmp_path):
    return tmp_path.resolve() / "wire.eiv"


@pytest.fixture
def wires():
    length = np.array([20.0, 40, 60, 80, 100])
    noise = np.array([0.01, -0.02, 0.015, 0.0, -0.01])
    labels = {"x_name": "L", "x_unit": "cm", "y_name": "R", "y_unit": "ohm"}
    return {
        "thin": eiv.Data(length, 0.4 + 0.056 * length + noise, 0.2, 0.02, **labels),
        "thick": eiv.Data(length, 0.4 + 0.021 * length - noise[::-1], 0.2, 0.02, **labels),
    }
