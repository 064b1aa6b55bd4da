"""Puts questions about an elaborated design.il to ABC and Yices."""

import os
import re
import subprocess
import sys
from pathlib import Path

from design import yosys
from plan import ProofError

# Turns each check into a named output, which is high when it is broken or covered.
CHECKS_AS_OUTPUTS = r"""
(* techmap_celltype = "$assert $cover" *)
module check (input A, input EN);
    parameter _TECHMAP_CELLTYPE_ = "";
    (* keep, goal *) wire \_TECHMAP_REPLACE_.goal = EN && A == (_TECHMAP_CELLTYPE_ == "$cover");
endmodule
"""


def write_goals(folder: Path, checks: str) -> list[str]:
    """Writes goals.aig, whose outputs are the selected checks, and returns their names."""
    (folder / "goals.v").write_text(CHECKS_AS_OUTPUTS)
    yosys(
        folder,
        f"read_rtlil design.il; delete -output; techmap -map goals.v {checks}; "
        "chformal -assert -cover -remove; expose a:goal w:*_REPLACE_* %d; "
        "setattr -unset keep; opt_clean; write_rtlil goals.il; "
        "techmap; opt_expr; opt_clean; aigmap; "
        "write_aiger -zinit -no-startoffset -map goals.map goals.aig",
    )
    outputs = re.findall(r"^output (\d+) 0 (.*)\.goal$", (folder / "goals.map").read_text(), re.M)
    return [name for _, name in sorted(outputs, key=lambda output: int(output[0]))]


def abc(folder: Path, engine: str) -> str:
    script = f"read goals.aig; fold; strash; {engine}"
    done = subprocess.run(["yosys-abc", "-c", script], cwd=folder, capture_output=True, text=True)
    (folder / "abc.log").write_text(done.stdout + done.stderr)
    if done.returncode != 0:
        raise ProofError(f"ABC failed; see {folder}/abc.log")
    return done.stdout


def reached(log: str, names: list[str]) -> dict[str, int]:
    """The cycle in which each goal was reached, for those that were."""
    found = re.findall(r"Output +(\d+) .*was asserted in frame +(\d+)", log)
    return {names[int(output)]: int(frame) for output, frame in found}


def search(folder: Path, checks: str, depth: int) -> dict[str, int | None]:
    """Looks, from reset, for a run that reaches each of the selected checks."""
    names = write_goals(folder, checks)
    if not names:
        raise ProofError(f"no check matches {checks}")
    cycles = reached(abc(folder, f"bmc3 -g -a -x -F {depth}"), names)  # -a crashes without -x
    return {name: cycles.get(name) for name in names}


def prove_by_pdr(folder: Path) -> None:
    names = write_goals(folder, "t:$assert")
    log = abc(folder, "scorr; pdr; write_cex -a trace.aiw")
    for name, cycle in reached(log, names).items():
        yosys(
            folder, "read_rtlil goals.il; sim -clock clk -r trace.aiw -map goals.map -vcd trace.vcd"
        )
        raise ProofError(f"{name} fails in cycle {cycle}; see {folder}/trace.vcd")
    if "Property proved" not in log:
        raise ProofError(f"ABC gave no answer; see {folder}/abc.log")


def smtbmc(folder: Path, what: str, options: list[str]) -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # Yices is beside it
    done = subprocess.run(
        ["yosys-smtbmc", "-s", "yices", "--unroll", "--noprogress", "--dump-vcd", "trace.vcd"]
        + [*options, "design.smt2"],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    if done.returncode != 0 or "Status: PASSED" not in done.stdout:
        failed = ", ".join(re.findall(r"Assert failed in \S+ (.*)", done.stdout))
        cause = failed or done.stdout + done.stderr
        raise ProofError(f"{what} fails: {cause}; see {folder}/trace.vcd")


def prove_by_induction(folder: Path, depth: int) -> None:
    yosys(folder, "read_rtlil design.il; chformal -cover -remove; write_smt2 -wires design.smt2")
    smtbmc(folder, "the base case", ["--presat", "-t", str(depth + 1)])
    smtbmc(folder, "the induction step", ["-i", "-t", str(depth)])
