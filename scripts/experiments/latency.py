"""Hit latency on the RTL, against chain depth, load, hash and stride."""

from figures import Axis, Chart, Series
from lab import Lab, Result

HASHES = {"mix": "Mixing hash", "low": "The tag's low bits"}


def curve(name: str, rows: list[Result], x: str, y: str) -> Series:
    return Series(name, [(row[x], row[y]) for row in rows])


def run(lab: Lab) -> str:
    result = lab.result("latency")
    depth, load, stride = result["by_depth"], result["by_load"], result["by_stride"]
    by_depth = Chart(
        "Latency against chain depth",
        Axis("The page's place in its chain"),
        Axis("Clock cycles"),
        [
            curve("Hit", depth, "depth", "hit_cycles"),
            curve("Lookup", depth, "depth", "lookup_cycles"),
        ],
    )
    by_load = Chart(
        "Mean latency against load, with random tags",
        Axis("Pages resident", min=0, max=result["pages"] * 1.05),
        Axis("Clock cycles"),
        [
            curve("Hit", load, "pages", "hit_mean"),
            curve("Lookup", load, "pages", "lookup_mean"),
            curve("Streamed lookup", load, "pages", "streamed"),
        ],
    )
    by_stride = Chart(
        "Mean hit latency against hash and stride",
        Axis("Stride between the resident pages (pages)", log=True),
        Axis("Clock cycles", log=True),
        [
            curve(name, [row for row in stride if row["hash"] == key], "stride_pages", "hit_mean")
            for key, name in HASHES.items()
        ],
    )
    charts = {"latency-depth": by_depth, "latency-load": by_load, "latency-stride": by_stride}
    return "\n".join(lab.draw(name, chart) for name, chart in charts.items())
