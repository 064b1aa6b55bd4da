# How strong the tests are: a four-state simulator, coverage and mutants. All three replay the
# co-simulation's stimulus through testbench/cosim/replay.v. docs/evaluation/verification.md has the figures.

RECORD := $(BUILD)/record
REPLAY := testbench/cosim/replay.v
REPLAY_MAIN := $(abspath testbench/cosim/replay.cpp)
VERILATE_REPLAY = verilator --cc --exe --build -Wno-fatal -Wno-lint -Wno-style --top-module replay \
    --Mdir $(@D) -o $(@F) -MAKEFLAGS "-s VM_PARALLEL_BUILDS=0"

# Pages, index bits, hash bits, mixing hash, chain limit and sequencer, as values and as parameters.
LONG_CHAINS := 40 3 3 1 5 1
NO_SEQUENCER := 40 3 3 1 5 0
LARGEST := 65536 5 18 1 8 1
parameters = $(join PAGES= INDEX_BITS= HASH_BITS= HASH_MIX= CHAIN_LIMIT= SEQUENCER=,$(1))

$(RECORD): $(addprefix $(BUILD)/obj/testbench/cosim/,record.o stimulus.o) $(LIB)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

$(BUILD)/replay-%.vvp: $(REPLAY) $(CORE_RTL) | $(BUILD)/.packages
	$(call need,iverilog)
	@iverilog -g2012 -Irtl/core -yrtl/core $(addprefix -Preplay.,$(call parameters,$($*))) -o $@ $<

.PHONY: test-icarus coverage mutate lint-replay
test-icarus: icarus-LONG_CHAINS icarus-NO_SEQUENCER

icarus-LONG_CHAINS: OPERATIONS := 5000
icarus-NO_SEQUENCER: OPERATIONS := 2000

.PRECIOUS: $(BUILD)/replay-%.vvp
icarus-%: $(BUILD)/replay-%.vvp $(RECORD)
	@$(RECORD) $(OPERATIONS) $(SEED) $($*) | vvp -n $< | tee $(<:.vvp=.log)
	@grep -q '[1-9][0-9]* cycles agree' $(<:.vvp=.log)

# The C is measured in a build of its own, which shares the Verilated cores.
COVERAGE := $(BUILD)/coverage
COVERAGE_TESTS := array chains containers engines model model_runs oracle policy races tiers \
    $(filter firmware% behaviour%,$(patsubst testbench/unit/test_%.c,%,$(wildcard testbench/unit/test_*.c)))

# Only the largest geometry has a use for every bit of the page numbers and cycle counts.
$(COVERAGE)/rtl/replay: $(REPLAY) $(REPLAY_MAIN) $(CORE_RTL) | $(BUILD)/.packages
	@mkdir -p $(@D)
	+@$(VERILATE_REPLAY) --coverage-line --coverage-toggle -y rtl/core $(REPLAY) $(REPLAY_MAIN) \
	    $(addprefix -G,$(call parameters,$(LARGEST))) >/dev/null

$(COVERAGE)/rtl.dat: $(COVERAGE)/rtl/replay $(RECORD)
	@$(RECORD) 200000 $(SEED) $(LARGEST) | $< $@ | grep ' [1-9][0-9]* cycles agree'

coverage: $(COVERAGE)/rtl.dat all ## Measure what the tests reach in the core, firmware and model
	$(call need,python3)
	@ln -sfn ../cores $(COVERAGE)/cores && find $(COVERAGE) -name '*.gcda' -delete
	@$(MAKE) BUILD=$(COVERAGE) CFLAGS='-O0 --coverage' $(COVERAGE)/record $(COVERAGE_TESTS:%=unit-%) \
	    >$(COVERAGE)/tests.log 2>&1 || { tail -n 40 $(COVERAGE)/tests.log; exit 1; }
	@$(COVERAGE)/record 200000 $(SEED) $(LONG_CHAINS) >/dev/null
	@/usr/bin/python3 -B scripts/coverage_report.py $(COVERAGE)

# All the mutants are in one netlist, and an input chooses among them.
MUTANTS := $(BUILD)/mutants

$(MUTANTS)/core.v: $(CORE_RTL) $(BUILD)/.provers
	@mkdir -p $(@D)
	@yosys -q -p "read_verilog -sv -defer $(filter %.v,$^); hierarchy -top platter_cache \
	    $(subst =, ,$(addprefix -chparam=,$(call parameters,$(LONG_CHAINS)))); \
	    prep -flatten; rename -top platter_cache; \
	    mutate -list 120 -seed 1 -ctrl mutant_i 16 1 -o $(@D)/list.ys t:* t:\$$mem* %d; \
	    script $(@D)/list.ys; opt_clean; write_verilog -noattr $@"

$(MUTANTS)/obj/replay: $(REPLAY) $(MUTANTS)/core.v $(REPLAY_MAIN)
	+@$(VERILATE_REPLAY) -O3 -Wno-UNOPTFLAT -DMUTANTS $^ >/dev/null

mutate: $(MUTANTS)/obj/replay $(RECORD) ## Put faults in the core, and see the co-simulation catch them
	@$(RECORD) 100000 $(SEED) $(LONG_CHAINS) >$(MUTANTS)/pins
	@/usr/bin/python3 -B scripts/mutants.py $(MUTANTS)

lint-replay: $(BUILD)/.packages
	$(LINT_CORE) $(REPLAY)

test: test-icarus
lint: lint-replay
check-full: coverage mutate
