"""Hit latency on the RTL, against chain depth, load, hash and stride, and under traffic."""

from figures import Axis, Chart, Kind, Series, bars
from lab import Lab, Result

HASHES = {"mix": "Mixing hash", "low": "The tag's low bits"}
PARTS = "dispatch", "firmware", "walk", "queue", "transfers", "memory", "data"
DATA_PATH = "-s", "core.data_path=on", "-s", "memory.latency=60ns", "-s", "link.rate=0"


def curve(name: str, rows: list[Result], x: str, y: str) -> Series:
    return Series(name, [(row[x], row[y]) for row in rows])


def under_traffic(lab: Lab) -> dict[str, Chart]:
    study = lab.result("latency", *DATA_PATH, "--vary", "memory.data_bits=32,64,128")
    widths = {
        f"{point['config']['memory.data_bits']} bits": point for point in study["detail"]["points"]
    }

    def curves(table: str, x: str, y: str) -> list[Series]:
        return [curve(name, point[table], x, y) for name, point in widths.items()]

    beside = widths["64 bits"]["parts_beside"]
    return {
        "latency-offered": Chart(
            "Mean latency of the first byte against offered load",
            Axis("4 KiB hits offered each second", log=True),
            Axis("Clock cycles", log=True),
            curves("by_offered_load", "offered_per_s", "first_byte_mean"),
        ),
        "latency-back-to-back": Chart(
            "Hits offered back to back",
            Axis("4 KiB hits offered together"),
            Axis("Clock cycles until the last completes"),
            curves("back_to_back", "commands", "completion_max"),
        ),
        "latency-beside": bars(
            "Where a hit's cycles go, at 64 bits and a quarter of saturation",
            "Mean clock cycles",
            [f"Beside {row['running']}" for row in beside],
            {part.capitalize(): [row[part] for row in beside] for part in PARTS},
            Kind.STACKS,
        ),
    }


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
    charts |= under_traffic(lab)
    return "\n".join(lab.draw(name, chart) for name, chart in charts.items())
