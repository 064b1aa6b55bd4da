# Formal proofs. Each testbench/formal/NAME.toml describes one; docs/evaluation/verification.md has the rest.

PROOFS := $(patsubst testbench/formal/%.toml,%,$(wildcard testbench/formal/*.toml))

$(BUILD)/.provers:
	$(call need,python3 yosys berkeley-abc cadical)
	@mkdir -p $(@D) && touch $@

prove = @/usr/bin/python3 -B scripts/formal/prove.py $* $(BUILD)/formal/$*

formal-%: $(BUILD)/.provers
	$(prove) prove cover

faults-%: $(BUILD)/.provers
	$(prove) faults

.PHONY: formal formal-faults
formal: $(PROOFS:%=formal-%) ## Prove the RTL's properties (one proof: formal-NAME)
formal-faults: $(PROOFS:%=faults-%) ## See the proofs fail on broken RTL (one: faults-NAME)

check: formal
check-full: formal-faults
