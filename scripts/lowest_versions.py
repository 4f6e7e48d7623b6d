"""Print the lower bounds of pyproject.toml as exact pins, for `make test-lowest`."""

import tomllib
from itertools import chain
from pathlib import Path

pyproject = Path(__file__).parents[1] / "pyproject.toml"
project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
    name, bounds = requirement.partition(";")[0].split(">=")
    print(f"{name}=={bounds.split(',')[0]}")
