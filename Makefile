# Each target installs what it needs in .venv. The README gives the commands for Windows.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(if $(shell command -v uv),uv pip install --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install)

.PHONY: book test lint bench record browser clean

book: .venv/.installed
	$(BIN)/demography build --out _build

# The tests read the book that was just built, so it is built once.
test: .venv/.installed-dev browser book
	DEMOGRAPHY_BOOK=_build $(BIN)/python -m pytest -m "" --numprocesses auto --maxprocesses 4

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks

# Add new names and changed chapters to the promises, and new messages to the catalogue.
record: .venv/.installed-dev
	$(BIN)/python tests/test_promises.py
	$(BIN)/python -m scripts.catalogue

# Chromium: the one on the PATH, or else Debian's, or else Playwright's own.
browser: .venv/.installed-dev
	@command -v chromium || command -v chromium-browser || command -v google-chrome || \
	if [ -f /etc/debian_version ] && grep -qx ID=debian /etc/os-release && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && \
		DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core; \
	else $(BIN)/playwright install --with-deps chromium; fi

.venv/.installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --quiet --requirement requirements.txt
	touch $@

.venv/.installed-dev: .venv/.installed
	$(INSTALL) --quiet --requirement requirements.txt --editable ".[dev]"
	touch $@

clean:
	rm -rf _build dist
