# The controller's rate, and the simulator's own cost.

.PHONY: bench-rate bench-costs bench-speed
bench-rate: all soc ## Measure streams, bursts and random reads, by the cost table and on the real processor
	python3 -B scripts/bench/rate.py $(PLATTER) model
	python3 -B scripts/bench/rate.py $(PLATTER) soc

bench-costs: all soc ## Compare the cost table's predictions with the real processor
	python3 -B scripts/bench/costs_check.py $(PLATTER)

bench-speed: all ## Count a simulated request's instructions, and the peak memory
	$(call need,python3 valgrind time)
	python3 -B scripts/bench/speed.py $(PLATTER)

BENCHMARKS += bench-rate bench-costs bench-speed
