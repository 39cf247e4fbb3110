PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
LOWEST := $(VENV)/lowest
LOWEST_PIP := $(BIN)/pip --python $(LOWEST)/bin/python install --quiet --no-compile

.PHONY: setup demo test test-slow test-lowest check prove bench lint types clean

setup: $(READY)

# petlib needs a compiler and OpenSSL's headers. Without it Feint uses the slower group.
# It also installs an old msgpack over the one that Dask needs.
$(READY): pyproject.toml setup.py
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -e '.[dev,cluster]'
	$(BIN)/pip install --quiet -e '.[p256]' || echo 'petlib did not build: p256 is left out'
	$(BIN)/pip install --quiet --force-reinstall --no-deps msgpack
	touch $@

demo: $(READY)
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

# mypy cannot follow the mapping from folders to packages, so it reads a tree of links.
types: $(READY)
	@tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && mkdir "$$tree/feint" && \
	ln -s "$(CURDIR)"/app/* $(foreach f,crypto symbolic sim protocols attacks,"$(CURDIR)/$(f)") \
		"$$tree/feint" && \
	MYPYPATH="$$tree" $(BIN)/mypy --strict -p feint

clean:
	rm -rf $(VENV) build *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
