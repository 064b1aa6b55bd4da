"""A waveform agrees with the run's own figures, and its view names only what the waveform has."""

import csv
import io
import os
import re
import subprocess
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import pytest
from conftest import ROOT, set_options
from serving import SMALL_CACHE

CORE = "platter.platter_cache."
DESKTOP = "synthetic:desktop,requests=30"
RANDOM = "synthetic:random,requests=12"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    assert not list(tmp_path.rglob("*.part*"))


class Wave:
    """Each signal's changes as (ns, value), where a value is a number, a name or None."""

    def __init__(self, path="w.fst"):
        vcd = subprocess.check_output(["fst2vcd", path], text=True)
        per_ns = {"1ns": 1, "1ps": 1000}[re.search(r"\$timescale\s+(\w+)", vcd)[1]]
        scope, codes, changes, self.full_names, now = [], {}, defaultdict(list), set(), None
        for words in map(str.split, filter(None, vcd.splitlines())):
            kind, rest = words[0][0], words[0][1:]
            if words[0] == "$scope":
                scope.append(words[2])
            elif words[0] == "$upscope":
                scope.pop()
            elif words[0] == "$var":
                codes[".".join([*scope, words[4]])] = words[3]
                self.full_names.add(".".join([*scope, "".join(words[4:-1])]))
            elif kind == "#":
                now = int(rest) / per_ns
            elif now is not None and kind in "bs":
                value = rest if kind == "s" else None if "z" in rest else int(rest, 2)
                changes[words[1]].append((now, value))
            elif now is not None and kind in "01":
                changes[rest].append((now, int(kind)))
        self.changes = {name: changes[code] for name, code in codes.items()}
        self.start, self.end = self["request"][0][0], now

        view = Path(path).with_suffix(".gtkw")
        self.view = view.read_text() if view.exists() else "* 0 0"
        times = re.search(r"^\*(.*)", self.view, re.M)[1].split()[2:]
        self.markers = {
            name.strip(): int(times[ord(letter) - ord("A")]) / per_ns
            for letter, name in re.findall(r"^\[markername\] (.)(.*)", self.view, re.M)
        }

    def __getitem__(self, name):
        return self.changes[name if name.startswith(CORE) else f"story.{name}"]

    def values(self, name):
        return [value for _, value in self[name]]

    def times(self, name, wanted):
        return [time for time, value in self[name] if value == wanted]

    def time_in(self, name, *wanted):
        spans = pairwise([*self[name], (self.end, None)])
        return sum(end - start for (start, value), (end, _) in spans if value in wanted)


def show(platter, *arguments):
    assert "lacks" not in platter("wave", *arguments, "--no-open", "-o", "w.fst").stderr
    return Wave()


def log_of(platter, *arguments):
    text = platter("run", *arguments, "--engine=model", "--requests", "-").stdout
    return [
        {key: int(value) if value.isdigit() else value for key, value in row.items()}
        for row in csv.DictReader(io.StringIO(text))
    ]


def holds_in_order(values, steps):
    rest = map(str, values)
    return all(step in rest for step in steps.split())


@pytest.mark.parametrize(
    ("scenario", "markers", "stories"),
    [
        ("hit", "", {"outcome": "read_hit", CORE + "dispatch.state_q": "1 2 3 4 1 2 3 4 0"}),
        ("chain", "", {CORE + "lookup.chains.again4_q": "1 0 1 0 1 0"}),
        (
            "miss",
            "handover,end of seek,",
            {"arm": "idle seek rotate read idle", "firmware": "asleep wake start asleep run"},
        ),
        ("write", "", {"dirty_pages": "0 1 0", "link": "from_host to_host", "arm": "seek write"}),
        ("flush", None, {"dirty_pages": "0 1 2 1 0", "outcome": "write_hit flush"}),
    ],
)
def test_each_scenario_tells_its_story(platter, scenario, markers, stories):
    wave = show(platter, scenario)
    for signal, steps in stories.items():
        assert holds_in_order(wave.values(signal), steps), signal
    middle = "handover,end of seek," if markers is None else f"{markers}first byte,"
    assert ",".join(sorted(wave.markers, key=wave.markers.get)) == f"arrival,{middle}completion"
    assert os.path.getsize("w.fst") < 50_000


