"""LRU, LFU, ATCA and FAC by total service time, beside the gains published for FAC."""

from itertools import product
from statistics import fmean, geometric_mean

from figures import Axis, Chart, Series, signed_percent, table
from lab import Lab, as_options

POLICIES = ["lru", "lfu", "atca", "fac"]
PAGES = [128, 512, 2048, 8192]
PAGES_PER_MIB = 64

# FAC's mean savings on each of the paper's two traces, and its greatest.
PUBLISHED = {"lru": ([0.351, 0.254], 0.392), "atca": ([0.09, 0.107], 0.191)}

Times = dict[tuple[str, int, str], float]  # by workload, pages and policy


def measure(lab: Lab) -> Times:
    results = lab.sweep(
        "replacement",
        *lab.workloads.values(),
        *["--preset=textbook", "--replay=closed", "--queue-depth=32"],
        *as_options(["prefetch.enabled=off", "firmware.timed=off"]),
        f"--vary=cache.pages={','.join(map(str, PAGES))}",
        f"--vary=cache.policy={','.join(POLICIES)}",
    )
    points = product(lab.workloads, PAGES, POLICIES)
    return {point: each["service_total_ms"] for point, each in zip(points, results, strict=True)}


def chart(lab: Lab, times: Times) -> Chart:
    def seconds(pages: int, policy: str) -> float:
        return geometric_mean(times[name, pages, policy] for name in lab.workloads) / 1e3

    return Chart(
        f"Replacement under a full queue, on {lab.source}",
        Axis("Cache size (MiB)", log=True, min=1, max=1.5 * PAGES[-1] / PAGES_PER_MIB),
        Axis("Total service time (s)"),
        [
            Series(policy.upper(), [(n / PAGES_PER_MIB, seconds(n, policy)) for n in PAGES])
            for policy in POLICIES
        ],
    )


def savings(times: Times, workload: str, rival: str) -> list[float]:
    return [1 - times[workload, pages, "fac"] / times[workload, pages, rival] for pages in PAGES]


def row(times: Times, workload: str) -> list[str]:
    by_rival = [savings(times, workload, rival) for rival in PUBLISHED]
    return [workload, *(signed_percent(pick(each)) for each in by_rival for pick in (fmean, max))]


def published_row() -> list[str]:
    cells = ["Published, on two PC traces"]
    for means, best in PUBLISHED.values():
        cells += [", ".join(map(signed_percent, means)), signed_percent(best)]
    return cells


def verdict(lab: Lab, times: Times) -> str:
    means = [fmean(savings(times, name, "lru")) for name in lab.workloads]
    least_published = min(PUBLISHED["lru"][0])
    reached = sum(mean >= least_published for mean in means)
    outcome = "reproduce" if reached == len(means) else "partly reproduce" if reached else None
    return (
        f"**The published gains {outcome or 'do not reproduce'} on these {lab.source}.** "
        f"FAC's mean saving over LRU\nreaches the lower published one on {reached} of the "
        f"{len(means)}, and on {sum(mean < 0 for mean in means)} FAC is slower than LRU."
    )


def run(lab: Lab) -> str:
    times = measure(lab)
    header = ["FAC's saving", "Over LRU, mean", "At best", "Over ATCA, mean", "At best"]
    rows = [published_row(), *(row(times, name) for name in lab.workloads)]
    figure = lab.draw("replacement", chart(lab, times))
    return f"{figure}\n\n{table(header, rows)}\n\n{verdict(lab, times)}"
