"""The simulated boards, driven through their pseudo-terminals. `make check-boards` runs this."""

import random
import re
from contextlib import closing

import pytest
from board_sims import QUICK_DRIVE, Drive, simulated
from conftest import ROOT
from serial_line import Client, Device, frame, header, unframe

ICEBREAKER = ("-s", "cache.hash_bits=10")
WORKLOAD = "synthetic:zipf,requests=60,span=1MiB"

WRITE, QUEUE = 1 << 31, 1 << 30
STATUS, TAG_LOW, FREE = (0x2000000 + offset >> 2 for offset in (0x10, 0x24, 0x40))


@pytest.fixture
def icebreaker():
    with simulated("icebreaker") as port:
        yield port


@pytest.fixture(scope="module")
def ulx3s():
    """One for all the tests, as loading its firmware is slow."""
    with simulated("ulx3s") as port:
        yield port


@pytest.fixture
def client(icebreaker):
    with closing(Client(icebreaker)) as client:
        assert exchange(client, 255) == [header("A", 255)]
        yield client


def exchange(client, sequence, *operations, version=1):
    return unframe(client.ask(frame(header("Q", sequence, version), *operations)))


def free_pages(client, sequence):
    return exchange(client, sequence, STATUS)[1] >> 8 & 0xFF


def run_on(platter, folder, *engine):
    """The results of the workload, and the row of each request."""
    options = "-s", "core.timeline=off", "--requests", folder / "rows"
    result = platter.json("run", WORKLOAD, *options, "--engine", *engine)
    del result["engine"]
    return result, (folder / "rows").read_text()


# ---- The protocol


def test_a_repeated_request_is_answered_but_not_done_again(client):
    first = exchange(client, 0, WRITE | FREE, 7, STATUS)
    assert exchange(client, 0, WRITE | FREE, 7, STATUS) == first
    assert free_pages(client, 1) == 1


def test_no_damaged_request_is_done(client):
    line = frame(header("Q", 0), WRITE | FREE, 0x7E)
    for at in range(1, len(line) - 1):
        client.send(line[:at] + line[at + 1 :])
        client.send(line[:at] + bytes([line[at] ^ 4]) + line[at + 1 :])
    client.send(frame(header("Q", 0), *[WRITE | FREE, 1] * 64))  # too long
    client.send(frame(header("A", 0), WRITE | FREE, 1))
    assert free_pages(client, 0) == 0


def test_a_request_out_of_step_or_of_another_version_is_refused(client):
    assert exchange(client, 1, WRITE | FREE, 7) == [header("A", 1, verdict=2)]
    assert exchange(client, 0, WRITE | FREE, 7, version=2) == [header("A", 0, verdict=1)]
    assert free_pages(client, 0) == 0


def test_a_board_fresh_from_reset_does_nothing_until_greeted(icebreaker):
    with closing(Client(icebreaker)) as client:
        for sequence in (0, 1):
            assert exchange(client, sequence, STATUS) == [header("A", sequence, verdict=2)]


def test_the_longest_frames_pass_even_if_every_byte_is_escaped(client):
    word = 0x7E7D7E7D
    writes = [WRITE | QUEUE | 60 << 24 | TAG_LOW, *[word] * 61]
    assert exchange(client, 0, *writes, *writes, TAG_LOW)[1:] == [word]
    reads = QUEUE | 63 << 24 | TAG_LOW, QUEUE | 60 << 24 | TAG_LOW
    assert exchange(client, 1, *reads)[1:] == [word] * 125


def test_a_run_survives_a_line_that_loses_and_changes_bytes(platter, icebreaker, tmp_path):
    dice, faults = random.Random(1), []

    def damaged(line):
        if dice.random() > 0.01:
            return line
        at = dice.randrange(1, len(line) - 1)
        faults.append(line[1])
        return line[:at] + dice.choice([b"", bytes([line[at] ^ 1])]) + line[at + 1 :]

    with closing(Client(icebreaker)) as client:

        def relay(request):
            if (sent := damaged(request)) == request:
                return damaged(client.ask(request))
            client.send(sent)
            return b""

        with Device(relay) as port:
            over_noise = run_on(platter, tmp_path, "board", "--port", port, *ICEBREAKER)
    assert set(faults) == {ord("Q"), ord("A")}
    assert over_noise == run_on(platter, tmp_path, "board", "--port", icebreaker, *ICEBREAKER)


