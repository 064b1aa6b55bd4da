"""Drive descriptions, and `platter validate` on made-up and on measured drives."""

import csv
import math
import random
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import EXPECTED

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
SHORT_INI = "[drive]\ncapacity = 2TB\nrpm = 10000\nouter_rate = 200MB/s\naverage_seek = 4ms\n"
MODEL = ("--engine", "model")


@pytest.fixture
def small(tmp_path):
    """A copy of the example drive, and a way to edit its files."""
    for path in EXAMPLES.glob("small.*"):
        shutil.copy(path, tmp_path)

    def edit(suffix="diskspecs", old="", new=""):
        path = tmp_path / f"small.{suffix}"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))
        return tmp_path / "small.diskspecs"

    return edit


def simulated_us(platter, spec, requests, *args):
    """Replays (op, sector, sectors, gap in us), and returns each response time."""
    trace, table = spec.with_name("t.trace"), spec.with_name("t.csv")
    trace.write_text("".join(f"{op} Hit {at} {n} 0 {gap}\n" for op, at, n, gap in requests))
    platter("validate", spec, trace, "--requests", table, *MODEL, *args)
    with table.open() as rows:
        return [round(int(row["simulated_ns"]) / 1000, -1) for row in csv.DictReader(rows)]


def random_read_ms(platter, drive, span, *args):
    workload = f"synthetic:random,requests=2000,reads=100,span={span}"
    result = platter.json(
        "run", workload, "--drive", drive, "--replay", "closed", "--queue-depth", 1, *MODEL,
        "-s", "prefetch.enabled=off", "-s", "firmware.timed=off", *args,
    )  # fmt: skip
    return result["response_ms"]["mean"]


@pytest.mark.parametrize(
    ("drive", "span", "access_ms"),
    [
        ("desktop-7200", "8TB", 8.5 + 30000 / 7200),
        ("server-15k", "900GB", 2.9 + 30000 / 15000),
        ("laptop-5400", "1TB", 12 + 30000 / 5400),
        ("flash", "1TB", 0.082),
    ],
)
def test_a_random_read_takes_the_average_seek_and_half_a_turn(platter, drive, span, access_ms):
    assert random_read_ms(platter, drive, span) == pytest.approx(access_ms, rel=0.04)


@pytest.mark.parametrize(("average_ms", "full_ms"), [(5.9, 16), (1, 1.5)])
def test_a_built_in_track_seek_yields_to_the_users_long_seeks(platter, average_ms, full_ms):
    seeks = ("-s", f"drive.average_seek={average_ms}ms", "-s", f"drive.full_seek={full_ms}ms")
    access_ms = random_read_ms(platter, "desktop-7200", "8TB", *seeks)
    assert access_ms == pytest.approx(average_ms + 30000 / 7200, rel=0.04)
    assert "drive.average_seek" in platter.error("config", *seeks, "-s", "drive.track_seek=1.4ms")


