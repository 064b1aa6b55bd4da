# The one entry point. `make help` lists the targets; each area keeps its rules in scripts/make/.

BUILD := build
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc) --no-print-directory
endif

# The base rules come first: the other areas use their variables.
include scripts/make/base.mk
include $(filter-out %/base.mk,$(sort $(wildcard scripts/make/*.mk)))

.PHONY: all run test check check-full lint bench help clean
all: ## Build build/platter
test: ## Run the tests
lint: ## Run every linter
check: ## Run the longer checks of continuous integration
check-full: check ## Run those, and the checks too long for continuous integration

# One after another: some are timed, and all print tables.
bench: all ## Print the speed and quality benchmarks
	@for benchmark in $(BENCHMARKS); do echo "==== $$benchmark"; $(MAKE) $$benchmark; done

run: all ## Replay a built-in workload on the RTL, and keep a waveform
	$(PLATTER) run synthetic:desktop --wave $(BUILD)/run.fst --summary

help: ## List the targets
	@grep -hE '^[a-z-]+:.* ## ' $(MAKEFILE_LIST) | LC_ALL=C sort -t: -k1,1 | \
	    awk -F ':.* ## ' '{ printf "  %-16s %s\n", $$1, $$2 }'

clean: ## Remove all that was built
	rm -rf $(BUILD)
