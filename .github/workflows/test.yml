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

  # The README's route without make, on the other systems and the newest Python.
  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.11" }
          - { os: macos-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.x" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      ECGQ_CACHE: ${{ github.workspace }}/.data_cache
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache@v4
        with:
          path: .data_cache
          key: ecgq-data-v1-elsewhere
          enableCrossOsArchive: true
      - run: pip install -r requirements.lock -e .
      - run: ecgq check --example
      - run: ecgq reproduce --out "${{ runner.temp }}/results"
      - run: >-
          pytest -n auto --dist loadscope -m "not thorough and not extra_data"
          --nbval --nbval-current-env --nbval-cell-timeout 600 notebooks tests
          --ignore tests/test_browser.py
