# The built-in drives that were fitted to real ones.

MEASURED_DRIVES := $(VENV)/bin/python -B scripts/experiments/measured_drives.py --build $(BUILD)

.PHONY: bench-drives plot-drives
bench-drives: all $(VENV)/pyvenv.cfg ## Compare nearline-8t and consumer-2t with the real drives
	$(MEASURED_DRIVES)

plot-drives: all $(BUILD)/draw $(BUILD)/.report-tools $(VENV)/pyvenv.cfg
	$(MEASURED_DRIVES) --manual

BENCHMARKS += bench-drives
check: bench-drives
experiments: plot-drives
