"""Measures what the host gets from the whole controller: rate.py PLATTER [ENGINE [OPTION...]].

All is for the default preset and drive. The engine is `model` unless given; `soc` runs only the
streams and the bursts, and shorter ones.
"""

import csv
import io
import json
import random
import subprocess
import sys
from typing import Any

BURST_PAGES, PAGE_SECTORS = 128, 32


def run(platter: str, *arguments: str, trace: str | None = None) -> str:
    command = [platter, "run", *arguments]
    return subprocess.run(command, input=trace, capture_output=True, text=True, check=True).stdout


def requests_a_second(rows: str, skipped: int) -> float:
    """Over the requests after so many, from the completion of the last of those."""
    times = sorted(int(row["completion_ns"]) for row in csv.DictReader(io.StringIO(rows)))
    return 1e9 * (len(times) - skipped) / (times[-1] - times[skipped - 1])


def stream_mb_per_s(platter: str, options: list[str], size_kib: int, reads: int, mib: int) -> float:
    """The first 16 MiB, twice the cache, are left out."""
    skipped, requests = 16 * 1024 // size_kib, mib * 1024 // size_kib
    workload = f"synthetic:sequential,requests={requests},size={size_kib}KiB,reads={reads}%"
    rows = run(platter, workload, "--replay=closed", "--queue-depth=4", "--requests=-", *options)
    return requests_a_second(rows, skipped) * size_kib * 1024 / 1e6


def burst_a_second(platter: str, options: list[str], operation: str, requests: int) -> float:
    """4 KiB requests, all at once, to random places in 2 MiB that were read a second before."""
    rng = random.Random(1)
    lines = ["time_s,op,lba,sectors", f"0,read,0,{BURST_PAGES * PAGE_SECTORS}"]
    places = BURST_PAGES * PAGE_SECTORS // 8
    lines += [f"1,{operation},{8 * rng.randrange(places)},8" for _ in range(requests)]
    rows = run(platter, "-", "--requests=-", *options, trace="\n".join(lines))
    return requests_a_second(rows, 2)


def random_reads(platter: str, options: list[str], depth: int) -> Any:
    workload = "synthetic:random,requests=20000,reads=100%,span=8TB"
    closed = ["--replay=closed", f"--queue-depth={depth}"]
    return json.loads(run(platter, workload, *closed, "--json", *options))


def main() -> None:
    platter, engine = sys.argv[1], sys.argv[2] if len(sys.argv) > 2 else "model"
    options = [f"--engine={engine}", *sys.argv[3:]]
    mib, burst = (48, 3000) if engine == "soc" else (1024, 50000)
    print(f"--engine {engine}")
    for name, reads, sizes in ("reads", 100, (4, 16, 128, 1024)), ("writes", 0, (4, 16, 128, 1024)):
        for size_kib in sizes:
            length_mib = mib // 2 if size_kib == 4 else mib
            rate = stream_mb_per_s(platter, options, size_kib, reads, length_mib)
            print(f"sequential {name} of {size_kib} KiB, depth 4: {rate:.0f} MB/s", flush=True)
    for operation in "read", "write":
        rate = burst_a_second(platter, options, operation, burst)
        print(f"a burst of 4 KiB {operation}s of cached pages: {rate:.0f} a second", flush=True)
    for depth in () if engine == "soc" else (1, 2, 4, 8, 16, 32):
        result = random_reads(platter, options, depth)
        iops, p99 = result["requests"] / result["duration_s"], result["response_ms"]["p99"]
        print(f"random 4 KiB reads, depth {depth}: {iops:.1f} IOPS, p99 {p99:.0f} ms", flush=True)


if __name__ == "__main__":
    main()
