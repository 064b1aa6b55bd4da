# The FPGA boards: the soft CPU's firmware, bitstreams, and loading them.
# Each rtl/boards/FOLDER/board.mk describes its boards, and scripts/make/flows has the tools' rules.

BOARDS :=
include $(sort $(wildcard rtl/boards/*/board.mk))

# A board is named FOLDER or FOLDER-VARIANT. $(call key,BOARD,KEY) is its own value, or its folder's.
folder = $(firstword $(subst -, ,$(1)))
key = $(or $($(1).$(2)),$($(call folder,$(1)).$(2)))
boards_of_flow = $(foreach board,$(BOARDS),$(if $(filter $(1),$(call key,$(board),flow)),$(board)))

BOARD_BUILD := $(BUILD)/board
BOARD_RTL := $(wildcard $(addsuffix /*.v*,rtl/core rtl/bus rtl/sd rtl/soc))

.PHONY: bitstream load flash firmware costs

ifneq ($(filter bitstream load flash board-sim vivado-project,$(MAKECMDGOALS)),)
ifneq ($(words $(BOARD) $(filter $(BOARD),$(BOARDS))),2)
$(error add BOARD=NAME, with one of: $(BOARDS))
endif
ifneq ($(filter-out $(call key,$(BOARD),revisions),$(REVISION)),)
$(error $(BOARD) has no REVISION=$(REVISION); it has: $(or $(call key,$(BOARD),revisions),only one))
endif
endif

BOARD_FIRMWARE = $(if $(call key,$(BOARD),has_cpu),firmware)

# None unless asked for: firmware that knows of no limit would misread a full chain's refusal.
CHAIN_LIMIT := 0

MEGABAUD := 3
ifneq ($(words $(MEGABAUD) $(filter $(MEGABAUD),1 2 3)),2)
$(error MEGABAUD is 1, 2 or 3)
endif

# $(call remember,TEXT) in a recipe touches the target only if the text has changed.
remember = @mkdir -p $(@D) && { cmp -s $@ <<<'$(1)' || echo '$(1)' >$@; }

.PHONY: always
$(BOARD_BUILD)/chain-limit: always
	$(call remember,$(CHAIN_LIMIT))

$(BOARD_BUILD)/%.options: always
	$(call remember,$(call board_parameters,$*) $(call key,$*,pins))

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

firmware: $(BOARD_BUILD)/firmware.bin ## Build the firmware image that platter loads into a board

install: firmware
INSTALLED_BUILT += $(BOARD_BUILD)/firmware.bin

-include $(SOFT_OBJECTS:.o=.d)

$(BUILD)/tidy/csrc/board/target/%.ok: TIDY_OPTIONS = -std=c11 -Icsrc --target=riscv32 -ffreestanding

# ---- Bitstreams

board_top = platter_$(call folder,$(1))
board_parameters = CHAIN_LIMIT=$(CHAIN_LIMIT) MEGABAUD=$(MEGABAUD) $(call key,$(1),parameters)
board_sources = $(wildcard rtl/boards/$(call folder,$(1))/platter_*.v) $(BOARD_RTL) \
    $(if $(call key,$(1),has_cpu),$(VEXRISCV))

# $(call board_pins,BOARD,SUFFIX)
board_pins = $(addprefix rtl/boards/$(call folder,$(1))/,$(or $(call key,$(1),pins),$(call folder,$(1)).$(2)))

# Each flow makes BOARD.json, and from that BOARD.bit and BOARD.report.json.
$(foreach board,$(BOARDS),$(eval $(BOARD_BUILD)/$(board).json: $(call board_sources,$(board)) \
    $(filter-out %_bench.v,$(wildcard rtl/boards/$(call folder,$(board))/*)) $(BOARD_BUILD)/$(board).options))

# $(call synthesize,COMMANDS) reads the rule's Verilog and writes its target.
YOSYS := yosys
synthesize = @echo "yosys $@" && $(YOSYS) -q -w 'support for tri-state' -l $(basename $@).yosys.log \
    -p 'read_verilog -defer -Irtl/core -Irtl/sd $(filter %.v,$^); $(1)'
set_parameters = chparam $(subst =, ,$(addprefix -set=,$(call board_parameters,$*))) $(call board_top,$*)

NEXTPNR_OPTIONS = -q $(call key,$*,device) --freq $(call key,$*,clock_mhz) --json $< \
    --report $(BOARD_BUILD)/$*.report.json --log $(BOARD_BUILD)/$*.nextpnr.log

# $(call packaged,TOOL) is a native tool from PATH, or else the pinned WebAssembly build, which sees
# only relative paths.
packaged = $(or $(shell command -v $(1)),$(VENV)/bin/yowasp-$(1))
ecp5_tool = $(packaged)

include $(sort $(wildcard scripts/make/flows/*.mk))

ROUTED_BOARDS := $(filter-out $(call boards_of_flow,vivado),$(BOARDS))
BOARD_SUMMARIES := $(ROUTED_BOARDS:%=$(BUILD)/synth/%.json)

$(BOARD_SUMMARIES): $(BUILD)/synth/%.json: $(BOARD_BUILD)/%.bit scripts/board/summary.py
	@mkdir -p $(@D)
	python3 scripts/board/summary.py $* $(BOARD_BUILD)/$*.report.json $< >$@

BOARD_SUMMARY = $(filter $(BOARD_SUMMARIES),$(BUILD)/synth/$(BOARD).json)

bitstream: $(BOARD_BUILD)/$(BOARD).bit $(BOARD_SUMMARY) $(BOARD_FIRMWARE) ## Build a bitstream for BOARD=NAME; without one, list the names
	@$(if $(BOARD_SUMMARY),cat $(BOARD_SUMMARY),echo $<)

# ---- Loading

LOADER = openFPGALoader $(call key,$(BOARD),loader) --file-type $($(call key,$(BOARD),flow).file_type)

ifneq ($(and $(filter load,$(MAKECMDGOALS)),$(call key,$(BOARD),flash_only)),)
$(error $(BOARD) loads only from its flash memory; use make flash)
endif

load: bitstream ## Load BOARD's bitstream until its power goes, leaving its flash memory alone
	$(call need,openfpgaloader)
	$(LOADER) $(BOARD_BUILD)/$(BOARD).bit

flash: bitstream ## Write BOARD's bitstream to its flash memory, at FLASH_OFFSET=BYTES or else at 0
	$(call need,openfpgaloader)
	@scripts/board/flash.sh '$(FLASH_OFFSET)' '$(call key,$(BOARD),bootloader_end)' \
	    $(LOADER) $(BOARD_BUILD)/$(BOARD).bit

check: $(BOARD_BUILD)/icebreaker.json
check-full: $(BOARD_SUMMARIES)

# ---- The cost table

costs: $(PLATTER) soc ## Measure the firmware on the soft CPU, and rewrite its cost table
	python3 -B scripts/board/costs.py $(PLATTER) $(if $(PORT),--port $(PORT)) \
	    --header csrc/firmware/measured_costs.h
