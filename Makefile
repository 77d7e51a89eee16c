PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: quality reproduce test lab fit lock

reproduce: $(READY)
	@$(BIN)/ecgq reproduce --out .

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadscope $(PYTEST_FLAGS) \
		--nbval --nbval-current-env --nbval-cell-timeout 600 notebooks tests

quality: $(READY)
	@$(BIN)/python benchmarks/quality.py

# Kernels start in notebooks/, so they need the data folder as an absolute path.
lab: $(READY)
	@if [ -d "$$ECGQ_DATA" ]; then export ECGQ_DATA="$$(cd "$$ECGQ_DATA" && pwd)"; fi; \
		$(BIN)/jupyter lab notebooks $(LAB_FLAGS)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Name one, as in: make PYTHON=python3.12")'
	@echo "Setting up .venv; the first time takes a few minutes."
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@

# For maintainers, after a change to a fitted model. Needs the real set A.
fit: $(READY)
	$(BIN)/python -m ecgqlib._fit

# For maintainers, after a change of dependencies. Needs uv.
lock:
	uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock
