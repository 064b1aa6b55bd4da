# The test that what was written against release 1.0.0, or stored by it, still works.

.PHONY: test-release
test-release: all library-test-tools $(BUILD)/board/icebreaker-sim $(VENV)/.test ## Check that the release's files, programs and designs still work
	$(call need,iverilog gnuplot-nox)
	PYTHONPATH=testbench/system $(PYTEST) -p conftest testbench/release

test: test-release

$(BUILD)/tidy/testbench/release/%.ok: C_OPTIONS += -Itestbench/release/client/include
