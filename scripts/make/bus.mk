# The mover, the medium channel and the controllers: their linting, their bus tests and the FuseSoC core file.

.PHONY: lint-bus lint-fusesoc test-axi
LINT_BUS := verilator --lint-only -Wall -y rtl/core -y rtl/bus

lint-bus: $(BUILD)/.packages
	for top in platter_controller.v platter_disk_controller.v; do \
	    $(LINT_BUS) $$top; \
	    $(LINT_BUS) $$top -GDATA_BITS=8 -GMAX_BURST_BEATS=2 -GADDRESS_BITS=12 -GPAGES=2 -GINDEX_BITS=1; \
	    $(LINT_BUS) $$top -GDATA_BITS=1024 -GADDRESS_BITS=64 "-GBASE_ADDRESS=64'h100000000"; \
	done

# FuseSoC copies out only the files that the core file lists, so one that is missing fails here.
lint-fusesoc: $(BUILD)/.packages $(VENV)/.fusesoc
	@touch $(BUILD)/FUSESOC_IGNORE
	for target in lint lint_disk; do PATH=$(abspath $(VENV))/bin:$$PATH XDG_CACHE_HOME=$(abspath $(BUILD))/fusesoc \
	    fusesoc --cores-root . run --clean --work-root $(BUILD)/fusesoc/lint \
	    --target $$target platter --PAGES 128; done

test-axi: $(VENV)/.test $(VENV)/.cocotb ## Check the AXI ports with cocotbext-axi, under Icarus
	$(call need,iverilog libpython3.11)
	$(PYTEST) testbench/cosim/axi

lint: lint-bus lint-fusesoc
check: test-axi
