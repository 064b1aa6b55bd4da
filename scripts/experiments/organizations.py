"""The three organizations, under the same prefetch, queue and write code."""

from statistics import fmean

from figures import bars, table
from lab import PACED, Lab, Result, mean_ms, overall_ms

VARIANTS = {
    "Segmented": ["cache.organization=segmented", "cache.automation=off"],
    "Circular": ["cache.organization=circular", "cache.automation=off"],
    "Paged": ["cache.automation=off"],
    "Paged, automated": [],
}


def row(name: str, results: list[Result], untimed: list[Result]) -> list[str]:
    return [
        name,
        f"{overall_ms(results):.2f}",
        f"{overall_ms(untimed):.2f}",
        f"{fmean(result['read_hit_ratio'] for result in results):.1%}",
        f"{fmean(result['cache']['utilization'] for result in results):.1%}",
        f"{fmean(result['cache']['duplicated_sectors'] for result in results):.0f}",
    ]


def percentages(results: list[Result], bases: list[Result]) -> list[float]:
    return [100 * mean_ms(each) / mean_ms(base) for each, base in zip(results, bases, strict=True)]


def run(lab: Lab) -> str:
    results = lab.compare(VARIANTS, "--preset=textbook", *PACED)
    untimed = lab.compare(VARIANTS, "--preset=textbook", "--set=firmware.timed=off", *PACED)
    chart = bars(
        f"The organizations, on {lab.source}",
        "Mean response time (% of segmented)",
        lab.workloads,
        {name: percentages(each, results["Segmented"]) for name, each in results.items()},
    )
    header = ["Organization", "Response (ms)", "With untimed firmware"]
    header += ["Read hits", "Space in use", "Duplicated sectors"]
    rows = [row(name, each, untimed[name]) for name, each in results.items()]
    return f"{lab.draw('organizations', chart)}\n\n{table(header, rows)}"
