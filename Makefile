PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book lab test lint browser bench

book: $(READY)
	$(BIN)/jupyter-book build . -W
	@echo "The site is in _build/html. Open _build/html/index.html in a browser."

lab: $(READY)
	$(BIN)/growthlab notebooks notebooks
	$(BIN)/jupyter lab notebooks

test: lint browser book
	$(BIN)/pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

browser: $(READY)
	$(BIN)/python -m tests.browser.chromium

bench: browser book
	$(BIN)/python -m tests.benchmark

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
