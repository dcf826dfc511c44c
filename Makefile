PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# The folder with MIPLIB's .mps.gz files.
MIPLIB ?= instances/miplib
# Further options for `smsbench run`, such as RUN_FLAGS="--jobs 4 --time-limit 60".
RUN_FLAGS ?=
# The folder with the classic benchmark files and the models that the benchmarks read.
DATA ?= ../shared/data
EXPERIMENTS := thesis-recognition thesis-solve miplib miplib-structure
PROBLEMS := weighted-completion common-due-date parallel-tardiness energy-job-shop

.PHONY: help install demo test lint regression regression-baseline $(EXPERIMENTS)
.PHONY: bench bench-engines bench-structured $(PROBLEMS:%=bench-%)

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-26s %s\n", $$1, $$2}' Makefile

install: $(INSTALLED) ## Build .venv with smsbench and the development tools

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,cluster]'
	$(BIN)/python -m smsbench.precompile
	touch $@

demo: $(INSTALLED) ## Recognise the samples, solve them without and with cuts, report, and schedule
	$(BIN)/smsbench recognize instances/samples/job_shop_6x4.mps.gz
	$(BIN)/smsbench run configs/demo.yaml --fresh
	$(BIN)/smsbench report results/demo
	$(BIN)/smsbench schedule weighted-completion instances/problems/print-shop.csv

test: $(INSTALLED) ## Run the tests
	$(BIN)/python -m smsbench.precompile
	$(BIN)/pytest --quiet --numprocesses 2

lint: $(INSTALLED) ## Check style, types and the order of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

regression: $(INSTALLED) ## Fail if recognition, an LP bound or an optimum has got worse
	$(BIN)/smsbench run configs/regression.yaml --fresh $(RUN_FLAGS)
	$(BIN)/smsbench check results/regression --against results/regression-baseline

regression-baseline: $(INSTALLED) ## Accept today's results as the baseline
	$(BIN)/smsbench run configs/regression.yaml --fresh $(RUN_FLAGS)
	mkdir -p results/regression-baseline
	cp results/regression/*.csv results/regression/manifest.json results/regression-baseline

thesis-recognition: ## Recognise the thesis's 240 instances (MIPLIB=folder)
thesis-solve: ## Run the thesis's solve experiments (MIPLIB=folder)
miplib: ## Solve MIPLIB's benchmark set without and with cuts (MIPLIB=folder)
miplib-structure: ## Solve the MIPLIB instances with structure by --engine auto (MIPLIB=folder)
$(EXPERIMENTS): $(INSTALLED)
	$(BIN)/smsbench run configs/$@.yaml --instance-dir "$(MIPLIB)" $(RUN_FLAGS)

bench-engines: $(INSTALLED) ## Set --engine auto beside HiGHS and CP-SAT (DATA=folder)
	$(BIN)/python benchmarks/engines.py --data "$(DATA)"
	$(BIN)/python benchmarks/direct_cp.py --data "$(DATA)"

bench-structured: $(INSTALLED) ## Solve scheduling models without and with cuts (DATA=folder)
	$(BIN)/python benchmarks/structured.py --data "$(DATA)"
	$(BIN)/python benchmarks/unproved_shops.py
	$(BIN)/python benchmarks/warm_start.py --data "$(DATA)"

bench-weighted-completion: ## Measure the tables of docs/weighted-completion.md
bench-common-due-date: ## Measure the tables of docs/common-due-date.md
bench-parallel-tardiness: ## Measure the tables of docs/parallel-tardiness.md (DATA=folder)
bench-energy-job-shop: ## Measure the tables of docs/energy-job-shop.md (DATA=folder)
$(PROBLEMS:%=bench-%): bench-%: $(INSTALLED)
	for config in configs/$**.yaml; do \
	    $(BIN)/smsbench run $$config --instance-dir "$(DATA)/classic" $(RUN_FLAGS) || exit; \
	done
	$(BIN)/python benchmarks/$(subst -,_,$*).py

bench: $(INSTALLED) ## Time recognition against its targets (MIPLIB=folder)
	$(BIN)/python benchmarks/recognition_speed.py "$(MIPLIB)"
