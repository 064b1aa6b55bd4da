# AMD (Xilinx) 7 series: FuseSoC writes a project for Vivado, which the user supplies.
# Without Vivado, Yosys can still show that the project's files make a design.

VIVADO_STEMS := $(addprefix $(BOARD_BUILD)/,$(call boards_of_flow,vivado))
vivado.file_type := bit

# $(call fusesoc,BOARD,STAGE)
fusesoc = touch $(BUILD)/FUSESOC_IGNORE && PATH=$(abspath $(VENV))/bin:$$PATH \
    XDG_CACHE_HOME=$(abspath $(BUILD))/fusesoc fusesoc --cores-root . run $(2) \
    --work-root $(BOARD_BUILD)/$(1).vivado platter-$(call folder,$(1)) --part $(call key,$(1),device) \
    $(addprefix --,$(call board_parameters,$(1)))

.PHONY: vivado-project
vivado-project: $(VENV)/.fusesoc ## Write BOARD's project for Vivado, which need not be installed
	@$(call fusesoc,$(BOARD),--clean --setup)
	@echo "$(BOARD_BUILD)/$(BOARD).vivado"

$(VIVADO_STEMS:=.json): $(BOARD_BUILD)/%.json: | $(VENV)/.fusesoc $(BOARD_BUILD)/.ice40
	@$(call fusesoc,$*,--clean --setup)
	@echo "yosys $@" && sources=$(BOARD_BUILD)/$*.vivado/src && yosys -q -l $(basename $@).yosys.log \
	    -p "read_verilog -defer $$(find $$sources -name '*.vh' -printf '-I%h ' -o -name '*.v' -printf '%p ' | \
	    tr ' ' '\n' | LC_ALL=C sort | xargs); $(set_parameters); \
	    synth_xilinx -flatten -top $(call board_top,$*); check -assert; write_json $@"

$(VIVADO_STEMS:=.bit): $(BOARD_BUILD)/%.bit: always | $(VENV)/.fusesoc
	@command -v vivado >/dev/null || { echo "$* needs Vivado on PATH; make vivado-project does not" >&2; exit 2; }
	$(call fusesoc,$*,--clean --build)
	cp $(BOARD_BUILD)/$*.vivado/*.bit $@
