# What the tests of reports and sweeps need, and the test against a real Slurm.

$(BUILD)/.report-tools: scripts/make/report.mk | $(BUILD)/.packages
	$(call need,gnuplot-nox parallel)
	@touch $@

test-system: $(BUILD)/.report-tools

.PHONY: test-slurm
test-slurm: all $(VENV)/.test ## Run a sweep on a one-node Slurm, started for it on loopback
	$(call need,slurmctld slurmd slurm-client munge libnss-wrapper iproute2)
	$(PYTEST) testbench/system/slurm

check: test-slurm
