"""Prints a bitstream's summary as JSON, from nextpnr's report. Fails if timing was not met."""

import json
import sys
from pathlib import Path

# Our name for a resource, and nextpnr's in each family.
RESOURCES = {
    "logic_cells": ("ICESTORM_LC", "TRELLIS_COMB", "LUT4"),
    "flip_flops": ("TRELLIS_FF", "DFF"),
    "brams": ("ICESTORM_RAM", "DP16KD", "BSRAM"),
    "sprams": ("ICESTORM_SPRAM",),
    "multipliers": ("MULT18X18D", "MULT18X18"),
    "registered_pads": ("IOLOGIC", "IOLOGICO"),
}


def main(board: str, report_path: str, bitstream: str) -> None:
    report = json.loads(Path(report_path).read_text())
    clock = min(report["fmax"].values(), key=lambda each: each["achieved"] / each["constraint"])
    summary = {
        "format_version": 1,
        "board": board,
        "bitstream": bitstream,
        "clock_mhz": round(clock["constraint"], 1),
        "fmax_mhz": round(clock["achieved"], 2),
    }
    for name, cells in RESOURCES.items():
        for cell in report["utilization"].keys() & cells:
            summary[name] = report["utilization"][cell]["used"]
            summary[f"{name}_available"] = report["utilization"][cell]["available"]
    if clock["achieved"] < clock["constraint"]:
        sys.exit(f"{board}: {summary['fmax_mhz']} MHz misses {summary['clock_mhz']} MHz")
    print(json.dumps(summary, indent=2))


if __name__ == "__main__":
    main(*sys.argv[1:])
