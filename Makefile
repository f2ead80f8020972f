PYTHON ?= python3
VENV ?= .venv
PLAN ?= standard
PORT ?= 8001
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# catalog and build are also folders.
.PHONY: catalog serve test test-all lint docs bench bench-search solver clean

catalog: solver
	$(BIN)/oacat build --plan $(PLAN)

serve: $(VENV)/.installed
	$(BIN)/oacat serve --port $(PORT)

test: solver $(VENV)/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile -m "not slow"

test-all: solver $(VENV)/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed
	$(BIN)/python docs/generate.py

bench: solver $(VENV)/.installed
	$(INSTALL) --editable ".[bench]"
	$(BIN)/python benchmarks/peers.py $(PARTS)

bench-search: catalog
	$(BIN)/python benchmarks/search_quality.py

# A 4ti2 on PATH is used; with none, one is installed into the virtual environment.
solver: $(VENV)/.installed
	@$(BIN)/python -c "from catalog.enumeration.zsolve import find_zsolve; exit(not find_zsolve())" \
	|| { echo "No 4ti2 on PATH: installing the 4ti2 extra (500 MB)."; $(INSTALL) --editable ".[4ti2]"; }

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or exit('Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q catalog
	@touch $@

$(VENV)/.dev: $(VENV)/.installed
	$(INSTALL) --editable ".[dev]"
	@touch $@

clean:
	rm -rf $(VENV) dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
