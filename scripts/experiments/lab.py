"""What the experiments share: the program, the workloads, and a place for their figures."""

import csv
import json
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from figures import Chart

Result = dict[str, Any]

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
REAL_TRACES = [
    "pcmark.trace",
    "cloudphysics.csv",
    "win11-boot.csv.bz2",
    "financial1.trace",
    "websearch-ns.trace",
]
TIME_UNITS = {"websearch-ns.trace": "ns", "tpcc-ns.trace": "ns"}  # where the file cannot show it
SYNTHETIC_WORKLOADS = ["desktop", "zipf", "sequential"]
PACED = ["--replay=paced", "--queue-depth=4"]


@dataclass
class Lab:
    build: Path
    folder: Path  # for the sweeps and the traces that the experiments write
    figures: Path
    data: Path | None
    requests: int  # in a synthetic workload

    def synthetic(self, workload: str) -> str:
        return f"synthetic:{workload},requests={self.requests}"

    @property
    def workloads(self) -> dict[str, str]:
        """Traces by name."""
        if self.data is None:
            return {f"synthetic {name}": self.synthetic(name) for name in SYNTHETIC_WORKLOADS}
        return {name.split(".")[0]: self.real(self.data / "traces" / name) for name in REAL_TRACES}

    def real(self, trace: Path) -> str:
        """A sweep reads all its traces alike, so one that needs a unit is converted first."""
        if trace.name not in TIME_UNITS:
            return str(trace)
        copy = self.folder / f"{trace.stem}.csv"
        if not copy.exists():
            unit = f"--time-unit={TIME_UNITS[trace.name]}"
            self.platter("trace", str(trace), unit, "--to=csv", f"--output={copy}")
        return str(copy)

    @property
    def source(self) -> str:
        return "synthetic workloads" if self.data is None else "real traces"

    def platter(self, *words: str) -> str:
        done = subprocess.run([self.build / "platter", *words], capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"platter {' '.join(words)}\n{done.stderr}")
        return done.stdout

    def result(self, *words: str) -> Result:
        return dict(json.loads(self.platter(*words, "--json")))

    def sweep(self, name: str, *words: str) -> list[Result]:
        """The points' results, in the table's order."""
        out = self.folder / f"{name}.csv"
        self.platter("sweep", "--engine=model", f"--out={out}", *words)
        rows = csv.DictReader(out.read_text().splitlines(keepends=True))
        return [json.loads(Path(f"{out}.points", row["result_file"]).read_text()) for row in rows]

    def compare(self, variants: dict[str, list[str]], *words: str) -> dict[str, list[Result]]:
        """For each list of settings, its results on the workloads. Equal runs are made once."""
        return {
            name: self.sweep("workloads", *self.workloads.values(), *words, *as_options(settings))
            for name, settings in variants.items()
        }

    def draw(self, name: str, chart: Chart) -> str:
        """Writes the figure, and returns the Markdown that shows it."""
        command = [self.build / "draw", self.figures / f"{name}.svg"]
        subprocess.run(command, input=json.dumps(asdict(chart)), text=True, check=True)
        return f"![{chart.title}](../figures/{name}.svg)"


def as_options(settings: list[str]) -> list[str]:
    return [f"--set={setting}" for setting in settings]


def mean_ms(result: Result) -> float:
    return float(result["response_ms"]["mean"])


def overall_ms(results: list[Result]) -> float:
    return geometric_mean(map(mean_ms, results))