def test_four_figures_describe_a_drive(platter, tmp_path):
    (tmp_path / "mine").write_text(SHORT_INI)
    assert random_read_ms(platter, tmp_path / "mine", "2TB") == pytest.approx(4 + 3, rel=0.04)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHORT_INI.replace("rpm = 10000\n", ""), ["x.ini: drive.rpm is missing"]),
        (SHORT_INI + "rmp = 5\n", ["x.ini:6", "drive.rpm"]),
        (SHORT_INI + "full_seek = 3ms\n", ["x.ini:5", "x.ini:6"]),
        (SHORT_INI + "full_seek = 30ms\n", ["x.ini:6", "use an average of 10.44ms to 24.06ms"]),
        (SHORT_INI + "settle = 5ms\n", ["x.ini:6", "settle time cannot be longer"]),
        (SHORT_INI + "inner_rate = 300MB/s\n", ["drive.inner_rate", "drive.outer_rate"]),
        (SHORT_INI + "bad_sectors = 9-3\n", ["x.ini:6", "'9-3'", "ends before it starts"]),
        (SHORT_INI + "bad_sectors = 9:0\n", ["'9:0'", "retries"]),
        (SHORT_INI + "bad_sectors = 9-x\n", ["'9-x'", "write 1000, 1000-1007"]),
        (SHORT_INI + "bad_sectors = 0-18446744073709551615\n", ["last sector is 3906249999"]),
        (SHORT_INI + "bad_sectors = 5-9, 7\n", ["7 is listed twice"]),
        (SHORT_INI + "bad_sectors = 3906250000\n", ["last sector is 3906249999"]),
    ],
)
def test_a_bad_ini_drive_is_refused(platter, tmp_path, text, words):
    (tmp_path / "x.ini").write_text(text)
    message = platter.error("config", "--drive", tmp_path / "x.ini")
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("model", "number = 500", "number = 499", "small.model:18: zones overlap"),
        ("model", "Head switch time = 0.5", "source small.diskspecs", "small.model:32: "),
        ("model", "= 6000", "= fast", "small.model:33: 'Rotation speed"),
        ("diskspecs", "small.model", "gone.model", "small.diskspecs:3: cannot read"),
        ("diskspecs", "= 0.05", "= 1001", "small.diskspecs:6: 'Bulk sector"),
        ("diskspecs", "segments = 3", "segments = 5000", "small.diskspecs:8: segments.count"),
        ("seek", "111,", "5,", "small.seek:4: the distances must ascend"),
        ("seek", "4.5", "4.5.1", "small.seek:4: expected cylinders, ms"),
        ("seek", "999,\t13.38\n", "", "small.seek:4: the table ends short"),
    ],
)
def test_a_bad_disksim_drive_is_refused(platter, small, suffix, old, new, message):
    stderr = platter.error("config", "--drive", small(suffix, old, new))
    assert message in stderr
    assert len(stderr.splitlines()) == 1


def test_source_stops_at_a_loop_and_at_its_depth(platter, tmp_path):
    for n in range(20):
        (tmp_path / str(n)).write_text(f"\nsource {n + 1}\n")
    assert "16:2: `source` may nest at most 16" in platter.error(
        "config", "--drive", tmp_path / "0"
    )
    (tmp_path / "3").write_text("# nothing\n")
    assert "3 is empty" in platter.error("config", "--drive", tmp_path / "0")
    (tmp_path / "3").write_text("source ./1\n")
    assert "`source` loop" in platter.error("config", "--drive", tmp_path / "0")


def test_a_disksim_drive_applies_beneath_the_user(platter, small):
    config = platter.json("config", "-s", "segments.count=5", "--drive", small())["config"]
    assert config["segments.count"] == "5"
    assert config["cache.organization"] == "segmented"
    assert config["cache.write"] == "through"
    assert config["bus.read_hit_after_write"] == "300us"
    assert "drive.rpm" in platter.error("config", "--drive", small(), "-s", "drive.rpm=5400")


def test_a_key_with_no_effect_is_reported_once(platter, small, tmp_path):
    (tmp_path / "t").write_text("R Hit 0 1 1000 0\n")
    stderr = platter("validate", small(), tmp_path / "t", *MODEL).stderr
    assert stderr.count("Print stats") == 1
    assert "Blocks per track" not in stderr


def test_files_saved_on_windows_read_the_same(platter, small, tmp_path):
    requests = [("R", 50000, 8, 900), ("W", 120000, 8, 0)]
    clean = simulated_us(platter, small(), requests)
    small("seek", "111,\t4.5", "111;4,5")
    for path in tmp_path.glob("small.*"):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert simulated_us(platter, tmp_path / "small.diskspecs", requests) == clean


# The example turns in 10 ms with 100 sectors a track; its bus takes 50 us a sector.
def test_overheads_and_bus_add_up(platter, small):
    times = simulated_us(
        platter, small(), [("R", 20, 4, 7530), ("R", 24, 4, 0), ("W", 90, 2, 0), ("R", 24, 2, 0)]
    )
    assert times[0] == 2400 + 50 + 20  # the last sector, its trip, completion
    assert times[1] == 200 + 4 * 50 + 20  # a hit after a read
    assert times[2] == 9200 + 30 - 420  # issued 420 us into a turn
    assert times[3] == 300 + 2 * 50 + 20  # a hit after a write


