# The program's list of commands: one for each csrc/cli/cmd_NAME.c.

COMMANDS := $(sort $(patsubst csrc/cli/cmd_%.c,%,$(wildcard csrc/cli/cmd_*.c)))

# A folder is newer whenever a file has joined or left it.
$(BUILD)/gen/commands.inc: csrc/cli
	@mkdir -p $(@D) && printf 'COMMAND(%s)\n' $(COMMANDS) > $@

$(BUILD)/obj/csrc/cli/main.o $(BUILD)/tidy/csrc/cli/main.c.ok: $(BUILD)/gen/commands.inc
