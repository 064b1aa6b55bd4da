"""The SDRAM's controller and model, and the core's netlist, under Icarus."""

import subprocess
from collections import Counter

import pytest
from conftest import ROOT


def output_of(program):
    done = subprocess.run(["vvp", "-n", program], capture_output=True, text=True, check=True)
    return done.stdout.splitlines()


def sdram_bench(folder, data_bits=16, **chip):
    changes = "".join(f"defparam sdram_bench.chip.{name} = {chip[name]};" for name in chip)
    changes += f"defparam sdram_bench.DATA_BITS = {data_bits};"
    (folder / "chip.v").write_text(f"module chip; {changes} endmodule")
    sources = ["testbench/board/sdram_bench.v", folder / "chip.v"]
    search = ["-y", "rtl/soc", "-y", "testbench/board"]
    subprocess.run(["iverilog", *search, "-o", folder / "bench", *sources], cwd=ROOT, check=True)
    return output_of(folder / "bench")


@pytest.mark.parametrize("data_bits", [16, 32])
def test_the_sdram_controller_keeps_its_data_and_the_chips_rules(tmp_path, data_bits):
    (line,) = sdram_bench(tmp_path, data_bits)
    assert line.endswith(" reads") and int(line.split()[0]) > 500


@pytest.mark.parametrize(
    ("parameter", "value", "rule"),
    [
        ("POWER_UP_NS", 210000, "power-up"),
        ("RP_NS", 41, "tRP"),
        ("RCD_NS", 41, "tRCD"),
        ("WR_NS", 81, "tWR"),
        ("RFC_NS", 81, "tRFC"),
        ("RAS_NS", 141, "tRAS"),
        ("RRD_NS", 81, "tRRD"),
        ("REFRESH_NS", 7000, "refresh overdue"),
        ("MRD_CYCLES", 3, "tMRD"),
        ("WTR_CYCLES", 5, "tWTR"),
        ("BUS_CYCLES", 3, "bus turnaround"),
    ],
)
def test_a_slower_chip_objects(tmp_path, parameter, value, rule):
    first = sdram_bench(tmp_path, **{parameter: value})[0]
    assert "SDRAM violation" in first and rule in first


def test_the_netlist_does_what_the_rtl_does():
    rtl = output_of(ROOT / "build" / "board" / "core-rtl.vvp")
    beats = Counter(line.split()[1] for line in rtl)
    assert all(beats[kind] > 50 for kind in ("read", "found", "descriptor", "completion"))
    assert not any("x" in line.lower() for line in rtl)
    assert output_of(ROOT / "build" / "board" / "core-netlist.vvp") == rtl