def test_a_miss_overhead_can_cost_a_turn(platter, small):
    assert simulated_us(platter, small(), [("R", 7, 1, 0)]) == [800 + 70]
    assert simulated_us(platter, small(), [("R", 5, 1, 0)]) == [10600 + 70]


def test_a_first_head_switch_takes_the_shortest_seek(platter, small):
    read = [("R", 103, 1, 0)]  # on the other surface, 700 us after the overhead
    assert simulated_us(platter, small(), read) == [11400 + 70]
    assert simulated_us(platter, small(), read, "-s", "drive.first_switch=0") == [1400 + 70]


@pytest.mark.parametrize(("drop_whole", "hits"), [("on", False), ("off", True)])
def test_a_write_empties_the_segment_that_it_overlaps(platter, small, drop_whole, hits):
    requests = [("R", 20, 4, 9000), ("W", 22, 2, 0), ("R", 50, 2, 0)]
    times = simulated_us(platter, small(), requests, "-s", f"segments.drop_whole={drop_whole}")
    assert (times[2] == 420) == hits


def test_a_slow_bus_follows_the_head_or_waits_for_the_watermark(platter, small):
    read, slow = [("R", 20, 10, 0)], ("--bus-read-ms", 0.3)
    assert simulated_us(platter, small(), read, *slow) == [2100 + 3000 + 20]
    assert simulated_us(platter, small(), read, *slow, "-s", "bus.read_watermark=80%") == [5820]


def with_keys(small, *keys):
    return small("diskspecs", "Print stats = 1,", "Print stats = 1, " + ", ".join(keys) + ",")


@pytest.mark.parametrize(
    ("rule", "maximum", "first", "cached_end"),
    [
        (0, 64, 60, 64),
        (3, 64, 60, 128),
        (3, 0, 60, 316),  # no maximum: the segment fills, and keeps the request
        (1, 64, 60, 100),
        (2, 64, 60, 128),
        (2, 64, 160, 200),
        (4, 16, 60, 100),
        (4, 16, 96, 300),  # it reaches the next track, and so gets one more
    ],
)
def test_read_ahead_ends_where_disksims_rule_says(platter, small, rule, maximum, first, cached_end):
    small("diskspecs", "(in blks) = 128", "(in blks) = 256")
    small("diskspecs", "read = 3", f"read = {rule}")
    spec = small("diskspecs", "(blks) = 64", f"(blks) = {maximum}")
    requests = [("R", first, 4, 50000), ("R", cached_end - 1, 1, 50000), ("R", cached_end, 1, 0)]
    _, last_cached_us, next_us = simulated_us(platter, spec, requests)
    assert last_cached_us == 270
    assert next_us > 600


@pytest.mark.parametrize("rule", [1, 4])
def test_an_idle_hit_does_not_take_read_ahead_past_the_track(platter, small, rule):
    small("diskspecs", "read = 3", f"read = {rule}")
    spec = with_keys(small, "Read-ahead on idle hit = 1")
    _, hit_us, next_track_us = simulated_us(
        platter, spec, [("R", at, 1, 50000) for at in (60, 90, 100)]
    )
    assert hit_us == 270
    assert next_track_us > 600


def test_a_drive_that_never_disconnects_reselects_only_after_a_write(platter, small):
    with_keys(small, "First reselect overhead = 0.8", "High (read) water mark = 1")
    spec = with_keys(small, "Set watermark by reqsize = 1")
    read, write = [("R", 20, 10, 0)], [("W", 20, 10, 0)]
    assert simulated_us(platter, spec, read) == [3000 + 800 + 500 + 20]
    assert simulated_us(platter, spec, write) == [3000 + 800 + 30]
    spec = with_keys(small, "Never disconnect = 1")
    assert simulated_us(platter, spec, read) == [3000 + 50 + 20]
    assert simulated_us(platter, spec, write) == [3000 + 800 + 30]


def test_only_a_scattered_write_after_a_write_disconnects_early(platter, small):
    small("diskspecs", "level = 0", "level = 2")
    spec = with_keys(small, "Extra write disconnect = 1", "Extradisc command overhead = 2")
    times = simulated_us(platter, spec, [("W", at, 2, 50000) for at in (20, 22, 70)])
    assert times == [400 + 130, 350 + 130, 2000 + 130]


