PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: install run paper benchmark test lint

install: .venv/installed

.venv/installed: pyproject.toml envs/pins.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint envs/pins.txt --editable ".[dev]"
	touch $@

run: install
	$(BIN)/steadyline run --cores $(CORES)

paper: install
	$(BIN)/steadyline run --cores $(CORES) --configfile config.paper.yaml

benchmark: install
	$(BIN)/python benchmarks/run.py $(ARGS)

test: lint
	$(BIN)/pytest --numprocesses 2 --dist worksteal

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

lint: install node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	npm run --silent lint
