#!/usr/bin/env bash
# A stranger's route: install the wheel in a clean environment outside the checkout, and use it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -d "${ECGQ_DATA:-}" ]; then ECGQ_DATA=$(cd "$ECGQ_DATA" && pwd); fi
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"

"${PYTHON:-python3}" -m venv env
env/bin/pip wheel --quiet --no-deps --wheel-dir dist "$root"
env/bin/pip install --quiet --no-compile --constraint "$root/requirements.lock" dist/*.whl
env/bin/ecgq check --example
env/bin/ecgq reproduce --out results --offline >log.txt || { cat log.txt; exit 1; }
if grep "Simulated data stood in" log.txt; then exit 1; fi
for table in ledger.csv comparison.csv; do diff "$root/figures/$table" "results/figures/$table"; done
diff <(cd "$root" && find figures -type f | sort) <(cd results && find figures -type f | sort)
for folder in support solutions; do
    diff -r -x __pycache__ -x .ipynb_checkpoints "$root/notebooks/$folder" "results/notebooks/$folder"
done
echo "The wheel reproduces the committed ledger and comparison."

env/bin/pip install --quiet --no-deps --force-reinstall "git+file://$root"
env/bin/ecgq check --example
test "$(find env -path '*ecgqlib/notebooks/*.ipynb' | wc -l)" = "$(ls "$root"/notebooks/*.ipynb | wc -l)"
echo "The git URL installs too."
