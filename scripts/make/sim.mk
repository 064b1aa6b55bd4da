# The simulator's tests at full length.

.PHONY: check-simulator
check-simulator: all $(BUILD)/test_oracle $(VENV)/.test ## Compare rtl and model on whole traces; stress the oracle
	PLATTER_SEEDS=1000 $(BUILD)/test_oracle
	PLATTER_WHOLE_TRACES=1 $(PYTEST) testbench/system/test_run.py -k same_bytes

check-full: check-simulator
