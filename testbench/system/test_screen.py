"""What people see at a terminal: the one screen of `platter run`, and bash's completion."""

import contextlib
import json
import os
import pty
import subprocess

import pytest
from conftest import ROOT

RUN = ["run", "synthetic:desktop,requests=500", "--engine", "model"]


def on_terminal(platter, *arguments, **options):
    """Runs the program by its bare name, and returns all that it showed."""
    terminal, its_end = pty.openpty()
    process = subprocess.Popen(
        ["platter", *arguments], executable=platter.path, stdout=its_end, stderr=its_end, **options
    )
    os.close(its_end)
    shown = b""
    with open(terminal, "rb", 0) as screen, contextlib.suppress(OSError):  # EIO marks the end
        while chunk := screen.read(65536):
            shown += chunk
    assert process.wait() == 0
    return shown.decode().replace("\r\n", "\n").split("\r\033[K")[-1]


def test_a_terminal_gets_one_screen_of_the_results_figures(platter):
    result, screen = platter.json(*RUN), on_terminal(platter, *RUN)
    assert len(screen.splitlines()) <= 24
    assert max(map(len, screen.split("Next")[0].splitlines())) <= 80
    assert f"mean {result['response_ms']['mean']:#.3g} ms" in screen
    assert f"{100 * result['read_hit_ratio']:.1f}% hit" in screen
    assert f"mean {result['hit_cycles']['mean']:.2f} cycles" in screen
    assert "Rotation" in screen and "Warning" not in screen


def test_each_form_can_be_had_anywhere(platter):
    table = platter(*RUN).stdout
    assert "cache\n  capacity_sectors" in table
    assert on_terminal(platter, *RUN, "--all") == table
    assert json.loads(on_terminal(platter, *RUN, "--json")) == platter.json(*RUN)
    assert "Hit latency" in platter(*RUN, "--summary").stdout
    assert "does not go with" in platter.error(*RUN, "--summary", "--json")


def test_a_warning_shows_once_and_the_next_commands_run_as_printed(platter, tmp_path):
    name = "it's $(late).trace"
    rows = (f"{i / 100} 0 {i * 7919 % 1000 * 100001} 8 1\n" for i in range(1000))
    (tmp_path / name).write_text("".join(rows))
    screen = on_terminal(platter, "run", name, "--engine=model", "--fit=wrap", cwd=tmp_path)
    assert screen.count("cannot keep up") == 1
    commands = screen.split("Next\n")[1].splitlines()
    assert len(commands) == 3 and "--replay paced" in commands[-1]
    path = {"PATH": f"{platter.path.parent}:{os.environ['PATH']}"}
    for command in commands:
        subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], cwd=tmp_path, env=path, check=True
        )
    assert "backlog" in (tmp_path / "report.html").read_text()


def test_a_trace_without_reads_has_no_undefined_figure(platter):
    screen = platter("run", "-", "--summary", "--engine=model", input="0 0 0 8 0\n9 0 8 8 0\n")
    assert "0 reads and 2 writes" in screen.stdout and "nan" not in screen.stdout


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sw", "sweep"),
        ("help sw", "sweep"),
        ("run x --wave-", "--wave-requests"),
        ("run x --engine m", "model"),
        ("run x --engine=m", "model"),
        ("run x --replay ", "timed paced closed"),
        ("run x --fit ", "refuse wrap scale"),
        ("trace x --to f", "fio"),
        ("run synthetic:z", "zipf"),
        ("run x -s cache.page_s", "cache.page_size="),
        ("run x --set=drive.rp", "drive.rpm="),
        ("run x -s cache.organization=s", "segmented"),
        ("run x -s prefetch.enabled=", "on off"),
        ("sweep x --vary cache.organization=paged,c", "paged,circular"),
        ("run x --requests ", ""),  # bash then offers files
        ("run x -c ", ""),
    ],
)
def test_bash_completes(platter, typed, offered):
    script = '. "$1"; COMP_LINE=$2 COMP_POINT=${#2}; _platter; echo "${COMPREPLY[*]}"'
    arguments = [ROOT / "scripts/completion.sh", f"platter {typed}"]
    path = {"PATH": f"{platter.path.parent}:{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-c", script, "bash", *arguments], capture_output=True, text=True, env=path
    )
    assert (done.stdout.strip(), done.stderr) == (offered, "")
