# Set-up, the library and the program.

# $(call need,PACKAGES) in a recipe installs the Debian packages that are missing.
need = @scripts/setup.sh $(1)

$(BUILD)/.packages: scripts/make/base.mk
	$(call need,gcc g++ libc6-dev verilator zlib1g-dev libarchive-dev libinih-dev libcjson-dev)
	@mkdir -p $(@D) && touch $@

# Depending on $(VENV)/.NAME installs the pins of scripts/requirements/NAME.txt.
VENV := $(BUILD)/venv

$(VENV)/pyvenv.cfg:
	$(call need,python3 python3-venv)
	/usr/bin/python3 -m venv $(VENV)

$(VENV)/.%: scripts/requirements/%.txt | $(VENV)/pyvenv.cfg
	flock $(VENV) $(VENV)/bin/pip install -q --disable-pip-version-check -r $<
	@touch $@

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Werror -Wshadow -Wstrict-prototypes -Wmissing-prototypes
C_OPTIONS := -std=c11 -D_GNU_SOURCE -Icsrc -I. -I$(BUILD)/gen
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
LDLIBS := -larchive -linih -lcjson -ldl -lm

# $(call c_files,FOLDERS) lists their C sources at any depth. A folder that has none is an error.
c_files = $(foreach folder,$(1),$(or $(sort $(shell find $(folder) -name '*.c')),$(error no C in $(folder))))

LIB_SOURCES := $(filter-out csrc/cli/% csrc/nbd/% csrc/board/target/%,$(call c_files,model csrc))
CLI_SOURCES := $(wildcard csrc/cli/*.c)
LIB := $(BUILD)/obj/libplatter.a
SANITIZED_LIB := $(BUILD)/sanitized/libplatter.a
PLATTER := $(BUILD)/platter

$(BUILD)/obj/%.o: %.c | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "cc $<"
	@$(CC) $(C_OPTIONS) $(WARNINGS) $(CFLAGS) -fPIC -fno-semantic-interposition -MMD -MP -c $< -o $@

$(BUILD)/sanitized/%.o: %.c | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "cc $< (sanitized)"
	@$(CC) $(C_OPTIONS) $(WARNINGS) $(SANITIZE) -MMD -MP -c $< -o $@

$(LIB): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
$(SANITIZED_LIB): $(LIB_SOURCES:%.c=$(BUILD)/sanitized/%.o)
$(LIB) $(SANITIZED_LIB):
	@rm -f $@ && $(AR) qcs $@ $^

# The program is optimized whole. The library has plain objects, so that tests link quickly.
WHOLE_PROGRAM := -O3 -flto=auto

$(BUILD)/whole/%.o: %.c | $(BUILD)/.packages
	@mkdir -p $(@D) && echo "cc $< (whole program)"
	@$(CC) $(C_OPTIONS) $(WARNINGS) $(CFLAGS) $(WHOLE_PROGRAM) -MMD -MP -c $< -o $@

$(PLATTER): $(CLI_SOURCES:%.c=$(BUILD)/obj/%.o) $(LIB_SOURCES:%.c=$(BUILD)/whole/%.o)
	@echo "link $@"
	@$(CC) $(CFLAGS) $(WHOLE_PROGRAM) $(LDFLAGS) $^ $(LDLIBS) -o $@

all: $(PLATTER)

-include $(shell find $(BUILD)/obj $(BUILD)/whole $(BUILD)/sanitized -name '*.d' 2>/dev/null)
