"""The boards' make rules, up to the tools that need a board or a licence."""

import os
import pty
import re
import subprocess

import pytest
from conftest import ROOT

ALONE = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}


def make(*words, status=0, **options):
    done = subprocess.run(
        ["make", *words], cwd=ROOT, env=ALONE, capture_output=True, text=True, **options
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def plan(*words):
    """The commands that a fresh checkout would run."""
    return make("--dry-run", "--always-make", *words)


@pytest.mark.parametrize(
    ("board", "device", "loader"),
    [
        ("ulx3s", "--85k", "-b ulx3s"),
        ("ulx3s-45f", "--45k", "-b ulx3s"),
        ("ulx3s-25f", "--25k", "-b ulx3s"),
        ("ulx3s-12f", "--12k", "-b ulx3s"),
        ("tangnano20k", "GW2AR-LV18QN88C8/I7", "-c ft2232"),
        ("arty-100t", "xc7a100tcsg324-1", "-b arty_a7_100t"),
    ],
)
def test_load_builds_for_the_part_and_leaves_the_flash_alone(board, device, loader):
    commands = plan("load", f"BOARD={board}")
    (loading,) = re.findall("^openFPGALoader .*", commands, re.MULTILINE)
    assert device in commands and loader in loading and f"/{board}.bit" in loading
    assert "-f" not in loading.split()


@pytest.mark.parametrize(("revision", "ball"), [([], "L2"), (["REVISION=3.1.6"], "F1")])
def test_the_esp32s_gpio0_follows_the_revision(revision, ball):
    files = re.findall(r"--lpf (\S+)", plan("bitstream", "BOARD=ulx3s", *revision))
    pins = "".join((ROOT / file).read_text() for file in files)
    assert re.findall(r'"esp32_gpio0_o" SITE "(\w+)"', pins) == [ball]
    balls = re.findall(r'SITE "(\w+)"', pins)
    assert len(balls) == len(set(balls))


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["load"], "tangnano20k"),
        (["load", "BOARD=icebreaker"], "use make flash"),
        (["flash", "BOARD=ulx3s", "REVISION=1.7"], "3.0 3.1.6"),
        (["bitstream", "BOARD=ulx3s", "MEGABAUD=9"], "1, 2 or 3"),
    ],
)
def test_a_wrong_choice_stops_before_anything_is_built(words, expected):
    assert expected in make("--dry-run", *words, status=2)


def flash(offset, typed=None):
    """Runs the script as the ULX3S's rule does, with echo for a loader."""
    keyboard, terminal = pty.openpty()
    os.write(keyboard, (typed or "").encode())
    command = [ROOT / "scripts/board/flash.sh", offset, "0x200000", "echo", "top.bit"]
    stdin = terminal if typed else subprocess.PIPE
    done = subprocess.run(command, stdin=stdin, capture_output=True, text=True, timeout=60)
    os.close(keyboard)
    os.close(terminal)
    return done.returncode, done.stdout.strip(), "bootloader" in done.stderr


def test_flash_warns_of_the_bootloader_and_takes_an_offset():
    rule = plan("flash", "BOARD=ulx3s", "FLASH_OFFSET=0x400000")
    assert "flash.sh '0x400000' '0x200000'" in rule
    assert flash("0x200000") == (0, "-f --offset 2097152 top.bit", False)
    assert flash("") == flash("", "y\n") == flash("0", "n\n") == (0, "-f --offset 0 top.bit", True)
    assert flash("", "\n") == (1, "", True)
    assert all(flash(bad) == (2, "", False) for bad in ("2M", "-65536", "0x200001", "010000"))


def test_the_arty_project_is_for_the_chosen_part():
    make("vivado-project", "BOARD=arty-100t", "CHAIN_LIMIT=8")
    folder = ROOT / "build" / "board" / "arty-100t.vivado"
    script = "".join(path.read_text() for path in folder.glob("*.tcl"))
    assert all(word in script for word in ("xc7a100tcsg324-1", "CHAIN_LIMIT=8", "arty.xdc"))

    top = (ROOT / "rtl/boards/arty/platter_arty.v").read_text()
    pins = (ROOT / "rtl/boards/arty/arty.xdc").read_text()
    ports = re.findall(r"^ +(?:in|out)put +wire +(?:\[\S+ +)?(\w+)", top, re.MULTILINE)
    assert set(ports) == set(re.findall(r"PACKAGE_PIN.*get_ports \{?(\w+)", pins))


@pytest.mark.parametrize("module", ["platter_controller", "platter_disk_controller"])
def test_vivado_is_told_the_clock_of_every_bus(module):
    source = (ROOT / "rtl" / "bus" / f"{module}.v").read_text()
    buses = re.findall(r"put +wire +([sm]_axi\w*)_(?:tvalid|awvalid)", source)
    (associated,) = re.findall(r"ASSOCIATED_BUSIF ([\w:]+)", source)
    assert len(buses) > 8 and sorted(associated.split(":")) == sorted(buses)
