"""Reads a proof's testbench/formal/NAME.toml, whose keys docs/development/core.md lists."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path("testbench/formal")


class ProofError(Exception):
    """A proof failed, or could not be run."""


@dataclass(frozen=True)
class Fault:
    """A deliberate mistake in the RTL, and the assertion that must find it."""

    file: str
    old: str
    new: str
    breaks: str

    def apply(self, text: str) -> str:
        if text.count(self.old) != 1:
            raise ProofError(f"{self.file} must contain `{self.old}` exactly once")
        return text.replace(self.old, self.new)


@dataclass(frozen=True)
class Plan:
    top: str
    sources: list[Path]
    induction_depth: int
    search_depth: int
    cases: list[dict[str, int]]
    search_case: dict[str, int]
    faults: list[Fault]


def read_plan(name: str) -> Plan:
    keys = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    return Plan(
        top=name,
        sources=[path for pattern in keys["sources"] for path in sorted(Path().glob(pattern))],
        induction_depth=keys.get("induction_depth", 1),
        search_depth=keys["search_depth"],
        cases=keys["cases"],
        search_case=keys.get("search_case", keys["cases"][0]),
        faults=[Fault(**fault) for fault in keys.get("fault", [])],
    )
