"""Looks with ABC for runs from power-up that reach covers or break assertions."""

import re
import subprocess
from pathlib import Path

from circuit import write_goals
from plan import ProofError


def search(folder: Path, checks: str, depth: int) -> dict[str, int | None]:
    """The first cycle in which each selected check can be reached, if there is one.

    Any run will do, so the search is spared the choice of undefined and power-up values.
    """
    names = write_goals(folder, checks, "-zero -init", "goals.aig")
    if not names:
        raise ProofError(f"no check matches {checks}")

    script = f"read goals.aig; fold; strash; scorr; dc2; bmc3 -g -a -x -F {depth}"  # -a needs -x
    done = subprocess.run(["yosys-abc", "-c", script], cwd=folder, capture_output=True, text=True)
    (folder / "abc.log").write_text(done.stdout + done.stderr)
    if done.returncode != 0:
        raise ProofError(f"ABC failed; see {folder}/abc.log")

    found = re.findall(r"Output +(\d+) .*was asserted in frame +(\d+)", done.stdout)
    cycles = {names[int(output)]: int(frame) for output, frame in found}
    return {name: cycles.get(name) for name in names}
