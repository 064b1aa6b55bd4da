# The manual's experiments. An area that has another generated figure adds it to `experiments`.

DATA ?= $(PLATTER_DATA)

$(BUILD)/draw: $(BUILD)/obj/scripts/experiments/draw.o $(LIB)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

EXPERIMENT_TOOLS := all $(BUILD)/draw $(BUILD)/.report-tools $(VENV)/pyvenv.cfg
EXPERIMENTS := $(VENV)/bin/python -B scripts/experiments/main.py --build $(BUILD)

.PHONY: experiments check-experiments
experiments: $(EXPERIMENT_TOOLS) ## Regenerate the manual's figures (DATA=folder with traces/)
	$(EXPERIMENTS) --out docs --data '$(subst ','\'',$(DATA))'

# The same on short synthetic workloads, leaving docs/ alone.
check-experiments: $(EXPERIMENT_TOOLS)
	$(EXPERIMENTS) --out $(BUILD)/experiments/check --requests 1000

check: check-experiments
