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

.PHONY: format lint-format lint-tidy lint-scripts lint-layers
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

# Includes point down the layers, and no firmware file calls one that calls it back.
FIRMWARE_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(call c_files,csrc/firmware))

lint-layers: $(FIRMWARE_OBJECTS) | $(VENV)/pyvenv.cfg
	$(VENV)/bin/python -B scripts/layers.py .
	@nm -A $^ | awk '{ sub(/:.*/, "", $$1) } $$2 == "T" { home[$$3] = $$1 } $$2 == "U" { calls[$$1, $$3] } \
	    END { for (call in calls) { split(call, part, SUBSEP); if (part[2] in home) print part[1], home[part[2]] } }' | \
	    tsort >$(BUILD)/firmware-call-order.txt

lint: lint-format lint-tidy lint-scripts lint-layers
