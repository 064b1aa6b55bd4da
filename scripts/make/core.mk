# The core: its Verilated libraries, its register map and its linting.

CORE_RTL := $(wildcard rtl/core/*.v rtl/core/*.vh)

# All that the libraries are built from. Their folder is named after the checksum of these and the
# version of Verilator, and the program refuses to run on sources that no longer have that checksum.
CORE_SOURCES := $(sort $(CORE_RTL)) rtl/bus/platter_mover.v rtl/bus/platter_medium_channel.v \
    model/pins.h model/table.h csrc/interface/command.h csrc/interface/geometry.h \
    $(addprefix csrc/engine/,verilating.sh build-core.sh fuse-cycle.sh fused_kinds.h clocked.h verilated_core.cpp \
        verilated_core.vlt verilator-version.sh path/build-movers.sh path/movers.h path/verilated_movers.cpp)
CORE_CHECKSUM := $(firstword $(shell cat $(CORE_SOURCES) | cksum))
# Until Verilator is installed, Debian 12's is expected.
CORE_VERILATOR := $(or $(shell bash csrc/engine/verilator-version.sh),5.006)
CORE_FOLDER := $(BUILD)/cores/$(CORE_CHECKSUM)-$(CORE_VERILATOR)

# The default geometry, the same with the low-bits hash and no chain limit, and the default data path.
# The program builds others on demand.
CORES := $(addprefix $(CORE_FOLDER)/,$(addprefix core-512-5-11-,1-8-fast.so 1-8-waves.so 0-0-fast.so) movers-64.so)

$(CORE_FOLDER)/core-%.so: | $(BUILD)/.packages
	@echo "verilate $@"
	@csrc/engine/build-core.sh $@

$(CORE_FOLDER)/movers-%.so: | $(BUILD)/.packages
	@echo "verilate $@"
	@csrc/engine/path/build-movers.sh $@

all: $(CORES)

# Only the present key has a file, so that going back to an earlier one counts as a change too.
CORE_KEY := $(BUILD)/cores/key-$(CORE_CHECKSUM)-$(CORE_VERILATOR)
$(CORE_KEY):
	@mkdir -p $(@D) && rm -f $(@D)/key-* && touch $@
$(if $(wildcard $(CORE_KEY)),,$(eval .PHONY: $(CORE_KEY)))

CORE_LOADER := $(foreach kind,obj whole sanitized,$(BUILD)/$(kind)/csrc/engine/libraries.o) \
    $(BUILD)/tidy/csrc/engine/libraries.c.ok
$(CORE_LOADER): $(CORE_KEY)
$(CORE_LOADER): private C_OPTIONS += -DCORE_SOURCES='"$(CORE_SOURCES)"' -DCORE_CHECKSUM=$(CORE_CHECKSUM)u \
    -DCORE_VERILATOR='"$(CORE_VERILATOR)"'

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

MOVERS_TIDY := $(BUILD)/tidy/csrc/engine/path/verilated_movers.cpp.ok

$(BUILD)/lint-movers/Vmover.h: rtl/bus/platter_mover.v rtl/bus/platter_medium_channel.v | $(BUILD)/.packages
	@verilator --cc --Mdir $(@D) -y rtl/bus --prefix Vchannel platter_medium_channel.v
	@verilator --cc --Mdir $(@D) -y rtl/bus --prefix Vmover platter_mover.v && touch $@

$(MOVERS_TIDY): $(BUILD)/lint-movers/Vmover.h
$(MOVERS_TIDY): TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BUILD)/lint-movers -Icsrc -I.

lint: $(MOVERS_TIDY)
