"""What was written against release 1.0.0 (624b30a), or stored by it, still works.

stored/ holds what that release wrote (see record.py), and client/ holds programs and a design
written against it. Additions are allowed everywhere, and simulated times are not compared.
"""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import tomllib
from contextlib import closing
from pathlib import Path

import cases
import pytest
from conftest import ROOT
from serial_line import Client, unframe

STORED = Path(__file__).with_name("stored")
CLIENT = Path(__file__).with_name("client")
TRACE_FORMATS = """msr spc systor cloudphysics vscsi alibaba tencent disksim disksim-validation fiu
    blkparse blktrace fio wpa diskmon csv"""


def stored(name):
    return json.loads((STORED / name).read_text())


def rows(path):
    with open(path, newline="") as table:
        return list(csv.DictReader(table))


def lost(released, today):
    """The entries of `released` that `today` lacks or has changed."""
    return {
        key: f"was {value}, is {today.get(key, 'gone')}"
        for key, value in released.items()
        if key not in today or today[key] != value
    }


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a copy of the release's input files."""
    shutil.copytree(STORED / "inputs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def sweep(folder):
    """The release's half-finished sweep, as if it had been started in this folder."""
    shutil.copy(STORED / "sweep.csv", folder)
    plan = shutil.copytree(STORED / "sweep.csv.points", folder / "sweep.csv.points") / "plan.json"
    plan.write_text(plan.read_text().replace("FOLDER", str(folder)))
    return folder / "sweep.csv"


# ---- Commands


@pytest.mark.parametrize(("command", "flags"), stored("flags.json").items())
def test_a_command_keeps_its_flags(platter, command, flags):
    assert not lost(flags, cases.flags(platter(command, "--help").stdout))


def test_the_make_targets_remain():
    environment = {"PATH": os.environ["PATH"]}  # without the flags of the make that runs this test
    listing = subprocess.check_output(["make", "help"], cwd=ROOT, env=environment, text=True)
    assert not set(stored("targets.json")) - {line.split()[0] for line in listing.splitlines()}


@pytest.mark.parametrize(("name", "keys"), stored("keys.json").items())
def test_no_json_key_is_gone_or_moved(platter, name, keys):
    assert not lost(keys, cases.key_types(platter.json(*cases.JSON_COMMANDS[name].split())))


@pytest.mark.parametrize(("name", "result"), stored("counts.json").items())
def test_results_that_simulate_no_time_are_the_same(platter, name, result):
    today = platter.json(*cases.JSON_COMMANDS[name].split())
    assert not lost(dict(cases.leaves(result)), dict(cases.leaves(today)))


@pytest.mark.parametrize(("name", "heading"), stored("columns.json").items())
def test_new_csv_columns_come_last(platter, name, heading):
    platter(*cases.CSV_COMMANDS[name].split())
    released = heading.split(",")
    assert list(rows("table.csv")[0])[: len(released)] == released


@pytest.mark.parametrize("name", TRACE_FORMATS.split())
def test_a_trace_format_keeps_its_name(platter, name):
    """The file is in no format, so the complaint is of the file unless the name is unknown."""
    Path("prose").write_text("Once upon a time\nthere was a disk.\n")
    assert "prose" in platter.error("trace", "prose", "--format", name)
    assert "prose" not in platter.error("trace", "prose", "--format", f"{name}-unknown")


# ---- Settings and drive files


@pytest.mark.parametrize(("name", "values"), stored("values.json").items())
def test_a_stored_file_gives_the_same_settings_and_runs(platter, name, values):
    options = cases.CONFIGURATIONS[name].split()
    result = platter.json("run", "trace.csv", "--engine", "model", *options)
    assert not lost(values, result["config"])
    assert (result["requests"], result["errors"]) == (40, 0)


@pytest.mark.parametrize(("key", "values"), stored("choices.json").items())
def test_a_setting_keeps_its_choices(platter, key, values):
    for value in values:
        assert platter.json("config", "-s", f"{key}={value}")["config"][key] == value


@pytest.mark.parametrize("preset", ["conventional", "textbook", "default"])
@pytest.mark.parametrize("workload", ["random", "sequential", "zipf", "desktop", "bursty"])
def test_the_presets_and_workloads_remain(platter, preset, workload):
    options = ["--preset", preset, "--engine", "model"]
    assert platter.json("run", f"synthetic:{workload},requests=20", *options)["requests"] == 20


# ---- Results and sweeps


def test_a_stored_result_is_reported_beside_a_new_one(platter, folder):
    old = stored("run.json")
    (folder / "new.json").write_text(platter(*cases.JSON_COMMANDS["run"].split(), "--json").stdout)
    for results in ([STORED / "run.json"], [STORED / "run.json", "new.json"]):
        platter("report", *results, "--out", "page.html", "--svg", "charts")
        page = (folder / "page.html").read_text()
        assert old["trace"] in page and "<svg" in page
        assert str(old["bytes_read"]) in page.replace(",", "")
    charts = {"response-time", "hit-cycles", "hit-ratio", "dirty-ratio", "time-spent", "prefetch"}
    assert charts <= {chart.stem for chart in (folder / "charts").glob("*.svg")}


def test_a_stored_sweep_is_reported(platter, sweep):
    platter("report", sweep, "--out", "page.html")
    assert "policy=lru" in Path("page.html").read_text()


def test_a_stored_sweep_resumes_and_keeps_its_finished_point(platter, sweep):
    finished, pending = rows(sweep)
    assert (finished["status"], pending["status"]) == ("ok", "pending")
    platter("sweep", "--out", sweep, "--shard", "2/2")  # as the release's --print gave it
    platter("sweep", "--out", sweep, "--merge")
    first, second = rows(sweep)
    assert not lost(finished, first)
    assert (second["status"], second["requests"]) == ("ok", finished["requests"])


def test_a_stored_sweeps_command_runs_again(platter, sweep):
    platter(*cases.SWEEP.split())
    assert [row["status"] for row in rows(sweep)] == ["ok", "ok"]


# ---- The C library


def compile_client(header, *arguments):
    """With the release's header, the output stands for a binary that was built back then."""
    query = ["pkg-config", "--cflags", "--libs", ROOT / "build" / "platter.pc"]
    flags = shlex.split(subprocess.check_output(query, text=True))
    first = ["-I", CLIENT / "include"] if header == "released" else []
    subprocess.run(["cc", "-Wall", "-Werror", *first, *arguments, *flags], check=True)


@pytest.mark.parametrize("header", ["released", "current"])
def test_the_example_policy_loads(platter, header):
    compile_client(header, "-shared", "-fPIC", CLIENT / "second_chance.c", "-o", "policy.so")
    assert platter.json(*cases.POLICY_MISSES.split())["misses"] == stored("policy.json")["misses"]
    run = ("run", "trace.csv", "--engine", "model", "-s", "cache.pages=8")
    assert platter.json(*run, "-s", "cache.policy=./policy.so")["cache"]["evictions"] > 0


@pytest.mark.parametrize("header", ["released", "current"])
def test_the_example_program_runs(header):
    sources = [CLIENT / "compare_policies.c", CLIENT / "second_chance.c"]
    compile_client(header, *sources, "-o", "compare")
    lines = subprocess.check_output(["./compare", "trace.csv"], text=True).splitlines()
    assert [line.split()[0] for line in lines] == ["lru", "second-chance"]
    assert all(int(line.split()[1]) > 0 for line in lines)


def test_the_library_keeps_its_name_and_functions():
    command = ["nm", "-D", "--defined-only", "-j", ROOT / "build" / "libplatter.so.1"]
    declared = re.findall(r"\b(platter_\w+)\(", (CLIENT / "include" / "platter.h").read_text())
    assert declared and not set(declared) - set(subprocess.check_output(command, text=True).split())


# ---- The hardware


def register_facts(path):
    """Every number and name in a register map that firmware depends on."""
    spec = tomllib.loads(path.read_text())
    facts = {name: constant["value"] for name, constant in spec["constants"].items()}
    for name, enum in spec["enums"].items():
        facts |= {f"{name}_{value[0]}": code for code, value in enumerate(enum["values"])}
    for name, register in spec["registers"].items():
        facts[f"{name} offset"] = register["offset"], register.get("words", 1)
        facts |= {f"{name} access {way}": True for way in register["access"]}
        facts |= {f"{name}.{field[0]}": field[1:3] for field in register.get("fields", [])}
    return facts


def test_the_register_map_only_grows():
    today = register_facts(ROOT / "rtl" / "core" / "registers.toml")
    assert not lost(register_facts(STORED / "registers.toml"), today)


@pytest.mark.parametrize("separate", [0, 1], ids=["controller", "core-and-mover"])
def test_a_design_with_the_released_ports_works(separate):
    """Icarus leaves an unconnected input floating, so a new port that matters spoils the run."""
    rtl = [*ROOT.glob("rtl/core/*.v"), *ROOT.glob("rtl/bus/*.v")]
    options = ["-g2005", "-I", ROOT / "rtl" / "core", "-s", "bench", f"-Pbench.SEPARATE={separate}"]
    command = ["iverilog", *options, "-o", "bench.vvp", *CLIENT.glob("*.v"), *rtl]
    compiled = subprocess.run(command, capture_output=True, text=True)
    assert (compiled.returncode, compiled.stderr) == (0, "")  # a port of another width only warns
    assert subprocess.check_output(["vvp", "-n", "bench.vvp"], text=True, timeout=60) == "passed\n"


def test_a_board_answers_the_released_requests():
    """A line of serial.txt is a request, its answer, and the bits of the word read that count."""
    program = ROOT / "build" / "board" / "icebreaker-sim"
    with subprocess.Popen([program], stdout=subprocess.PIPE, text=True) as board:
        try:
            with closing(Client(board.stdout.readline().split()[-1])) as client:
                for line in (STORED / "serial.txt").read_text().splitlines():
                    request, answer, mask = map(bytes.fromhex, line.split())
                    expected, today = unframe(answer), unframe(client.ask(request))
                    for words in (expected, today):
                        words[1:] = [word & int.from_bytes(mask) for word in words[1:]]
                    assert today == expected, line
        finally:
            board.terminate()