@pytest.mark.parametrize(
    ("policy", "scheduler", "noted"),
    [(3, "clook", False), (8, "sptf", False), (17, "sstf", True), (28, "fcfs", True)],
)
def test_a_scheduler_with_no_equivalent_gets_a_note(platter, small, policy, scheduler, noted):
    spec = with_keys(small, f"Scheduler = disksim_ioqueue {{ Scheduling policy = {policy} }}")
    assert platter.json("config", "--drive", spec)["config"]["queue.scheduler"] == scheduler
    assert (f"scheduling policy {policy}" in platter("config", "--drive", spec).stderr) == noted


def test_a_negative_bus_time_is_none_and_a_third_seek_column_is_ignored(platter, small):
    read = [("R", 50000, 8, 0)]
    expected = simulated_us(platter, small(), read, "--bus-read-ms", 0)
    small("seek", "111,\t4.5", "111, 4.5, 0.02")
    assert simulated_us(platter, small("diskspecs", "= 0.05", "= -0.015"), read) == expected


def test_a_write_waits_for_its_data_unless_it_is_cached(platter, small):
    write = [("W", 20, 10, 0)]
    assert simulated_us(platter, small(), write, "--bus-write-ms", 0.2) == [3030]
    assert simulated_us(platter, small(), write, "--bus-write-ms", 0.22) == [13030]
    assert simulated_us(platter, small("diskspecs", "level = 0", "level = 2"), write) == [930]


@pytest.mark.parametrize(("listed", "turns"), [("21:1", 1), ("21-22:2", 4), ("40", 0)])
def test_a_bad_sector_costs_a_turn_a_retry(platter, small, listed, turns):
    times = simulated_us(platter, small(), [("R", 20, 4, 0)], "-s", f"drive.bad_sectors={listed}")
    assert times == [2470 + 10000 * turns]


@pytest.mark.parametrize(("sector", "turns"), [(5_000_000_000, 1), (5_000_000_001, 0)])
def test_a_bad_range_may_be_longer_than_32_bits(platter, tmp_path, sector, turns):
    drive, read = tmp_path / "big.ini", [("R", sector, 1, 0)]
    drive.write_text(SHORT_INI.replace("2TB", "4TB"))
    [good_us] = simulated_us(platter, drive, read)
    [bad_us] = simulated_us(platter, drive, read, "-s", "drive.bad_sectors=7-5000000000:1")
    assert bad_us - good_us == pytest.approx(6000 * turns, abs=100)


def test_the_three_measures(platter, small, tmp_path):
    # Simulated: 2470 us and 420 us. Measured: nearly the same, the other way round.
    (tmp_path / "t").write_text("op action lbn n time gap\nR Hit 20 4 420 7530\nR Hit 24 4 2070 0")
    result = platter.json("validate", small(), tmp_path / "t", *MODEL)
    assert result["demerit_ms"] == pytest.approx(0.4 / math.sqrt(2), abs=0.005)
    assert result["mae_ms"] == pytest.approx((2.05 + 1.65) / 2, abs=0.005)
    assert result["within_half_ms"] == 0
    (tmp_path / "t").write_text("R;Hit;20;4;2,9;7,53\nR;Hit;24;4;1;0")
    result = platter.json("validate", small(), tmp_path / "t", "--time-unit", "ms", *MODEL)
    assert result["within_half_ms"] == 0.5


def test_the_plot_has_both_distributions(platter, small, tmp_path):
    simulated_us(platter, small(), [("R", 20, 4, 0)] * 2, "--plot", tmp_path / "p.svg")
    text = "".join(ElementTree.parse(tmp_path / "p.svg").getroot().itertext())
    assert "measured" in text
    assert "simulated" in text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("R Hit 1 1 5", "t:2: expected R|W"),
        ("X Hit 1 1 5 5", "t:2: expected R|W"),
        ("R Hit -1 1 5 5", "t:2: the address"),
        ("R Hit 1 0 5 5", "t:2: the size"),
        ("R Hit 1 1 nan 5", "t:2: the two times"),
        ("R Hit 179900 1 5 5", "t:2: this ends past the drive's 179900 sectors"),
    ],
)
def test_a_bad_measured_trace_is_refused(platter, small, tmp_path, line, message):
    (tmp_path / "t").write_text(f"R Hit 0 1 5 5\n{line}\n")
    assert message in platter.error("validate", small(), tmp_path / "t", *MODEL)