@pytest.mark.parametrize(
    "settings",
    [
        ["core.data_path=on"],
        ["core.timeline=off"],
        ["core.clock=133MHz"],
        ["array.disks=4"],
        ["tiers.nodes=2", "tiers.l1_pages=512"],
        ["drive.name=flash"],
        [f"drive.name={ROOT}/docs/examples/small.diskspecs"],
        ["cache.organization=segmented"],
    ],
)
def test_recording_changes_no_result_and_shows_the_slowest_request(platter, settings):
    run = [DESKTOP, "--fit=wrap", *set_options(*settings)]
    assert platter.json("run", *run, "--wave", "all.fst") == platter.json("run", *run)
    slowest = max(log_of(platter, *run), key=lambda row: row["response_ns"])
    wave = show(platter, *run, "--request", "slowest")
    arrival, completion = slowest["arrival_ns"], slowest["completion_ns"]
    assert wave["request"][-2:] == [(arrival, slowest["request"]), (completion, None)]
    assert (wave.markers["arrival"], wave.markers["completion"]) == (arrival, completion)
    assert all(arrival <= time <= completion for time in wave.markers.values())
    assert set(re.findall(r"^\+\{.*\} (.*)", wave.view, re.M)) <= wave.full_names
    assert ("story.disk1.cylinder" in wave.view) == settings[0].startswith(("array", "tiers"))


def test_the_arm_spends_the_times_that_the_request_log_gives(platter):
    """The last read crosses many tracks, and the third meets a sector that needs retries."""
    extents = [(10**8, 8), (500, 8), (7 * 10**8, 64), (3 * 10**8, 12000)]
    rows = "".join(f"{i},read,{512 * lba},{512 * size}\n" for i, (lba, size) in enumerate(extents))
    Path("t.csv").write_text("time_s,op,offset_bytes,size_bytes\n" + rows)
    run = ["t.csv", "--preset=textbook", "-s", "prefetch.enabled=off"]
    run += ["-s", f"drive.bad_sectors={7 * 10**8 + 9}:2"]
    for row in log_of(platter, *run):
        wave = show(platter, *run, "--request", row["request"])
        assert wave.time_in("arm", "seek", "head_switch") == row["seek_ns"] > 0
        assert wave.time_in("arm", "rotate") == row["rotation_ns"]
        assert wave.time_in("arm", "read", "read_ahead") == row["medium_ns"]
        assert wave.markers["end of seek"] == wave.times("arm", "rotate")[0]
        assert wave.markers["handover"] == wave.times(CORE + "hand_over", 1)[0]
        assert len(set(wave.values("cylinder"))) > 10


@pytest.mark.parametrize(("clock", "period_ns"), [("100MHz", 10), ("40MHz", 25), ("800MHz", 1.25)])
def test_run_wave_has_the_real_clock_and_rests_between_requests(platter, clock, period_ns):
    run = [RANDOM, "-s", f"core.clock={clock}"]
    platter("run", *run, "--wave", "w.fst")
    wave, log = Wave(), log_of(platter, *run)
    rises = wave.times(CORE + "clk_i", 1)
    assert min(later - earlier for earlier, later in pairwise(rises)) == period_ns
    completions = wave.times(CORE + "m_axis_cpl_tvalid", 1)
    assert list(map(int, completions)) == sorted(row["completion_ns"] for row in log)
    assert wave.time_in(CORE + "m_axis_cpl_tvalid", 1) == len(log) * period_ns
    assert wave.values("queue_depth")[-1] == 0 < max(wave.values("queue_depth"))


def test_the_data_path_shows_every_beat(platter):
    settings = set_options("core.data_path=on", "memory.latency=70ns")
    wave = show(platter, "hit", *settings)
    assert max(wave.values("beats")) == wave.time_in("beat", 1) / 10 == 16384 / 8
    assert wave.markers["first byte"] == wave.times("beat", 1)[0]
    assert wave.times("memory.rvalid", 1)[0] - wave.times("memory.arvalid", 1)[0] == 70
    assert "story.beats" in wave.view and "story.beats" not in show(platter, "hit").view


def test_the_view_takes_its_widths_from_the_geometry(platter):
    wave = show(platter, "miss", *SMALL_CACHE)
    assert "lookup.page_o[5:0]" in wave.view and "lookup.valid_o[7:0]" in wave.view


