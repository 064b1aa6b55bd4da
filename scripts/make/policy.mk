# The replacement policies' benchmarks.

.PHONY: bench-misses bench-policies
bench-misses: all $(VENV)/.libcachesim ## Time LRU beside libCacheSim's
	$(VENV)/bin/python scripts/bench/misses.py $(PLATTER)

bench-policies: all | $(VENV)/pyvenv.cfg ## Count each policy's instructions, in small and large caches
	$(call need,valgrind)
	$(VENV)/bin/python scripts/bench/policies.py $(PLATTER)

BENCHMARKS += bench-misses bench-policies
