"""libplatter: what it exports, and that it gives what `platter run` gives."""

import ctypes
import json
import math
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "build" / "libplatter.so"
HEADER = ROOT / "csrc" / "sim" / "library" / "platter.h"
EXAMPLES = ROOT / "docs" / "examples"


@pytest.fixture
def call():
    """Calls platter_NAME on one simulation."""
    library = ctypes.CDLL(str(LIBRARY))
    library.platter_new.restype = ctypes.c_void_p
    simulation = ctypes.c_void_p(library.platter_new())
    returns = {"result": ctypes.c_double, "json": ctypes.c_char_p, "message": ctypes.c_char_p}

    def call(name, *texts):
        function = getattr(library, "platter_" + name)
        function.restype = returns.get(name, ctypes.c_bool)
        return function(simulation, *(str(text).encode() for text in texts))

    yield call
    library.platter_free(simulation)


def test_it_exports_what_the_header_declares_and_no_more():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", "-j", LIBRARY], text=True)
    assert set(symbols.split()) == set(re.findall(r"\b(platter_\w+)\(", HEADER.read_text()))


def test_a_run_equals_the_commands(call, platter, tmp_path):
    trace = tmp_path / "t"
    trace.write_text("".join(f"{9000 * i} {i % 2} {8 * (i % 50)} 8 1\n" for i in range(300)) + "?")
    flags = {"preset": "textbook", "drive": "server-15k", "engine": "model", "replay": "paced"}
    flags |= {"time-unit": "us", "device": "1"}
    for name, value in (flags | {"cache.pages": 64, "skip-bad": "on"}).items():
        assert call("set", name, value), call("message")
    arguments = [f"--{name}={value}" for name, value in flags.items()]
    expected = platter.json("run", trace, *arguments, "-s", "cache.pages=64", "--skip-bad")
    for _ in range(2):
        assert call("run", trace), call("message")
        assert json.loads(call("json")) == expected
        assert call("message").count(b"bad lines skipped: 1") == 1
    assert call("result", "requests") == 150
    assert call("result", "response_ms.mean") == pytest.approx(expected["response_ms"]["mean"])
    assert math.isnan(call("result", "response_ms.none"))


def test_rows_are_chosen_as_on_the_command_line(call, tmp_path):
    rows = [f"{i},{i % 3},{8 * i},8,{'ab'[i % 2]}" for i in range(12)]
    (tmp_path / "t.csv").write_text("\n".join(["time_s,op,lba,sectors,host", *rows]))
    for name, value in {"where": "host=a", "reads": "0,2", "writes": "1"}.items():
        assert call("set", name, value), call("message")
    assert call("run", tmp_path / "t.csv"), call("message")
    assert (call("result", "reads"), call("result", "writes")) == (4, 2)


def test_a_failure_leaves_its_reason_and_no_result(call):
    assert not call("set", "cache.page", 1) and b"cache.pages" in call("message")
    assert not call("set", "replay", "slowly") and b"paced" in call("message")
    assert not call("set", "queue-depth", 0) and b"queue-depth" in call("message")
    assert call("run", "synthetic:random,requests=10") and call("result", "requests") == 10
    assert not call("run", "absent") and b"No such file" in call("message")
    assert call("json") is None and math.isnan(call("result", "requests"))


def test_a_linked_policy_takes_effect(tmp_path):
    query = ["pkg-config", "--cflags", "--libs", ROOT / "build" / "platter.pc"]
    flags = shlex.split(subprocess.check_output(query, text=True))
    sources = [EXAMPLES / "compare_policies.c", EXAMPLES / "second_chance.c"]
    strict = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    subprocess.run(["cc", *strict, *sources, *flags, "-o", tmp_path / "compare"], check=True)
    subprocess.run(["c++", *strict, "-fsyntax-only", "-xc++", HEADER], check=True)
    output = subprocess.check_output(
        [tmp_path / "compare", "synthetic:zipf,requests=3000"], text=True
    )
    (_, lru_hits), (name, own_hits) = (line.split()[:2] for line in output.splitlines())
    assert name == "second-chance"
    assert int(own_hits) > 0 and own_hits != lru_hits
