# Waveforms: the FST library that csrc/wave reads and writes them with, and `make wave`.

# Verilator ships the library as source.
FST_OBJECTS := $(addprefix $(BUILD)/fst/,fstapi.o fastlz.o lz4.o)

$(FST_OBJECTS): $(BUILD)/fst/%.o: | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "cc gtkwave/$*.c"
	@$(CC) -O2 -w -D_GNU_SOURCE -DFST_CONFIG_INCLUDE='"fst_config.h"' \
	    -c $(VERILATOR_INCLUDE)/gtkwave/$*.c -o $@

$(PLATTER): $(FST_OBJECTS)

FST_USERS := $(foreach name,merge view,$(BUILD)/tidy/csrc/wave/$(name).c.ok \
    $(foreach kind,obj whole sanitized,$(BUILD)/$(kind)/csrc/wave/$(name).o))
$(FST_USERS): C_OPTIONS += -isystem $(VERILATOR_INCLUDE)

SCENARIOS := hit chain miss write flush
SCENARIO ?= hit

ifneq ($(filter wave,$(MAKECMDGOALS)),)
ifeq ($(filter $(SCENARIO),$(SCENARIOS)),)
$(error SCENARIO must be one of: $(SCENARIOS))
endif
endif

$(BUILD)/waves/%.fst: waves/%.csv $(PLATTER) $(CORES)
	@mkdir -p $(@D)
	$(PLATTER) wave $* --no-open -o $@

$(BUILD)/.gtkwave:
	$(call need,gtkwave)
	@mkdir -p $(@D) && touch $@

# The user's path reaches the shell only as a variable, so it stays text.
.PHONY: wave
wave: export PLATTER_WAVE = $(value WAVE)
wave: $(PLATTER) $(CORES) $(BUILD)/.gtkwave ## Open GTKWave on SCENARIO=hit|chain|miss|write|flush, or on WAVE=FILE.fst
	@mkdir -p $(BUILD)/waves
	$(PLATTER) wave $(if $(value WAVE),-- "$${PLATTER_WAVE/#\~/$$HOME}",$(SCENARIO) -o $(BUILD)/waves/$(SCENARIO).fst)

test-system: $(BUILD)/.gtkwave
