PYTHON ?= python3
VENV ?= .venv
PLAN ?= standard
PORT ?= 8001
WAITS := first_use everyday two_cores fresh_clone
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# catalog and build are also folders.
.PHONY: catalog records serve test test-all test-lowest lint docs bench bench-quality bench-limits solver clean

catalog: solver
	$(BIN)/oacat compile
	$(BIN)/oacat build --plan $(PLAN)

records: catalog
	$(BIN)/oacat records search --plan $(PLAN) $(if $(ROUNDS),--rounds $(ROUNDS))
	$(BIN)/oacat records export --found-only --output build/records.txt --force
	$(BIN)/oacat records search --ordered --plan $(PLAN)
	$(BIN)/oacat records export --ordered --output build/ordered.txt --force

serve: $(VENV)/.installed
	$(BIN)/oacat serve --port $(PORT)

# The tests' own processes fill the cores, where idle BLAS threads would spin.
test test-all: export OPENBLAS_NUM_THREADS = 1

test: solver $(VENV)/.test
	$(BIN)/oacat compile
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow"

test-all: solver $(VENV)/.test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

# Each "name>=version" of pyproject.toml becomes "name==version", in an environment of its own.
test-lowest:
	$(PYTHON) -m venv $(VENV)-lowest
	grep -oE '[a-z0-9-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' >$(VENV)-lowest/lowest.txt
	PIP_CONSTRAINT=$(abspath $(VENV)-lowest/lowest.txt) $(MAKE) test VENV=$(VENV)-lowest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed
	$(BIN)/python docs/generate.py

bench: solver $(VENV)/.installed $(if $(filter everyday,$(or $(PARTS),everyday)),catalog)
	$(INSTALL) --editable ".[bench]"
	$(if $(filter-out $(WAITS),$(or $(PARTS),all)),$(BIN)/python benchmarks/peers.py $(filter-out $(WAITS),$(PARTS)))
	$(if $(filter $(WAITS),$(or $(PARTS),$(WAITS))),$(BIN)/python benchmarks/waits.py $(filter $(WAITS),$(PARTS)))

# Each of these parts measures the standard catalog, in a script of its own name.
STORED_PARTS := $(filter $(or $(PARTS),%),proofs)

# These parts compare with pyoptex.
PEER_PARTS := $(filter $(or $(PARTS),%),efficient plots)

bench-quality: $(VENV)/.installed $(if $(STORED_PARTS),catalog)
	$(foreach part,$(STORED_PARTS),$(BIN)/python benchmarks/$(part).py &&) true
	$(if $(PEER_PARTS),$(INSTALL) --editable ".[bench-quality]")
	$(if $(filter efficient,$(PEER_PARTS)),$(BIN)/python benchmarks/efficiency.py)
	$(if $(filter plots,$(PEER_PARTS)),$(BIN)/python benchmarks/plots.py)
	$(if $(filter-out $(PEER_PARTS) $(STORED_PARTS),$(or $(PARTS),all)),$(BIN)/python benchmarks/quality.py $(filter-out $(PEER_PARTS) $(STORED_PARTS),$(PARTS)))

bench-limits: catalog
	$(INSTALL) --editable ".[bench]"
	$(BIN)/python benchmarks/limits.py $(PARTS)

# A 4ti2 on PATH is used; with none, one is installed into the virtual environment.
solver: $(VENV)/.installed
	@$(BIN)/python -c "from catalog.enumeration.hilbert.zsolve import find_zsolve; exit(not find_zsolve())" \
	|| { echo "No 4ti2 on PATH: installing the 4ti2 extra (500 MB)."; $(INSTALL) --editable ".[4ti2]"; } \
	|| echo "4ti2 could not be installed, so builds will lift instead."

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or exit('Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q catalog
	@touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: $(VENV)/.installed
	$(INSTALL) --editable ".[$*]"
	@touch $@

clean:
	rm -rf $(VENV) $(VENV)-lowest dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
