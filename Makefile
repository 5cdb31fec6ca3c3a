PYTHON ?= python3
BIN := .venv/bin
UV := .venvs/uv/bin/uv
VERSIONS ?= lowest 3.12 3.13
PYTEST_ARGS ?= --numprocesses 2 --dist loadfile

.PHONY: demo test test-slow test-install test-versions lint bench docs

demo: .venv/.lab
	$(BIN)/salsa run auto examples/pass.txt --time-limit 3

test: .venv/.dev
	$(BIN)/pytest -m 'not slow' $(PYTEST_ARGS)

test-slow: .venv/.dev
	$(BIN)/pytest -m slow $(PYTEST_ARGS)

# FROM may name some of: wheel sdist git
test-install: .venv/.dev
	$(BIN)/python tests/installation.py $(FROM)

# `lowest` is the oldest Python with the oldest direct dependencies that pyproject.toml allows.
# Any other of the VERSIONS is that Python with the newest ones. uv looks for each Python on the PATH.
test-versions: $(VERSIONS:%=test-on-%)

test-on-%: $(UV)
	$(UV) venv --quiet --clear --python $(subst lowest,3.11,$*) .venvs/$*
	$(UV) pip install --quiet --compile-bytecode --python .venvs/$* --editable '.[dev]' \
		--resolution $(if $(filter lowest,$*),lowest-direct,highest)
	.venvs/$*/bin/pytest $(PYTEST_ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict salsa problems examples/plugin/salsa_tsp

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(FIGURES)

docs: .venv/.dev
	$(BIN)/python docs/refresh.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(UV):
	$(PYTHON) -m venv .venvs/uv
	.venvs/uv/bin/python -m pip install --quiet --disable-pip-version-check 'uv>=0.8'

# An empty file marks each extra that is installed.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
