# Fuzzing with libFuzzer, under ASan and UBSan. Each testbench/unit/fuzz/NAME.c is a target.

FUZZ := $(BUILD)/fuzz
FUZZ_TARGETS := $(basename $(notdir $(wildcard testbench/unit/fuzz/*.c)))
FUZZ_SECONDS ?= 60

# Only the parsers are instrumented; the rest comes from the plain library.
FUZZ_SOURCES := $(call c_files,$(addprefix csrc/,trace drive disk settings)) \
    $(addprefix csrc/,base/units.c base/nearest.c base/text.c base/source.c board/client/frame.c \
        measure/measured.c measure/fio_test.c measure/fio_roles.c)

# Small limits keep each input quick, and put the limits themselves within its reach.
FUZZ_LIMITS := -DTEXT_MAX_LINE_BYTES=512 -DREORDER_WINDOW=128 -DTRACE_MAX_DEVICES=32

$(FUZZ)/.tools: | $(BUILD)/.packages
	$(call need,clang libclang-rt-dev)
	@mkdir -p $(@D) && touch $@

$(FUZZ)/obj/%.o: %.c | $(FUZZ)/.tools
	@mkdir -p $(@D) && echo "cc $< (for fuzzing)"
	@clang $(C_OPTIONS) $(FUZZ_LIMITS) $(SANITIZE) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ)/parsers.a: $(FUZZ_SOURCES:%.c=$(FUZZ)/obj/%.o)
	@rm -f $@ && $(AR) qcs $@ $^

$(FUZZ)/bin/%: $(FUZZ)/obj/testbench/unit/fuzz/%.o $(FUZZ)/parsers.a $(LIB)
	@mkdir -p $(@D)
	@clang $(SANITIZE) -fsanitize=fuzzer $^ $(LDLIBS) -o $@

fuzz-%: $(FUZZ)/bin/%
	@scripts/fuzz.sh $< $(FUZZ)/long/$* -max_total_time=$(FUZZ_SECONDS)

brief-fuzz-%: $(FUZZ)/bin/%
	@rm -rf $(FUZZ)/brief/$* && scripts/fuzz.sh $< $(FUZZ)/brief/$* -seed=1 -runs=3000

.PHONY: fuzz
fuzz: $(FUZZ_TARGETS:%=fuzz-%) ## Fuzz each parser for FUZZ_SECONDS (one: fuzz-NAME)

check: $(FUZZ_TARGETS:%=brief-fuzz-%)

-include $(shell find $(FUZZ)/obj -name '*.d' 2>/dev/null)
