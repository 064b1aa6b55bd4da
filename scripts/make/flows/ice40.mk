# Lattice iCE40: Debian's Yosys, nextpnr and IceStorm.

ICE40_STEMS := $(addprefix $(BOARD_BUILD)/,$(call boards_of_flow,ice40))
ice40.file_type := bin

$(BOARD_BUILD)/.ice40:
	$(call need,yosys berkeley-abc nextpnr-ice40 fpga-icestorm python3)
	@mkdir -p $(@D) && touch $@

$(ICE40_STEMS:=.json): $(BOARD_BUILD)/%.json: | $(BOARD_BUILD)/.ice40
	$(call synthesize,$(set_parameters); synth_ice40 -top $(call board_top,$*) -run :coarse; \
	    $(if $(call key,$*,sprams),setattr -set ram_style "huge" $(call key,$*,sprams);) \
	    synth_ice40 -abc9 -device u -dffe_min_ce_use 4 -run coarse: -json $@)

$(ICE40_STEMS:=.asc): $(BOARD_BUILD)/%.asc: $(BOARD_BUILD)/%.json
	nextpnr-ice40 $(NEXTPNR_OPTIONS) --pcf $(call board_pins,$*,pcf) --asc $@

$(ICE40_STEMS:=.bit): %.bit: %.asc
	icepack $< $@
