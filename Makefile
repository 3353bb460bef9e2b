PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
IN_PARALLEL := -n auto --maxprocesses 4 --dist worksteal

# A run starts Python a hundred times, and should compile the library only once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book lab test test-all test-later test-lowest lint browser bench
.NOTPARALLEL:

book: $(READY)
	$(BIN)/jupyter-book build . -W
	@echo "The site is in _build/html. Open _build/html/index.html in a browser."

lab: $(READY)
	$(BIN)/growthlab notebooks notebooks
	$(BIN)/jupyter lab notebooks

# Every test is in one of these two: it has the marker "later", or it has not.
test: lint browser
	$(BIN)/pytest $(IN_PARALLEL) -m "not later"

test-later: browser book
	$(BIN)/pytest $(IN_PARALLEL) -m later

# The library's tests again, with the oldest dependencies and an old processor's arithmetic.
test-lowest: $(READY)
	$(BIN)/python -m tests.lowest $(IN_PARALLEL)

test-all: test test-later test-lowest

test test-later test-lowest: export OPENBLAS_NUM_THREADS = 1

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m tests.chapter_cells
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

browser: $(READY)
	$(BIN)/python -m tests.browser.chromium

bench: browser book
	$(BIN)/python -m tests.benchmark

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
