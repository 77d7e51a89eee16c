#!/usr/bin/env bash
# A Colab user's route, as near as it can be tried without Colab: an environment with its versions,
# the setup cell of docs/teaching.md, and then notebooks 01 and 08 and the tests of the widgets.
set -euo pipefail
source "$(dirname "$0")/leave_checkout.sh"

# Colab breaks if one of these is upgraded.
cat >colab.txt <<VERSIONS
ipykernel==6.17.1
ipython==7.34.0
ipywidgets==7.7.1
matplotlib==3.10.0
VERSIONS
# All else that our lock file names stays at the locked version, so that this check is repeatable.
grep -vE '^(ipykernel|ipython|ipywidgets|matplotlib|widgetsnbextension|jupyterlab-widgets)==' \
    "$root/requirements.lock" >others.txt
export PIP_CONSTRAINT=$away/others.txt PIP_COMPILE=0 PYDEVD_DISABLE_FILE_VALIDATION=1
"${PYTHON:-python3}" -m venv env
env/bin/pip install --quiet -r colab.txt nbclient pytest

env/bin/python "$root/.ci/run_as_in_colab.py" 01_langley_rules 08_check_your_ecg
diff colab.txt <(env/bin/pip freeze | grep -E '^(ipykernel|ipython|ipywidgets|matplotlib)==')

mkdir tests
cp "$root"/tests/{conftest,loopback,test_widgets,test_own_file}.py tests
ECGQ_OFFLINE=1 env/bin/pytest --quiet --disable-warnings tests
echo "The notebooks and widgets work with Colab's versions."
