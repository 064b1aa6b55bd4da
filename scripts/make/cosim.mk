# Random co-simulation of the RTL against the model.

COSIM := $(BUILD)/cosim

# Pages, index bits, hash bits, mixing hash, chain limit: always full, long chains with and without a
# limit, and the default with each hash.
COSIM_GEOMETRIES := 3-1-2-0-2 40-3-3-1-0 40-3-3-1-5 512-5-11-1-8 512-5-11-0-0
SOAK_GEOMETRIES := $(COSIM_GEOMETRIES) 2-5-2-1-0 33-2-8-1-3 1000-4-4-0-0 1000-4-2-0-129 65536-5-18-1-8
SOAK_OPERATIONS ?= 10000000
SEED ?= 1

# The co-simulation's random inputs seldom make a cycle of a common kind.
$(addprefix $(CORE_FOLDER)/core-,3-1-2-0-2-fast.so 40-3-3-1-0-fast.so 40-3-3-1-5-fast.so): export QUICK_BUILD := 1

$(COSIM): $(addprefix $(BUILD)/obj/testbench/cosim/,cosim.o stimulus.o) $(LIB)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

.PHONY: test-cosim soak
test-cosim: $(COSIM) $(COSIM_GEOMETRIES:%=$(CORE_FOLDER)/core-%-fast.so)
	$(COSIM) 500000 $(SEED) $(COSIM_GEOMETRIES)

soak: $(COSIM) $(SOAK_GEOMETRIES:%=$(CORE_FOLDER)/core-%-fast.so) ## Co-simulate for longer (SEED, SOAK_OPERATIONS)
	$(COSIM) $(SOAK_OPERATIONS) $(SEED) $(SOAK_GEOMETRIES)

test: test-cosim
