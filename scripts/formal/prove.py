"""Runs one proof of testbench/formal, or shows that it finds its deliberate faults."""

import argparse
import sys
from pathlib import Path

from design import elaborate
from induction import Unproved, prove_by_induction
from plan import Plan, ProofError, read_plan
from search import search


def prove(plan: Plan, folder: Path) -> None:
    for number, case in enumerate(plan.cases):
        here = folder / f"case{number}"
        elaborate(plan, case, here)
        prove_by_induction(here, plan.induction_depth)
        parameters = "".join(f" {name}={value}" for name, value in case.items())
        print(f"formal {plan.top}{parameters}: proved without bound", flush=True)


def cover(plan: Plan, folder: Path) -> None:
    elaborate(plan, plan.search_case, folder / "cover")
    cycles = search(folder / "cover", "t:$cover", plan.search_depth)
    if missed := [name for name, cycle in cycles.items() if cycle is None]:
        raise ProofError(f"not covered in {plan.search_depth} cycles: {', '.join(missed)}")
    deepest = max(cycle or 0 for cycle in cycles.values())
    print(f"formal {plan.top}: {len(cycles)} covers reached, the last in cycle {deepest}")


def is_proved(folder: Path, plan: Plan) -> bool:
    try:
        prove_by_induction(folder, plan.induction_depth)
    except Unproved:
        return False
    return True


def find_faults(plan: Plan, folder: Path) -> None:
    """Induction can also fail on a design that is right, so a real run must fail too."""
    for number, fault in enumerate(plan.faults):
        here = folder / f"fault{number}"
        elaborate(plan, plan.search_case, here, fault)
        cycle = search(here, f"c:{fault.breaks}", plan.search_depth)[fault.breaks]
        change = f"`{fault.new}` for `{fault.old}` in {fault.file}"
        if cycle is None:
            raise ProofError(f"{fault.breaks} holds for {plan.search_depth} cycles with {change}")
        if is_proved(here, plan):
            raise ProofError(f"the proof passes with {change}")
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
