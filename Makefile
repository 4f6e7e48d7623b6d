# Needs Python 3.11 or later and make. Everything else, Node too, is installed into .venv.
#
#   make lab [FILE=data.csv]   JupyterLab, with the explorer running
#   make test [ARGS="-k york"] all tests, in a real browser too
#   make check                 lint, types, and the quick tests that need no browser
#   make lint                  ruff, mypy, tsc and biome
#   make dist                  the wheel and the sdist, in dist/
#   make wheels                check that each dependency has wheels for every platform
#   make test-python PYTHON=python3.13   the tests that need no browser, on another Python
#   make test-lowest           the same, with the lowest versions that pyproject.toml allows
#   make test-hosts            marimo, ipywidgets 7, JupyterLab 4.4 to 4.6, Firefox and WebKit
#   make docs                  the manual as a site, in build/site
#   make images                the manual's pictures, from the running product

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
export PATH := $(CURDIR)/$(BIN):$(PATH)

# Folders are listed too, so that removing a file also causes a build.
FRONTEND := $(shell find frontend/src) $(wildcard frontend/*.json frontend/*.mjs)
QUICK_TESTS := --ignore=tests/browser --ignore=tests/test_install.py
# Each worker has a core, so NumPy's own threads would only get in the way.
PARALLEL_PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: lab test check wheels lint dist test-python test-lowest test-hosts docs images dev browser clean

lab: .venv/.package
	$(BIN)/eivwidgets lab $(if $(FILE),"$(FILE)") $(ARGS)

test: dev browser
	$(PARALLEL_PYTEST) $(ARGS)

check: lint
	$(PARALLEL_PYTEST) $(QUICK_TESTS) -m "not slow" $(ARGS)

wheels: .venv/.tools
	$(BIN)/python scripts/check_wheels.py

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd frontend && npm run --silent check

dist: dev
	$(BIN)/python -m build

test-python: dev
	$(BIN)/uv venv --clear --python "$(PYTHON)" build/python
	$(BIN)/uv pip install --python build/python --editable ".[lab,pdf]" --group dev
	build/python/bin/pytest $(QUICK_TESTS) $(ARGS)

test-lowest: dev
	$(BIN)/uv venv --clear --python $(BIN)/python build/lowest
	$(BIN)/python scripts/lowest_versions.py > build/lowest/constraints.txt
	$(BIN)/uv pip install --python build/lowest --editable ".[lab,pdf]" --group dev \
		--constraints build/lowest/constraints.txt
	build/lowest/bin/pytest $(QUICK_TESTS) $(ARGS)

test-hosts: dev browser
	$(BIN)/python scripts/test_hosts.py $(ARGS)

docs: dev
	$(BIN)/mkdocs build --strict

images: dev browser
	$(BIN)/python scripts/manual_images.py

dev: frontend/node_modules/.tools .venv/.package

browser: .venv/.tools
	$(BIN)/python scripts/install_chromium.py

clean:
	rm -rf .venv build dist eivwidgets/static eivwidgets/labextension frontend/lib frontend/node_modules

.venv/.created:
	@echo "Setting up .venv. The first time takes a few minutes."
	$(PYTHON) -m venv .venv
	$(PIP) "pip>=25.1"
	touch $@

# Installing builds the JavaScript, and copies the extension to where JupyterLab looks for it.
.venv/.package: .venv/.created pyproject.toml scripts/build_hook.py $(FRONTEND)
	$(PIP) --editable ".[lab,pdf]"
	touch $@

.venv/.tools: .venv/.created pyproject.toml
	$(PIP) --group dev
	touch $@

frontend/node_modules/.tools: frontend/package-lock.json | .venv/.tools
	cd frontend && npm ci --ignore-scripts --no-audit --no-fund
	touch $@
