"""Measures what a simulated request costs, in instructions and memory: speed.py PLATTER.

Instructions are callgrind's, as the difference between two lengths of trace.
"""

import json
import os
import random
import subprocess
import sys
from pathlib import Path

import callgrind

LENGTHS = 20_000, 60_000
CHEETAH = "drives/cheetah9LP/cheetah9LP.diskspecs"
PCMARK = "traces/pcmark.trace"


def random_trace(requests: int, gap_ms: float) -> str:
    """Uniformly random 4 KiB requests over 8 GB, two reads to one write."""
    rng, now_ms, lines = random.Random(1), 0.0, []
    for _ in range(requests):
        now_ms += rng.expovariate(1 / gap_ms)
        sector, is_read = 8 * rng.randrange(2_000_000), rng.random() < 2 / 3
        lines.append(f"{now_ms:.6f} 0 {sector} 8 {is_read:d}\n")
    return "".join(lines)


def instructions(platter: str, options: list[str], gap_ms: float = 20) -> int:
    command = [platter, "run", *options]
    return callgrind.per_request(command, lambda requests: random_trace(requests, gap_ms), LENGTHS)


def trace_instructions(platter: str, engine: str, trace: Path) -> int:
    """Over the whole of a real trace, paced at depth 4, with starting and reporting."""
    paced = [f"--engine={engine}", "--replay=paced", "--queue-depth=4", "--json"]
    command = [platter, "run", str(trace), *paced]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return callgrind.instructions(command) // int(result["requests"])


def peak_megabytes(platter: str, engine: str, requests: int) -> float:
    """The requests come far faster than the drive can serve them."""
    workload = f"synthetic:random,requests={requests},rate=10000"
    command = ["/usr/bin/time", "-f", "%M", platter, "run", workload, f"--engine={engine}"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return int(log.split()[-1]) * 1024 / 1e6


def main() -> None:
    platter = sys.argv[1]
    for engine, requests in ("rtl", 100_000), ("model", 1_000_000), ("model", 10_000_000):
        megabytes = peak_megabytes(platter, engine, requests)
        print(f"{engine}, {requests} requests: {megabytes:.1f} MB", flush=True)

    data = Path(os.environ.get("PLATTER_DATA", "../shared/data"))
    drive = data / CHEETAH
    if drive.exists():
        count = instructions(platter, ["--engine=model", f"--drive={drive}"])
        print(f"model, Cheetah 9LP: {count} instructions a request", flush=True)
    else:
        print(f"skipped: $PLATTER_DATA lacks {CHEETAH}")
    for engine, gap_ms in ("model", 20), ("model", 2000), ("model", 200_000), ("rtl", 20):
        count = instructions(platter, [f"--engine={engine}"], gap_ms)
        print(f"{engine}, defaults, {gap_ms} ms apart: {count} instructions a request", flush=True)
    if (data / PCMARK).exists():
        for engine in "model", "rtl":
            count = trace_instructions(platter, engine, data / PCMARK)
            print(f"{engine}, pcmark: {count} instructions a request", flush=True)
    else:
        print(f"skipped: $PLATTER_DATA lacks {PCMARK}")


if __name__ == "__main__":
    main()
