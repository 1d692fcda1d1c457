PYTHON ?= python3
BIN := .venv/bin
UV := $(BIN)/uv
READY := .venv/.ready
# Notebooks get an empty store, so that nothing old can stand in for a changed rule.
EMPTY_STORE := store=$$(mktemp -d) && trap 'rm -rf "$$store"' EXIT && PDLIB_STORE=$$store TQDM_DISABLE=1
UNIT_TESTS := -n 2 --quiet -m "not slow" -k "not readers_copy" tests

.PHONY: book help check test verify lint setup notebooks results reseed bench lock oldest newest

book: $(READY)  ## build the book into _build/html; FRESH=1 simulates every figure again
	$(if $(FRESH),$(BIN)/python book/build.py --fresh)
	$(BIN)/jupyter-book build . --warningiserror --nitpick --keep-going --quiet
	@echo "Open _build/html/index.html"

help:  ## list these commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-10s %s\n", $$1, $$2 }' Makefile

check: lint  ## the quick check before a commit: lint, types and the unit tests
	$(BIN)/pytest $(UNIT_TESTS)

oldest: RESOLUTION = lowest-direct
oldest: ## the unit tests, on the oldest dependencies that pyproject.toml allows
newest: RESOLUTION = highest
newest: ## the unit tests, on the newest dependencies
oldest newest: $(READY)
	$(UV) venv --quiet --clear --python $(BIN)/python .venv-$@
	$(UV) pip compile --quiet pyproject.toml --extra dask --python .venv-$@ \
		--resolution $(RESOLUTION) -o .venv-$@/pins.txt
	$(UV) pip install --quiet --python .venv-$@ -r .venv-$@/pins.txt
	$(UV) pip install --quiet --python .venv-$@ --group dev --editable .  # keeps what it can
	.venv-$@/bin/pytest $(UNIT_TESTS)

# Three workers fill two cores, as many tests wait for a kernel or a browser. The notebooks are
# short and come last, so the workers finish together. The tests' many processes share bytecode.
test: export OPENBLAS_NUM_THREADS = 1
test: export PYTHONDONTWRITEBYTECODE =
test: $(READY)  ## the full check: lint, verify, the book, every test and nbval
	$(MAKE) -j2 verify lint book
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder --nbval tests notebooks/

verify: $(READY)  ## simulate a sample of the shipped results again
	TQDM_DISABLE=1 $(BIN)/pdlib verify --seconds 40

lint: $(READY)  ## style, types and the layers of the package
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

setup: $(READY)  ## make .venv from the lock

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet $$(grep '^uv==' requirements.lock)
	$(UV) pip install --quiet --compile-bytecode --python .venv -r requirements.lock --editable .
	touch $@

notebooks: $(READY)  ## rebuild notebooks/NAME.ipynb from NAME.py; ONLY=NAME for one
	$(EMPTY_STORE) $(BIN)/python tools/refresh_notebooks.py $(ONLY)

results: $(READY)  ## simulate the paper profile, resumably, and ship it; ONLY=NAME for one
	$(BIN)/python tools/ship_results.py $(ONLY)

reseed: $(READY)  ## test the verdicts of Figures 1 to 5 with SEED=NUMBER, resumably
	$(BIN)/python tools/reseed.py $(SEED)

bench: $(READY)  ## measure speed against benchmarks/literal.c; ONLY=GROUP for some tables
	-$(UV) pip install --quiet --python .venv -c requirements.lock --editable ".[bench]"
	$(BIN)/python benchmarks/run.py $(if $(BASELINE),--baseline $(BASELINE)) $(if $(ONLY),--only $(ONLY))

lock: $(READY)  ## update requirements.lock from pyproject.toml
	$(UV) pip compile --quiet pyproject.toml --extra dask --group dev --universal \
		--python-version 3.11 --no-annotate --no-header -o requirements.lock
