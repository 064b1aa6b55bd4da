"""Prints the presets' response times on the real traces, and what the firmware's time adds."""

import os
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from lab import PACED, REAL_TRACES, Lab, mean_ms, overall_ms

ROWS = {
    "conventional": ["--preset=conventional"],
    "textbook": ["--preset=textbook"],
    "default": [],
    "default, untimed": ["--set=firmware.timed=off"],
}
SHORT_TRACES = ["fiu-mail.blkparse", "msr-hm0.csv", "systor17.csv"]


def print_table(lab: Lab, traces: list[Path]) -> None:
    names = [trace.name.split(".")[0] for trace in traces]
    print(f"| Preset | {' | '.join(names)} | Geometric mean |")
    print("|---|" + "---:|" * (len(traces) + 1))
    means = {}
    for number, (row, options) in enumerate(ROWS.items()):
        results = lab.sweep(f"{names[0]}-{number}", *map(lab.real, traces), *PACED, *options)
        means[row] = [mean_ms(result) for result in results]
        cells = [f"{mean_ms(r):.4g} / {r['response_ms']['p99']:.3g}" for r in results]
        print(f"| {row} | {' | '.join(cells)} | {overall_ms(results):.3f} |")
    pairs = zip(means["default"], means["default, untimed"], strict=True)
    ratios = [timed / untimed for timed, untimed in pairs]
    cells = [f"{ratio:.2f}" for ratio in [*ratios, geometric_mean(ratios)]]
    print(f"| default over untimed | {' | '.join(cells)} |\n")


def main() -> None:
    data = Path(os.environ.get("PLATTER_DATA", "../shared/data"))
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(sys.argv[1]), Path(folder), Path(folder), data, requests=0)
        for names in [*REAL_TRACES, "tpcc-ns.trace"], SHORT_TRACES:
            traces = [data / "traces" / name for name in names]
            if missing := [trace.name for trace in traces if not trace.exists()]:
                print(f"skipped: $PLATTER_DATA/traces lacks {', '.join(missing)}")
            else:
                print_table(lab, traces)


if __name__ == "__main__":
    main()
