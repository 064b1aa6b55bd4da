"""`platter sweep` on one machine, and through GNU parallel."""

import csv
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import ROOT

SWEEP = ["sweep", "--engine", "model", "a.csv"]
POLICIES = ["--vary", "cache.policy=lru,fifo"]


def write_trace(name, requests=200):
    rows = (f"{i / 50},{'RRW'[i % 3]},{i * i % 97 * 65536},4096\n" for i in range(requests))
    Path(name).write_text("time_s,op,offset_bytes,size_bytes\n" + "".join(rows))


def table(name="sweep.csv"):
    with open(name, newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_trace("a.csv")


def test_each_row_is_the_run_that_it_names(platter):
    write_trace("b.csv", 150)
    varied = ["--vary", "cache.pages=16, 64", "--vary", "preset=textbook,default"]
    fixed = ["--replay", "paced", "-s", "queue.scheduler=fcfs"]
    platter(*SWEEP, "b.csv", *varied, *fixed)
    rows = table()
    assert [(row["trace"], row["cache.pages"], row["preset"]) for row in rows] == [
        (trace, pages, preset)
        for trace in ("a.csv", "b.csv")
        for pages in ("16", "64")
        for preset in ("textbook", "default")
    ]
    for row in rows:
        own = ["--preset", row["preset"], *fixed, "-s", f"cache.pages={row['cache.pages']}"]
        alone = platter.json("run", row["trace"], "--engine", "model", *own)
        assert float(row["response_ms.mean"]) == alone["response_ms"]["mean"]
        assert json.loads(Path("sweep.csv.points", row["result_file"]).read_text()) == alone


def test_only_new_and_stale_points_run_again(platter):
    assert platter.json(*SWEEP, *POLICIES)["ran"] == 2
    assert platter.json(*SWEEP, *POLICIES)["ran"] == 0
    assert platter.json(*SWEEP, "--vary", "cache.policy=arc,lru,fifo")["ran"] == 1
    write_trace("a.csv", 100)
    assert platter.json(*SWEEP, *POLICIES)["ran"] == 2
    assert [row["requests"] for row in table()] == ["100", "100"]


@pytest.mark.parametrize(
    ("options", "stale"),
    [
        ("--drive small.diskspecs --vary cache.policy=lru,fifo", 2),
        ("--vary drive=flash,small.diskspecs", 1),
        ("--vary config=flash.ini,small.ini", 1),
    ],
)
def test_a_change_in_a_drives_included_file_makes_its_points_stale(platter, options, stale):
    for path in (ROOT / "docs/examples").glob("small.*"):
        shutil.copy(path, ".")
    Path("flash.ini").write_text("drive.name = flash\n")
    Path("small.ini").write_text("drive.name = small.diskspecs\n")
    sweep = [*SWEEP, "--fit=wrap", *options.split()]
    assert [platter.json(*sweep)["ran"] for _ in range(2)] == [2, 0]
    for included in ("small.model", "small.seek"):
        with open(included, "a") as file:
            file.write("\n")
        assert platter.json(*sweep)["ran"] == stale


@pytest.mark.parametrize("name", ["sda", "sda.blktrace.0"])
def test_a_change_in_any_cpus_file_of_a_blktrace_makes_its_points_stale(platter, name):
    shutil.copytree(ROOT / "testbench/system/traces/stem", ".", dirs_exist_ok=True)
    events = Path("sda.blktrace.1").read_bytes()

    def sweep():
        ran = platter.json(*SWEEP, name)["ran"]
        assert int(table()[1]["requests"]) == platter.json("trace", name)["requests"]
        return ran

    assert [sweep(), sweep()] == [2, 0]
    Path("sda.blktrace.1").write_bytes(b"")
    assert sweep() == 1
    Path("sda.blktrace.9").write_bytes(events)
    assert sweep() == 1
    Path("sda.blktrace.2").unlink()
    assert sweep() == 1


def test_a_job_array_keeps_to_the_sites_limit(platter, tmp_path):
    """This sbatch refuses what Slurm would with MaxArraySize=3, and runs the rest at once."""
    Path("sbatch").write_text(
        """#!/bin/sh
        for option; do case $option in --array=*) last=${option##*-} ;; esac; done
        [ "${last:=1}" -lt 3 ] || { echo "Invalid job array specification" >&2; exit 1; }
        script=$(cat)
        for task in $(seq "$last"); do SLURM_ARRAY_TASK_ID=$task sh -c "$script" >&2; done
        echo 7"""
    )
    Path("sbatch").chmod(0o755)
    sweep = [*SWEEP, "--vary", "cache.pages=16,32,64,128,256", "--slurm"]
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    assert "--max-tasks" in platter.error(*sweep, env=env)
    assert platter.json(*sweep, "--max-tasks=2", env=env)["tasks"] == 2
    assert [row["status"] for row in table()] == ["ok"] * 5


def test_a_damaged_result_is_run_again(platter):
    platter(*SWEEP, *POLICIES)
    whole = table()
    Path("sweep.csv.points", whole[0]["result_file"]).write_text('{"format_version": 1, "req')
    assert platter.json(*SWEEP, *POLICIES)["ran"] == 1
    assert table() == whole


def test_a_failed_point_loses_no_other(platter):
    Path("bad.csv").write_text(Path("a.csv").read_text() + "4.5,R,many,4096\n")
    assert "2 of 4 points failed" in platter(*SWEEP, "bad.csv", *POLICIES, status=1).stderr
    assert [row["status"] for row in table()] == ["ok", "ok", "failed", "failed"]
    assert "bad.csv:202" in table()[2]["message"]
    write_trace("bad.csv")
    assert platter.json(*SWEEP, "bad.csv", *POLICIES)["ran"] == 2


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_it_resumes_after_an_interruption(platter, how):
    sweep = [*SWEEP, "synthetic:random,requests=100000000", "synthetic:zipf,requests=50", "-j1"]
    with subprocess.Popen(
        [platter.path, *sweep], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while len(list(Path().glob("sweep.csv.points/*.json"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(how)
    assert process.returncode == -how
    if how != signal.SIGKILL:
        assert [row["status"] for row in table()] == ["ok", "pending", "pending"]

    sweep[-3] = "synthetic:random,requests=50"
    assert platter.json(*sweep)["ran"] == 2
    assert [row["status"] for row in table()] == ["ok"] * 3


def test_gnu_parallel_gives_the_same_table(platter, tmp_path):
    out = "it's $HOME; `here`.csv"
    commands = platter(*SWEEP, *POLICIES, "--print", "--out", out).stdout
    assert "2 of 2 points have no result" in platter("sweep", "--merge", "-o", out, status=1).stderr
    env = os.environ | {"PARALLEL_HOME": str(tmp_path)}
    subprocess.run(["parallel", "-j2"], input=commands, text=True, check=True, cwd="/", env=env)
    platter("sweep", "--merge", "--out", out)
    platter(*SWEEP, *POLICIES)
    assert table(out) == table()
    assert platter(*SWEEP, *POLICIES, "--print", "--out", out).stdout == ""


def test_names_stay_text_in_the_table(platter):
    names = ["=1+1", "-dash", 'a "b", c\nd']
    for name in names:
        write_trace(name)
    platter(*SWEEP, "--", *names)
    assert [row["trace"] for row in table()] == ["a.csv", "'=1+1", "'-dash", names[2]]


def test_a_value_may_hold_a_comma(platter):
    platter(*SWEEP, "--vary", r"drive.bad_sectors=7\,9,11")
    assert [row["drive.bad_sectors"] for row in table()] == ["7,9", "11"]


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["--vary", "cache.page=1,2"], "cache.pages"),
        (["--vary", "cache.pages=64,lots"], "lots"),
        (["--vary", "cache.pages=64,"], "empty value"),
        (["--vary", "cache.pages"], "no values"),
        (["--vary", "preset=textbook,best"], "best"),
        (["--vary", "replay=paced,fast"], "'fast' is not one of"),
        (["--vary", "engine=model,verilator"], "'verilator' is not one of"),
        (["--queue-depth", "0"], "use 1 to 4096"),
        ([*POLICIES, *POLICIES], "twice"),
        (["absent.csv"], "absent.csv"),
        (["-"], "plain file"),
        (["--out", "./a.csv"], "overwrite"),
        (["--merge"], "leave out"),
        (["--print", "--slurm"], "only one"),
        (
            [f"--vary={key}={','.join('2' * 400)}" for key in ("cache.pages", "queue-depth")],
            "at most 100000",
        ),
    ],
)
def test_bad_input_is_refused_before_anything_runs(platter, words, hint):
    assert hint in platter.error(*SWEEP, *words)
    assert os.listdir() == ["a.csv"]


def test_a_missing_or_damaged_plan_is_named(platter):
    assert "no sweep's table" in platter.error("sweep", "--merge")
    platter(*SWEEP)
    assert "I/N" in platter.error("sweep", "--shard", "3/2")
    Path("sweep.csv.points/plan.json").write_text('{"format_version": 1, "axes": [{}]}')
    assert "damaged" in platter.error("sweep", "--merge")