def test_a_request_in_a_backlog_is_shown_from_its_arrival(platter):
    Path("t").write_text("".join(f"0 0 {i * 10**7} 8 1\n" for i in range(9)))
    wave = show(platter, "t", "--queue-depth=1", "--request=9")
    assert wave.markers["issue"] == log_of(platter, "t", "--queue-depth=1")[7]["completion_ns"]
    assert wave.markers["arrival"] == 0 and wave.values("last_completed")[-9:] == [*range(1, 10)]


def test_the_slowest_of_a_pipe_is_that_of_the_file(platter):
    Path("t").write_text("".join(f"{i * 50} 0 {i * i * 10**7} 8 1\n" for i in range(9)))
    piped = platter("wave", "-", "--no-open", input=Path("t").read_text())
    assert "request " in piped.stdout and piped.stdout == platter("wave", "t", "--no-open").stdout


def test_a_blktrace_goes_before_a_scenario_of_its_name(platter):
    for path in (ROOT / "testbench/system/traces/stem").iterdir():
        Path(path.name.replace("sda", "write")).symlink_to(path)
    by_stem, by_file = (
        platter("wave", name, "--no-open") for name in ("write", "write.blktrace.0")
    )
    assert by_stem.stdout == by_file.stdout


def test_the_replay_ends_with_the_request(platter):
    wave = show(platter, "synthetic:random,requests=4000000000", "--request=3-4")
    assert set(wave.values("request")) <= {None, 3, 4} and "completion" in wave.markers


def test_a_waveform_from_run_gets_a_view_unless_the_user_has_saved_one(platter):
    platter("run", RANDOM, "--wave", "w.fst", "--wave-requests", "7")
    platter("wave", "w.fst", "--no-open")
    assert Wave().markers["completion"] == log_of(platter, RANDOM)[6]["completion_ns"]
    Path("w.gtkw").write_text("[*]\n[*] GTKWave Analyzer\n")
    platter("wave", "w.fst", "--no-open")
    assert "Analyzer" in Path("w.gtkw").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{RANDOM} --request 13", "there is no request 13; the last is 12"),
        (f"{RANDOM} --request 0", "a number from 1"),
        (f"{RANDOM} --request fastest", "or slowest"),
        ("hit --engine model", "use --engine rtl"),
        ("hit --engine soc", "use --engine rtl"),
        ("hit -o w.vcd", "must end in .fst"),
        ("hit -o absent/w.fst", "absent/w."),
        ("absent.trace", "absent.trace"),
        ("absent.fst", "absent.fst"),
        ("platter-wave.fst", "cannot read it as an FST"),
        ("platter-wave.fst --request 2", "a waveform already"),
        ("t.gtkw -o t.fst", "would overwrite t.gtkw"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(platter, arguments, message):
    old = dict.fromkeys(["platter-wave.fst", "t.gtkw"], "0 0 0 8 1\n")
    for name, text in old.items():
        Path(name).write_text(text)
    assert message in platter.error("wave", *arguments.split(), "--no-open")
    assert {path.name: path.read_text() for path in Path().iterdir()} == old


def test_links_stay_links(platter):
    for ending in ("fst", "gtkw"):
        Path(f"w.{ending}").symlink_to(f"far.{ending}")
    assert show(platter, "hit").markers == Wave("far.fst").markers
    assert Path("w.fst").is_symlink() and Path("w.gtkw").is_symlink()


def test_gtkwave_gets_odd_names_as_they_are(platter, tmp_path):
    Path("gtkwave").write_text('#!/bin/sh\nprintf "%s\\0" "$@" > words\n')
    Path("gtkwave").chmod(0o755)
    name = '-a "b" $(c) [d]\n^>1 e'
    platter("wave", "hit", "-o", f"{name}.fst", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert Path("words").read_text().split("\0")[-3:-1] == [f"./{name}.fst", f"./{name}.gtkw"]
    assert "^>" not in Path(f"{name}.gtkw").read_text()


@pytest.mark.parametrize(
    ("path", "message"), [("", "apt-get install gtkwave"), (os.environ["PATH"], "no display")]
)
def test_without_a_viewer_the_files_are_still_written(platter, tmp_path, path, message):
    alone = {"PATH": path or str(tmp_path), "HOME": str(tmp_path), "GDK_BACKEND": "x11"}
    assert message in platter.error("wave", "hit", "-o", "w.fst", env=alone)
    assert Wave().markers
