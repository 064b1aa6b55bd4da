"""Counts the instructions that reading one request costs, in each format: readers.py PLATTER.

It is callgrind's count inside trace_next, as the difference between two lengths of trace.
"""

import random
import struct
import sys
from collections.abc import Callable
from functools import partial

import callgrind

LENGTHS = 5_000, 15_000

# Each makes a record from its time in microseconds, its sector, and 1 for a read.
FORMATS: dict[str, Callable[[int, int, int], str | bytes]] = {
    "disksim": lambda us, lba, r: f"{us / 1e3:.6f} 0 {lba} 8 {r}",
    "msr": lambda us, lba, r: (
        f"{128166385295514663 + 10 * us},hm,0,{('Write', 'Read')[r]},{512 * lba},4096,2833"
    ),
    "spc": lambda us, lba, r: f"0,{lba},4096,{'WR'[r]},{us / 1e6:.6f}",
    "systor": lambda us, lba, r: f"{1456095145 + us / 1e6:.9f},0.0008,{'WR'[r]},0,{512 * lba},4096",
    "cloudphysics": lambda us, lba, r: f"1,{5633898368802 + us},2{'a8'[r]},4096,{lba}",
    "alibaba": lambda us, lba, r: f"419,{'WR'[r]},{512 * lba},4096,{1577808144360767 + us}",
    "fiu": lambda us, lba, r: f"{1000 * us} 4253 nfsd {lba} 8 {'WR'[r]} 6 0 {'b5e9' * 8}",
    "blkparse": lambda us, lba, r: (
        f"  8,0    3 {us:8} {us / 1e6:15.9f}  18  D  {'WR'[r]} {lba} + 8"
    ),
    "ftrace": lambda us, lba, r: (
        f"    app-41 [003] ..... {us / 1e6:.6f}: block_rq_issue: "
        f"8,0 {'WR'[r]} 4096 () {lba} + 8 [app]"
    ),
    "fio-lat": lambda us, lba, r: f"{us // 1000}, 804405, {1 - r}, 4096, {512 * lba}, 0",
    "vscsi": lambda us, lba, r: struct.pack("<3I2H2Q", 0, 4096, 1, (0x2A, 0x28)[r], 256, lba, us),
}


def make_trace(name: str, requests: int) -> bytes:
    rng = random.Random(1)
    records = (
        FORMATS[name](20_000 * index, 8 * rng.randrange(2_000_000), int(rng.random() < 2 / 3))
        for index in range(requests)
    )
    return b"".join(f"{r}\n".encode() if isinstance(r, str) else r for r in records)


def main() -> None:
    print(f"{'format':14}instructions a request")
    command = [sys.argv[1], "trace"]
    for name in FORMATS:
        count = callgrind.per_request(command, partial(make_trace, name), LENGTHS, "trace_next")
        print(f"{name:14}{count:6}", flush=True)


if __name__ == "__main__":
    main()
