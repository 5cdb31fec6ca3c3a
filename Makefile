PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-install lint bench docs

demo: .venv/.lab
	$(BIN)/salsa run auto examples/pass.txt --time-limit 3

test: .venv/.dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# FROM may name some of: wheel sdist git
test-install: .venv/.dev
	$(BIN)/python tests/installation.py $(FROM)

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

# An empty file marks each extra that is installed.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
