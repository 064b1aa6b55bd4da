# The simulator's own cost.

.PHONY: bench-speed
bench-speed: all ## Count a simulated request's instructions, and the peak memory
	$(call need,python3 valgrind time)
	python3 -B scripts/bench/speed.py $(PLATTER)

BENCHMARKS += bench-speed
