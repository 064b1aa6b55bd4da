"""`platter sweep --slurm`, against a real Slurm."""

import csv
from pathlib import Path

SWEEP = ["sweep", "it's a $trace.csv", "--engine", "model", "--vary", "cache.policy=lru,fifo,fac"]


def test_the_daemons_listen_on_loopback_only(slurm):
    sockets = slurm("ss", "--no-header", "--listening", "--tcp", "--udp", "-np").splitlines()
    ours = [line for line in sockets if any(f"pid={each.pid}," in line for each in slurm.daemons)]
    assert [line.split()[4].rpartition(":")[0] for line in ours] == ["127.0.0.1"] * 2


def test_a_job_array_gives_the_same_table_as_one_machine(platter, slurm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{i / 100},{'RW'[i % 2]},{i * 7919 % 900 * 16384},4096\n" for i in range(300)]
    Path(SWEEP[1]).write_text("time_s,op,offset_bytes,size_bytes\n" + "".join(rows))
    table = Path("100% `real`.csv")

    first = platter.json(*SWEEP, "--slurm", "--sbatch=--time=5", "-o", table, env=slurm.env)
    assert first["tasks"] == 3
    slurm.drain()
    points = list(csv.DictReader(table.read_text().splitlines()))
    assert [point["status"] for point in points] == ["ok"] * 3

    # Only the points without a result are submitted again.
    for point in points[::2]:
        Path(f"{table}.points", point["result_file"]).unlink()
    table.unlink()
    assert platter.json(*SWEEP, "--slurm", "-o", table, env=slurm.env)["tasks"] == 2
    slurm.drain()

    platter(*SWEEP, "-o", "here.csv")
    assert table.read_text() == Path("here.csv").read_text()


def test_a_refusal_by_slurm_is_passed_on(platter, slurm, tmp_path):
    sweep = ["sweep", "synthetic:random", "--slurm", "--sbatch=--partition=absent"]
    assert "invalid partition" in platter.error(*sweep, cwd=tmp_path, env=slurm.env)
