# What reports and sweeps need, and the test against a real Slurm.

# Debian's builds of gnuplot conflict with one another, and any of them will do.
$(BUILD)/.gnuplot: | $(BUILD)/.packages
	$(if $(shell command -v gnuplot),,$(call need,gnuplot-nox))
	@touch $@

run: $(BUILD)/.gnuplot

$(BUILD)/.report-tools: scripts/make/report.mk | $(BUILD)/.gnuplot
	$(call need,parallel)
	@touch $@

test-system: $(BUILD)/.report-tools

.PHONY: test-slurm
test-slurm: all $(VENV)/.test ## Run a sweep on a one-node Slurm, started for it on loopback
	$(call need,slurmctld slurmd slurm-client munge libnss-wrapper iproute2)
	$(PYTEST) testbench/system/slurm

check: test-slurm
