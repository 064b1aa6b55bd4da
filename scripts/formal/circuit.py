"""Turns an elaborated design into AND gates and latches, with its checks as outputs."""

import re
from dataclasses import dataclass
from pathlib import Path

from design import yosys

# An output is high when its assertion is broken, or its cover reached.
CHECKS_AS_OUTPUTS = r"""
(* techmap_celltype = "$assert $cover" *)
module check (input A, input EN);
    parameter _TECHMAP_CELLTYPE_ = "";
    (* keep, goal *) wire \_TECHMAP_REPLACE_.goal = EN && A == (_TECHMAP_CELLTYPE_ == "$cover");
endmodule
"""


def write_goals(folder: Path, checks: str, undefined: str, output: str) -> list[str]:
    """Writes the AIGER file `output` for the selected checks, and returns their names.

    `undefined` has the options of `setundef`, which say what becomes of x.
    """
    (folder / "goals.v").write_text(CHECKS_AS_OUTPUTS)
    options = "-ascii" if output.endswith(".aag") else "-zinit"
    yosys(
        folder,
        f"read_rtlil design.il; delete -output; techmap -map goals.v {checks}; "
        "chformal -assert -cover -remove; expose a:goal w:*_REPLACE_* %d; "
        f"setattr -unset keep; opt_clean; setundef {undefined}; techmap; aigmap; "
        f"setundef {undefined}; write_aiger {options} -no-startoffset -vmap goals.map {output}",
    )
    outputs = re.findall(r"^output (\d+) 0 (.*)\.goal$", (folder / "goals.map").read_text(), re.M)
    return [name for _, name in sorted(outputs, key=lambda output: int(output[0]))]


@dataclass(frozen=True)
class Circuit:
    """The numbers are AIGER literals: twice a node's number, plus one for its inverse."""

    nodes: int
    inputs: list[int]
    latches: list[list[int]]  # itself, its next value, and its first value unless that is 0
    gates: list[list[int]]  # itself and its operands
    assumptions: list[int]
    failures: dict[str, int]  # by assertion
    wires: dict[str, dict[int, int]]  # by name and bit


def read_circuit(folder: Path) -> Circuit:
    names = write_goals(folder, "t:$assert", "-anyseq", "goals.aag")
    header, *lines = (folder / "goals.aag").read_text().splitlines()
    nodes, inputs, latches, outputs, gates, _, assumptions, *_ = [
        *map(int, header.split()[1:]),
        *(0, 0),
    ]
    rows = iter(lines)

    def take(count: int) -> list[list[int]]:
        return [[int(word) for word in next(rows).split()] for _ in range(count)]

    wires: dict[str, dict[int, int]] = {}
    named = re.findall(r"^wire (\d+) (\d+) ([\w.\[\]]+)$", (folder / "goals.map").read_text(), re.M)
    for literal, bit, name in named:
        wires.setdefault(name, {})[int(bit)] = int(literal)

    return Circuit(  # in the file's order
        nodes=nodes,
        inputs=[row[0] for row in take(inputs)],
        latches=take(latches),
        failures={name: row[0] for name, row in zip(names, take(outputs), strict=True)},
        assumptions=[row[0] for row in take(assumptions)],
        gates=take(gates),
        wires=wires,
    )
