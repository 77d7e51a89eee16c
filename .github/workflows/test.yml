name: test

on: [push, pull_request]

permissions:
  contents: read

env:
  ECGQ_CACHE: ${{ github.workspace }}/.data_cache

jobs:
  # The only job that downloads. It saves what it got even if it fails, and the next run continues.
  data:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - id: restore
        uses: actions/cache/restore@v4
        with:
          path: .data_cache
          key: ecgq-data-v1-seven-sets-complete
          restore-keys: ecgq-data-v1-seven-sets-partial-
          enableCrossOsArchive: true
      - id: download
        if: steps.restore.outputs.cache-hit != 'true'
        run: make data
        timeout-minutes: 100 # under the job's limit, so that the next step still runs
      - if: always() && steps.restore.outputs.cache-hit != 'true'
        uses: actions/cache/save@v4
        with:
          path: .data_cache
          key: >-
            ${{ steps.download.outcome == 'success' && 'ecgq-data-v1-seven-sets-complete'
            || format('ecgq-data-v1-seven-sets-partial-{0}-{1}', github.run_id, github.run_attempt) }}
          enableCrossOsArchive: true

  test:
    needs: data
    runs-on: ubuntu-latest # comes with chromium
    timeout-minutes: 75
    env:
      ECGQ_OFFLINE: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache/restore@v4
        with:
          path: .data_cache
          key: ecgq-data-v1-seven-sets-complete
          enableCrossOsArchive: true
      - name: Fail without the real data
        run: make data
      # The few tests on extracts that cannot be downloaded are left out; no other may be skipped.
      - run: make test MARKS="not thorough and not extra_data" PYTEST_FLAGS=--no-skips
      - run: .ci/check_install.sh
      - run: .ci/check_colab.sh

  # The README's route without make, on the other systems and the newest Python.
  elsewhere:
    needs: data
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.11" }
          - { os: macos-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.x" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 75
    env:
      ECGQ_OFFLINE: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache/restore@v4
        with:
          path: .data_cache
          key: ecgq-data-v1-seven-sets-complete
          enableCrossOsArchive: true
      - run: pip install -r requirements.lock -e .
      - name: Fail without the real data
        run: python .ci/get_data.py
      - run: ecgq check --example
      - run: ecgq reproduce --out "${{ runner.temp }}/results"
      - run: >-
          pytest -n auto --dist loadscope -m "not thorough and not extra_data"
          --nbval --nbval-current-env --nbval-cell-timeout 600 notebooks tests
          --ignore tests/test_browser.py
