"""Runs the SD card host's tests on each mutant in a folder, and fails if too many survive."""

import os
import subprocess
import sys
from pathlib import Path

from mutants import judge

SURVIVORS = Path("testbench/board/card/survivors.toml")


def survives(folder: Path, mutant: int) -> bool:
    environment = os.environ | {"MUTANT": str(mutant), "CMOCKA_TEST_ABORT": "1"}
    tests = subprocess.run(["./tests"], cwd=folder, env=environment, capture_output=True)
    return tests.returncode == 0


if __name__ == "__main__":
    judge("mutate-card", Path(sys.argv[1]), survives, SURVIVORS)
