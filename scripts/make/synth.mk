# Area and speed of the lookup engine. A run is named PART-PAGES-SEED.

SYNTH := $(BUILD)/synth
SYNTH_RUNS := $(SYNTH)/core

# The HX8K has block RAM for 512 pages. That size gets three seeds, and the others one.
HEADLINE_RUNS := hx8k-512-1 hx8k-512-2 hx8k-512-3
OTHER_RUNS := hx8k-128-1 hx8k-256-1 ecp5-512-2 ecp5-512-3 \
    $(foreach pages,128 256 512 1024 2048 4096,ecp5-$(pages)-1)

run_field = $(word $(1),$(subst -, ,$*))
hash_bits = $(shell python3 -c 'print((4 * $(1) - 1).bit_length())')

$(SYNTH_RUNS)/.packages:
	$(call need,python3 yosys nextpnr-ice40)
	@mkdir -p $(@D) && touch $@

$(SYNTH_RUNS)/%.netlist.json: scripts/synth/registered_table.v $(CORE_RTL) | $(SYNTH_RUNS)/.packages
	@echo "yosys $*"
	@yosys -q -l $(@:.json=.log) -p "read_verilog -defer -Irtl/core $(filter %.v,$^); \
	    chparam -set PAGES $(call run_field,2) -set HASH_BITS $(call hash_bits,$(call run_field,2)) \
	        registered_table; \
	    synth_$(subst hx8k,ice40,$(call run_field,1)) -top registered_table -json $@"

route = @echo "nextpnr $(@F:.report.json=)"; $(1) --json $< --seed $(call run_field,2) --freq 100 \
    --timing-allow-fail --report $@ >$(@:.report.json=.log) 2>&1 || { tail $(@:.report.json=.log); exit 1; }

.SECONDEXPANSION:
$(SYNTH_RUNS)/hx8k-%.report.json: $(SYNTH_RUNS)/hx8k-$$(call run_field,1).netlist.json
	$(call route,nextpnr-ice40 --hx8k --package ct256)

$(SYNTH_RUNS)/ecp5-%.report.json: $(SYNTH_RUNS)/ecp5-$$(call run_field,1).netlist.json $(VENV)/.ecp5
	$(call route,$(call ecp5_tool,nextpnr-ecp5) --85k --package CABGA381 --speed 6 --lpf-allow-unconstrained)

.PHONY: synth-core check-fmax
synth-core: $(patsubst %,$(SYNTH_RUNS)/%.report.json,$(HEADLINE_RUNS) $(OTHER_RUNS)) ## Report the lookup engine's area and Fmax
	@python3 scripts/synth/core_report.py --output $(SYNTH)/core.json $^

check-fmax: $(HEADLINE_RUNS:%=$(SYNTH_RUNS)/%.report.json)
	@python3 scripts/synth/core_report.py $^

bench-hardware: all check-fmax
	$(PLATTER) latency --brief

.PHONY: bench-hardware
check: check-fmax
BENCHMARKS += bench-hardware
