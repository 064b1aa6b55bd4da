# The core: its Verilated libraries, its register map and its linting.

CORE_RTL := $(wildcard rtl/core/*.v rtl/core/*.vh)

# All that build-core.sh reads. The libraries live in a folder named after their digest, so that no
# edit can leave a stale one in use.
CORE_SOURCES := $(sort $(CORE_RTL)) model/pins.h model/table.h csrc/interface/command.h \
    csrc/interface/geometry.h \
    $(addprefix csrc/engine/,build-core.sh fuse-cycle.sh clocked.h verilated_core.cpp verilated_core.vlt)
CORE_DIGEST := $(shell cat $(CORE_SOURCES) | sha256sum | cut -c1-12)
CORE_FOLDER := $(BUILD)/cores/$(CORE_DIGEST)

# The default geometry, and the same with the low-bits hash and no chain limit. The program builds
# others on demand.
CORES := $(addprefix $(CORE_FOLDER)/core-512-5-11-,1-8-fast.so 1-8-waves.so 0-0-fast.so)

$(CORE_FOLDER)/%.so: | $(BUILD)/.packages
	@echo "verilate $@"
	@csrc/engine/build-core.sh $@

all: $(CORES)

CORE_LOADER := $(foreach kind,obj whole sanitized,$(BUILD)/$(kind)/csrc/engine/clocked_rtl.o) \
    $(BUILD)/tidy/csrc/engine/clocked_rtl.c.ok
$(CORE_LOADER): $(CORE_SOURCES)
%/clocked_rtl.o %/clocked_rtl.c.ok: C_OPTIONS += -DCORE_DIGEST='"$(CORE_DIGEST)"'

.PHONY: registers lint-core
registers: ## Regenerate the Verilog, C and manual from rtl/core/registers.toml
	$(call need,python3)
	python3 scripts/registers.py

LINT_CORE := verilator --lint-only -Wall -y rtl/core

lint-core: $(BUILD)/.packages
	$(call need,python3)
	python3 scripts/registers.py --check
	$(LINT_CORE) platter_core.v
	$(LINT_CORE) platter_core.v -GPAGES=2 -GINDEX_BITS=1 -GHASH_BITS=2 -GHASH_MIX=0 -GCHAIN_LIMIT=2
	$(LINT_CORE) platter_core.v -GPAGES=65536 -GHASH_BITS=18 -GEVENT_BITS=6 -GTRANSFER_BITS=1 -GCHAIN_LIMIT=255
	$(LINT_CORE) platter_cache.v
	$(LINT_CORE) platter_cache.v -GPAGES=2 -GINDEX_BITS=1 -GHASH_BITS=2 -GEVENT_BITS=1
	$(LINT_CORE) platter_cache.v -GPAGES=65536 -GHASH_BITS=18
	$(LINT_CORE) scripts/synth/registered_table.v

lint: lint-core

# The shim needs Verilator's generated header.
$(BUILD)/lint-shim.ok: $(CORE_SOURCES) .clang-tidy | $(BUILD)/.linters
	@verilator --cc --trace-fst --Mdir $(BUILD)/lint-shim --top-module platter_cache -y rtl/core \
	    --inline-mult 0 csrc/engine/verilated_core.vlt platter_cache.v
	@include=$$(verilator --getenv VERILATOR_ROOT)/include; echo "clang-tidy verilated_core.cpp"; \
	options="-std=c++17 -Wall -Wextra -Werror -Icsrc -I. -isystem $(BUILD)/lint-shim -isystem $$include \
	    -isystem $$include/vltstd -DVM_TRACE=1 -DFUSED=0 -DPLATTER_PAGES=512 -DPLATTER_INDEX_BITS=5"; \
	$(CXX) -fsyntax-only $$options csrc/engine/verilated_core.cpp; \
	clang-tidy --quiet csrc/engine/verilated_core.cpp -- $$options 2>&1 | sed '/warnings\? generated/d'
	@touch $@

lint: $(BUILD)/lint-shim.ok
