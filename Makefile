PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow compat lint docs reference bench slurm

run: .venv/installed
	$(BIN)/python run.py $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(BIN)/python -m pytest -n auto -m slow $(ARGS)

compat: .venv/installed-dev
	PYTHONPATH=tests $(BIN)/python -m compat $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-dev
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --nitpicky --fail-on-warning --fresh-env \
		--conf-dir docs/tools --doctree-dir build/doctrees . build/site
	@echo "The site is in build/site/index.html"

reference: .venv/installed-dev
	$(BIN)/python docs/tools/reference.py

bench: .venv/installed-dev
	$(BIN)/python experiments/benchmarks/speed.py
	$(BIN)/python experiments/benchmarks/library.py
	$(BIN)/python experiments/benchmarks/optima.py
	$(BIN)/python experiments/benchmarks/sweeps.py
	$(BIN)/python experiments/benchmarks/slots.py
	$(BIN)/python experiments/benchmarks/constraints.py

slurm: .venv/installed-dev
	$(BIN)/python tests/slurm/check.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
