"""The whole system with a card in its socket, on the simulated Tang Nano 20K and ULX3S."""

import json
import os
import random
import signal
import subprocess

import pytest
from board_sims import QUICK_DRIVE, Drive, simulated, simulation
from serving import KIB, MIB, SECTOR, Server, nbd

CARD = ("--medium", "card")
BAD_SECTOR = 1500
POWER_CUTS = int(os.environ.get("POWER_CUTS", "8"))
LONG = pytest.mark.skipif("LONG_BOARD_CHECKS" not in os.environ, reason="part of check-full")


def make_card(folder, size):
    (folder / "card.img").write_bytes(random.Random(size).randbytes(size))
    return folder / "card.img"


def sectors(image, lba, count):
    with open(image, "rb") as file:
        return os.pread(file.fileno(), count * SECTOR, lba * SECTOR)


def cut_cycles():
    return sorted(random.Random(1).sample(range(1, 60000 * POWER_CUTS), POWER_CUTS))


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    return make_card(tmp_path_factory.mktemp("card"), MIB)


@pytest.fixture(scope="module")
def board(card):
    """Shared, as loading its firmware is slow. A tenth of its card's blocks are damaged."""
    faults = ("--card-fault", "noise", "--card-fault", f"bad={BAD_SECTOR}")
    cuts = [word for cycle in cut_cycles() for word in ("--cut", cycle)]
    with simulation("tangnano20k", "--card", card, *faults, *cuts) as board:
        yield board


@pytest.fixture
def drive(platter, board, tmp_path):
    return Drive(platter, board.port, tmp_path)


def serve(drive, *options):
    return Server(drive.platter, drive.folder, "--port", drive.port, *options)


# ---- platter board test


def test_a_sound_board_passes_and_its_card_is_only_read(drive, card):
    before = card.read_bytes()
    result = drive("test", "--memory", "64KiB")
    assert [result[part]["verdict"] for part in ("link", "memory", "card")] == ["pass"] * 3
    assert (result["board"], result["card"]["capacity_bytes"]) == ("tangnano20k", MIB)
    assert card.read_bytes() == before
    assert not drive("info")["running"]


@pytest.mark.parametrize(
    ("board_name", "fault", "expected"),
    [
        ("ulx3s", "+stuck_data=0100", "bits 0x01000100; suspect those data lines"),
        ("tangnano20k", "+stuck_data=80000", "bits 0x00080000; suspect those data lines"),
        ("tangnano20k", "+stuck_address=2", "first at 0, in bits 0xffffffff; suspect its address"),
    ],
)
def test_a_broken_sdram_line_is_named(platter, board_name, fault, expected):
    with simulated(board_name, fault) as port:
        done = platter("board", "test", "--memory", "16KiB", "--port", port, "--json", status=1)
    assert expected in done.stderr
    assert json.loads(done.stdout)["memory"]["verdict"] == "fail"


# ---- The card as the medium


def test_the_card_is_left_alone_unless_it_is_asked_for(drive, card):
    before, data = card.read_bytes(), random.Random(1).randbytes(2 * SECTOR)
    drive("start", *QUICK_DRIVE, "-s", "prefetch.enabled=off")
    drive.write(4094, data)
    drive("evict")
    assert drive.read(4094, data) == data
    assert drive("info")["medium"] == "sdram" and drive("info")["stored_bytes"] == 2 * MIB
    assert card.read_bytes() == before


@pytest.mark.parametrize(
    "options",
    [(), ("--delays", "on", *QUICK_DRIVE), ("-s", "cache.automation=off")],
    ids=["no delays", "a disk's delays", "no automation"],
)
def test_sectors_reach_their_places_on_the_card(drive, card, options):
    image, data = bytearray(card.read_bytes()), random.Random(len(options)).randbytes(5 * SECTOR)
    drive("start", *CARD, *options)
    assert drive.read(2044, bytes(4 * SECTOR)) == image[-4 * SECTOR :]
    drive.write(30, data)  # across two pages
    drive("flush")
    image[30 * SECTOR : 35 * SECTOR] = data
    assert card.read_bytes() == image
    assert "sectors 0 to 2047" in drive.fails(2, "write", 2044, drive.file(data))


def test_a_trace_may_write_zeros_on_the_card_only_if_told_to(drive, card):
    drive("start", *CARD)
    trace = drive.trace((0, "write", 100, 1), (0, "discard", 102, 1), (0, "flush", 0, 0))
    kept = sectors(card, 101, 1)
    assert "--medium card" in drive.fails(2, "run", trace)
    assert drive("run", trace, *CARD)["errors"] == 0
    assert sectors(card, 100, 3) == bytes(SECTOR) + kept + bytes(SECTOR)


