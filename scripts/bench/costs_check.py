"""Compares the cost table's predictions with the real processor: costs_check.py PLATTER.

None of these workloads is among those that `make costs` measures the table on.
"""

import itertools
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOLERANCE = 0.10
PACED = ["--replay=paced", "--queue-depth=4"]
CLOSED = ["--replay=closed", "--queue-depth=4"]
WORKLOADS = {
    "hits of 16 KiB": ["synthetic:zipf,requests=300,size=16KiB,span=64KiB,reads=100%,seed=7"],
    "rewrites of 1 KiB": ["synthetic:random,requests=300,size=1KiB,span=32KiB,reads=0%,rate=900"],
    "mixed, 32 KiB": ["synthetic:zipf,requests=250,size=32KiB,span=16MiB,reads=60%,seed=3", *PACED],
    "random reads": ["synthetic:random,requests=250,reads=100%,span=4TB,rate=70,seed=5", *PACED],
    "three streams": ["synthetic:sequential,requests=150,size=32KiB,streams=3,rate=300", *PACED],
    "4 KiB read stream": ["synthetic:sequential,requests=6000,size=4KiB,reads=100%", *CLOSED],
    "16 KiB write stream": ["synthetic:sequential,requests=900,size=16KiB,reads=0%", *CLOSED],
    "64 KiB read stream": ["synthetic:sequential,requests=200,size=64KiB,reads=100%", *CLOSED],
}
REAL_TRACES = {"financial1.trace": 400, "pcmark.trace": 150}  # and how many of their first lines


def mean_ms(platter: str, workload: list[str], automation: str, engine: str) -> float:
    settings = [f"--set=cache.automation={automation}", "--set=core.clock=50MHz"]
    command = [platter, "run", *workload, *settings, f"--engine={engine}", "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return float(result["response_ms"]["mean"])


def real_workloads(folder: Path) -> dict[str, list[str]]:
    traces = Path(os.environ.get("PLATTER_DATA", "../shared/data"), "traces")
    workloads = {}
    for name, lines in REAL_TRACES.items():
        if not (traces / name).exists():
            print(f"skipped: $PLATTER_DATA/traces lacks {name}")
            continue
        with (traces / name).open() as trace:
            (folder / name).write_text("".join(itertools.islice(trace, lines)))
        workloads[f"{name}, first {lines}"] = [str(folder / name), *PACED]
    return workloads


def main() -> None:
    platter = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        workloads = WORKLOADS | real_workloads(Path(folder))
        cases = list(itertools.product(workloads, ["on", "off"]))
        runs = {
            (case, engine): pool.submit(mean_ms, platter, workloads[case[0]], case[1], engine)
            for case in cases
            for engine in ("soc", "rtl")
        }
        print("| Workload | Automation | `soc`, ms | `rtl`, ms | Error |\n|---|---|---:|---:|---:|")
        errors = []
        for case in cases:
            real, predicted = (runs[case, engine].result() for engine in ("soc", "rtl"))
            errors.append(predicted / real - 1)
            print(f"| {case[0]} | {case[1]} | {real:.4g} | {predicted:.4g} | {errors[-1]:+.1%} |")
    if max(map(abs, errors)) > TOLERANCE:
        sys.exit(f"the cost table is off by more than {TOLERANCE:.0%}; run `make costs`")


if __name__ == "__main__":
    main()
