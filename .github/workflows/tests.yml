# The book and the tests on each system. Those against outside answers are skipped, since the
# answers are not in the repository.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: python -m pip install --requirement requirements.txt --editable ".[dev]"
      - run: python -m playwright install --with-deps chromium
      - run: python -m demography build --out _build
      # This expression selects every test, the slow ones and those in a browser too.
      - run: python -m pytest -m "slow or not slow"
        env:
          DEMOGRAPHY_BOOK: _build
