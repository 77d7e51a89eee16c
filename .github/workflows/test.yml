name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest # comes with chromium
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache@v4
        with:
          path: ~/.cache/ecgqlib
          key: ecgq-data-v1
      - name: Get the data
        run: make data
      # The few tests on extracts that cannot be downloaded are left out; no other may be skipped.
      - run: make test PYTEST_FLAGS='--no-skips -m "not extra_data"'
      - run: scripts/check_install.sh
