PYTHON ?= python3
BIN := .venv/bin

WITH_RAY := $(filter-out %/test_solve.py %/__pycache__,$(wildcard tests/runner/*)) tests/report \
	tests/pages tests/cli/test_signals.py tests/cli/test_studies.py

.PHONY: demo test test-with-ray test-without-ray lint

demo: .venv/.installed
	$(BIN)/rctvrp solve instances/demo-200.txt --config configs/demo.toml

test: .venv/.installed
	$(MAKE) --no-print-directory --keep-going --jobs 2 test-with-ray test-without-ray

# Without numba's bounds checks, this half has a cache of its own and does not wait for the other.
test-with-ray: .venv/.installed
	NUMBA_BOUNDSCHECK=0 $(BIN)/pytest --quiet $(WITH_RAY)

test-without-ray: .venv/.installed
	$(BIN)/pytest --quiet $(addprefix --ignore=,$(WITH_RAY))

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rctvrp needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test,lint]'
	@touch $@
