# The trace readers.

LDLIBS += -lz

.PHONY: bench-readers
bench-readers: all | $(VENV)/pyvenv.cfg ## Count the instructions that reading a request costs
	$(call need,valgrind)
	$(VENV)/bin/python scripts/bench/readers.py $(PLATTER)

BENCHMARKS += bench-readers

.PHONY: trace-test-tools
trace-test-tools:
	$(call need,fio zstd)

test-system: trace-test-tools
