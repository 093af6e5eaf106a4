PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := pytest --numprocesses 2 --dist loadfile
LOWEST := .venv-lowest

.DELETE_ON_ERROR:
.PHONY: run test lint openapi soak overload fuzz clients lowest container study validation scale bench lock

run: $(VENV)/.run  ## Start the API, a worker and the embedded store. ARGS="--port 9000"
	exec $(BIN)/fuzzlife serve $(ARGS)

test: $(VENV)/.dev  ## Run the tests
	$(BIN)/python -m $(PYTEST) $(ARGS)

lint: $(VENV)/.dev  ## Check style, types, import direction, the JavaScript, the container files and openapi/
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/oxlint --deny-warnings service/web
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	$(BIN)/python -m service.openapi | diff -q - openapi/openapi.json \
		|| { echo "openapi/ is stale: run make openapi"; exit 1; }

openapi: $(VENV)/.dev  ## Regenerate openapi/openapi.json
	$(BIN)/python -m service.openapi > openapi/openapi.json

soak: $(VENV)/.dev  ## At least 500 jobs through 50 kills
	$(BIN)/python -m studies.soak $(ARGS)

overload: $(VENV)/.dev  ## Time cheap requests beside 16 abandoned heavy ones
	$(BIN)/python -m studies.overload $(ARGS)

fuzz: $(VENV)/.dev  ## The generated-input tests, at length
	FUZZ_AT_LENGTH=1 $(BIN)/python -m pytest tests/fuzz --timeout=0 -s $(ARGS)

clients: $(VENV)/.dev  ## Generate a TypeScript and a Python client, and run both (needs npm)
	$(BIN)/python -m studies.clients

lowest:  ## Run the tests on the lowest versions that pyproject.toml allows (needs uv)
	uv venv --quiet --clear --python $(PYTHON) $(LOWEST)
	uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml > $(LOWEST)/pins.txt
	uv pip install --quiet --python $(LOWEST) -r $(LOWEST)/pins.txt --group test --editable .
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/numba $(LOWEST)/bin/python -m $(PYTEST) $(ARGS)

container: $(VENV)/.dev  ## Build the image with buildah and finish a job in it (needs root)
	$(BIN)/python -m studies.container $(ARGS)

study: $(VENV)/.dev  ## Thousands of random samples against an independent optimiser
	$(BIN)/python -m studies.robustness $(ARGS)

validation: $(VENV)/.dev  ## Regenerate docs/validation.md and docs/papers.md
	$(BIN)/python -m studies.validation $(ARGS)

scale: $(VENV)/.dev  ## Time and peak memory at 10,000 and 100,000 rows
	$(BIN)/python -m benchmarks.scale $(ARGS)

bench: $(VENV)/.dev $(VENV)/.bench  ## Time fuzzlife beside its peers (needs R with survival and boot)
	$(BIN)/python -m benchmarks $(ARGS)

lock:  ## Rewrite requirements/ from pyproject.toml (needs uv)
	$(EXPORT) -o requirements/run.txt
	$(EXPORT) --group test --group lint -o requirements/dev.txt
	$(EXPORT) --group bench -o requirements/bench.txt

EXPORT := uv export --quiet --no-header --no-annotate --no-emit-project --no-default-groups

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fuzzlife needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.%: requirements/%.txt | $(BIN)/python
	$(PIP) --require-hashes -r $<
	$(PIP) --no-deps --editable .
	touch $@
