PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
EXTRAS := fec,synth,prove,cluster,test,lint,benchmark
RUN_TESTS := OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

.PHONY: demo test test-slow lint luts venv

demo: $(VENV)/.base
	$(BIN)/refmodel build -o out
	$(BIN)/refmodel cosim out
	@echo "The report is out/report.html"

test: $(VENV)/.all
	$(RUN_TESTS) -m "not slow"

test-slow: $(VENV)/.all
	$(RUN_TESTS) -m slow

lint: $(VENV)/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python tools/lint_rtl.py

luts: $(VENV)/.base
	$(BIN)/python tools/make_luts.py

venv: $(VENV)/.all

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -c constraints.txt -e .
	$(BIN)/python tools/compile_kernels.py
	touch $@

$(VENV)/.all: $(VENV)/.base
	$(BIN)/pip install --quiet -c constraints.txt -e ".[$(EXTRAS)]"
	touch $@
