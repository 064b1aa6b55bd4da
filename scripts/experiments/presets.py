"""Prints the presets' response times on the real traces, with a slow and a fast processor."""

import os
import sys
import tempfile
from pathlib import Path

from lab import PACED, REAL_TRACES, Lab, mean_ms, overall_ms

PRESETS = ["conventional", "textbook", "default"]
CLOCKS = ["50MHz", "500MHz"]


def main() -> None:
    data = Path(os.environ.get("PLATTER_DATA", "../shared/data"))
    if missing := [name for name in REAL_TRACES if not (data / "traces" / name).exists()]:
        print(f"skipped: $PLATTER_DATA/traces lacks {', '.join(missing)}")
        return
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(sys.argv[1]), Path(folder), Path(folder), data, requests=0)
        print(f"| Processor | Preset | {' | '.join(lab.workloads)} | Geometric mean |")
        print("|---|---|" + "---:|" * (len(REAL_TRACES) + 1))
        for clock in CLOCKS:
            for preset in PRESETS:
                options = [*PACED, f"--preset={preset}", f"--set=firmware.clock={clock}"]
                results = lab.sweep(f"{preset}-{clock}", *lab.workloads.values(), *options)
                cells = [f"{mean_ms(r):.4g} / {r['response_ms']['p99']:.3g}" for r in results]
                print(f"| {clock} | {preset} | {' | '.join(cells)} | {overall_ms(results):.3f} |")


if __name__ == "__main__":
    main()
