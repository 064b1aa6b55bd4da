"""The command line and the settings."""

import re
import resource

import pytest
from conftest import ROOT


def config(platter, *args):
    return platter.json("config", *args)["config"]


def test_every_command_has_help(platter):
    commands = re.findall(r"^  ([a-z]+)  ", platter("--help").stdout, re.MULTILINE)
    assert {"run", "trace", "latency", "config", "misses"} <= set(commands)
    for command in commands:
        assert platter(command, "--help").stdout.startswith(f"Usage: platter {command}")


def test_version(platter):
    assert re.fullmatch(r"platter \d+\.\d+\.\d+\n", platter("--version").stdout)


@pytest.mark.parametrize("preset", ["conventional", "textbook", "default"])
def test_config_reads_back(platter, tmp_path, preset):
    options = ["--preset", preset, "--drive", "laptop-5400", "-s", "link.rate=1,5 GB/s"]
    saved = tmp_path / "saved.ini"
    saved.write_text(platter("config", *options).stdout)
    assert config(platter, "-c", saved) == config(platter, *options)


def test_another_drive_replaces_a_saved_one(platter, tmp_path):
    saved = tmp_path / "saved.ini"
    saved.write_text(platter("config").stdout)
    assert config(platter, "-c", saved, "--drive", "flash") == config(platter, "--drive", "flash")


def test_later_settings_win(platter, tmp_path):
    file = tmp_path / "mine.ini"
    file.write_text("[cache]\npolicy = arc\n", encoding="utf-16", newline="\r\n")
    orders = {
        "fifo": ["--preset", "textbook", "-c", file, "-s", "cache.policy=fifo"],
        "arc": ["--preset", "textbook", "-s", "cache.policy=fifo", "-c", file],
        "lru": ["-c", file, "--preset", "textbook"],
    }
    for policy, options in orders.items():
        assert config(platter, *options)["cache.policy"] == policy


def test_a_preset_replaces_another_and_a_drive_files_cache(platter, tmp_path):
    drive = tmp_path / "segmented.ini"
    flash = (ROOT / "csrc" / "disk" / "drives" / "flash.ini").read_text()
    drive.write_text(flash + "[cache]\norganization = segmented\n")
    assert config(platter, "--preset", "conventional", "--preset", "default") == config(platter)
    assert config(platter, "--drive", drive)["cache.organization"] == "segmented"
    assert config(platter, "--drive", drive, "--preset", "default")["cache.organization"] == "paged"
    assert config(platter, "-s", "cache.policy=arc", "--preset", "default")["cache.policy"] == "arc"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("rnu", "did you mean run?"),
        ("run", "run needs TRACE"),
        ("run a b", "unexpected argument 'b'"),
        ("run a --queue 4", "unknown option --queue; did you mean --queue-depth?"),
        ("run a --repaly paced", "did you mean --replay?"),
        ("run a --replay", "needs a value"),
        ("run a --json=yes", "takes no value"),
        ("run a --replay fast", "not one of timed, paced, closed"),
        ("run a --queue-depth 0", "use 1 to 4096"),
        ("run a --engine board", "--port"),
        ("run a --engine model --wave w.fst", "--engine rtl"),
        ("run a --wave w.fst --wave-requests 9-3", "not a range"),
        ("run a --requests - --json", "both write to stdout"),
        ("run a --requests x.fst --wave x.fst", "name two files"),
        ("run missing.csv", "missing.csv: No such file"),
        ("config -c missing.ini", "missing.ini: No such file"),
        ("config --preset best", "conventional"),
        ("config -s cache.pages", "section.key=value"),
        ("config -s cache.page=4", "did you mean cache.pages?"),
        ("config -s cache.pages=100000", "use 2 to 65536"),
        ("config -s cache.page_size=3KiB", "power of two"),
    ],
)
def test_bad_input_gets_one_message(platter, tmp_path, arguments, words):
    message = platter.error(*arguments.split(), cwd=tmp_path)
    assert words in message
    assert message.count("\n") == 1


READS = "synthetic:random,requests=5,span=1MiB --engine model"


@pytest.mark.parametrize(
    "arguments",
    [
        f"run {READS} -c mine --requests ./mine",
        f"run {READS} -s drive.name=mine --requests mine",
        f"run {READS} -s array.disks=2 -s array.drives=flash,mine --requests mine",
        f"sweep {READS} -s drive.name=mine --out mine",
        f"sweep {READS} --vary drive=flash,mine --out mine",
        "run - --wave mine",
        "trace - --output mine",
        "report - --out mine",
        "validate flash measured -c mine --plot mine",
        "serve image -c mine --record mine",
    ],
)
def test_no_output_replaces_an_input(platter, tmp_path, arguments):
    text = "[drive]\ntype = flash\ncapacity = 1GB\nread_rate = 1GB/s\n"
    mine = tmp_path / "mine"
    mine.write_text(text)
    with mine.open() as stdin:
        assert "would overwrite" in platter.error(*arguments.split(), cwd=tmp_path, stdin=stdin)
    assert mine.read_text() == text


@pytest.mark.parametrize("command", ["trace", "misses", "run"])
def test_every_note_names_the_program(platter, command):
    notes = platter(command, "-", input="0 0 0 8 1\n9 0 0 0 1\n").stderr.splitlines()
    assert len(notes) > 1 and all(note.startswith("platter: ") for note in notes)


def test_requests_can_go_to_stdout(platter, tmp_path):
    platter("run", *READS.split(), "--requests", "rows.csv", cwd=tmp_path)
    printed = platter("run", *READS.split(), "--requests", "-", cwd=tmp_path).stdout
    (written,) = tmp_path.iterdir()
    assert printed == written.read_text()


@pytest.mark.parametrize("option", ["-o", "--out", "--output"])
@pytest.mark.parametrize("command", [f"sweep {READS}", "trace synthetic:random,requests=5"])
def test_the_output_option_is_spelt_alike_everywhere(platter, tmp_path, command, option):
    platter(*command.split(), option, "made.csv", cwd=tmp_path)
    assert (tmp_path / "made.csv").exists()


@pytest.mark.parametrize(("name", "warned"), [("w.vcd", True), ("w.fst", False)])
def test_a_waveform_under_another_formats_name_gets_a_warning(platter, tmp_path, name, warned):
    done = platter("run", "synthetic:random,requests=1", "--wave", tmp_path / name)
    assert ("is FST" in done.stderr) == warned


@pytest.mark.parametrize(
    "content", [bytes(100), bytes(512), bytes(4096), bytes(1024) + b"[cache]"], ids=len
)
def test_a_settings_file_of_zeros_is_refused(platter, tmp_path, content):
    (tmp_path / "zeros.ini").write_bytes(content)
    assert re.search("zeros.ini.*NUL byte", platter.error("config", "-c", tmp_path / "zeros.ini"))


def test_a_no_break_space_in_a_settings_file_is_one_space(platter, tmp_path):
    (tmp_path / "s.ini").write_text("[tiers]\nbackground_files\u00a0= a\u00a0b\n")
    config = platter.json("config", "-c", tmp_path / "s.ini")["config"]
    assert config["tiers.background_files"] == "a b"


def test_a_log_too_large_for_memory_is_named(platter):
    settings = ["-s", "tiers.nodes=2", "-s", "tiers.l3_size=1TiB"]
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))}
    message = platter.error("run", *READS.split(), *settings, **limited)
    assert "tiers.l3_size" in message and "MiB of memory" in message
    platter("config", *settings, **limited)
