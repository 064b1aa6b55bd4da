"""Sums up nextpnr's reports on the lookup engine, and fails if it has become too slow."""

import argparse
import json
import statistics
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

HEADLINE = ("hx8k", 512)
LEAST_FMAX_MHZ = 100

# What each part calls its logic cells and its block RAMs.
RESOURCES = {"hx8k": ("ICESTORM_LC", "ICESTORM_RAM"), "ecp5": ("TRELLIS_COMB", "DP16KD")}


def summarize(part: str, pages: int, reports: list[dict[str, Any]]) -> dict[str, Any]:
    seeds = [round(min(c["achieved"] for c in report["fmax"].values()), 1) for report in reports]
    cells, brams = (reports[0]["utilization"][name]["used"] for name in RESOURCES[part])
    return {
        "part": part,
        "pages": pages,
        "fmax_mhz": statistics.median(seeds),
        "fmax_by_seed_mhz": seeds,
        "logic_cells": cells,
        "brams": brams,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="+", type=Path, metavar="PART-PAGES-SEED.report.json")
    parser.add_argument("--output", type=Path)
    arguments = parser.parse_args()

    runs = defaultdict(list)
    for path in sorted(arguments.reports):
        part, pages, _ = path.name.split("-")
        runs[part, int(pages)].append(json.loads(path.read_text()))
    rows = {key: summarize(*key, runs[key]) for key in sorted(runs)}

    print("part  pages  logic cells  block RAMs  Fmax (MHz)  by seed")
    for row in rows.values():
        line = "{part} {pages:6} {logic_cells:12} {brams:11} {fmax_mhz:11}  {fmax_by_seed_mhz}"
        print(line.format(**row))
    if arguments.output:
        result = {"format_version": 1, **rows[HEADLINE], "ecp5": rows["ecp5", HEADLINE[1]]}
        result["sizes"] = list(rows.values())
        arguments.output.write_text(json.dumps(result, indent=2) + "\n")
    if rows[HEADLINE]["fmax_mhz"] < LEAST_FMAX_MHZ:
        sys.exit(f"the lookup engine is below {LEAST_FMAX_MHZ} MHz on the HX8K")


if __name__ == "__main__":
    main()
