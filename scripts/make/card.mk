# The SD card host: its tests against the card model, its mutants and its linting.

CARD_BUILD := $(BUILD)/card
CARD_RTL := $(wildcard rtl/sd/*.v) rtl/core/platter_ram.v
CARD_HEADER := rtl/sd/platter_sd.vh
CARD_MODEL := $(addprefix $(BUILD)/obj/testbench/board/card/,card.o commands.o)
CARD_TESTS := $(addprefix $(BUILD)/obj/testbench/board/card/,slot.o test_card.o)
CARD_SHIM := testbench/board/card/host.cpp

# The real time-out, of 5 s, would be 250 million cycles.
CARD_TIMEOUT_MS := 16
$(CARD_TESTS): C_OPTIONS += -DTIMEOUT_MS=$(CARD_TIMEOUT_MS)
$(BUILD)/tidy/testbench/board/card/%.c.ok: C_OPTIONS += -DTIMEOUT_MS=$(CARD_TIMEOUT_MS)
$(CARD_TESTS): | $(BUILD)/.cmocka

# $(call verilate_card_tests,OPTIONS)
verilate_card_tests = @mkdir -p $(@D) && echo "verilate $@" && rm -f $@ && MAKEFLAGS= verilator --cc --exe \
    --build -O3 --top-module platter_sd_host --Mdir $(@D) -o $(@F) -MAKEFLAGS OPT_FAST=-O2 $(1) \
    -LDFLAGS "$(abspath $(filter %.o,$^)) -lcmocka" $(filter %.v,$^) $(abspath $(CARD_SHIM)) >$@.log

$(CARD_BUILD)/rtl/tests: $(CARD_RTL) $(CARD_HEADER) $(CARD_SHIM) $(CARD_MODEL) $(CARD_TESTS)
	$(call verilate_card_tests,-Wall -Irtl/sd -GTIMEOUT_MS=$(CARD_TIMEOUT_MS))

.PHONY: test-card mutate-card
test-card: $(CARD_BUILD)/rtl/tests ## Test the SD card host against a model of the card
	$(run_unit_test)

# All the mutants are in one netlist, and an input chooses among them.
$(CARD_BUILD)/mutants/host.v: $(CARD_RTL) $(CARD_HEADER) $(BUILD)/.provers
	@mkdir -p $(@D)
	@yosys -q -p "read_verilog -defer $(CARD_RTL); \
	    hierarchy -top platter_sd_host -chparam TIMEOUT_MS $(CARD_TIMEOUT_MS); \
	    prep -flatten; rename -top platter_sd_host; \
	    mutate -list 24 -seed 1 -ctrl mutant_i 16 1 -o $(@D)/list.ys t:* t:\$$mem* %d; \
	    script $(@D)/list.ys; opt_clean; write_verilog -noattr $@"

$(CARD_BUILD)/mutants/tests: $(CARD_BUILD)/mutants/host.v $(CARD_SHIM) $(CARD_MODEL) $(CARD_TESTS)
	$(call verilate_card_tests,-Wno-fatal -Wno-lint -Wno-style -Wno-UNOPTFLAT -CFLAGS -DMUTANTS)

mutate-card: $(CARD_BUILD)/mutants/tests ## Put faults in the SD card host, and see its tests catch them
	@/usr/bin/python3 -B scripts/card_mutants.py $(<D)

CARD_SHIM_TIDY := $(BUILD)/tidy/$(CARD_SHIM).ok
$(CARD_SHIM_TIDY): $(CARD_BUILD)/rtl/tests
$(CARD_SHIM_TIDY): TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(CARD_BUILD)/rtl

test: test-card
check-full: mutate-card
lint: $(CARD_SHIM_TIDY)
