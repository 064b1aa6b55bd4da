"""Prints the presets' response times on the real traces, with a slow and a fast processor."""

import os
import sys
import tempfile
from pathlib import Path

from lab import PACED, REAL_TRACES, Lab, mean_ms, overall_ms

PRESETS = ["conventional", "textbook", "default"]
CLOCKS = ["50MHz", "500MHz"]
SHORT_TRACES = ["fiu-mail.blkparse", "msr-hm0.csv", "systor17.csv", "tpcc-ns.trace"]


def print_table(lab: Lab, traces: list[Path], clocks: list[str]) -> None:
    names = [trace.name.split(".")[0] for trace in traces]
    print(f"| Processor | Preset | {' | '.join(names)} | Geometric mean |")
    print("|---|---|" + "---:|" * (len(traces) + 1))
    for clock in clocks:
        for preset in PRESETS:
            options = [*PACED, f"--preset={preset}", f"--set=firmware.clock={clock}"]
            results = lab.sweep(f"{names[0]}-{preset}-{clock}", *map(lab.real, traces), *options)
            cells = [f"{mean_ms(r):.4g} / {r['response_ms']['p99']:.3g}" for r in results]
            print(f"| {clock} | {preset} | {' | '.join(cells)} | {overall_ms(results):.3f} |")
    print()


def main() -> None:
    data = Path(os.environ.get("PLATTER_DATA", "../shared/data"))
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(sys.argv[1]), Path(folder), Path(folder), data, requests=0)
        for names, clocks in (REAL_TRACES, CLOCKS), (SHORT_TRACES, CLOCKS[:1]):
            traces = [data / "traces" / name for name in names]
            if missing := [trace.name for trace in traces if not trace.exists()]:
                print(f"skipped: $PLATTER_DATA/traces lacks {', '.join(missing)}")
            else:
                print_table(lab, traces, clocks)


if __name__ == "__main__":
    main()
