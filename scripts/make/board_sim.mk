# The boards in simulation, and their checks.

.PHONY: board-sim check-boards check-boards-long lint-boards

BOARD_FOLDERS := $(patsubst %/board.mk,%,$(wildcard rtl/boards/*/board.mk))
BOARD_SEARCH := $(addprefix -y ,rtl/core rtl/bus rtl/sd rtl/soc $(BOARD_FOLDERS) testbench/board \
    testbench/board/primitives $(BOARD_BUILD))
BOARD_VERILATOR := verilator -Wall --timescale 1ns/1ps testbench/board/vexriscv.vlt $(BOARD_SEARCH)
BOARD_SIM := testbench/board/board_sim.cpp
BOARD_SIM_OBJECTS := $(addprefix $(BUILD)/obj/testbench/board/card/,card.o commands.o socket.o)
SIMULATED_BOARDS := $(BOARDS) icebreaker-bounded

$(BOARD_BUILD)/icebreaker-bounded-sim: private CHAIN_LIMIT := 10

# A board with a CPU has its firmware to load, so its line is as fast as its UART can be.
simulated_megabaud = $(if $(call key,$*,has_cpu),$(shell expr $(call key,$*,clock_mhz) / 4),3)

$(foreach board,$(SIMULATED_BOARDS),$(eval $(BOARD_BUILD)/$(board)-sim: $(call board_sources,$(board)) \
    $(addprefix rtl/boards/$(call folder,$(board))/,board.mk $(call folder,$(board))_bench.v)))

$(SIMULATED_BOARDS:%=$(BOARD_BUILD)/%-sim): $(BOARD_BUILD)/%-sim: $(BOARD_SIM) $(BOARD_SIM_OBJECTS) \
        $(wildcard testbench/board/*.v* testbench/board/primitives/*) $(BOARD_BUILD)/chain-limit | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "verilate $@" && rm -f $@
	@MAKEFLAGS= $(BOARD_VERILATOR) --cc --exe --build -O3 --x-assign fast --prefix Vbench --Mdir $@.obj \
	    -CFLAGS '-DCLOCK_MHZ=$(call key,$*,clock_mhz) -DMEGABAUD=$(simulated_megabaud)' \
	    -LDFLAGS '$(abspath $(BOARD_SIM_OBJECTS))' -MAKEFLAGS OPT_FAST=-O2 -o $(abspath $@) \
	    $(addprefix -G,CHAIN_LIMIT=$(CHAIN_LIMIT) MEGABAUD=$(simulated_megabaud) $(call key,$*,parameters)) \
	    $(call folder,$*)_bench.v $(abspath $(BOARD_SIM)) >$@.log

# CARD reaches the shell as a variable, so that it may be any path.
board-sim: $(BOARD_BUILD)/$(BOARD)-sim $(BOARD_FIRMWARE) all ## Simulate BOARD, with its UART on a pseudo-terminal and CARD=IMAGE in its slot
	@$< $(if $(filter command line,$(origin CARD)),--card "$$CARD")

# ---- The core's netlist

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

# ---- Checks

CHECKED_SIMS := $(patsubst %,$(BOARD_BUILD)/%-sim,icebreaker icebreaker-bounded arty-35t ulx3s ulx3s-25f tangnano20k)

check-boards: all firmware $(CHECKED_SIMS) $(BOARD_BUILD)/core-rtl.vvp $(BOARD_BUILD)/core-netlist.vvp \
              $(VENV)/.test $(VENV)/.fusesoc $(BUILD)/.nbd-clients ## Drive the simulated boards, and the core's netlist
	$(PYTEST) testbench/system/check_board*.py

check-boards-long: check-boards
	LONG_BOARD_CHECKS=1 POWER_CUTS=50 $(PYTEST) testbench/system/check_board_card.py -k 'power or pulled or protected'

check-full: check-boards-long
check: check-boards $(BOARD_BUILD)/arty-35t.json

lint-boards: $(VEXRISCV) $(BOARD_BUILD)/.icarus | $(BUILD)/.linters
	for bench in $(notdir $(BOARD_FOLDERS)) sdram netlist; do \
	    $(BOARD_VERILATOR) --lint-only --timing $${bench}_bench.v; \
	done
	iverilog -g2005 -t null -Irtl/core -Irtl/sd $(BOARD_SEARCH) $(wildcard rtl/boards/*/platter_*.v)

BOARD_SIM_TIDY := $(BUILD)/tidy/$(BOARD_SIM).ok

$(BOARD_BUILD)/lint/Vbench.h: | $(BUILD)/.packages
	@mkdir -p $(@D) && $(BOARD_VERILATOR) --cc --prefix Vbench --Mdir $(@D) icebreaker_bench.v

$(BOARD_SIM_TIDY): $(BOARD_BUILD)/lint/Vbench.h
$(BOARD_SIM_TIDY): TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BOARD_BUILD)/lint -DCLOCK_MHZ=24 -DMEGABAUD=3

lint: lint-boards $(BOARD_SIM_TIDY)
