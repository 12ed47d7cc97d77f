# Every target does its own set-up, in .venv. All that it needs is Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PACKAGES := catalog cli flows kernels reports storage transforms
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# One process more than there are cores, since some tests wait for their servers.
TEST_PROCESSES ?= $(shell $(PYTHON) -c "import os; print(min(os.cpu_count() + 1, 5))")
PYTEST := $(BIN)/pytest --numprocesses $(TEST_PROCESSES) --dist loadfile --no-loadscope-reorder
# The compiled kernels of a plain `pip install .` outlive it, and would hide an editable install's.
LEFTOVERS := .venv/lib/python*/site-packages/whopays

.PHONY: demo prefect cluster test quick lint docs generated bench installs

demo: .venv/installed
	rm -rf build/demo
	$(BIN)/whopays demo --out build/demo

prefect: .venv/installed
	$(BIN)/python deploy/scheduling.py $(if $(PORT),--port $(PORT))

cluster: .venv/installed
	$(BIN)/python deploy/cluster.py $(if $(PORT),--port $(PORT))

test: .venv/installed-dev
	$(PYTEST)

quick: .venv/installed-dev
	$(PYTEST) -m "not slow"

# mypy and import-linter need the folders under the one name that they install as.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/tree && mkdir -p build/tree/whopays
	for module in api/*.py; do ln -s ../../../$$module build/tree/whopays/; done
	for package in $(PACKAGES); do ln -s ../../../$$package build/tree/whopays/$$package; done
	MYPYPATH=build/tree $(BIN)/mypy --strict -p whopays
	PYTHONPATH=build/tree $(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/mkdocs build
	@echo "The manual is in build/site/index.html. For its search too: $(BIN)/mkdocs serve"

generated: .venv/installed-dev
	$(BIN)/python docs/tools/generate.py

bench: .venv/installed-dev
	$(BIN)/python benchmarks/run.py

installs: .venv/installed-dev
	bash .ci/installs

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing whopays and its libraries in .venv. The first time takes a few minutes."
	$(INSTALL) --editable .
	rm -rf $(LEFTOVERS)
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing whopays and its development tools in .venv."
	$(INSTALL) --editable '.[dev]'
	rm -rf $(LEFTOVERS)
	touch .venv/installed $@