# ---- The engine


@pytest.mark.parametrize(("board", "limit"), [("icebreaker", 0), ("icebreaker-bounded", 10)])
def test_the_icebreaker_measures_the_rtls_latency(platter, board, limit):
    latency = ("latency", "--brief", "--trials", 1, *ICEBREAKER, f"--set=cache.chain_limit={limit}")
    with simulated(board) as port:
        on_board = platter.json(*latency, "--engine", "board", "--port", port)
    assert on_board["worst_case"]["lookup_cycles"] == 4 * (limit or 512)
    assert on_board | {"engine": "model"} == platter.json(*latency, "--engine", "model")


def test_the_icebreaker_runs_a_trace_as_the_model_does(platter, icebreaker, tmp_path):
    settings = (*ICEBREAKER, "-s", "cache.sequencer=off")  # it has no room for one
    on_board = run_on(platter, tmp_path, "board", "--port", icebreaker, *settings)
    assert on_board[0]["automated_hits"] > 10
    assert on_board == run_on(platter, tmp_path, "model", *settings)


def test_the_arty_names_itself_and_runs_a_trace_as_the_model_does(platter, tmp_path):
    with simulated("arty-35t") as port:
        tested = platter.json("board", "test", "--port", port)
        on_board = run_on(platter, tmp_path, "board", "--port", port)
    assert (tested["board"], tested["link"]["verdict"]) == ("arty", "pass")
    assert on_board == run_on(platter, tmp_path, "model")


def test_the_ulx3s_runs_a_trace_as_the_rtl_does(platter, ulx3s, tmp_path):
    assert run_on(platter, tmp_path, "board", "--port", ulx3s) == run_on(platter, tmp_path, "rtl")


def test_the_engine_port_shows_a_medium_descriptor_until_it_is_answered(ulx3s):
    control, op, event, moved = (0x2000000 + offset >> 2 for offset in (0x0C, 0x30, 0x44, 0x5C))
    port = 0x2000100 >> 2
    fill_sectors_3_to_8 = 10 << 28 | 9 << 21 | 3 << 16
    with closing(Client(ulx3s)) as client:
        exchange(client, 255)
        exchange(client, 0, WRITE | port, 0, port + 1, WRITE | control, 8, WRITE | FREE, 7)
        exchange(client, 1, WRITE | TAG_LOW, 1 << 27 | 2, WRITE | op, fill_sectors_3_to_8)
        _, status, *words = exchange(client, 2, port + 1, 2 << 24 | port + 4)
        assert (status >> 4 & 7, words) == (0b101, [64, 7 << 16 | 1, 0x1F8])
        _, status, word, sectors = exchange(client, 3, WRITE | port + 3, 0, port + 1, event, moved)
        assert (status >> 4 & 7, word & 0xFFFF, sectors) == (0, 7, 0x1F8)


# ---- The whole system


@pytest.fixture
def drive(platter, ulx3s, tmp_path):
    return Drive(platter, ulx3s, tmp_path)


def test_data_survives_flush_and_eviction(drive):
    data = random.Random(2).randbytes(6 * 512)
    drive("start", *QUICK_DRIVE, "-s", "cache.pages=8", "-s", "prefetch.enabled=off")
    drive.write(29, data)  # across two pages
    assert drive.read(29, data) == data
    drive("flush")

    # These take every page, and fill each with zeros.
    others = drive("run", drive.trace(*[(0, "write", 4096 + 256 * n, 256) for n in range(3)]))
    assert others["errors"] == 0 and others["cache"]["evictions"] > 8
    assert drive("run", drive.trace((0, "read", 29, 3)))["medium"]["reads"] == 1
    assert drive.read(29, data) == data


