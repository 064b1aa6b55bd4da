# Formal proofs. Each testbench/formal/NAME.toml describes one; docs/evaluation/verification.md has the rest.

PROOFS := $(patsubst testbench/formal/%.toml,%,$(wildcard testbench/formal/*.toml))

$(BUILD)/.provers:
	$(call need,python3 yosys berkeley-abc cadical)
	@mkdir -p $(@D) && touch $@

prove = @/usr/bin/python3 -B scripts/formal/prove.py $* $(BUILD)/formal/$*

formal-%: $(BUILD)/.provers
	$(prove) prove cover

prove-%: $(BUILD)/.provers
	$(prove) prove

faults-%: $(BUILD)/.provers
	$(prove) faults

.PHONY: formal formal-faults
formal: $(PROOFS:%=formal-%) ## Prove the RTL's properties (one proof: formal-NAME)
formal-faults: $(PROOFS:%=faults-%) ## See the proofs fail on broken RTL (one: faults-NAME)

# The search for the core's covers takes minutes, and uses the same folder as its proof.
check: prove-core $(filter-out formal-core,$(PROOFS:%=formal-%))
check-full: cover-core formal-faults

.PHONY: cover-core
cover-core: prove-core
	@/usr/bin/python3 -B scripts/formal/prove.py core $(BUILD)/formal/core cover
