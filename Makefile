PYTHON ?= python3
BIN = .venv/bin
BIOME = @biomejs/biome@2.6.11
QUAY = examples/quay.csv --range 0 600 --width-column length --step 1 --min-clearance 10

.PHONY: demo test lint benchmark

demo: .venv/installed
	$(BIN)/elbowroom solve $(QUAY)

# Kernels that changed since the install are compiled first, or each test process would. -rs says why a test was skipped.
test: .venv/installed
	$(BIN)/python -m elbowroom.solver.precompile
	$(BIN)/pytest -q -rfEs --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/pyright
	cd plot/page && PATH="$(CURDIR)/$(BIN):$$PATH" npx --yes $(BIOME) ci --error-on-warnings

benchmark: .venv/installed
	$(BIN)/pip install --quiet --editable '.[benchmark]'
	$(BIN)/python -m benchmarks $(ARGS)

.venv/installed: pyproject.toml setup.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q *.py api console formats heuristics model plot solver verify  # pip does not, for an editable install
	touch $@
