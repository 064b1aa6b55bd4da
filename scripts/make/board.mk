# The FPGA boards: bitstreams, the soft CPU's firmware, and their simulation.

# Debian has no nextpnr-ecp5 or ecppack: take a native one from PATH, else the pinned WebAssembly
# build, which sees only relative paths. A rule that uses this depends on $(VENV)/.ecp5.
ecp5_tool = $(or $(shell command -v $(1)),$(VENV)/bin/yowasp-$(1))

BOARDS := icebreaker ulx3s ulx3s-25f
BOARD_BUILD := $(BUILD)/board
BOARD_RTL := $(wildcard rtl/core/*.v rtl/soc/*.v rtl/bus/*.v)
BOARD_HEADERS := $(wildcard rtl/core/*.vh)

.PHONY: bitstream flash board-sim firmware costs check-boards lint-boards

ifneq ($(filter bitstream flash board-sim,$(MAKECMDGOALS)),)
ifneq ($(words $(BOARD) $(filter $(BOARD),$(BOARDS))),2)
$(error add BOARD=NAME, with one of: $(BOARDS))
endif
endif

# The two sizes of ULX3S differ only in the block RAM that they have for the firmware.
FAST_KIB_ulx3s := 256
FAST_KIB_ulx3s-25f := 40
DESIGN = $(BOARD:-25f=)
DESIGN_FIRMWARE = $(if $(filter ulx3s,$(DESIGN)),firmware)

# None unless asked for: firmware that knows of no limit would misread a full chain's refusal.
CHAIN_LIMIT := 0

.PHONY: always
$(BOARD_BUILD)/chain-limit: always
	@mkdir -p $(@D) && { cmp -s $@ <<<'$(CHAIN_LIMIT)' || echo '$(CHAIN_LIMIT)' >$@; }

# ---- The soft CPU and its firmware

VEXRISCV := $(BOARD_BUILD)/VexRiscv.v

$(VEXRISCV): $(VENV)/.vexriscv
	@mkdir -p $(@D)
	@cp $(VENV)/lib/*/site-packages/pythondata_cpu_vexriscv/verilog/VexRiscv.v $@

$(BOARD_BUILD)/.compiler:
	$(call need,gcc-riscv64-unknown-elf binutils-riscv64-unknown-elf)
	@mkdir -p $(@D) && touch $@

SOFT_CC := riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -O2 -g -ffreestanding -nostdlib \
    -ffunction-sections -fdata-sections
SOFT_WHOLE := -flto -ffat-lto-objects
SOFT_SOURCES := $(wildcard csrc/board/target/*.S) $(call c_files,$(addprefix csrc/,board/target firmware lib disk))
SOFT_OBJECTS := $(SOFT_SOURCES:%=$(BOARD_BUILD)/obj/%.o)

$(BOARD_BUILD)/obj/%.o: % | $(BOARD_BUILD)/.compiler
	@mkdir -p $(@D) && echo "cc $< (rv32)"
	@$(SOFT_CC) -std=c11 -Icsrc $(WARNINGS) $(SOFT_WHOLE) -MMD -MP -c $< -o $@

# The compiler adds its calls of these functions after the optimizer has dropped what is unused.
$(BOARD_BUILD)/obj/csrc/board/target/string.c.o: SOFT_WHOLE :=

$(BOARD_BUILD)/firmware.elf: csrc/board/target/firmware.ld $(SOFT_OBJECTS)
	@$(SOFT_CC) -flto=auto -Wl,--gc-sections -T $^ -lgcc -o $@

$(BOARD_BUILD)/firmware.bin: $(BOARD_BUILD)/firmware.elf
	@riscv64-unknown-elf-objcopy -O binary $< $@ && echo "$@: $$(wc -c <$@) bytes"

firmware: $(BOARD_BUILD)/firmware.bin ## Build the firmware image that platter loads into a ULX3S

install: firmware
INSTALLED_BUILT += $(BOARD_BUILD)/firmware.bin

-include $(SOFT_OBJECTS:.o=.d)

$(BUILD)/tidy/csrc/board/target/%.ok: TIDY_OPTIONS = -std=c11 -Icsrc --target=riscv32 -ffreestanding

# ---- Bitstreams

$(BOARD_BUILD)/.ice40:
	$(call need,yosys berkeley-abc nextpnr-ice40 fpga-icestorm python3)
	@mkdir -p $(@D) && touch $@

$(BOARD_BUILD)/.ecp5: $(VENV)/.ecp5
	$(call need,yosys berkeley-abc)
	@mkdir -p $(@D) && touch $@

# $(call synthesize,COMMANDS) reads the rule's Verilog and writes its target.
synthesize = @echo "yosys $@" && yosys -q -w 'support for tri-state' -l $(basename $@).yosys.log \
    -p 'read_verilog -defer -Irtl/core $(filter %.v,$^); $(1)'

# Yosys puts memories this small in block RAM unless told otherwise.
$(BOARD_BUILD)/icebreaker.json: rtl/boards/platter_icebreaker.v $(BOARD_RTL) $(BOARD_HEADERS) \
                                $(BOARD_BUILD)/chain-limit | $(BOARD_BUILD)/.ice40
	$(call synthesize,chparam -set CHAIN_LIMIT $(CHAIN_LIMIT) platter_icebreaker; \
	    synth_ice40 -top platter_icebreaker -run :coarse; \
	    setattr -set ram_style "huge" m:link.buffer m:core.slots.*; \
	    synth_ice40 -abc9 -device u -dffe_min_ce_use 4 -run coarse: -json $@)

$(BOARD_BUILD)/icebreaker.asc: $(BOARD_BUILD)/icebreaker.json rtl/boards/icebreaker.pcf
	nextpnr-ice40 -q --up5k --package sg48 --freq 24 --json $< --pcf $(word 2,$^) --asc $@ \
	    --report $(basename $@).report.json --log $(basename $@).nextpnr.log

$(BOARD_BUILD)/icebreaker.bit: $(BOARD_BUILD)/icebreaker.asc
	icepack $< $@

ULX3S_CONFIGS := $(BOARD_BUILD)/ulx3s.config $(BOARD_BUILD)/ulx3s-25f.config

# Debian's ABC aborts in its last, optional pass on this design.
$(ULX3S_CONFIGS:.config=.json): $(BOARD_BUILD)/%.json: rtl/boards/platter_ulx3s.v $(BOARD_RTL) \
                                $(BOARD_HEADERS) $(VEXRISCV) $(BOARD_BUILD)/chain-limit \
                                | $(BOARD_BUILD)/.ecp5
	$(call synthesize,chparam -set CHAIN_LIMIT $(CHAIN_LIMIT) -set FAST_KIB $(FAST_KIB_$*) platter_ulx3s; \
	    scratchpad -set abc9.nomfs 1; synth_ecp5 -abc9 -top platter_ulx3s -json $@)

$(ULX3S_CONFIGS): %.config: %.json rtl/boards/ulx3s.lpf
	$(call ecp5_tool,nextpnr-ecp5) -q $(if $(findstring 25f,$(@F)),--25k,--85k) \
	    --package CABGA381 --speed 6 --freq 50 --json $< --lpf $(word 2,$^) --textcfg $@ \
	    --report $(basename $@).report.json --log $(basename $@).nextpnr.log

$(ULX3S_CONFIGS:.config=.bit): %.bit: %.config
	$(call ecp5_tool,ecppack) --compress $< $@

BOARD_SUMMARIES := $(BOARDS:%=$(BUILD)/synth/%.json)

$(BOARD_SUMMARIES): $(BUILD)/synth/%.json: $(BOARD_BUILD)/%.bit scripts/board/summary.py
	@mkdir -p $(@D)
	python3 scripts/board/summary.py $* $(BOARD_BUILD)/$*.report.json $< >$@

bitstream: $(BUILD)/synth/$(BOARD).json $(DESIGN_FIRMWARE) ## Build a bitstream for BOARD=icebreaker, ulx3s or ulx3s-25f
	@cat $<

flash: bitstream ## Write BOARD's bitstream to its flash memory
	$(call need,openfpgaloader)
	openFPGALoader -b $(DESIGN:icebreaker=ice40_generic) -f --file-type $(if $(DESIGN_FIRMWARE),bit,bin) \
	    $(BOARD_BUILD)/$(BOARD).bit

# ---- Simulation

BOARD_SEARCH := $(addprefix -y ,rtl/core rtl/bus rtl/soc rtl/boards testbench/board $(BOARD_BUILD))
BOARD_VERILATOR := verilator -Wall --timescale 1ns/1ps testbench/board/vexriscv.vlt $(BOARD_SEARCH)
ICEBREAKER_SIMS := $(BOARD_BUILD)/icebreaker-sim $(BOARD_BUILD)/icebreaker-bounded-sim
ULX3S_SIMS := $(BOARD_BUILD)/ulx3s-sim $(BOARD_BUILD)/ulx3s-25f-sim
BOARD_SIMS := $(ICEBREAKER_SIMS) $(ULX3S_SIMS)

$(ICEBREAKER_SIMS): CLOCK_MHZ := 24
$(BOARD_BUILD)/icebreaker-bounded-sim: private CHAIN_LIMIT := 10
$(ULX3S_SIMS): CLOCK_MHZ := 50
$(ULX3S_SIMS): PARAMETERS = -GFAST_KIB=$(FAST_KIB_$*)
$(ULX3S_SIMS): $(VEXRISCV)

$(BOARD_SIMS): $(BOARD_BUILD)/%-sim: $(wildcard rtl/boards/*.v) $(BOARD_RTL) $(BOARD_HEADERS) \
                                     $(wildcard testbench/board/*.v*) testbench/board/board_sim.cpp \
                                     $(BOARD_BUILD)/chain-limit | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "verilate $@"
	@MAKEFLAGS= $(BOARD_VERILATOR) --cc --exe --build -O3 --x-assign fast --prefix Vbench \
	    --Mdir $@.obj -CFLAGS -DCLOCK_MHZ=$(CLOCK_MHZ) -MAKEFLAGS OPT_FAST=-O2 \
	    -GCHAIN_LIMIT=$(CHAIN_LIMIT) $(PARAMETERS) -o $(abspath $@) \
	    $(firstword $(subst -, ,$*))_bench.v $(abspath testbench/board/board_sim.cpp) >$@.log

board-sim: $(BOARD_BUILD)/$(BOARD)-sim $(DESIGN_FIRMWARE) all ## Simulate BOARD, with its UART on a pseudo-terminal
	@$<

$(BOARD_BUILD)/.icarus:
	$(call need,iverilog)
	@mkdir -p $(@D) && touch $@

$(BOARD_BUILD)/core-netlist.v: $(wildcard rtl/core/*.v*) | $(BOARD_BUILD)/.ice40
	$(call synthesize,synth_ice40 -top platter_core; splitnets; write_verilog -noattr $@)

$(BOARD_BUILD)/core-rtl.vvp: testbench/board/netlist_bench.v $(wildcard rtl/core/*.v*) | $(BOARD_BUILD)/.icarus
	@iverilog -g2005 -Irtl/core -y rtl/core -o $@ $<

$(BOARD_BUILD)/core-netlist.vvp: testbench/board/netlist_bench.v $(BOARD_BUILD)/core-netlist.v \
                                 | $(BOARD_BUILD)/.icarus
	@iverilog -Irtl/core -DNO_ICE40_DEFAULT_ASSIGNMENTS -s netlist_bench -o $@ $^ \
	    "$$(dirname "$$(command -v yosys)")/../share/yosys/ice40/cells_sim.v"

# ---- The cost table

costs: $(PLATTER) soc ## Measure the firmware on the soft CPU, and rewrite its cost table
	python3 -B scripts/board/costs.py $(PLATTER) $(if $(PORT),--port $(PORT)) \
	    --header csrc/firmware/measured_costs.h

# ---- Checks

check-boards: all firmware $(BOARD_SIMS) $(BOARD_BUILD)/core-rtl.vvp $(BOARD_BUILD)/core-netlist.vvp \
              $(VENV)/.test ## Drive both simulated boards, and the core's netlist
	$(PYTEST) testbench/system/check_board*.py

check: check-boards $(BUILD)/synth/icebreaker.json
check-full: $(BOARD_SUMMARIES)

lint-boards: $(VEXRISCV) $(BOARD_BUILD)/.icarus | $(BUILD)/.linters
	for bench in icebreaker ulx3s sdram netlist; do \
	    $(BOARD_VERILATOR) --lint-only --timing $${bench}_bench.v; \
	done
	iverilog -g2005 -t null -Irtl/core $(BOARD_SEARCH) testbench/board/{icebreaker,ulx3s}_bench.v

BOARD_SIM_TIDY := $(BUILD)/tidy/testbench/board/board_sim.cpp.ok

$(BOARD_BUILD)/lint/Vbench.h: | $(BUILD)/.packages
	@mkdir -p $(@D) && $(BOARD_VERILATOR) --cc --prefix Vbench --Mdir $(@D) icebreaker_bench.v

$(BOARD_SIM_TIDY): $(BOARD_BUILD)/lint/Vbench.h
$(BOARD_SIM_TIDY): TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BOARD_BUILD)/lint -DCLOCK_MHZ=24

lint: lint-boards $(BOARD_SIM_TIDY)
