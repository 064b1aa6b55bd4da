# The firmware's claims: that it is freestanding, and how much its defaults gain.

FREESTANDING := $(filter-out $(BOARD_BUILD)/obj/csrc/board/%,$(SOFT_OBJECTS))

# All of it may need only libgcc's integer helpers, and the four functions that C lets a compiler
# call in freestanding code. Any other symbol is libc or floating point; any data is a global.
.PHONY: test-freestanding bench-cache
test-freestanding: $(FREESTANDING)
	@$(SOFT_CC) -fno-lto -r $^ -o $(BOARD_BUILD)/freestanding.o
	@riscv64-unknown-elf-nm --target=elf32-littleriscv $(BOARD_BUILD)/freestanding.o | awk ' \
	    $$1 == "U" && $$2 !~ /^(mem(cpy|set|move|cmp)|__[a-z]+[sd]i[23])$$/ || $$2 ~ /^[bBdDcCsSgG]$$/ \
	        { print "not freestanding:", $$NF; bad = 1 } END { exit bad }'
	@echo "the firmware and the disk model link for rv32 with no libc"

bench-cache: all ## Compare the default firmware with the baselines, on the traces in $PLATTER_DATA
	python3 -B scripts/experiments/presets.py $(BUILD)

test: test-freestanding
BENCHMARKS += bench-cache
