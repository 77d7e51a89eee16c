PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
MARKS ?= not thorough

.PHONY: reproduce setup test test-all lab data site quality bench fit lock

reproduce: $(READY)
	@$(BIN)/ecgq reproduce --out .

setup: $(READY)

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/pytest -n auto --maxprocesses 4 -m "$(MARKS)" --dist loadscope $(PYTEST_FLAGS) \
		--nbval --nbval-current-env --nbval-cell-timeout 600 notebooks tests \
		--ignore tests/test_browser.py
	$(BIN)/pytest -n auto --maxprocesses 4 -m "$(MARKS)" --dist worksteal $(PYTEST_FLAGS) tests/test_browser.py

test-all:
	$(MAKE) test MARKS=

data: $(READY)
	@$(BIN)/python .ci/get_data.py

site: $(READY)
	@rm -rf site
	@$(BIN)/python -m book site

# The peers get an environment of their own, so that nothing else can come to depend on them.
bench: .venv-bench/.ready
	@TQDM_DISABLE=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 .venv-bench/bin/python -m benchmarks.speed
	@OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 .venv-bench/bin/python -m benchmarks.commands

.venv-bench/.ready: requirements.lock benchmarks/peers.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet --constraint requirements.lock -r benchmarks/peers.txt --editable .
	@touch $@

quality: $(READY)
	@TQDM_DISABLE=1 $(BIN)/python -m benchmarks.quality

lab: $(READY)
	@$(BIN)/ecgq lab . $(LAB_FLAGS)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Name one, as in: make PYTHON=python3.12")'
	@echo "Setting up .venv; the first time takes a few minutes."
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@

# For maintainers, after a change to a fitted model. Needs the extracts of docs/data.md.
fit: $(READY)
	$(BIN)/python -m fitting

# For maintainers, after a change of dependencies. Needs uv.
lock:
	uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock
