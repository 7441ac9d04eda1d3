PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
EXTRAS := synth,prove,cluster,test,sionna,lint,docs,benchmark
# The tests start hundreds of Pythons. Where a container forbids bytecode, each would compile the package anew.
RUN_TESTS := OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal

# Where the CPU build of torch is: an index's address, or the path of a wheel or of its folder. See docs/reference/install.md.
TORCH_FROM ?=
TORCH_SOURCE := $(if $(findstring ://,$(TORCH_FROM)),--index-url,--no-index --find-links)

.PHONY: demo test test-slow test-long lint docs luts venv torch

demo: $(VENV)/.base
	$(BIN)/refmodel build -o out
	$(BIN)/refmodel cosim out
	@echo "The report is out/report.html"

test: $(VENV)/.all
	$(RUN_TESTS) -m "not slow and not long"

test-slow: $(VENV)/.all
	$(RUN_TESTS) -m "slow and not long"

test-long: $(VENV)/.all
	$(RUN_TESTS) -m long

lint: $(VENV)/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python tools/lint/lint_rtl.py

# Every page is read again each time, because Sphinx reports a broken link only in the pages that it reads.
docs: $(VENV)/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/docs
	@echo "The manual is build/docs/index.html"

luts: $(VENV)/.base
	$(BIN)/python tools/make_luts.py

venv: $(VENV)/.all

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# Torch alone: what it depends on comes from the usual index, with everything else.
torch: | $(BIN)/pip
	$(if $(TORCH_FROM),,$(error Give TORCH_FROM, as docs/reference/install.md explains))
	$(BIN)/pip install --quiet --no-deps -c constraints.txt $(TORCH_SOURCE) "$(TORCH_FROM)" torch

$(VENV)/.base: pyproject.toml constraints.txt | $(BIN)/pip $(if $(TORCH_FROM),torch)
ifeq ($(TORCH_FROM)$(shell uname),Linux)
	@echo "On Linux, torch may bring gigabytes of CUDA that are not used. TORCH_FROM avoids that: see docs/reference/install.md."
endif
	$(BIN)/pip install --quiet -c constraints.txt -e .
	$(BIN)/python tools/compile_kernels.py
	touch $@

$(VENV)/.docs: $(VENV)/.base
	$(BIN)/pip install --quiet -c constraints.txt -e ".[docs]"
	touch $@

$(VENV)/.all: $(VENV)/.base
	$(BIN)/pip install --quiet -c constraints.txt -e ".[$(EXTRAS)]"
	touch $@
