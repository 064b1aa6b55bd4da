"""Compares nearline-8t and consumer-2t with the real drives, and fails if either is too far off."""

import argparse
import csv
import io
import random
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from figures import Axis, Chart, Series, Style, signed_percent, table
from lab import Lab

ROOT = Path(__file__).resolve().parents[2]
MEASURED = ROOT / "testbench" / "system" / "expected" / "drives.tsv"
PAGE = ROOT / "docs" / "evaluation" / "validation.md"
MEAN_LIMIT, WORST_LIMIT, FLUSH_LIMIT = 0.07, 0.20, 0.30

# A real flush takes so many ms, and so many more for each write since the last. Then the counts.
FLUSHES = {"nearline-8t": (8, 0.09, (1, 8, 64, 512)), "consumer-2t": (28, 9.4, (1, 8, 64, 256))}
SPAN_SECTORS = {"nearline-8t": 8 * 10**12 // 512, "consumer-2t": 1999 * 10**9 // 512}
FLUSH_ROUNDS = 16


@dataclass
class Row:
    drive: str
    test: str
    measured: float
    simulated: float
    depth: int = 0  # of random reads

    @property
    def error(self) -> float:
        return self.simulated / self.measured - 1


def run_rate(lab: Lab, row: dict[str, str]) -> Row:
    pattern, size, depth = row["pattern"], row["size"], int(row["queue_depth"])
    kind = "random" if pattern.startswith("rand") else "sequential"
    operation, reads = ("reads", 100) if pattern.endswith("read") else ("writes", 0)
    workload = f"synthetic:{kind},requests={row['requests']},size={size},span={row['span']}"
    options = [f"--drive={row['drive']}", "--replay=closed", f"--queue-depth={depth}"]
    result = lab.result("run", f"{workload},reads={reads}%", "--engine=model", *options)
    rate = result["requests"] / result["duration_s"]
    if row["unit"] == "MB/s":
        rate *= int(size.removesuffix("MiB")) * 2**20 / 1e6
    test = f"{kind} {size} {operation} in {row['span']}, depth {depth}, {row['unit']}"
    return Row(row["drive"], test, float(row["measured"]), rate, depth * (pattern == "randread"))


def flush_ms(lab: Lab, drive: str, writes: int, replay: str) -> float:
    """A paced replay rests for 10 s after each flush, and a closed one not at all."""
    rng = random.Random(1)
    lines = ["time_s,op,lba,sectors"]
    for time_s in range(0, 10 * FLUSH_ROUNDS, 10):
        places = [8 * rng.randrange(SPAN_SECTORS[drive] // 8) for _ in range(writes)]
        lines += [f"{time_s},write,{lba},8" for lba in places]
        # A flush has no row among the requests, so a read that hits marks its end.
        lines += [f"{time_s},flush,0,0", f"{time_s},read,{places[-1]},8"]
    trace = lab.folder / "flushes.csv"
    trace.write_text("\n".join(lines) + "\n")
    options = [f"--drive={drive}", f"--replay={replay}", "--queue-depth=1", "--engine=model"]
    rows = list(
        csv.DictReader(io.StringIO(lab.platter("run", str(trace), "--requests=-", *options)))
    )
    return mean(
        (int(row["arrival_ns"]) - int(before["completion_ns"])) / 1e6
        for before, row in zip(rows, rows[1:], strict=False)
        if row["op"] == "read"
    )


def run_flushes(lab: Lab) -> list[Row]:
    return [
        Row(drive, f"{writes}, {name}", fixed + each * writes, flush_ms(lab, drive, writes, replay))
        for drive, (fixed, each, counts) in FLUSHES.items()
        for writes in counts
        for name, replay in (("after a rest", "paced"), ("with no rest", "closed"))
    ]


def tabulate(rows: list[Row], header: list[str]) -> str:
    cells = [
        [
            row.drive,
            row.test,
            f"{row.measured:.1f}",
            f"{row.simulated:.1f}",
            signed_percent(row.error),
        ]
        for row in rows
    ]
    errors = [abs(row.error) for row in rows]
    summary = f"The error is {mean(errors):.1%} on average, and {max(errors):.1%} at worst."
    return f"{table(['Drive', *header, 'Error'], cells)}\n\n{summary}"


def draw(lab: Lab, rows: list[Row]) -> str:
    series = []
    for colour, drive in enumerate(FLUSHES):
        reads = [row for row in rows if row.drive == drive and row.depth]
        measured = [(float(row.depth), row.measured) for row in reads]
        simulated = [(float(row.depth), row.simulated) for row in reads]
        series.append(Series(f"{drive}, measured", measured, Style.POINTS, colour))
        series.append(Series(f"{drive}, simulated", simulated, Style.LINE, colour))
    depths = Chart("Random 4 KiB reads", Axis("Queue depth", max=33), Axis("IOPS"), series)
    others = [
        Series(
            drive,
            [(row.measured, row.simulated) for row in rows if row.drive == drive and not row.depth],
            Style.POINTS,
        )
        for drive in FLUSHES
    ]
    exact = Series("no error", [(0, 0), (1200, 1200)], Style.DASHES)
    axes = Axis("Measured (IOPS, or MB/s if sequential)"), Axis("Simulated")
    writes = Chart("Random writes, and sequential tests", *axes, [*others, exact])
    charts = {"drives-reads": depths, "drives-writes": writes}
    return "\n\n".join(lab.draw(name, chart) for name, chart in charts.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="where platter and draw are")
    parser.add_argument("--manual", action="store_true", help="put the results in the manual")
    arguments = parser.parse_args()
    lab = Lab(arguments.build, arguments.build / "drives", ROOT / "docs" / "figures", None, 0)
    lab.folder.mkdir(exist_ok=True)

    with MEASURED.open() as rows:
        rates = [run_rate(lab, row) for row in csv.DictReader(rows, delimiter="\t")]
    flushes = run_flushes(lab)
    blocks = {
        "rates": tabulate(rates, ["Test", "Measured", "Simulated"]),
        "flushes": tabulate(flushes, ["Writes before it", "Measured, ms", "Simulated, ms"]),
    }
    print("\n\n".join(blocks.values()))
    if arguments.manual:
        blocks["plots"] = draw(lab, rates)
        marked = re.compile(r"(<!-- (\w+) -->\n).*?<!-- end -->", re.DOTALL)
        PAGE.write_text(
            marked.sub(lambda at: f"{at[1]}{blocks[at[2]]}\n<!-- end -->", PAGE.read_text())
        )

    errors = [abs(row.error) for row in rates]
    if mean(errors) > MEAN_LIMIT or max(errors) > WORST_LIMIT:
        sys.exit(
            f"the rates must be within {MEAN_LIMIT:.0%} on average, {WORST_LIMIT:.0%} at worst"
        )
    if max(abs(row.error) for row in flushes) > FLUSH_LIMIT:
        sys.exit(f"the flushes must be within {FLUSH_LIMIT:.0%}")


if __name__ == "__main__":
    main()
