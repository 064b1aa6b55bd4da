"""Each prefetch technique, on and off."""

from figures import bars, signed_percent, table
from lab import PACED, Lab, Result, mean_ms, overall_ms

# The setting, its value when off, and its value when on if the default has it off.
TECHNIQUES = {
    "All prefetch": ("prefetch.enabled", "off", "on"),
    "Lookahead": ("prefetch.lookahead", "0", "256"),
    "Look-behind": ("prefetch.look_behind", "0", "256"),
    "Zero latency": ("prefetch.zero_latency", "off", "on"),
    "Extension": ("prefetch.extension", "off", "on"),
    "Restart on a hit": ("prefetch.on_hit", "off", "on"),
    "Learned lengths": ("prefetch.adaptive", "off", "on"),
    "Stream detection": ("streams.count", "0", "16"),
    "Minimum": ("prefetch.minimum", "0", "256"),
    "Reuse": ("streams.reuse_after", "0", "4096"),
    "Clean reserve": ("destage.read_reserve", "0%", "25%"),
}
TOO_LARGE_TO_CHART = ["All prefetch", "Lookahead"]

OnAndOff = tuple[list[Result], list[Result]]


def measure(lab: Lab, key: str, off: str, on: str) -> tuple[str, OnAndOff]:
    """Also returns the one setting that was changed from its default."""
    is_off = lab.result("config")["config"] == lab.result("config", f"--set={key}={off}")["config"]
    change = f"{key}={on if is_off else off}"
    default, changed = lab.compare({"default": [], "changed": [change]}, *PACED).values()
    return change, (changed, default) if is_off else (default, changed)


def run(lab: Lab) -> str:
    rows, costs = [], {}
    for name, technique in TECHNIQUES.items():
        change, (on, off) = measure(lab, *technique)
        each = [mean_ms(slow) / mean_ms(fast) - 1 for fast, slow in zip(on, off, strict=True)]
        costs[name] = overall_ms(off) / overall_ms(on) - 1
        rows.append([f"{name} (`{change}`)", *map(signed_percent, [*each, costs[name]])])
    refinements = [name for name in costs if name not in TOO_LARGE_TO_CHART]
    chart = bars(
        f"Without each refinement, on {lab.source}",
        "Rise in mean response time (%)",
        refinements,
        {"": [100 * costs[name] for name in refinements]},
    )
    return f"{lab.draw('prefetch', chart)}\n\n{table(['Without', *lab.workloads, 'All'], rows)}"
