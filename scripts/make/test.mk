# Unit tests (cmocka, plain and sanitized) and system tests (pytest, against build/platter).
# Every testbench/unit/test_NAME.c is a program; the other sources there are shared by all of them.

UNIT_TESTS := $(patsubst testbench/unit/test_%.c,%,$(wildcard testbench/unit/test_*.c))
UNIT_SUPPORT := $(filter-out testbench/unit/test_%,$(wildcard testbench/unit/*.c))
UNIT_SOURCES := $(wildcard testbench/unit/*.c)

$(BUILD)/.cmocka: | $(BUILD)/.packages
	$(call need,libcmocka-dev)
	@touch $@

$(foreach kind,obj sanitized,$(UNIT_SOURCES:%.c=$(BUILD)/$(kind)/%.o)): | $(BUILD)/.cmocka

$(BUILD)/obj/support.a: $(UNIT_SUPPORT:%.c=$(BUILD)/obj/%.o)
$(BUILD)/sanitized/support.a: $(UNIT_SUPPORT:%.c=$(BUILD)/sanitized/%.o)
$(BUILD)/obj/support.a $(BUILD)/sanitized/support.a:
	@mkdir -p $(@D) && rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/test_%: $(BUILD)/obj/testbench/unit/test_%.o $(BUILD)/obj/support.a $(LIB)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -lcmocka -o $@

$(BUILD)/sanitized_%: $(BUILD)/sanitized/testbench/unit/test_%.o $(BUILD)/sanitized/support.a \
                      $(SANITIZED_LIB)
	@$(CC) $(SANITIZE) $^ $(LDLIBS) -lcmocka -o $@

# Output is held until the program ends, so that parallel runs do not interleave.
run_unit_test = @output=$$($< 2>&1) && status=0 || status=$$?; echo "$$output"; exit $$status

unit-%: $(BUILD)/test_% | all
	$(run_unit_test)

sanitized-%: $(BUILD)/sanitized_% | all
	$(run_unit_test)

PYTEST := $(VENV)/bin/pytest -q -rs -p no:cacheprovider

.PHONY: test-unit test-system
test-unit: $(UNIT_TESTS:%=unit-%) $(UNIT_TESTS:%=sanitized-%) ## Run the unit tests (one: unit-NAME)

test-system: all $(VENV)/.test ## Run the tests that drive build/platter
	$(PYTEST) -n auto --dist loadfile testbench/system/test_*.py

test: test-unit test-system
