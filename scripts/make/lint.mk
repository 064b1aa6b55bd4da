# The linters. Areas with Verilog, C++ or cross-compiled C add their own lint targets to `lint`.

sources = $(wildcard $(shell git ls-files -co --exclude-standard $(1) 2>/dev/null))

$(BUILD)/.linters: | $(BUILD)/.packages
	$(call need,git clang-format clang-tidy shellcheck libcmocka-dev)
	@touch $@

# clang-tidy is slow, so each file has a stamp. An area adds its flags to its files' stamps.
TIDY_SOURCES := $(call sources,'*.c')
TIDY_OPTIONS = $(C_OPTIONS)

$(BUILD)/tidy/%.ok: % .clang-tidy | $(BUILD)/.linters
	@mkdir -p $(@D) && echo "clang-tidy $<"
	@clang-tidy --quiet $< -- $(TIDY_OPTIONS) 2>&1 | sed '/warnings\? generated/d'
	@touch $@

.PHONY: format lint-format lint-tidy lint-scripts
format: $(BUILD)/.linters $(VENV)/.lint ## Format the C, C++ and Python sources
	clang-format -i $(call sources,'*.[ch]' '*.cpp')
	$(VENV)/bin/ruff format -q .

lint-format: $(BUILD)/.linters
	$(if $(TIDY_SOURCES),,$(error git lists no sources here; lint in a clone of the repository))
	@clang-format --dry-run -Werror $(call sources,'*.[ch]' '*.cpp')

lint-tidy: $(TIDY_SOURCES:%=$(BUILD)/tidy/%.ok)

lint-scripts: $(BUILD)/.linters $(VENV)/.lint
	shellcheck .ci/run $(call sources,'*.sh')
	$(VENV)/bin/ruff check -q .
	$(VENV)/bin/ruff format -q --check .
	$(VENV)/bin/mypy --strict --cache-dir $(BUILD)/mypy scripts

lint: lint-format lint-tidy lint-scripts
