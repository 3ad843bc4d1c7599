PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Each of these files marks a finished installation.
READY := .venv/ready
DEV_READY := .venv/dev-ready
ESLINT := node_modules/.bin/eslint

.PHONY: run test test-all lint bench

run: $(READY)
	$(BIN)/python app.py $(ARGS)

test: CHOICE = -m "not thorough"
test test-all: $(DEV_READY)
	$(BIN)/python scripts/get_browser.py
	@# The tests start many servers, and two workers leave no core for BLAS threads.
	@$(BIN)/python -m compileall -q analytics components data
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(CHOICE) $(ARGS)

lint: $(DEV_READY) $(ESLINT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(ESLINT) --max-warnings 0 assets/js

bench: $(DEV_READY)
	$(PIP) -r benchmarks/requirements.txt
	$(BIN)/python scripts/get_browser.py
	$(BIN)/python -m benchmarks $(ARGS)

$(READY): requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "VaRprism needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PIP) -r requirements.txt
	@touch $@

$(DEV_READY): requirements-dev.txt $(READY)
	$(PIP) -r requirements-dev.txt
	@touch $@

$(ESLINT): package.json
	npm install --no-package-lock --no-audit --no-fund --loglevel error
	@touch $@
