# The first Python for which every library has a ready wheel. Name another with PYTHON=...
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys, ensurepip; assert (3, 11) <= sys.version_info < (3, 14)' 2>/dev/null && echo $$name && break; done)
CORES ?= all
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# `make run` installs no bytecode, so Python must be free to keep that of the modules in use.
unexport PYTHONDONTWRITEBYTECODE
# Without a wheel for this system, pip would try to build LLVM's bindings or Arrow, and fail after minutes.
PIP_INSTALL := $(BIN)/python -m pip install --quiet --constraint envs/pins.txt --only-binary llvmlite,numba,pyarrow
# These run a campaign, which needs fork and Unix's signals.
UNIX_ONLY := campaign/(launch|solve|supervise|workflow)\.py

.PHONY: install run paper benchmark test test-thorough test-fast test-lowest test-windows lint

$(BIN)/python:
	$(or $(PYTHON),$(error Python 3.11, 3.12 or 3.13 is needed, with its venv module: see docs/install.md)) -m venv .venv
	$(BIN)/python -m pip uninstall --quiet --quiet --yes setuptools

.venv/runnable: pyproject.toml envs/pins.txt | $(BIN)/python
	$(PIP_INSTALL) --no-compile --editable .
	touch $@

.venv/installed: pyproject.toml envs/pins.txt | $(BIN)/python
	$(PIP_INSTALL) --editable ".[slurm,dev]"
	touch $@ .venv/runnable

install: .venv/installed

run: .venv/runnable
	$(BIN)/steadyline run --cores $(CORES)

paper: .venv/runnable
	$(BIN)/steadyline run --cores $(CORES) --configfile config.paper.yaml

benchmark: install
	$(BIN)/python benchmarks/run.py $(ARGS)

# One more process than CI has cores, since the tests of campaigns spend much of their time waiting.
test: lint
	$(BIN)/pytest --numprocesses 3 --dist worksteal -m "not thorough"

test-thorough: lint
	$(BIN)/pytest --numprocesses 3 --dist worksteal

test-fast: install
	$(BIN)/pytest -m fast

test-lowest: install
	$(PIP_INSTALL) uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable ".[slurm]"
	$(BIN)/uv pip install --quiet --python .venv-lowest --editable ".[dev]"
	PATH=$(CURDIR)/.venv-lowest/bin:$$PATH .venv-lowest/bin/pytest --numprocesses 3 --dist worksteal

test-windows: install
	$(PIP_INSTALL) uv
	envs/wine.sh .venv-wine
	WINDOWS_PYTHON=$(CURDIR)/.venv-wine/python $(BIN)/pytest tests/windows

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

types-%: install
	$(BIN)/mypy --platform $* --cache-dir .mypy_cache/$* $(if $(filter win32,$*),--exclude '$(UNIX_ONLY)')

lint: install node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(MAKE) --no-print-directory --jobs types-linux types-darwin types-win32
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	npm run --silent lint
