"""Runs the experiments, and puts their figures and tables into the manual."""

import argparse
import re
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import automation
import compositions
import latency
import organizations
import prefetch
import replacement
from lab import EXAMPLES, PACED, REAL_TRACES, Lab

PAGE = EXAMPLES.parent / "evaluation" / "experiments.md"


def workloads(lab: Lab) -> str:
    names = ", ".join(lab.workloads)
    if lab.data is None:
        return f"**No real traces were given.** In their place stand: {names}."
    return f"The workloads here are the real traces {names}."


# Each returns the Markdown that goes between its markers in the page.
BLOCKS: dict[str, Callable[[Lab], str]] = {
    "workloads": workloads,
    "latency": latency.run,
    "automation": automation.run,
    "organizations": organizations.run,
    "prefetch": prefetch.run,
    "replacement": replacement.run,
    "flushing": compositions.flushing,
    "tiers": compositions.tiers,
    "prediction": compositions.prediction,
}


def draw_sample_report(lab: Lab) -> None:
    """The charts that docs/guide/reports.md shows."""
    presets = "--vary=preset=conventional,textbook,default"
    lab.sweep("presets", lab.synthetic("desktop"), presets, *PACED)
    sweep, page = lab.folder / "presets.csv", lab.folder / "presets.html"
    lab.platter("report", str(sweep), f"--out={page}", f"--svg={lab.folder}")
    for chart in ("response-time", "time-spent"):
        shutil.copy(lab.folder / f"{chart}.svg", lab.figures / f"report-{chart}.svg")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="where platter and draw are")
    parser.add_argument("--out", type=Path, required=True, help="the manual's folder")
    parser.add_argument("--data", default="", help="the folder that holds traces/")
    parser.add_argument("--requests", type=int, default=20_000, help="in a synthetic workload")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    data = Path(arguments.data).expanduser() if arguments.data else None
    missing = [name for name in REAL_TRACES if data and not (data / "traces" / name).exists()]
    if missing:
        sys.exit(f"{data}/traces lacks {', '.join(missing)}; give DATA= for synthetic workloads")
    folder = arguments.build / "experiments" / str(arguments.requests)
    lab = Lab(arguments.build, folder, arguments.out / "figures", data, arguments.requests)
    for each in (lab.folder, lab.figures):
        each.mkdir(parents=True, exist_ok=True)

    def regenerate(block: re.Match[str]) -> str:
        print(f"experiment: {block[1]}", flush=True)
        return f"<!-- {block[1]} -->\n{BLOCKS[block[1]](lab)}\n<!-- end -->"

    page = re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", regenerate, PAGE.read_text(), flags=re.DOTALL)
    (arguments.out / PAGE.parent.name).mkdir(exist_ok=True)
    (arguments.out / PAGE.parent.name / PAGE.name).write_text(page)
    draw_sample_report(lab)


if __name__ == "__main__":
    main()
