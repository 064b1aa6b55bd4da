"""Each prepared view names signals that exist, and its scenario shows what it is meant to."""

import re
import subprocess
from collections import defaultdict

import pytest
from conftest import ROOT

CORE = "platter.platter_cache."


def read_wave(path):
    """Maps each signal to the values that it takes, in order."""
    vcd = subprocess.run(["fst2vcd", path], capture_output=True, text=True, check=True).stdout
    scope, codes, values = [], {}, defaultdict(list)
    for words in map(str.split, filter(None, vcd.splitlines())):
        if words[0] == "$scope":
            scope.append(words[2])
        elif words[0] == "$upscope":
            scope.pop()
        elif words[0] == "$var":
            codes[".".join([*scope, "".join(words[4:-1])])] = words[3]
        elif re.fullmatch("b[01]+", words[0]):
            values[words[1]].append(int(words[0][1:], 2))
        elif words[0][0] in "01":
            values[words[0][1:]].append(int(words[0][0]))
    return {name: values[code] for name, code in codes.items()}


def read_view(scenario):
    """Maps each signal of a view to what the viewer shows for it, in order."""
    wave = read_wave(ROOT / f"build/waves/{scenario}.fst")
    shown, names = {}, None
    for line in (ROOT / f"waves/{scenario}.gtkw").read_text().splitlines():
        if line.startswith("^"):
            rows = (ROOT / "waves" / line.split()[1]).read_text().splitlines()
            names = {int(row.split()[0]): row.split()[1] for row in rows if row[0] != "#"}
        elif line.startswith(CORE):
            values = [names[value] for value in wave[line]] if names else wave[line]
            shown[line.removeprefix(CORE)], names = values, None
    return shown


@pytest.mark.parametrize(
    ("scenario", "signal", "story"),
    [
        ("hit", "dispatch.state_q[2:0]", "PLAN ASK WAIT SERVE PLAN ASK WAIT SERVE IDLE"),
        ("chain", "lookup.chains.again4_q", "1 0 1 0 1 0"),
        ("miss", "operator.op_o[3:0]", "INSERT FILL TRANSFER"),
        ("write", "lookup.op_i[3:0]", "WRITE CLEAN"),
        ("flush", "operator.op_o[3:0]", "CLEAN TRANSFER"),
    ],
)
def test_view_tells_its_story(scenario, signal, story):
    shown = map(str, read_view(scenario)[signal])
    assert all(step in shown for step in story.split())
