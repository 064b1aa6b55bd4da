# Lattice ECP5: Debian's Yosys, and packaged builds of nextpnr and Trellis, which Debian lacks.

ECP5_STEMS := $(addprefix $(BOARD_BUILD)/,$(call boards_of_flow,ecp5))
ecp5.file_type := bit

$(BOARD_BUILD)/.ecp5: $(VENV)/.ecp5
	$(call need,yosys berkeley-abc)
	@mkdir -p $(@D) && touch $@

# Debian's ABC aborts in its last, optional pass on the whole system.
$(ECP5_STEMS:=.json): $(BOARD_BUILD)/%.json: | $(BOARD_BUILD)/.ecp5
	$(call synthesize,$(set_parameters); scratchpad -set abc9.nomfs 1; \
	    synth_ecp5 -abc9 -top $(call board_top,$*) -json $@)

$(ECP5_STEMS:=.config): $(BOARD_BUILD)/%.config: $(BOARD_BUILD)/%.json
	$(call packaged,nextpnr-ecp5) $(NEXTPNR_OPTIONS) $(addprefix --lpf ,$(call board_pins,$*,lpf)) --textcfg $@

$(ECP5_STEMS:=.bit): %.bit: %.config
	$(call packaged,ecppack) --compress $< $@
