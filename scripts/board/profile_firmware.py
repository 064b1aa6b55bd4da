"""Shows where the soft CPU's cycles go in a run of `--engine soc`, leaving out its sleep."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

ADDR2LINE = "riscv64-unknown-elf-addr2line"


class Frame(NamedTuple):
    function: str
    file: str
    line: str


def run(platter: str, arguments: list[str]) -> Any:
    done = subprocess.run(
        [platter, "run", *arguments, "--engine", "soc", "-s", "soc.profile=on", "--json"],
        stdout=subprocess.PIPE,
    )
    if done.returncode != 0:
        sys.exit(done.returncode)
    return json.loads(done.stdout)


def frames_at(elf: str, addresses: list[int]) -> list[list[Frame]]:
    """For each address, its function, and then the functions into which that was inlined."""
    text = subprocess.run(
        [ADDR2LINE, "--addresses", "--functions", "--inlines", "-e", elf],
        input="".join(f"{address:x}\n" for address in addresses),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout
    stacks: list[list[Frame]] = []
    lines = iter(text.splitlines())
    for line in lines:
        if line.startswith("0x"):
            stacks.append([])
            continue
        file, _, number = next(lines).split(" (")[0].rpartition(":")
        stacks[-1].append(Frame(line.split(".")[0], Path(file).name, number))
    return stacks


def owner(stack: list[Frame]) -> Frame:
    """A header's small helpers count as part of the function that uses them."""
    return next((frame for frame in stack if not frame.file.endswith(".h")), stack[-1])


def label(frame: Frame, by: str) -> str:
    if by == "file":
        return frame.file
    place = f"{frame.file}:{frame.line}" if by == "line" else frame.file
    return f"{frame.function} ({place})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--by", choices=["function", "line", "file"], default="function")
    parser.add_argument("--rows", type=int, default=40)
    parser.add_argument("platter")
    parser.add_argument("elf")
    parser.add_argument("run", nargs=argparse.REMAINDER, help="the trace and options of a run")
    args = parser.parse_args()

    result = run(args.platter, args.run)
    soc = result["detail"]["soc"]
    own: Counter[str] = Counter()
    with_inlined: Counter[str] = Counter()
    stacks = frames_at(args.elf, soc["profile"]["addresses"])
    for stack, cycles in zip(stacks, soc["profile"]["cycles"], strict=True):
        own[label(owner(stack), args.by)] += cycles
        for name in {label(frame, args.by) for frame in stack}:
            with_inlined[name] += cycles

    total, requests = max(own.total(), 1), max(result["requests"], 1)
    print(
        f"{result['requests']} requests; awake for {soc['awake_cycles']} of {soc['cycles']} cycles,"
        f" {soc['awake_cycles'] / requests:.0f} a request\n"
    )
    print(f"{'share':>6} {'cycles a request':>17} {'with inlined':>13}  {args.by}")
    for name, cycles in own.most_common(args.rows):
        print(
            f"{cycles / total:6.1%} {cycles / requests:17.1f}"
            f" {with_inlined[name] / requests:13.1f}  {name}"
        )


if __name__ == "__main__":
    main()