def expected_rows(name):
    with (EXPECTED / name).open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


def validate_measured(platter, data, drive, engine="model", spec=None):
    row = next(r for r in expected_rows("disksim.tsv") if r["drive"] == drive)
    bus = ["--bus-read-ms", row["bus_read_ms"], "--bus-write-ms", row["bus_write_ms"]]
    files = [spec or data(f"drives/{drive}/{row['spec']}"), data(f"drives/{drive}/{row['trace']}")]
    args = [*files, *(bus if row["bus_read_ms"] else []), "--engine", engine]
    return platter.json("validate", *args), row


@pytest.mark.parametrize(
    "drive", ["hp_c2247a", "hp_c2490a", "cheetah9LP", "atlas10k", "ibm18es", "barracuda"]
)
def test_a_measured_drive_is_matched(platter, data, drive):
    result, disksim = validate_measured(platter, data, drive)
    assert result["demerit_ms"] <= float(disksim["demerit_ms"]) + 0.02
    if limits := {"hp_c2247a": (0.8, 0.90), "hp_c2490a": (1.3, 0.78)}.get(drive):
        assert result["mae_ms"] <= limits[0]
        assert result["within_half_ms"] >= limits[1]


@pytest.mark.parametrize(
    "row", expected_rows("variants.tsv"), ids=lambda row: f"{row['drive']} {row['changes']}"
)
def test_a_changed_key_acts_as_in_disksim(platter, data, tmp_path, row):
    drive = row["drive"]
    original = data(f"drives/{drive}/{drive}.diskspecs")
    text = original.read_text().replace("source ", f"source {original.parent.resolve()}/")
    for change in filter(None, row["changes"].split("; ")):
        text, count = re.subn(re.escape(change.split("=")[0]) + r"= [^,\n]*", change, text)
        assert count == 1
    spec = tmp_path / "changed.diskspecs"
    spec.write_text(text)
    result, _ = validate_measured(platter, data, drive, spec=spec)
    assert result["simulated_mean_ms"] == pytest.approx(float(row["disksim_mean_ms"]), rel=0.015)


def lone_reads_ms(platter, spec, sectors, tmp_path):
    """The mean of 5,000 random reads of 32 KiB, too far apart to queue."""
    rng, trace = random.Random(7), tmp_path / "lone.trace"
    reads = [(n * 100 + rng.random() * 50, 8 * rng.randrange(sectors // 8)) for n in range(5000)]
    trace.write_text("".join(f"{ms:.6f} 0 {sector} 64 1\n" for ms, sector in reads))
    return platter.json("run", trace, "--drive", spec, *MODEL)["response_ms"]["mean"]


@pytest.mark.parametrize(("sectors", "disksim_ms"), [(286_000_000, 6.110), (2_000_000, 3.266)])
def test_the_cheetah_15k5_responds_as_in_disksim(platter, data, tmp_path, sectors, disksim_ms):
    spec = data("drives/cheetah15k5/Seagate-Cheetah15k5.diskspecs")
    assert lone_reads_ms(platter, spec, sectors, tmp_path) == pytest.approx(disksim_ms, rel=0.03)


def test_the_4_tb_drive_runs_to_the_end_of_its_layout(platter, data, tmp_path):
    spec = data("drives/wd-4t/G4_LBA_64bit_4T.diskspecs")
    # A random seek over its 303,104 cylinders takes about 7 ms, and half a turn 4.2 ms.
    assert 11 < lone_reads_ms(platter, spec, 7_542_225_856, tmp_path) < 12


def test_the_rtl_validates_as_the_model_does(platter, data):
    on_rtl = validate_measured(platter, data, "hp_c2247a", "rtl")
    assert on_rtl == validate_measured(platter, data, "hp_c2247a")
