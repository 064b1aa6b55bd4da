"""The example array's flush policies, the example tiers, and host-side prediction."""

from figures import Axis, Chart, Kind, Series, Style, bars, table
from lab import EXAMPLES, PACED, Lab, Result, mean_ms

FLUSH_MODES = {"off": "No periodic flush", "fixed": "Fixed", "adaptive": "Adaptive"}
TIERS = {"l1": "L1", "l2": "L2", "l3": "L3", "disk": "Disk"}


def dirty_curve(name: str, result: Result) -> Series:
    series = result["detail"]["series"]
    points = [
        ((i + 0.5) * series["interval_s"], 100 * ratio)
        for i, ratio in enumerate(series["dirty_ratio"])
        if ratio is not None
    ]
    return Series(name, points, Style.LINE)


def flushing(lab: Lab) -> str:
    points = lab.sweep(
        "flushing",
        "synthetic:bursty,requests=4000",
        f"--config={EXAMPLES / 'array.ini'}",
        "--set=destage.when_idle=off",
        f"--vary=flush.mode={','.join(FLUSH_MODES)}",
    )
    results = dict(zip(FLUSH_MODES.values(), points, strict=True))
    chart = Chart(
        "Flush policies, on synthetic bursts",
        Axis("Simulated time (s)"),
        Axis("Cache that is dirty (%)", max=100),
        [dirty_curve(name, result) for name, result in results.items()],
    )
    header = ["Flushing", "Mean dirty ratio", "Mean response (ms)", "p99 (ms)"]
    rows = [
        [
            name,
            f"{result['dirty_ratio']['mean']:.1%}",
            f"{mean_ms(result):.2f}",
            f"{result['response_ms']['p99']:.2f}",
        ]
        for name, result in results.items()
    ]
    return f"{lab.draw('flushing', chart)}\n\n{table(header, rows)}"


def tiers(lab: Lab) -> str:
    variants = {"with": ["tiers.l3=on"], "without": ["tiers.l3=off"]}
    with_l3, without = lab.compare(variants, f"--config={EXAMPLES / 'tiers.ini'}", *PACED).values()
    shares = {
        name: [100 * result["tiers"]["reads"][key] / result["reads"] for result in with_l3]
        for key, name in TIERS.items()
    }
    title = f"The deepest tier that a read needed, on {lab.source}"
    chart = bars(title, "Reads (%)", lab.workloads, shares, Kind.STACKS)
    chart.y.max = 100
    rows = [
        [name, *(f"{result['read_ms']['mean']:.2f}" for result in results)]
        for name, *results in zip(lab.workloads, with_l3, without, strict=True)
    ]
    header = ["Mean read (ms)", "With L3", "Without"]
    return f"{lab.draw('tiers', chart)}\n\n{table(header, rows)}"


def prediction(lab: Lab) -> str:
    options = ["--engine=model", "--preset=textbook"]
    results = [lab.result("predict", trace, *options) for trace in lab.workloads.values()]
    chart = bars(
        f"Host-side hit prediction, on {lab.source}",
        "Reads guessed right (%)",
        lab.workloads,
        {
            "Predicted": [100 * result["accuracy"] for result in results],
            "Always the commoner outcome": [
                100 * result["majority_accuracy"] for result in results
            ],
        },
    )
    chart.y.max = 100
    return lab.draw("prediction", chart)
