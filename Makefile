PYTHON ?= python3
VENUE ?= basic
DATA ?= $(if $(filter basic,$(VENUE)),kaisho-data,kaisho-data-$(notdir $(basename $(VENUE))))

BIN := .venv/bin
READY := .venv/.ready
COMPILED := build/compiled
# The same C, without the optimising that takes most of the build's time.
UNOPTIMISED := build/unoptimised
PYTEST := pytest -q -n 2 --dist loadfile --no-loadscope-reorder
NEVER_COMPILED := archive cli client deploy files gateway rulebook telemetry
SOURCES := $(shell find libs services tools -name '*.py' -o -name '*.toml' -o -path '*/static/*')

.PHONY: run test test-compiled lint format generate bench chaos tilt clean

run: $(READY) ## Start a venue with simulated traders; VENUE is a preset or a rulebook file
	@PATH="$(CURDIR)/$(BIN):$$PATH" kaisho up --traders --venue $(VENUE) --data $(DATA)

test: $(READY) ## Run the tests
	$(BIN)/$(PYTEST) $(TESTS)

test-compiled: $(UNOPTIMISED)/.ready ## Run the tests that start no processes, and the runtime's, against the compiled cores
	PYTHONPATH=$(CURDIR)/$(UNOPTIMISED) $(BIN)/$(PYTEST) -m 'not live or compiled' \
		$(addprefix --ignore=tests/,$(NEVER_COMPILED)) $(TESTS)

lint: $(READY) ## Check style, types, imports and protos
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	cd protos && ../$(BIN)/buf lint && ../$(BIN)/buf format --diff --exit-code
	cd protos && ../$(BIN)/buf breaking --against ../tests/stored/format-2/protos.binpb
	$(BIN)/python scripts/generate.py --check

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	cd protos && ../$(BIN)/buf format --write

generate: $(READY) ## Rewrite the code and the reference pages that are made from the protos and the rulebook's sections
	$(BIN)/python scripts/generate.py
	$(BIN)/python scripts/api_table.py
	$(BIN)/python scripts/rulebook_reference.py
	$(BIN)/python scripts/archive_tables.py

bench: $(COMPILED)/.ready ## Measure the compiled cores; LOBSTER names a message file
	$(BIN)/pip install -q -c constraints.txt -e '.[bench]'
	PYTHONPATH=$(CURDIR)/$(COMPILED) $(BIN)/kaisho bench $(if $(LOBSTER),--lobster $(LOBSTER))

chaos: $(READY) ## Kill, freeze and cut off real processes under load, 100 times
	$(BIN)/kaisho chaos --faults 100

tilt: $(READY) ## Run the venue on the current Kubernetes cluster
	tilt up --file tilt/Tiltfile

clean:
	rm -rf .venv build

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Kaisho needs Python 3.11 or later; name one with PYTHON=...")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	$(BIN)/python -m compileall -q libs services tools
	touch $@

$(UNOPTIMISED)/.ready: export MYPYC_OPT_LEVEL = 0
$(COMPILED)/.ready $(UNOPTIMISED)/.ready: $(READY) $(SOURCES) setup.py scripts/compiling.py
	rm -rf $(@D) build/lib.*
	KAISHO_COMPILE=1 $(BIN)/pip install -q --no-deps --no-build-isolation --target $(@D) .
	touch $@
