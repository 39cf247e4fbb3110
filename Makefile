PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BASE := $(VENV)/.base
READY := $(VENV)/.ready
LOWEST := $(VENV)/lowest
LOWEST_PIP := $(BIN)/pip --python $(LOWEST)/bin/python install --quiet --no-compile

.PHONY: setup links demo test test-slow test-lowest check prove bench lint types clean

setup: $(READY) links

# petlib needs a compiler and OpenSSL's headers. Without it the default group is secp256k1.
$(BASE): pyproject.toml setup.py
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -e '.[p256]' || $(BIN)/pip install --quiet -e .
	touch $@

# petlib installs an old msgpack over the one that Dask needs.
$(READY): $(BASE)
	$(BIN)/pip install --quiet -e '.[dev,cluster]'
	$(BIN)/pip install --quiet --force-reinstall --no-deps msgpack
	touch $@

# The package as editors and type checkers look for it. Each entry is a link to the source.
links:
	@rm -rf .links && mkdir -p .links/feint && cd .links/feint && \
	ln -s ../../app/[a-z]* ../../app/*_.py $(addprefix ../../,crypto symbolic sim protocols attacks) .

demo: $(BASE)
	@out=$$(mktemp -d) && trap 'rm -rf "$$out"' EXIT && set -x && \
	$(BIN)/feint run civitas --ballots examples/club.soi --out "$$out/record" && \
	$(BIN)/feint verify "$$out/record"

test: $(READY)
	$(BIN)/pytest -q -n auto

test-slow: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

# Every dependency at the lowest version that pyproject.toml admits, petlib included.
$(LOWEST)/.ready: pyproject.toml setup.py tests/support/lowest.py | $(READY)
	$(PYTHON) -m venv --clear --without-pip $(LOWEST)
	$(BIN)/python tests/support/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST_PIP) --requirement $(LOWEST)/pins.txt wheel
	$(LOWEST_PIP) --force-reinstall --no-deps msgpack
	$(LOWEST_PIP) --no-deps --no-build-isolation -e .
	touch $@

test-lowest: $(LOWEST)/.ready
	$(LOWEST)/bin/python -m pytest -q -n 2 --dist worksteal -m '' tests/test_smoke.py

check: $(READY)
	$(BIN)/feint check

prove: check
	$(BIN)/pytest -q -n auto --dist worksteal -m proof

bench: $(READY)
	$(BIN)/python benchmarks/bench.py $(ARGS)

lint: types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: setup
	$(BIN)/mypy --strict

clean:
	rm -rf $(VENV) .links build *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
