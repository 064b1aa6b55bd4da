"""Runs one proof of testbench/formal, or shows that it finds its deliberate faults."""

import argparse
import sys
from pathlib import Path

from design import elaborate
from plan import Plan, ProofError, read_plan
from solvers import prove_by_induction, prove_by_pdr, search


def prove(plan: Plan, folder: Path) -> None:
    for number, case in enumerate(plan.cases):
        here = folder / f"case{number}"
        elaborate(plan, case, here)
        if plan.method == "pdr":
            prove_by_pdr(here)
        else:
            prove_by_induction(here, plan.induction_depth)
        parameters = "".join(f" {name}={value}" for name, value in case.items())
        print(f"formal {plan.top}{parameters}: proved without bound, by {plan.method}", flush=True)


def cover(plan: Plan, folder: Path) -> None:
    elaborate(plan, plan.cases[0], folder / "cover")
    cycles = search(folder / "cover", "t:$cover", plan.search_depth)
    if missed := [name for name, cycle in cycles.items() if cycle is None]:
        raise ProofError(f"not covered in {plan.search_depth} cycles: {', '.join(missed)}")
    deepest = max(cycle or 0 for cycle in cycles.values())
    print(f"formal {plan.top}: {len(cycles)} covers reached, the last in cycle {deepest}")


def find_faults(plan: Plan, folder: Path) -> None:
    """Only a run from reset counts: induction can also fail on a design that is right."""
    for number, fault in enumerate(plan.faults):
        here = folder / f"fault{number}"
        elaborate(plan, plan.cases[0], here, fault)
        cycle = search(here, f"c:{fault.breaks}", plan.search_depth)[fault.breaks]
        change = f"`{fault.new}` for `{fault.old}` in {fault.file}"
        if cycle is None:
            raise ProofError(f"{fault.breaks} holds for {plan.search_depth} cycles with {change}")
        print(f"formal {plan.top}: {fault.breaks} fails in cycle {cycle} with {change}", flush=True)


def main() -> None:
    steps = {"prove": prove, "cover": cover, "faults": find_faults}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="of testbench/formal/NAME.toml")
    parser.add_argument("folder", type=Path, help="for netlists and traces")
    parser.add_argument("steps", nargs="+", choices=steps)
    arguments = parser.parse_args()
    try:
        for step in arguments.steps:
            steps[step](read_plan(arguments.name), arguments.folder)
    except ProofError as error:
        sys.exit(f"formal {arguments.name}: {error}")


if __name__ == "__main__":
    main()
