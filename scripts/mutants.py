"""Replays the recorded pins on every mutant in the given folder, and fails if too many survive."""

import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

SURVIVORS = Path("testbench/cosim/survivors.toml")
TARGET_PERCENT = 95


def survives(folder: Path, mutant: int) -> bool:
    with (folder / "pins").open("rb") as pins:
        command = [str(folder / "obj/replay"), f"+mutant={mutant}"]
        output = subprocess.run(command, stdin=pins, capture_output=True, text=True).stdout
    if not re.search(r" [1-9]\d* cycles agree|differs", output):
        sys.exit(f"mutate: mutant {mutant} gave no verdict: {output}")
    return "cycles agree" in output


def describe(command: str) -> str:
    """Names the fault that a Yosys `mutate` command makes: the cell, its pin and what is done."""
    option = dict(re.findall(r"-(mode|cell|port|portbit|ctrlbit|wire) (\S+)", command))
    cell = re.sub(r"^\$flatten|rtl/\w+/|\\|\$\d+$", "", option["cell"])
    if cell.endswith("$procdff"):  # a module has many, and only the signal tells them apart
        cell = option.get("wire", cell)
    by = f" by bit {option['ctrlbit']}" if "ctrlbit" in option else ""
    return f"{cell} {option['port']}[{option['portbit']}] {option['mode']}{by}"


def judge(target: str, folder: Path, lives: Callable[[Path, int], bool], reasons: Path) -> None:
    """Tries each mutant, explains the survivors, and fails if too many of them could do harm."""
    faults = [describe(line) for line in (folder / "list.ys").read_text().splitlines()]
    if not lives(folder, 0):
        sys.exit(f"{target}: the netlist fails with no fault in it")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        alive = list(pool.map(partial(lives, folder), range(1, len(faults) + 1)))

    known = tomllib.loads(reasons.read_text())
    harmless, missed = known["harmless"], known["missed"]
    survivors = [fault for fault, is_alive in zip(faults, alive, strict=True) if is_alive]
    for fault in survivors:
        verdict = "harmless" if fault in harmless else "missed"
        print(f"{verdict}: {fault}\n    {(harmless | missed).get(fault, 'not explained yet')}")

    caught = len(faults) - len(survivors)
    harmful = len(faults) - sum(fault in harmless for fault in survivors)
    percent = 100 * caught / harmful
    print(
        f"{target}: {len(faults)} faults, {harmful} change behaviour, {caught} are caught", end=""
    )
    print(f" ({percent:.1f}%; target {TARGET_PERCENT}%)")
    if percent < TARGET_PERCENT:
        sys.exit(f"{target}: strengthen the tests, or show in {reasons} that they are harmless")


if __name__ == "__main__":
    judge("mutate", Path(sys.argv[1]), survives, SURVIVORS)