@pytest.mark.parametrize("settings", [("--preset", "conventional"), ("-s", "cache.automation=off")])
def test_dirty_data_survives_a_restart_and_the_engine(platter, ulx3s, drive, settings):
    data = random.Random(settings[1]).randbytes(2 * 512)
    drive("start", *settings, *QUICK_DRIVE, "-s", "destage.idle_time=10s")
    drive.write(45052, data)
    drive("evict")
    drive.write(45054, data[::-1])  # the last sectors that are stored
    platter("run", "synthetic:random,requests=1", "--engine", "board", "--port", ulx3s)
    assert not drive("info")["running"]

    drive("start", *QUICK_DRIVE)
    assert drive.read(45052, data * 2) == data + data[::-1]


def test_a_discard_zeroes_just_its_sectors_on_the_medium(drive):
    data = random.Random(4).randbytes(4 * 512)
    drive("start", *QUICK_DRIVE, "-s", "prefetch.enabled=off")
    drive.write(62, data)
    drive("evict")
    assert drive("run", drive.trace((0, "discard", 63, 2), (0, "read", 0, 1)))["errors"] == 0
    assert drive.read(62, data) == data[:512] + bytes(1024) + data[-512:]


def test_a_trace_may_be_longer_than_the_players_queues(drive):
    trace = drive.trace(*[(0, "write", 100000 + n % 8, 1) for n in range(600)])
    result = drive("run", trace, "--replay", "closed", *QUICK_DRIVE)
    assert (result["writes"], result["errors"]) == (600, 0)
    assert result["dirty_ratio"] == {"mean": None, "max": None, "last": None}


def test_an_interrupted_read_leaves_nothing_in_the_way(platter, ulx3s, drive, tmp_path):
    data = random.Random(3).randbytes(512)
    drive("start", *QUICK_DRIVE, "-s", "prefetch.enabled=off")
    drive.write(100, data)
    with closing(Client(ulx3s)) as client:

        def hang_up_at_the_first_data(request):
            answer = client.ask(request)
            return answer if len(answer) < 200 else None

        with Device(hang_up_at_the_first_data) as port:
            message = platter.error("board", "read", 0, 64, tmp_path / "cut", "--port", port)
    assert "lost the board" in message and not (tmp_path / "cut").exists()
    assert drive.read(100, data) == data


def test_a_trace_takes_the_simulators_cycles_and_mechanical_time(platter, drive):
    far = 5_000_000_000  # beyond what is stored, and beyond 32 bits
    trace = drive.trace((0, "read", far, 8), (0.02, "read", far, 8), (0.021, "read", far + 4, 4))
    simulated = platter.json("run", trace)
    real = drive("run", trace, "--preset", "default")
    assert real["automated_hits"] == 2
    assert real["hit_cycles"] == simulated["hit_cycles"]
    assert real["duration_s"] == pytest.approx(0.021, abs=1e-4)

    # The platter's angle at the start is the one thing that differs.
    seek_ms, turn_ms = simulated["time_ms"]["seek"], 60000 / 7200
    assert seek_ms < real["response_ms"]["max"] < seek_ms + turn_ms + 1


def test_the_25f_runs_the_same_image_from_sdram(platter):
    with simulated("ulx3s-25f") as port:
        workload = "synthetic:zipf,requests=20,span=1MiB"
        result = platter.json(
            "board", "run", workload, "--replay=closed", "--port", port, *QUICK_DRIVE
        )
    assert (result["requests"], result["errors"]) == (20, 0)


def test_automation_pays_and_the_cost_table_is_current(drive):
    costs = drive("costs", *QUICK_DRIVE)
    assert costs["hit"]["on"]["overhead_cycles"] == 8
    assert costs["hit"]["overhead_ratio"] >= 20

    table = (ROOT / "csrc" / "firmware" / "measured_costs.h").read_text()
    stored = {name.lower(): int(n) for name, n in re.findall(r"_(\w+)_CYCLES +(\d+)", table)}
    assert all(row["samples"] > 20 for row in costs["operations"])
    predicted = sum(row["samples"] * stored[row["name"]] for row in costs["operations"])
    measured = sum(row["samples"] * row["cycles"] for row in costs["operations"])
    assert 2 / 3 < predicted / measured < 3 / 2, "the cost table is stale: run `make costs`"
