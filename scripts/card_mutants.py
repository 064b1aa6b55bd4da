"""Runs the SD card host's tests on each mutant in a folder, and lists those that survive."""

import os
import subprocess
import sys
from pathlib import Path

from mutants import describe


def survives(folder: Path, mutant: int) -> bool:
    environment = os.environ | {"MUTANT": str(mutant), "CMOCKA_TEST_ABORT": "1"}
    tests = subprocess.run(["./tests"], cwd=folder, env=environment, capture_output=True)
    return tests.returncode == 0


def main() -> None:
    folder = Path(sys.argv[1])
    faults = [describe(line) for line in (folder / "list.ys").read_text().splitlines()]
    if not survives(folder, 0):
        sys.exit("mutate-card: the netlist fails its tests with no fault in it")

    caught = 0
    for number, fault in enumerate(faults, 1):
        if survives(folder, number):
            print(f"survives: {fault}", flush=True)
        else:
            caught += 1
    print(f"mutate-card: {caught} of {len(faults)} faults are caught")


if __name__ == "__main__":
    main()
