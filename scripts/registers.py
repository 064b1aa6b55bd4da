"""Writes the Verilog constants, the C header, the manual's table and the waveform filters.

All come from the register map. With --check, changes nothing and fails if one is stale.
"""

import sys
import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SOURCE = "rtl/core/registers.toml"
NOTICE = f"Generated from {SOURCE} by `make registers`."

Map = dict[str, dict[str, Any]]


def verilog(description: Map) -> Iterator[str]:
    yield f"// {NOTICE}"
    yield "`ifndef PLATTER_REGISTERS_VH"
    yield "`define PLATTER_REGISTERS_VH"
    yield ""
    for name, constant in description["constants"].items():
        yield f"`define PLATTER_{name} 'h{constant['value']:x}"
    for name, enum in description["enums"].items():
        yield ""
        for number, (value, _) in enumerate(enum["values"]):
            yield f"`define PLATTER_{name}_{value} {enum['bits']}'d{number}"
    for name, register in description["registers"].items():
        yield ""
        yield f"`define PLATTER_REG_{name} 8'h{register['offset']:02x}"
        for field, low, width, _ in register.get("fields", []):
            bits = f"{low + width - 1}:{low}" if width > 1 else low
            yield f"`define PLATTER_{name}_{field}_BITS {bits}"
    yield ""
    yield "`endif"


def c_header(description: Map) -> Iterator[str]:
    yield f"/* {NOTICE} */"
    yield "#ifndef PLATTER_INTERFACE_REGISTERS_H"
    yield "#define PLATTER_INTERFACE_REGISTERS_H"
    yield ""
    yield "/* clang-format off */"
    yield "#define FIELD_GET(field, word) ((word) >> field##_SHIFT & field##_MASK)"
    yield "#define FIELD_PUT(field, value) (((value) & field##_MASK) << field##_SHIFT)"
    yield ""
    for name, constant in description["constants"].items():
        yield f"#define CORE_{name} 0x{constant['value']:x}u /* {constant['doc']} */"
    for name, enum in description["enums"].items():
        yield ""
        yield f"enum core_{name.lower()} {{"
        for value, meaning in enum["values"]:
            yield f"    {name}_{value}, /* {meaning} */"
        yield "};"
    for name, register in description["registers"].items():
        yield ""
        yield f"#define REG_{name} 0x{register['offset']:02x}u"
        if "words" in register:
            yield f"#define {name}_WORDS {register['words']}u"
        for field, low, width, _ in register.get("fields", []):
            yield f"#define {name}_{field}_SHIFT {low}"
            yield f"#define {name}_{field}_MASK 0x{(1 << width) - 1:x}u"
    yield "/* clang-format on */"
    yield ""
    yield "#endif"


def manual(description: Map) -> Iterator[str]:
    yield "# Registers"
    yield ""
    yield f"{NOTICE} [The core](../design/core.md) explains how they work together."
    yield "Every register is 32 bits wide and is written whole. All that can change reset to 0."
    yield ""
    yield "| Offset | Register | Access | Bits | Field | Meaning |"
    yield "|---|---|---|---|---|---|"
    for name, register in description["registers"].items():
        lead = f"0x{register['offset']:02x} | `{name}` | {register['access']}"
        for field, low, width, meaning in register.get("fields") or [("", 0, 32, register["doc"])]:
            bits = f"{low + width - 1}:{low}" if width > 1 else low
            yield f"| {lead} | {bits} | {field and f'`{field}`'} | {meaning} |"
            lead = " | | "
    yield from ["", "## Constants", "", "| Name | Value | Meaning |", "|---|---|---|"]
    for name, constant in description["constants"].items():
        value = constant["value"]
        yield f"| `{name}` | {hex(value) if value > 0xFF else value} | {constant['doc']} |"
    for enum in description["enums"].values():
        yield from ["", f"## {enum['doc']}", "", "| Value | Name | Meaning |", "|---|---|---|"]
        for number, (value, meaning) in enumerate(enum["values"]):
            yield f"| {number} | {value} | {meaning} |"


def wave_filter(enum: str, description: Map) -> Iterator[str]:
    yield f"# {NOTICE}"
    for number, (value, _) in enumerate(description["enums"][enum]["values"]):
        yield f"{number} {value}"


def register_filter(description: Map) -> Iterator[str]:
    yield f"# {NOTICE}"
    for name, register in description["registers"].items():
        yield f"{register['offset']} {name}"


OUTPUTS: dict[str, Callable[[Map], Iterator[str]]] = {
    "rtl/core/platter_registers.vh": verilog,
    "csrc/interface/registers.h": c_header,
    "docs/reference/registers.md": manual,
    "waves/filters/op.txt": partial(wave_filter, "OP"),
    "waves/filters/outcome.txt": partial(wave_filter, "OUTCOME"),
    "waves/filters/kind.txt": partial(wave_filter, "KIND"),
    "waves/filters/register.txt": register_filter,
}


def main() -> None:
    description = tomllib.loads((ROOT / SOURCE).read_text())
    for name, lines in OUTPUTS.items():
        text = "\n".join(lines(description)) + "\n"
        if "--check" not in sys.argv:
            (ROOT / name).write_text(text)
        elif (ROOT / name).read_text() != text:
            sys.exit(f"{name} does not match {SOURCE}; run `make registers`")


if __name__ == "__main__":
    main()
