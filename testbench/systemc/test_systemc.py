"""The SystemC platform: its data, its hit latencies beside the rtl engine's, and its waveform."""

import csv
import os
import random
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGE_BYTES = 16384
HASH_POLYNOMIAL = 1 << 11 | 1 << 1 | 1


def run(program, *args, status=0):
    done = subprocess.run(
        [ROOT / "build" / program, *args],
        env=os.environ | {"SC_COPYRIGHT_MESSAGE": "DISABLE"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def logged(folder, *words):
    run(*words, "--requests", folder / "requests.csv")
    with open(folder / "requests.csv") as log:
        return list(csv.DictReader(log))


def colliding_trace(folder):
    """Fills chains of 1 to 6 pages, by writes and by misses, and then reads every page twice.

    The gaps let the firmware finish, since its accesses do not fall in the same cycles on both.
    """
    choose = random.Random(1)
    chains = [(choose.getrandbits(20), depth) for depth in range(1, 7)]
    tags = [tag ^ HASH_POLYNOMIAL << place for tag, depth in chains for place in range(depth)]
    steps = [(choose.choice(["read", "write"]), tag, 2048) for tag in tags]
    steps += [("read", tag, choose.choice([512, 2048])) for tag in choose.sample(tags * 2, 42)]
    rows = [f"{n},{op},{tag * PAGE_BYTES},{size}\n" for n, (op, tag, size) in enumerate(steps)]
    (folder / "trace.csv").write_text("time_s,op,offset_bytes,size_bytes\n" + "".join(rows))
    return folder / "trace.csv"


def test_hit_latencies_equal_the_rtl_engines(tmp_path):
    words = [colliding_trace(tmp_path), "--preset", "textbook", "-s", "prefetch.enabled=off"]
    ours = logged(tmp_path, "platter-systemc", *words)
    theirs = logged(tmp_path, "platter", "run", "--engine", "rtl", *words)

    def latencies(rows):
        return [(row["op"], row["lba"], int(row["cycles"] or 0)) for row in rows]

    assert latencies(ours) == latencies(theirs)
    hits = [row for row in ours if row["op"] == "read" and row["automated"] == "1"]
    assert len(hits) == 42
    assert {int(row["cycles"]) for row in hits} == {4 * depth + 4 for depth in range(1, 7)}
    # The core's own count agrees with the pins: the address and the first beat follow it.
    assert {int(row["data_cycles"]) - int(row["cycles"]) for row in hits} == {2}


@pytest.mark.parametrize("latency", ["0", "95ns", "2us"])
def test_first_bytes_and_completions_equal_the_data_paths(tmp_path, latency):
    """The platform's threads offer a burst in any order, so its reads are all of one size."""
    rows = ["time_s,op,lba,sectors", "0,write,0,512"]
    for second, (together, sectors) in enumerate([(1, 1), (1, 70), (2, 8), (5, 32), (16, 1)], 1):
        rows += [f"{second},read,{7 + n * sectors},{sectors}" for n in range(together)]
    (tmp_path / "trace.csv").write_text("\n".join(rows))
    words = [tmp_path / "trace.csv", "--preset", "textbook", "-s", "prefetch.enabled=off"]
    ours = logged(
        tmp_path, "platter-systemc", *words, "--queue-depth", "32", "--memory-latency", latency
    )
    words += ["-s", "core.data_path=on", "-s", "link.rate=0", "-s", f"memory.latency={latency}"]
    theirs = logged(tmp_path, "platter", "run", "--engine", "rtl", *words)

    def hits(rows):
        columns = "cycles", "first_byte_cycles", "completion_cycles"
        return [[int(row[name]) for name in columns] for row in rows if row["op"] == "read"]

    assert len(hits(ours)) == 25 and hits(ours) == hits(theirs)


@pytest.mark.parametrize("organization", ["paged", "segmented", "circular"])
def test_overlapping_commands_keep_their_data(tmp_path, organization):
    choose = random.Random(2)
    ops = choose.choices(["read", "write", "discard", "flush"], [50, 45, 3, 2], k=600)
    rows = ["time_s,op,offset_bytes,size_bytes,fua"]
    for n, op in enumerate(ops):
        page = choose.randrange(choose.choice([8, 100000]))
        start, sectors = page * 32 + choose.randrange(32), choose.choice([1, 1, 2, 3, 8, 40])
        fua = op == "write" and choose.random() < 0.05
        rows.append(f"{n / 1e6:f},{op},{start * 512},{sectors * 512},{fua:d}")
    (tmp_path / "trace.csv").write_text("\n".join(rows))
    options = f"-s cache.organization={organization} --queue-depth 32 --memory-latency 25ns"
    options += " -s prefetch.lookahead=16 -s prefetch.look_behind=8"  # every byte is clocked
    output = run("platter-systemc", tmp_path / "trace.csv", *options.split())
    assert output.startswith(f"{ops.count('read') + ops.count('write')} requests")


def test_a_waveform_follows_a_link_and_touches_no_neighbour(tmp_path):
    (tmp_path / "link").symlink_to("far.fst")
    (tmp_path / "link.hier").write_text("mine")
    run("platter-systemc", ROOT / "testbench/systemc/tour.csv", "--wave", tmp_path / "link")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["far.fst", "link", "link.hier"]
    assert (tmp_path / "link").is_symlink() and (tmp_path / "far.fst").stat().st_size > 1000


def test_the_view_names_only_signals_that_the_waveform_has(tmp_path):
    run("platter-systemc", ROOT / "testbench/systemc/tour.csv", "--wave", tmp_path / "tour.fst")
    dump = subprocess.check_output(["fst2vcd", tmp_path / "tour.fst"], text=True)
    scopes, signals = [], set()
    for words in map(str.split, dump[: dump.index("$enddefinitions")].splitlines()):
        match words:
            case ["$scope", _, name, *_]:
                scopes.append(name)
            case ["$upscope", *_]:
                scopes.pop()
            case ["$var", _, _, _, name, *_]:
                signals.add(".".join([*scopes, name]))
    shown = set(re.findall(r"platform\.[\w.]+", (ROOT / "waves" / "systemc.gtkw").read_text()))
    assert len(shown) > 20 and shown <= signals


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("", 2, "usage"),
        ("absent.csv", 2, "absent.csv"),
        ("synthetic:random -s cache.pages=64", 2, "default cache.pages"),
        ("synthetic:random --wave absent/wave.fst", 2, "absent/wave.fst"),
        ("synthetic:random,requests=20,span=64TB", 1, "TLM_ADDRESS_ERROR_RESPONSE"),
    ],
)
def test_a_failure_says_why(words, status, message):
    assert message in run("platter-systemc", *words.split(), status=status)


@pytest.mark.parametrize("option", ["--requests", "--wave"])
def test_no_output_replaces_the_trace(tmp_path, option):
    trace, text = tmp_path / "trace.csv", "time_s,op,lba,sectors\n0,read,0,8\n"
    trace.write_text(text)
    assert "would overwrite" in run("platter-systemc", trace, option, trace, status=2)
    assert trace.read_text() == text
    assert "read as csv" in run("platter-systemc", trace)
