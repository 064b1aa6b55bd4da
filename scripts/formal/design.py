"""Elaborates a harness and its RTL into one flat netlist.

A harness names the design's internals as `dut.instance.signal`, so that the RTL needs no
properties in it. Yosys 0.23 has no such references, but it joins a wire marked `hierconn` to the
signal that gets the same name when flattened. A first pass finds the widths of those wires.
"""

import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from plan import FOLDER, Fault, Plan, ProofError

REFERENCE = re.compile(r"(\bdut(?:\.\w+)+)(\[\d+\])?")
WIRE = re.compile(r"^ *wire (?:width (\d+) )?.*?\\(dut\.\S+)$", re.MULTILINE)


def yosys(folder: Path, script: str) -> None:
    done = subprocess.run(["yosys", "-q", "-p", script], cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        raise ProofError(f"Yosys failed in {folder}:\n{done.stdout}{done.stderr}")


def write_harness(
    plan: Plan, folder: Path, rename: Callable[[re.Match[str]], str], wires: list[str]
) -> None:
    """Copies the harness with its references renamed, and then declares `wires` in its top."""
    harness = [path for path in plan.sources if path.parent == FOLDER]
    texts = {path.name: REFERENCE.sub(rename, path.read_text()) for path in harness}
    top = f"{plan.top}.v"
    texts[top] = texts[top].replace("endmodule", " ".join(wires) + " endmodule", 1)
    for name, text in texts.items():
        (folder / name).write_text(text)


def flatten(plan: Plan, case: dict[str, int]) -> str:
    """A later source replaces an earlier one's module of the same name."""
    files = " ".join(path.name for path in plan.sources if path.suffix == ".v")
    parameters = "".join(f" -chparam {name} {value}" for name, value in case.items())
    return (
        f"read_verilog -sv -formal -defer -overwrite {files}; "
        f"hierarchy -check -top {plan.top}{parameters}; "
        "proc -norom; memory_collect; memory_map; flatten; "
    )


def elaborate(plan: Plan, case: dict[str, int], folder: Path, fault: Fault | None = None) -> None:
    """Writes `folder`/design.il."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for path in plan.sources:
        shutil.copy(path, folder)
    if fault:
        (folder / fault.file).write_text(fault.apply((folder / fault.file).read_text()))

    write_harness(plan, folder, lambda match: "unbound", ["wire [1023:0] unbound;"])
    yosys(folder, flatten(plan, case) + "dump -o wires.il w:dut.*")
    widths = {
        name: int(bits or 1) for bits, name in WIRE.findall((folder / "wires.il").read_text())
    }
    wires: list[str] = []

    def bind(match: re.Match[str]) -> str:
        # A word of an array is a wire of its own; any other index selects a bit.
        name, index = (match[0], "") if match[0] in widths else (match[1], match[2] or "")
        if name not in widths:
            raise ProofError(f"the harness names {match[0]}, which the RTL does not have")
        wire = f"(* hierconn *) wire [{widths[name] - 1}:0] \\{name} ; "
        if wire not in wires:
            wires.append(wire)
        return f"\\{name} {index}"

    write_harness(plan, folder, bind, wires)
    yosys(
        folder,
        flatten(plan, case) + "rename -src t:$assert t:$cover; setundef -undriven -anyseq; "
        "opt -keepdc -fast; wreduce -keepdc; opt_clean; check -assert; dffunmap; "
        "write_rtlil design.il",
    )
