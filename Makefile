PYTHON ?= python3
CORES ?= 8
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
LIB := .venv/lib/python*/site-packages
# The pins list every library, so pip has nothing to resolve.
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --no-deps

.PHONY: all install dev test lint benchmark

all: install
	$(BIN)/snakemake --cores $(CORES)

install: .venv/installed

dev: .venv/installed-dev

test: dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

# `make benchmark ONLY="speed lives"` runs some of them.
benchmark: dev
	$(BIN)/python -m benchmarks $(ONLY)

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and 'maples needs Python 3.11 to 3.14: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(PIP) -r envs/requirements.txt
	$(PIP) --editable .
	@# Without bytecode, imports are three times slower. pip would compile on one core, and much that is never used.
	@-$(BIN)/python -m compileall -qq -j 0 -x '[/\\](tests?|pip|setuptools)[/\\]' .venv maples
	@touch $@

.venv/installed-dev: .venv/installed envs/requirements-dev.txt
	$(PIP) -r envs/requirements-dev.txt
	@-$(BIN)/python -m compileall -qq -j 0 $(LIB)/_pytest $(LIB)/hypothesis $(LIB)/pypdf $(LIB)/playwright
	@touch $@
