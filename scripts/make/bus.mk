# The mover and the controller: their linting, their bus tests and the FuseSoC core file.

.PHONY: lint-bus lint-fusesoc test-axi
LINT_BUS := verilator --lint-only -Wall -y rtl/core -y rtl/bus platter_controller.v

lint-bus: $(BUILD)/.packages
	$(LINT_BUS)
	$(LINT_BUS) -GDATA_BITS=8 -GMAX_BURST_BEATS=2 -GADDRESS_BITS=12 -GPAGES=2 -GINDEX_BITS=1
	$(LINT_BUS) -GDATA_BITS=1024 -GADDRESS_BITS=64 "-GBASE_ADDRESS=64'h100000000"

# FuseSoC copies out only the files that the core file lists, so one that is missing fails here.
lint-fusesoc: $(BUILD)/.packages $(VENV)/.fusesoc
	@touch $(BUILD)/FUSESOC_IGNORE
	PATH=$(abspath $(VENV))/bin:$$PATH XDG_CACHE_HOME=$(abspath $(BUILD))/fusesoc \
	    fusesoc --cores-root . run --clean --work-root $(BUILD)/fusesoc/lint \
	    --target lint platter --PAGES 128

test-axi: $(VENV)/.test $(VENV)/.cocotb ## Check the AXI ports with cocotbext-axi, under Icarus
	$(call need,iverilog libpython3.11)
	$(PYTEST) testbench/cosim/axi

lint: lint-bus lint-fusesoc
check: test-axi
