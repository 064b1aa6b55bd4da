# The SystemC platform of testbench/systemc. It must be C++17 to link with Debian's library.

SYSTEMC := $(BUILD)/platter-systemc
SYSTEMC_OPTIONS = $(VERILATED_OPTIONS) -isystem $(BUILD)/systemc -DVM_SC=1

$(BUILD)/.systemc: | $(BUILD)/.packages
	$(call need,libsystemc-dev)
	@touch $@

# The model and Verilator's runtime are one unit, so that SystemC's headers are read once.
$(BUILD)/systemc/all.cc: $(CORE_RTL) $(wildcard rtl/bus/*.v) | $(BUILD)/.systemc
	@echo "verilate --sc platter_disk_controller"
	@rm -rf $(@D) && verilator --sc -O3 --trace-fst --trace-max-array 8 -GDATA_BITS=64 -GCHAIN_LIMIT=8 \
	    --Mdir $(@D) -y rtl/core -y rtl/bus platter_disk_controller.v
	@cd $(@D) && printf '#include <%s>\n' verilated{,_threads,_fst_c}.cpp *.cpp > all.cc

$(BUILD)/systemc/all.o: $(BUILD)/systemc/all.cc
	@echo "c++ $<"
	@$(CXX) $(SYSTEMC_OPTIONS) -O1 -c $< -o $@

$(BUILD)/systemc/main.o: testbench/systemc/main.cpp $(BUILD)/systemc/all.cc
	@echo "c++ $<"
	@$(CXX) $(SYSTEMC_OPTIONS) -Wall -Wextra -Werror -O1 -MMD -MP -c $< -o $@

-include $(BUILD)/systemc/main.d

$(SYSTEMC): $(BUILD)/systemc/main.o $(BUILD)/systemc/all.o $(LIB)
	@echo "link $@"
	@$(CXX) $(LDFLAGS) $^ $(LDLIBS) -lsystemc -lz -o $@

$(BUILD)/tidy/testbench/systemc/main.cpp.ok: $(BUILD)/systemc/all.cc $(wildcard testbench/systemc/*.h)
$(BUILD)/tidy/testbench/systemc/main.cpp.ok: TIDY_OPTIONS = $(SYSTEMC_OPTIONS)

.PHONY: systemc test-systemc
systemc: export SC_COPYRIGHT_MESSAGE = DISABLE
systemc: $(SYSTEMC) ## Build and run the SystemC platform, and keep a waveform
	$(SYSTEMC) synthetic:desktop,requests=40
	$(SYSTEMC) testbench/systemc/tour.csv --wave $(BUILD)/systemc.fst
	@echo "To look at it: cd waves && gtkwave ../$(BUILD)/systemc.fst systemc.gtkw"

test-systemc: all $(SYSTEMC) $(VENV)/.test $(BUILD)/.gtkwave
	$(PYTEST) testbench/systemc

lint: $(BUILD)/tidy/testbench/systemc/main.cpp.ok
check: test-systemc
