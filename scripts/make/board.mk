# The FPGA boards: bitstreams, the soft CPU's firmware, and their simulation.

# Debian has no nextpnr-ecp5 or ecppack: take a native one from PATH, else the pinned WebAssembly
# build, which sees only relative paths. A rule that uses this depends on $(VENV)/.ecp5.
ecp5_tool = $(or $(shell command -v $(1)),$(VENV)/bin/yowasp-$(1))
