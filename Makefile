PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: setup demo test test-slow lint figures overlap-study case-study test-slurm test-install test-conda benchmark lock

setup: $(READY)

$(READY): envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gwasrep needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --requirement envs/requirements.lock
	$(BIN)/python -m compileall -qq -j 0 -x '/(tests|mypy|mypyc|pip)/' .venv/lib scripts || true
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

demo: $(READY)
	@$(BIN)/gwasrep demo --cores $(CORES)

test: lint
	$(PYTEST) -m 'not slow'

# The tests that would take `make test` past six minutes. CI runs them too.
test-slow: $(READY)
	$(PYTEST) -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check workflow
	$(BIN)/snakemake --lint

# The paper's simulations, and a failure if they leave the published values.
REPLICATES ?= 500
figures: $(READY)
	$(SNAKEMAKE) check_simulations --config replicates=$(REPLICATES)

# The simulations of crossweight and adafilter_overlap, and a failure if either exceeds its error rate.
overlap-study: $(READY)
	$(SNAKEMAKE) check_overlap_study --config replicates=$(REPLICATES)

# The paper's case study. It needs OPENGWAS_JWT and the network.
case-study: $(READY)
	$(SNAKEMAKE)

# Needs root: starts a single-node Slurm on loopback, without and then with an accounting database, and runs both profiles.
test-slurm: $(READY)
	tests/cluster/with-slurm $(BIN)/pytest tests/cluster/test_profiles.py
	tests/cluster/with-slurm --accounting $(BIN)/pytest tests/cluster/test_profiles.py

# Installs every dependency twice, from the package index.
test-install: $(READY)
	$(BIN)/pytest tests/install/test_install.py

# Needs `conda` on the PATH: runs the demo with its jobs in the environment that conda builds from conda-forge.
test-conda: $(READY)
	$(BIN)/pytest tests/install/test_conda.py

benchmark: $(READY)
	$(BIN)/python -m tests.benchmarks $(ONLY)

lock:
	tmp=$$(mktemp -d) && $(PYTHON) -m venv $$tmp && $$tmp/bin/pip install --quiet '.[cluster,dev]' \
	&& { head -n 1 envs/requirements.lock; $$tmp/bin/pip freeze --exclude gwasrep; } > $$tmp/lock \
	&& mv $$tmp/lock envs/requirements.lock && rm -r $$tmp