def test_a_bad_sector_is_an_error_and_the_server_goes_on(drive, card):
    with serve(drive, *CARD, "-s", "prefetch.enabled=off") as server:
        client = server.connect()
        with pytest.raises(nbd.Error, match="Input/output error"):
            client.pread(2 * SECTOR, BAD_SECTOR * SECTOR)
        assert client.pread(SECTOR, 7 * SECTOR) == sectors(card, 7, 1)
        client.flush()  # a request with no bytes, between two that have some
        assert client.pread(SECTOR, 7 * SECTOR) == sectors(card, 7, 1)
        client.flush()
        client.pwrite(b"whole" * SECTOR, 200 * SECTOR)
        client.pwrite(b"unaligned", 9 * SECTOR - 4)
        assert server.stop()["errors"] == 1
    assert "worn out" in server.messages
    assert sectors(card, 200, 5) == b"whole" * SECTOR
    assert b"unaligned" in sectors(card, 8, 2)  # stopping flushes


def test_all_that_was_flushed_outlasts_a_power_cut(drive, board, card):
    """The board saves its card at each cut, and then goes on as if there had been none."""
    dice, span = random.Random(2), 96
    allowed = [[sectors(card, lba, 1)] for lba in range(span)]  # since the last flush
    cuts = [card.with_name(f"{card.name}.{cycle}") for cycle in cut_cycles()]

    def check(image):
        for lba in range(span):
            assert sectors(image, lba, 1) in allowed[lba], (image, lba)

    def check_cuts():
        while cuts and cuts[0].exists():
            check(cuts.pop(0))

    with serve(drive, *CARD, "-s", "cache.pages=2", "-s", "prefetch.enabled=off") as server:
        client = server.connect()
        board.send_signal(signal.SIGUSR1)
        while cuts:
            count, ending = dice.randint(1, 4), dice.choice(["none", "fua", "flush"])
            written = range(lba := dice.randrange(span - count), lba + count)
            for sector in written:
                allowed[sector].append(dice.randbytes(SECTOR))
            data = b"".join(allowed[sector][-1] for sector in written)
            client.pwrite(data, lba * SECTOR, nbd.CMD_FLAG_FUA if ending == "fua" else 0)
            if ending == "flush":
                client.flush()
            check_cuts()
            for sector in {"none": [], "fua": written, "flush": range(span)}[ending]:
                del allowed[sector][:-1]
            check(card)  # the clock rests after an answer, so this is a cut at the worst moment


def test_an_ext4_image_is_copied_onto_the_card(drive, card, tmp_path):
    """Only the blocks that the file system has written cross the line."""
    files, source = tmp_path / "files", tmp_path / "ext4.img"
    files.mkdir()
    (files / "note").write_bytes(note := random.Random(3).randbytes(3 * KIB))
    small = ["-b", "1024", "-N", "16", "-O", "^has_journal,^resize_inode"]
    subprocess.run(["mkfs.ext4", "-q", *small, "-d", files, source, "128"], check=True)
    with open(card, "r+b") as image:
        image.write(bytes(128 * KIB))

    with serve(drive, *CARD) as server:
        assert server.connect().get_size() == MIB
        copy = ["nbdcopy", "--flush", "--destination-is-zero", "--sparse=1024", source, server.uri]
        subprocess.run(copy, check=True)
    subprocess.run(["e2fsck", "-fn", card], check=True)
    assert subprocess.check_output(["debugfs", "-R", "cat note", card]) == note


# ---- Each of these needs a board of its own


@LONG
def test_the_ulx3s_uses_an_sdxc_card_until_it_is_pulled_out(platter, tmp_path):
    card, data = tmp_path / "card.img", random.Random(4).randbytes(2 * SECTOR)
    card.touch()
    os.truncate(card, 64 << 30)
    last = (64 << 30) // SECTOR - 2
    with simulated("ulx3s", "--card", card, "--card-fault", "pull=12") as port:
        drive = Drive(platter, port, tmp_path)
        drive("write", last, drive.file(data), *CARD, "-s", "prefetch.enabled=off")
        drive("flush")
        assert sectors(card, last, 2) == data
        assert "no card answers" in drive.fails(1, "read", 0, 16, tmp_path / "out")
        assert not (tmp_path / "out").exists()
        assert "no card answers" in drive.fails(2, "start", *CARD)

        assert drive("test", "--memory", "4KiB")["card"]["verdict"] == "absent"
        assert "no card answers" in drive.fails(1, "test", "--memory", "4KiB", *CARD)


@LONG
def test_a_protected_card_fails_the_flush(platter, tmp_path):
    card = make_card(tmp_path, MIB)
    with simulated("tangnano20k", "--card", card, "--card-fault", "protected") as port:
        drive = Drive(platter, port, tmp_path)
        drive("write", 0, drive.file(bytes(SECTOR)), *CARD)
        assert "write-protected" in drive.fails(1, "flush")
    assert card.read_bytes() == random.Random(MIB).randbytes(MIB)
