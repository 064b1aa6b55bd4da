"""`--engine soc`: the real firmware image on the Verilated system."""

import csv
import io
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, set_options

SOC = ("--engine", "soc")
QUICK_DRIVE = ("-c", ROOT / "scripts" / "board" / "quick-drive.ini")
BRIEF = ("synthetic:zipf,requests=8,span=64KiB", *QUICK_DRIVE, "-s", "prefetch.enabled=off")
FAR = 1_000_000


def trace(folder, *rows):
    lines = [",".join(map(str, row)) for row in [("time_s", "op", "lba", "sectors"), *rows]]
    (folder / "trace.csv").write_text("\n".join(lines))
    return folder / "trace.csv"


def rows(platter, *args):
    return list(csv.DictReader(io.StringIO(platter("run", *args, "--requests", "-").stdout)))


def paths(tree, prefix=""):
    if not isinstance(tree, dict):
        return {prefix}
    return {path for key, value in tree.items() for path in paths(value, f"{prefix}/{key}")}


def test_its_keys_are_any_runs_and_its_config_describes_it_to_the_rtl(platter):
    soc = platter.json("run", *BRIEF, *SOC)
    memory = ("memory.data_bits=1024", "memory.ports=2", "memory.latency=20ns")
    rtl = platter.json(
        "run", *BRIEF, *set_options("core.clock=50MHz", "core.data_path=on", *memory)
    )
    assert soc["config"] == rtl["config"]
    del soc["detail"]["soc"]
    assert paths(soc) == paths(rtl)
    for key in ("requests", "errors", "bytes_read", "bytes_written", "read_hits"):
        assert soc[key] == rtl[key]
    assert soc["cache"]["valid_sectors"] == rtl["cache"]["valid_sectors"] > 0
    assert soc["firmware"]["handovers"] > 0 and soc["firmware"]["busy_ms"] > 0


@pytest.mark.parametrize("rate_mb", [150, 6400])
def test_a_hit_takes_its_cycles_and_its_time_on_the_link_after_any_pause(
    platter, tmp_path, rate_mb
):
    path = trace(tmp_path, (0, "write", FAR, 32), (86400, "read", FAR, 32))
    settings = set_options(f"link.rate={rate_mb}MB/s", "link.command_time=5us")
    result = platter.json("run", path, *SOC, *QUICK_DRIVE, *settings)
    assert result["hit_cycles"] == {"min": 8, "mean": 8, "max": 8}
    overhead_us = 1000 * result["read_ms"]["mean"] - 5 - 16384 / rate_mb
    assert 8 * 0.02 < overhead_us < 20 * 0.02
    assert result["detail"]["soc"]["awake_cycles"] < 1e6 < 4e12 < result["detail"]["soc"]["cycles"]


@pytest.mark.parametrize("preset", ["default", "conventional"])
def test_skipping_idle_cycles_changes_nothing(platter, tmp_path, preset):
    steps = [("write", 0, 200), ("read", FAR, 70), ("read", 8, 100), ("flush", 0, 0)]
    steps += [("read", FAR + 30, 8), ("discard", 0, 16), ("read", 0, 40)]
    path = trace(tmp_path, *[(n * 0.0004, *step) for n, step in enumerate(steps)])
    run = ("run", path, *SOC, "--preset", preset, *QUICK_DRIVE, "-s", "prefetch.lookahead=64")
    skipped, whole = (platter.json(*run, "-s", f"soc.skip_idle={on}") for on in ("on", "off"))
    assert skipped | {"config": None} == whole | {"config": None}
    assert skipped["detail"]["soc"]["awake_cycles"] < skipped["detail"]["soc"]["cycles"]


def test_requests_wait_for_a_tag_and_a_long_discard_is_cut_up(platter, tmp_path):
    path = trace(
        tmp_path, (0, "write", 1 << 25, 8), (0, "discard", 0, 3 << 24), (0, "read", 1 << 25, 8)
    )
    write, read = rows(platter, path, *SOC, *set_options("link.tags=1", "prefetch.enabled=off"))
    assert (write["outcome"], read["outcome"]) == ("hit", "miss")
    assert int(read["host_queue_ns"]) > int(write["response_ns"])


def test_the_meter_accounts_for_the_time_awake(platter):
    plain = platter.json("run", *BRIEF, *SOC)["detail"]["soc"]
    metered = platter.json("run", *BRIEF, *SOC, "-s", "soc.meter=on")["detail"]["soc"]
    assert "operations" not in plain and 0 < metered["mark_cycles"] < 25
    billed = sum(row["total_cycles"] for row in metered["operations"])
    assert billed == pytest.approx(plain["awake_cycles"], rel=0.2)


def test_the_profile_names_functions_and_their_shares_add_up(platter):
    script, elf = ROOT / "scripts/board/profile_firmware.py", ROOT / "build/board/firmware.elf"
    command = [sys.executable, script, "--rows=1000", platter.path, elf, *BRIEF]
    head, _, _, *lines = subprocess.check_output(command, text=True).splitlines()
    cycles = {" ".join(line.split()[3:]): float(line.split()[1]) for line in lines}
    assert sum(cycles.values()) == pytest.approx(float(head.split()[-3]), rel=0.01)
    assert cycles["sleep_until (main.c)"] < sum(cycles.values()) / 10


@pytest.mark.parametrize(
    "setting",
    [
        "array.disks=4",
        "tiers.nodes=2",
        "core.clock=100MHz",
        "firmware.clock=200MHz",
        "firmware.timed=off",
        "link.rate=0",
        "cache.pages=65536",
        "bus.data_setup=1us",
        "drive.bad_sectors=5",
        "drive.name=flash",
        f"drive.name={ROOT}/docs/examples/small.diskspecs",
    ],
)
def test_what_it_cannot_run_is_refused_by_key(platter, setting):
    assert setting.split("=")[0] in platter.error("run", "synthetic:random", *SOC, "-s", setting)


def test_it_has_no_bare_core(platter):
    assert "--engine rtl" in platter.error("latency", *SOC)


def test_an_image_of_other_sources_is_never_run(platter, tmp_path):
    (tmp_path / "share/platter/rtl/core").mkdir(parents=True)
    shutil.copytree(ROOT / "csrc/disk/drives", tmp_path / "share/platter/csrc/disk/drives")
    (tmp_path / "lib/platter/soc/0123456789ab").mkdir(parents=True)
    shutil.copy(ROOT / "build/board/firmware.bin", tmp_path / "lib/platter/soc/0123456789ab")
    assert "firmware image" in platter.error("run", *BRIEF, *SOC, env={"PLATTER_HOME": tmp_path})


@pytest.mark.parametrize("automation", ["on", "off"])
def test_the_cost_table_predicts_the_processor(platter, automation):
    """The drive is so quick that the firmware's time is much of each response."""
    workload = "synthetic:zipf,requests=120,size=8KiB,span=512KiB,reads=70%,rate=200,seed=11"
    run = ("run", workload, *QUICK_DRIVE, "-s", f"cache.automation={automation}")
    real = platter.json(*run, *SOC)["response_ms"]["mean"]
    predicted = platter.json(*run, "-s", "core.clock=50MHz")["response_ms"]["mean"]
    assert predicted == pytest.approx(real, rel=0.1), "the cost table is stale: run `make costs`"
