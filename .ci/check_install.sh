#!/usr/bin/env bash
# A stranger's route: install the wheel in a clean environment outside the checkout, and use it.
# Name notebooks, as in `check_install.sh 00_challenge_data`, to execute only those.
set -euo pipefail
source "$(dirname "$0")/leave_checkout.sh"

"${PYTHON:-python3}" -m venv env
env/bin/pip wheel --quiet --no-deps --wheel-dir dist "$root"
env/bin/pip install --quiet --no-compile --constraint "$root/requirements.lock" dist/*.whl
env/bin/ecgq check --example
installed=$(echo env/lib/*/site-packages/ecgqlib)
same() { diff -r -x __pycache__ -x .ipynb_checkpoints "$@"; }
same -x notebooks -x docs "$root/ecgqlib" "$installed"
env/bin/ecgq --version
# This environment has no JupyterLab, so the command copies, and then says what to install.
{ env/bin/ecgq lab course 2>&1 || true; } | grep "pip install jupyterlab" >/dev/null
for folder in notebooks docs; do same "$root/$folder" "course/$folder"; done
files() { (cd "$1" && find . -type f | sort); }

if [ $# -gt 0 ]; then
    for path in "$installed"/notebooks/*.ipynb; do
        [[ " $* " == *" $(basename "$path" .ipynb) "* ]] || rm "$path"
    done
fi
env/bin/ecgq reproduce --out results --offline >log.txt || { cat log.txt; exit 1; }
if grep "Simulated data stood in" log.txt; then exit 1; fi
for folder in "${@:-.}"; do
    diff <(files "$root/figures/$folder") <(files "results/figures/$folder")
    for table in "$folder"/{ledger,comparison}.csv; do
        if [ -e "$root/figures/$table" ]; then diff "$root/figures/$table" "results/figures/$table"; fi
    done
done
for folder in support solutions; do same "$root/notebooks/$folder" "results/notebooks/$folder"; done
echo "The wheel reproduces the committed results of ${*:-every notebook}."

env/bin/pip install --quiet --no-deps --force-reinstall "git+file://$root"
env/bin/ecgq check --example
test "$(find env -path '*ecgqlib/notebooks/*.ipynb' | wc -l)" = "$(ls "$root"/notebooks/*.ipynb | wc -l)"
echo "The git URL installs too."
