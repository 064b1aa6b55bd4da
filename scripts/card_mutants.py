"""Runs the SD card host's tests on each mutant in a folder. Fails if one lives on, unexplained."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

from mutants import describe

SURVIVORS = Path("testbench/board/card/survivors.toml")


def survives(folder: Path, mutant: int) -> bool:
    environment = os.environ | {"MUTANT": str(mutant), "CMOCKA_TEST_ABORT": "1"}
    tests = subprocess.run(["./tests"], cwd=folder, env=environment, capture_output=True)
    return tests.returncode == 0


def main() -> None:
    folder = Path(sys.argv[1])
    faults = [describe(line) for line in (folder / "list.ys").read_text().splitlines()]
    if not survives(folder, 0):
        sys.exit("mutate-card: the netlist fails its tests with no fault in it")

    reasons = tomllib.loads(SURVIVORS.read_text())
    survivors = []
    for number, fault in enumerate(faults, 1):
        if survives(folder, number):
            survivors.append(fault)
            print(f"survives: {fault}\n    {reasons.get(fault, 'not explained yet')}", flush=True)
    print(f"mutate-card: {len(faults) - len(survivors)} of {len(faults)} faults are caught")
    if set(survivors) - reasons.keys():
        sys.exit(f"mutate-card: strengthen the tests, or say in {SURVIVORS} why they cannot tell")


if __name__ == "__main__":
    main()
