# Prepared GTKWave views. A scenario is a short trace and a save file in waves/.

SCENARIOS := hit chain miss write flush
SCENARIO ?= hit

# Earlier requests only prepare the cache. The low-bits hash makes it plain which tags collide.
WAVE_OPTIONS := --preset textbook -s prefetch.enabled=off
$(BUILD)/waves/hit.fst: WAVE_OPTIONS += --wave-requests 2
$(BUILD)/waves/chain.fst: WAVE_OPTIONS += --wave-requests 5 -s cache.hash=low
$(BUILD)/waves/miss.fst: WAVE_OPTIONS += --wave-requests 2
$(BUILD)/waves/write.fst: WAVE_OPTIONS += --wave-requests 2-3
$(BUILD)/waves/flush.fst: WAVE_OPTIONS += --wave-requests 2-3

$(BUILD)/waves/%.fst: waves/%.csv $(PLATTER) $(CORES)
	@mkdir -p $(@D)
	$(PLATTER) run $< $(WAVE_OPTIONS) --wave $@ >$(@:.fst=.txt)

ifneq ($(filter wave,$(MAKECMDGOALS)),)
ifeq ($(filter $(SCENARIO),$(SCENARIOS)),)
$(error SCENARIO must be one of: $(SCENARIOS))
endif
endif

WAVE ?= $(BUILD)/waves/$(SCENARIO).fst

$(BUILD)/.gtkwave:
	$(call need,gtkwave)
	@mkdir -p $(@D) && touch $@

.PHONY: wave
wave: $(WAVE) $(BUILD)/.gtkwave ## Open GTKWave on SCENARIO=hit|chain|miss|write|flush (or its view of WAVE=FILE.fst)
	cd waves && gtkwave --rcfile gtkwaverc "$(abspath $(WAVE))" $(SCENARIO).gtkw

test-system: $(SCENARIOS:%=$(BUILD)/waves/%.fst) $(BUILD)/.gtkwave
