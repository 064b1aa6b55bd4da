"""Hits on the timeline: how they contend, where their cycles go, and the data path."""

import csv
import random

import pytest

PARTS = "dispatch", "firmware", "walk", "queue", "transfers", "memory", "data"
DATA_PATH = "core.data_path=on"


@pytest.fixture
def play(platter, tmp_path):
    """Runs a trace with these settings. Gives the result and the rows of the hardware's hits."""

    def play(trace, *settings, engine="model", options=()):
        flags = [word for setting in settings for word in ("-s", setting)]
        log = tmp_path / "rows.csv"
        result = platter.json("run", trace, "--engine", engine, "--requests", log, *flags, *options)
        with open(log) as rows:
            return result, [
                {name.removesuffix("_cycles"): int(row[name]) for name in row if "cycles" in name}
                for row in csv.DictReader(rows)
                if row["completion_cycles"]
            ]

    return play


@pytest.fixture
def reads(tmp_path):
    """A trace that caches 16 pages, and then makes these reads: (microsecond, LBA, sectors)."""

    def reads(*rows):
        lines = ["time_s,op,lba,sectors", "0,write,0,512"]
        lines += [f"{0.1 + us / 1e6:.6f},read,{lba},{sectors}" for us, lba, sectors in rows]
        (tmp_path / "reads.csv").write_text("\n".join(lines))
        return tmp_path / "reads.csv"

    return reads


def test_hits_offered_together_take_turns_at_dispatch(play, reads):
    _, hits = play(reads(*[(0, 32 * page, 8) for page in range(16)]), "link.rate=0")
    assert [hit["dispatch"] for hit in hits] == [8 * ahead for ahead in range(16)]
    assert [hit["completion"] for hit in hits] == [8 * ahead + 10 for ahead in range(16)]


def test_a_hit_behind_long_transfers_reports_its_wait(play, reads):
    _, hits = play(reads(*[(0, 0, 32)] * 4), "link.rate=16.384MB/s")
    page_cycles = 100_000
    assert hits[3]["cycles"] == hits[3]["walk"] == 8
    assert hits[3]["first_byte"] == 3 * page_cycles + 8
    assert hits[3]["queue"] == page_cycles + 8 + 1 - 24
    assert hits[3]["transfers"] == 2 * page_cycles - 9


@pytest.mark.parametrize(
    "settings",
    [
        (),
        ("firmware.timed=off", "link.rate=0", "core.clock=133MHz"),
        ("cache.sequencer=off", "core.clock=1MHz"),
        (DATA_PATH, "memory.latency=60ns", "memory.refresh_time=300ns"),
        ("array.disks=4",),
        ("tiers.nodes=2", "tiers.l1_pages=512"),
    ],
)
def test_rtl_and_model_agree_under_load_and_every_cycle_is_counted(play, settings):
    trace = f"synthetic:desktop,requests={200 if DATA_PATH in settings else 800}"
    options = "--replay", "closed", "--queue-depth", 16
    result, hits = play(trace, *settings, options=options)
    on_rtl, rtl_hits = play(trace, *settings, engine="rtl", options=options)
    assert (on_rtl | {"engine": "model"}, rtl_hits) == (result, hits)
    assert len(hits) == result["automated_hits"] > 10
    assert all(sum(hit[part] for part in PARTS) == hit["completion"] for hit in hits)
    assert all(hit["walk"] % 4 == 0 and hit["walk"] >= 8 for hit in hits)
    assert result["hit_parts"] == {part: sum(hit[part] for hit in hits) for part in PARTS}
    for name in "first_byte", "completion":
        assert result[f"{name}_cycles"]["max"] == max(hit[name] for hit in hits)
        assert sum(result["detail"][f"{name}_cycles"]["count"]) == len(hits)


def test_a_hit_can_wait_behind_the_firmware(play):
    options = "--replay", "closed", "--queue-depth", 16
    settings = "link.rate=0", "firmware.timed=off"
    result, _ = play("synthetic:desktop,requests=2000", *settings, options=options)
    assert result["hit_parts"]["firmware"] > 0
    result, _ = play("synthetic:desktop,requests=2000", *settings, "core.timeline=off")
    assert result["hit_parts"]["firmware"] == 0


@pytest.mark.parametrize(("latency", "cycles"), [("0", 1), ("95ns", 10), ("1us", 100)])
def test_the_memorys_latency_is_paid_once(play, reads, latency, cycles):
    _, (hit,) = play(reads((0, 0, 64)), DATA_PATH, "link.rate=0", f"memory.latency={latency}")
    assert hit["first_byte"] == 8 + 1 + cycles
    assert hit["completion"] == hit["first_byte"] + 64 * 512 // 8 + 1


def test_refresh_takes_its_share_of_the_cycles(play, reads):
    refresh = "memory.refresh_interval=1us", "memory.refresh_time=200ns"
    _, (hit,) = play(reads((0, 0, 512)), DATA_PATH, "link.rate=0", *refresh)
    assert hit["memory"] / hit["completion"] == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize("rate", ["600MB/s", "6400MB/s", "37MB/s"])
def test_the_data_path_equals_the_whole_system_at_its_pins(play, reads, rate):
    choose = random.Random(1)
    times = [0, 2000, 2000, *[4000] * 8, *sorted(choose.sample(range(9000, 9100), 8))]
    trace = reads(*[(us, choose.randrange(400), choose.choice([1, 8, 40])) for us in times])
    system, at_pins = play(trace, f"link.rate={rate}", engine="soc")
    described = [f"{key}={value}" for key, value in system["config"].items() if value]
    result, hits = play(trace, *described, engine="rtl")
    assert len(hits) == len(times)
    for name in "first_byte", "completion", "memory", "data":
        assert [hit[name] for hit in hits] == [hit[name] for hit in at_pins]
    assert result["completion_cycles"] == system["completion_cycles"]


def test_a_size_sets_the_pages(play, reads):
    result, _ = play(reads(), "cache.size=256MiB", "cache.page_size=8KiB")
    assert result["config"]["cache.pages"] == "32768"
    assert result["cache"]["capacity_sectors"] == 256 * 2048


@pytest.mark.parametrize(
    ("settings", "engine"),
    [
        ("memory.data_bits=48", "rtl"),
        ("memory.refresh_time=2us memory.refresh_interval=2us", "rtl"),
        ("core.data_path=on core.timeline=off", "rtl"),
        ("core.data_path=on array.disks=4", "model"),
        ("core.data_path=on tiers.nodes=2", "model"),
        ("memory.latency=100ns", "soc"),
        ("cache.size=100KiB cache.page_size=16KiB", "model"),
        ("cache.size=2GiB cache.page_size=16KiB", "model"),
        ("cache.size=1MiB cache.pages=100", "model"),
    ],
)
def test_an_impossible_setting_is_refused_by_its_keys(platter, settings, engine):
    flags = [word for setting in settings.split() for word in ("-s", setting)]
    message = platter.error("run", "synthetic:random,requests=1", "--engine", engine, *flags)
    assert all(setting.partition("=")[0] in message for setting in settings.split())
