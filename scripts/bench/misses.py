"""Times `platter misses` with LRU beside libCacheSim's C core, on the same references.

Platter's time is its whole process. libCacheSim's is the one call into its C loop.
"""

import json
import random
import resource
import struct
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import libcachesim  # type: ignore[import-not-found, import-untyped, unused-ignore]

PAGE_BYTES = 16384
REQUESTS = 150_000
REQUEST_PAGES = [1, 1, 1, 2, 2, 4, 8, 8]
ROUNDS = 5

VSCSI = struct.Struct("<IIIHHQQ")  # number, bytes, segments, opcode, version, sector, microseconds
SCSI_READ, VSCSI_VERSION = 0x28, 0x100
ORACLE_GENERAL = struct.Struct("<IQIq")  # libCacheSim's own: time, object, size, next use


@dataclass
class Case:
    name: str
    ours: Path
    peers: Path
    peers_type: str


def write_csv(path: Path, requests: list[tuple[int, int]]) -> Path:
    rows = (
        f"{100 * i},R,{page * PAGE_BYTES},{pages * PAGE_BYTES}\n"
        for i, (page, pages) in enumerate(requests)
    )
    path.write_text("time_us,op,offset_bytes,size_bytes\n" + "".join(rows))
    return path


def write_cases(folder: Path) -> tuple[list[Case], int]:
    """Skewed addresses, so that caches of every size see both hits and misses."""
    rng = random.Random(1)
    requests = [(int(2 ** rng.uniform(0, 24)), rng.choice(REQUEST_PAGES)) for _ in range(REQUESTS)]
    references = [first + i for first, pages in requests for i in range(pages)]
    text = write_csv(folder / "pages.csv", [(page, 1) for page in references])
    vscsi, own = folder / "pages.vscsi", folder / "pages.oracleGeneral"
    with vscsi.open("wb") as vscsi_file, own.open("wb") as own_file:
        for i, page in enumerate(references):
            sector = page * PAGE_BYTES // 512
            vscsi_file.write(
                VSCSI.pack(i, PAGE_BYTES, 1, SCSI_READ, VSCSI_VERSION, sector, 100 * i)
            )
            own_file.write(ORACLE_GENERAL.pack(i, page, 1, -1))
    whole = write_csv(folder / "requests.csv", requests)
    return [
        Case("the same CSV", text, text, "CSV_TRACE"),
        Case("the same vscsi file", vscsi, vscsi, "VSCSI_TRACE"),
        Case("CSV; its own binary", whole, own, "ORACLE_GENERAL_TRACE"),
    ], len(references)


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_platter(platter: str, case: Case, pages: int) -> tuple[float, float]:
    command = [platter, "misses", str(case.ours), f"--pages={pages}", "--policy=lru", "--json"]
    start_s = children_cpu_s()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return children_cpu_s() - start_s, json.loads(output)["miss_ratio"]


def run_peer(case: Case, pages: int) -> tuple[float, float]:
    options = libcachesim.ReaderInitParam(ignore_obj_size=True, obj_id_is_num_set=True)
    if case.peers_type == "CSV_TRACE":
        options.has_header = options.has_header_set = True
        options.time_field, options.obj_id_field, options.obj_size_field = 1, 3, 4
    kind = getattr(libcachesim.TraceType, case.peers_type)
    reader = libcachesim.TraceReader(str(case.peers), kind, options)
    # A table to suit the cache: its large default would only cost it page faults.
    cache = libcachesim.LRU(pages, hashpower=pages.bit_length() + 1)
    start_s = time.process_time()
    miss_ratio, _ = cache.process_trace(reader)
    return time.process_time() - start_s, miss_ratio


def compare(platter: str, case: Case, pages: int, references: int) -> None:
    rounds = [(run_platter(platter, case, pages), run_peer(case, pages)) for _ in range(ROUNDS)]
    ours_s, our_ratio = min(ours for ours, _ in rounds)
    peer_s, peer_ratio = min(peer for _, peer in rounds)
    if round(our_ratio * references) != round(peer_ratio * references):
        sys.exit(f"the miss ratios differ: {our_ratio} against libCacheSim's {peer_ratio}")
    ours, peers = references / ours_s / 1e6, references / peer_s / 1e6
    print(f"{case.name:20} {pages:6} {ours:8.1f} {peers:12.1f} {ours / peers:6.2f}")


def main(platter: str) -> None:
    print(f"LRU, in millions of references a CPU second (best of {ROUNDS})")
    print("input                 pages  platter  libCacheSim  ratio")
    with tempfile.TemporaryDirectory() as folder:
        cases, references = write_cases(Path(folder))
        for case in cases:
            for pages in (512, 65536):
                compare(platter, case, pages, references)


if __name__ == "__main__":
    main(sys.argv[1])
