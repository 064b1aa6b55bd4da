# The nbdkit plugin behind `platter serve`, with the Verilated mover inside it.

NBD_PLUGIN := $(BUILD)/nbdkit-platter-plugin.so
NBD_SOURCES := $(wildcard csrc/nbd/*.c)
NBD_OBJECTS := $(NBD_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/mover/mover.o

$(BUILD)/.nbdkit: | $(BUILD)/.packages
	$(call need,nbdkit nbdkit-plugin-dev)
	@touch $@

$(NBD_OBJECTS) $(NBD_SOURCES:%=$(BUILD)/tidy/%.ok): | $(BUILD)/.nbdkit

# Lazy, since Verilator may not be installed until a recipe has run.
VERILATOR_INCLUDE = $(shell verilator --getenv VERILATOR_ROOT)/include
VERILATED_OPTIONS = -std=c++17 -Icsrc -I. \
    -isystem $(VERILATOR_INCLUDE) -isystem $(VERILATOR_INCLUDE)/vltstd

# At its widest, so that a sector takes four clocks.
$(BUILD)/mover/all.cc: rtl/bus/platter_mover.v rtl/bus/platter_medium_channel.v | $(BUILD)/.packages
	@echo "verilate $<"
	@rm -rf $(@D) && for top in $^; do verilator --cc -O3 -GDATA_BITS=1024 --Mdir $(@D) -y rtl/bus $$top; done
	@cd $(@D) && printf '#include <%s>\n' *.cpp > all.cc

$(BUILD)/mover/mover.o: csrc/nbd/mover.cpp csrc/nbd/mover.h csrc/nbd/axi_memory.h model/pins.h $(BUILD)/mover/all.cc
	@echo "c++ $<"
	@$(CXX) $(VERILATED_OPTIONS) -isystem $(@D) -Wall -Wextra -Werror -O2 -fPIC \
	    -fvisibility=hidden -include $(@D)/all.cc -c $< -o $@

# Verilator's runtime is the one that was compiled for the cores.
$(NBD_PLUGIN): $(NBD_OBJECTS) $(LIB) | $(firstword $(CORES))
	@echo "link $@"
	@$(CXX) -shared $(LDFLAGS) $^ $(BUILD)/cores/verilated-$(CORE_VERILATOR).a \
	    -Wl,--exclude-libs,ALL $(LDLIBS) -o $@

$(BUILD)/tidy/csrc/nbd/mover.cpp.ok: $(BUILD)/mover/all.cc
$(BUILD)/tidy/csrc/nbd/mover.cpp.ok: TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BUILD)/mover

$(BUILD)/.nbd-clients: | $(BUILD)/.packages
	$(call need,fio libnbd-bin python3-libnbd e2fsprogs)
	@touch $@

.PHONY: test-power-loss
test-power-loss: all $(VENV)/.test $(BUILD)/.nbd-clients ## Kill `platter serve` at 200 points
	POWER_LOSS_POINTS=200 $(PYTEST) testbench/system/test_serve_power_loss.py

all: $(NBD_PLUGIN)
lint: $(BUILD)/tidy/csrc/nbd/mover.cpp.ok
test-system: $(BUILD)/.nbd-clients
check-full: test-power-loss
