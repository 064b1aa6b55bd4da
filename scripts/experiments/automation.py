"""Mean I/O time against hit ratio, with and without automation."""

import csv
import random
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from statistics import fmean

from figures import Axis, Chart, Series, Style, table
from lab import Lab, as_options

HIT_RATIOS = [0, 0.25, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1]
TABULATED = [0.5, 0.8, 0.9, 1]
HOT_PAGES = 8
PAGE_BYTES = 16384
SPAN_PAGES = 1 << 20

BOOK_MISS_US, BOOK_LINK_US, BOOK_FIRMWARE_US, BOOK_AUTOMATED_US = 4885, 40, 150, 10


@dataclass
class Controller:
    """Its simulated mean times by hit ratio, and the two times that the formula takes."""

    simulated_ms: dict[float, float]
    hit_ms: float
    miss_ms: float

    def formula_ms(self, hit_ratio: float) -> float:
        return hit_ratio * self.hit_ms + (1 - hit_ratio) * self.miss_ms


def write_trace(lab: Lab, hit_ratio: float) -> Path:
    """After a read of each hot page: hot pages in turn, shuffled among pages never read before."""
    rng = random.Random(1)
    hits = [i < hit_ratio * lab.requests for i in range(lab.requests)]
    rng.shuffle(hits)
    hot, cold = cycle(range(HOT_PAGES)), iter(rng.sample(range(HOT_PAGES, SPAN_PAGES), len(hits)))
    pages = [next(hot if hit else cold) for hit in [True] * HOT_PAGES + hits]
    rows = (f"{10 * i},R,{page * PAGE_BYTES},4096\n" for i, page in enumerate(pages))
    path = lab.folder / f"hits-{hit_ratio}.csv"
    path.write_text("time_ms,op,offset_bytes,size_bytes\n" + "".join(rows))
    return path


def simulate(lab: Lab, traces: dict[float, Path], settings: list[str]) -> dict[float, float]:
    log = lab.folder / "requests.csv"
    options = ["--engine=model", "--preset=textbook", "--replay=paced", "--queue-depth=1"]
    options += [f"--requests={log}", *as_options(["prefetch.enabled=off", *settings])]
    means_ms = {}
    for hit_ratio, trace in traces.items():
        lab.platter("run", str(trace), *options)
        rows = list(csv.DictReader(log.read_text().splitlines()))[HOT_PAGES:]
        means_ms[hit_ratio] = fmean(int(row["response_ns"]) for row in rows) / 1e6
    return means_ms


def books(lab: Lab, traces: dict[float, Path], overhead_us: int) -> Controller:
    hit_us = overhead_us + BOOK_LINK_US
    settings = ["firmware.timed=off", "link.rate=102400kB/s", f"link.command_time={overhead_us}us"]
    settings += ["drive.name=flash", f"drive.read_latency={BOOK_MISS_US - hit_us}us"]
    settings += ["drive.read_rate=100GB/s"]
    return Controller(simulate(lab, traces, settings), hit_us / 1e3, BOOK_MISS_US / 1e3)


def ours(lab: Lab, traces: dict[float, Path], automation: str) -> Controller:
    means_ms = simulate(lab, traces, [f"cache.automation={automation}"])
    return Controller(means_ms, means_ms[1], means_ms[0])


def chart(title: str, firmware: Controller, automated: Controller) -> Chart:
    ratios = [1 - (step / 60) ** 3 for step in range(61)]  # closer together where the curve bends
    series = []
    for colour, (name, each) in enumerate({"Automated": automated, "Firmware": firmware}.items()):
        formula = [(100 * ratio, each.formula_ms(ratio)) for ratio in ratios]
        points = [(100 * ratio, ms) for ratio, ms in each.simulated_ms.items()]
        series.append(Series(f"{name}, formula", formula, Style.LINE, colour))
        series.append(Series(f"{name}, simulated", points, Style.POINTS, colour))
    return Chart(title, Axis("Hit ratio (%)"), Axis("Mean I/O time (ms)", log=True), series)


def row(name: str, slow_ms: list[float], fast_ms: list[float]) -> list[str]:
    gains = [f"{slow / fast:.2f}×" for slow, fast in zip(slow_ms, fast_ms, strict=True)]
    return [name, f"{1e3 * slow_ms[-1]:.1f}", f"{1e3 * fast_ms[-1]:.1f}", *gains]


def run(lab: Lab) -> str:
    traces = {ratio: write_trace(lab, ratio) for ratio in HIT_RATIOS}
    book = books(lab, traces, BOOK_FIRMWARE_US), books(lab, traces, BOOK_AUTOMATED_US)
    own = ours(lab, traces, "off"), ours(lab, traces, "on")
    rows = [
        row("The textbook, by formula", *([c.formula_ms(h) for h in TABULATED] for c in book)),
        row("The textbook, simulated", *([c.simulated_ms[h] for h in TABULATED] for c in book)),
        row("Platter, simulated", *([c.simulated_ms[h] for h in TABULATED] for c in own)),
    ]
    header = ["Overheads", "Hit in firmware (µs)", "Automated hit (µs)"]
    header += [f"Gain at {ratio:.0%}" for ratio in TABULATED]
    return (
        f"{lab.draw('automation-textbook', chart('With the textbook’s overheads', *book))}\n"
        f"{lab.draw('automation-platter', chart('With Platter’s overheads', *own))}\n\n"
        f"{table(header, rows)}"
    )
