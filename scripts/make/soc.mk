# `--engine soc`: the Verilated system, its copy of the firmware, and the profiler.

# All that each part is made from. As with the cores, its folder is named after their digest.
SYSTEM_SOURCES := $(sort $(wildcard rtl/core/*.v* rtl/bus/*.v rtl/soc/*.v rtl/sim/*.v)) model/pins.h \
    csrc/interface/command.h csrc/interface/passage.h csrc/board/map.h csrc/engine/path/link_pacer.h \
    $(addprefix csrc/engine/soc/,build-system.sh system.h verilated_system.cpp verilated_system.vlt)
IMAGE_SOURCES := $(sort $(wildcard csrc/board/*.h) \
    $(shell find $(addprefix csrc/,board/target firmware lib disk interface) -name '*.[chS]' -o -name '*.ld'))
SYSTEM_DIGEST := $(shell cat $(SYSTEM_SOURCES) scripts/requirements/vexriscv.txt | sha256sum | cut -c1-12)
IMAGE_DIGEST := $(shell cat $(IMAGE_SOURCES) - <<<'$(SOFT_CC) $(SOFT_WHOLE)' | sha256sum | cut -c1-12)

# The program asks for other geometries when it meets them.
SOC_GEOMETRY := 512-5-11-1-8
SOC_IMAGE := $(BUILD)/soc/$(IMAGE_DIGEST)/firmware.bin
SOC_PARTS := $(BUILD)/soc/$(SYSTEM_DIGEST)/system-$(SOC_GEOMETRY).so $(SOC_IMAGE)

$(BUILD)/soc/$(SYSTEM_DIGEST)/%.so: | $(VEXRISCV) $(BUILD)/.packages
	@echo "verilate $@"
	@csrc/engine/soc/build-system.sh $@ $(VEXRISCV)

$(SOC_IMAGE): $(BOARD_BUILD)/firmware.bin
	@mkdir -p $(@D) && cp $< $@.new && mv $@.new $@

.PHONY: soc profile-firmware lint-soc
soc: $(SOC_PARTS) ## Build what --engine soc runs, rather than leave it to the first use

SOC_LOADER := $(foreach kind,obj whole sanitized,$(BUILD)/$(kind)/csrc/engine/soc/parts.o) \
    $(BUILD)/tidy/csrc/engine/soc/parts.c.ok
$(SOC_LOADER): $(SYSTEM_SOURCES) $(IMAGE_SOURCES) scripts/requirements/vexriscv.txt scripts/make/board.mk
$(SOC_LOADER): private C_OPTIONS += -DSYSTEM_DIGEST='"$(SYSTEM_DIGEST)"' -DIMAGE_DIGEST='"$(IMAGE_DIGEST)"'

install test-system: soc
SHIPPED += $(SYSTEM_SOURCES)
INSTALLED_BUILT += $(SOC_PARTS) $(VEXRISCV)

profile-firmware: $(PLATTER) soc ## Count the soft CPU's cycles by function, on TRACE=... with the ARGS=... of a run
	$(call need,python3)
	@python3 -B scripts/board/profile_firmware.py $(PROFILE) $(PLATTER) $(BOARD_BUILD)/firmware.elf \
	    $(or $(TRACE),$(error add TRACE=FILE or TRACE=synthetic:NAME)) $(ARGS)

SOC_VERILATOR := verilator -Wall --timescale 1ns/1ns csrc/engine/soc/verilated_system.vlt \
    $(addprefix -y ,rtl/core rtl/bus rtl/soc rtl/sim $(BUILD)/soc/lint) platter_bare_system.v
SOC_TIDY := $(BUILD)/tidy/csrc/engine/soc/verilated_system.cpp.ok

$(BUILD)/soc/lint/Vsystem.h: $(SYSTEM_SOURCES) $(VEXRISCV) | $(BUILD)/.packages
	@mkdir -p $(@D) && sed 's,/\* verilator public \*/,,' $(VEXRISCV) >$(@D)/VexRiscv.v
	@$(SOC_VERILATOR) --cc -O3 --inline-mult 0 --prefix Vsystem --Mdir $(@D) && touch $@

$(SOC_TIDY): $(BUILD)/soc/lint/Vsystem.h
$(SOC_TIDY): TIDY_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BUILD)/soc/lint -Icsrc -I.

lint-soc: $(SOC_TIDY)
lint: lint-soc
