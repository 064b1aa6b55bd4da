"""`platter serve` with real NBD clients."""

import contextlib
import errno
import fcntl
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time

import pytest
from serving import (
    KIB,
    MIB,
    NO_IDLE_DESTAGE,
    ORGANIZATIONS,
    SECTOR,
    SMALL_CACHE,
    Server,
    make_image,
    nbd,
)


@pytest.fixture
def image(tmp_path):
    return make_image(tmp_path, 2 * MIB)


def tool(name, *args, **options):
    path = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    done = subprocess.run([path, *args], capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def fails_with(number, call, *args):
    with pytest.raises(nbd.Error) as failure:
        call(*args)
    assert failure.value.errnum == number


def limit_file_size(server, size):
    """Past `size`, the server's writes fail as they would on a full disk."""
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def fio(server, image, *options):
    job = "--name=check --ioengine=nbd --iodepth=32 --bsrange=512-128k --randseed=1"
    checks = "--verify=crc32c --verify_fatal=1 --verify_backlog=256"
    tool("fio", *job.split(), *checks.split(), f"--uri={server.uri}", *options, cwd=image.parent)


@pytest.mark.parametrize(
    ("size", "options"),
    [
        *((80 * MIB, ("-s", f"cache.organization={name}")) for name in ORGANIZATIONS),
        (4 * MIB, (*SMALL_CACHE, "--engine", "check")),
        (4 * MIB, (*SMALL_CACHE, "--engine", "model", "-s", "cache.write=through")),
        (4 * MIB, (*SMALL_CACHE, "-s", "cache.automation=off", "--drive", "flash")),
    ],
    ids=[*ORGANIZATIONS, "check", "through", "software"],
)
def test_fio_verifies_ten_times_the_cache(platter, tmp_path, size, options):
    image = make_image(tmp_path, size)
    with Server(platter, image, *options) as server:
        fio(server, image, "--rw=randwrite")
        served = server.stop()
    assert served["errors"] == 0 and served["max_queue_depth"] > 4
    assert served["mover_bytes"] >= 2 * size * 0.99  # written, and read back
    image_bytes = served["image"]["bytes_read"] + served["image"]["bytes_written"]
    assert served["channel_bytes"] == image_bytes
    assert served["image"]["bytes_written"] >= size * 0.99
    image.unlink()


def test_an_ext4_image_goes_in_and_comes_out_clean(platter, tmp_path):
    source, copy = tmp_path / "source.img", tmp_path / "copy.img"
    tool("mke2fs", "-q", "-t", "ext4", "-d", platter.path.parents[1] / "csrc", source, "24M")
    image = make_image(tmp_path, source.stat().st_size)
    with Server(platter, image) as server:
        tool("nbdcopy", source, server.uri)
        tool("nbdcopy", server.uri, copy)
        server.stop()
    for result in copy, image:
        tool("cmp", source, result)
        tool("e2fsck", "-f", "-n", result)


@pytest.mark.parametrize("organization", ORGANIZATIONS)
def test_any_command_at_any_byte_matches_a_plain_array(platter, tmp_path, organization):
    image = make_image(tmp_path, 600 * KIB + SECTOR)  # it ends partway through a page
    expected, choose = bytearray(image.read_bytes()), random.Random(2)
    with Server(platter, image, *SMALL_CACHE, "-s", f"cache.organization={organization}") as server:
        clients = [server.connect(), server.connect()]
        for _ in range(600):
            client, unit = choose.choice(clients), choose.choice([1, SECTOR])
            size = max(1, choose.randrange(choose.choice([2, 20, 400]) * KIB) // unit) * unit
            start = min(choose.randrange(0, len(expected), unit), len(expected) - size)
            where, flags = slice(start, start + size), choose.choice([0, 0, nbd.CMD_FLAG_FUA])
            match choose.choice(["read"] * 4 + ["write"] * 3 + ["zero", "trim"]):
                case "read":
                    assert client.pread(size, start) == expected[where]
                case "write":
                    expected[where] = choose.randbytes(size)
                    client.pwrite(expected[where], start, flags)
                case "zero":
                    expected[where] = bytes(size)
                    client.zero(size, start, flags | choose.choice([0, nbd.CMD_FLAG_NO_HOLE]))
                case "trim":
                    whole = slice(-(-start // SECTOR) * SECTOR, where.stop // SECTOR * SECTOR)
                    expected[whole] = bytes(len(expected[whole]))
                    client.trim(size, start, flags)
        server.stop()
    assert image.read_bytes() == expected


def test_parallel_writes_to_parts_of_a_sector_all_land(platter, image):
    data = random.Random(3).randbytes(16 * KIB)
    with Server(platter, image) as server:
        client = server.connect()
        cookies = [client.aio_pwrite(data[at : at + 100], at) for at in range(0, len(data), 100)]
        while client.aio_in_flight():
            client.poll(-1)
        assert all(client.aio_command_completed(cookie) for cookie in cookies)
        assert client.pread(len(data), 0) == data


def test_trim_makes_a_hole_and_zero_with_no_hole_does_not(platter, image):
    with Server(platter, image) as server:
        client = server.connect()
        client.zero(MIB, 0, nbd.CMD_FLAG_NO_HOLE)
        client.trim(MIB, MIB)
        server.stop()
    assert image.read_bytes() == bytes(2 * MIB)
    assert 0.9 * MIB < image.stat().st_blocks * 512 < 1.1 * MIB


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_flushes_though_a_client_is_still_connected(platter, image, how):
    data = b"\xa5" * 64 * KIB
    with Server(platter, image, *NO_IDLE_DESTAGE) as server:
        client = server.connect()
        client.pwrite(data, MIB)
        assert data not in image.read_bytes()
        served = server.stop(how=how)
    assert image.read_bytes().index(data) <= MIB and served["image"]["syncs"] == 1
    assert [path.name for path in image.parent.iterdir()] == [image.name]


@pytest.mark.parametrize("command", ["write", "zero", "trim"])
def test_fua_reaches_the_image_and_syncs_it(platter, image, command):
    data = b"\x5a" * SECTOR if command == "write" else bytes(SECTOR)
    with Server(platter, image, *NO_IDLE_DESTAGE) as server:
        client = server.connect()
        if command == "write":
            client.pwrite(data, 0, nbd.CMD_FLAG_FUA)
        else:
            getattr(client, command)(SECTOR, 0, nbd.CMD_FLAG_FUA)
        assert image.read_bytes().startswith(data)
        assert server.stop()["image"]["syncs"] == 2


def test_an_idle_drive_destages(platter, image):
    data = b"\xa5" * 4 * KIB
    with Server(platter, image, "--preset", "textbook") as server:
        server.connect().pwrite(data, 0)
        deadline = time.monotonic() + 60
        while not image.read_bytes().startswith(data):
            assert time.monotonic() < deadline
            time.sleep(0.05)


@pytest.mark.parametrize("when_idle", [True, False])
@pytest.mark.parametrize("organization", ORGANIZATIONS)
def test_a_full_image_fails_writes_and_keeps_dirty_data(platter, image, organization, when_idle):
    destage = () if when_idle else NO_IDLE_DESTAGE
    options = (*destage, *SMALL_CACHE, "-s", f"cache.organization={organization}")
    data, choose = {}, random.Random(4)
    with Server(platter, image, *options) as server:
        client = server.connect()
        limit_file_size(server, MIB)
        with pytest.raises(nbd.Error) as failure:  # once the cache is full, rather than hanging
            for start in range(MIB, 2 * MIB, 4 * KIB):
                block = choose.randbytes(4 * KIB)
                client.pwrite(block, start)
                data[start] = block
        assert failure.value.errnum == errno.ENOSPC and data
        fails_with(errno.ENOSPC, client.flush)
        fails_with(errno.ENOSPC, client.pwrite, data[MIB], MIB, nbd.CMD_FLAG_FUA)
        assert all(client.pread(4 * KIB, start) == block for start, block in data.items())

        limit_file_size(server, resource.RLIM_INFINITY)
        if when_idle:  # a destage that has already failed may still be under the head
            with contextlib.suppress(nbd.Error):
                client.flush()
        client.flush()
        stored = image.read_bytes()
        assert all(stored[start : start + 4 * KIB] == block for start, block in data.items())
        assert server.stop()["image"]["errors"] > 0
    assert "cannot write it: File too large" in server.messages


def test_a_last_flush_that_fails_is_exit_1(platter, image):
    with Server(platter, image) as server:
        limit_file_size(server, MIB)
        server.connect().pwrite(bytes(SECTOR), MIB)
        server.stop(status=1)
    assert "the last flush failed" in server.messages


def test_a_failed_sync_fails_every_later_flush(platter, image, monkeypatch):
    shim = image.parent / "shim.so"
    once = "int fdatasync(int fd) { static int n; return n++ ? 0 : (errno = EIO, -1); }"
    tool("gcc", "-shared", "-fPIC", "-include", "errno.h", "-xc", "-", "-o", shim, input=once)
    monkeypatch.setenv("LD_PRELOAD", str(shim))
    with Server(platter, image) as server:
        client = server.connect()
        client.pwrite(bytes(SECTOR), 0)
        fails_with(errno.EIO, client.flush)
        fails_with(errno.EIO, client.flush)
        server.stop(status=1)


def test_a_read_that_fails_is_an_error_and_is_not_cached(platter, image):
    whole = image.read_bytes()
    with Server(platter, image, "-s", "drive.bad_sectors=100") as server:
        client = server.connect()
        fails_with(errno.EIO, client.pread, 4 * KIB, 96 * SECTOR)
        os.truncate(image, MIB)
        fails_with(errno.EIO, client.pread, 4 * KIB, MIB + 512 * KIB)
        image.write_bytes(whole)
        assert client.pread(MIB, MIB) == whole[MIB:]


def test_the_record_replays(platter, image):
    record = image.parent / "served.csv"
    with Server(platter, image, "--record", record) as server:
        client = server.connect()
        client.pwrite(bytes(8 * KIB), 4 * KIB, nbd.CMD_FLAG_FUA)
        client.pread(16 * KIB, MIB)
        client.pread(4 * KIB, MIB)
        client.trim(64 * KIB, 0)
        client.flush()
        served = server.stop()
    replayed = platter.json("run", record, "--replay", "paced", "--queue-depth", 1)
    for key, count in dict(reads=2, writes=1, flushes=2, discards=1, read_hits=1).items():
        assert served[key] == replayed[key] == count, key
    totals = platter.json("trace", record)
    assert (totals["bytes_read"], totals["bytes_written"]) == (20 * KIB, 8 * KIB)


def test_realtime_takes_at_least_the_modelled_time(platter, image):
    with Server(platter, image, "--realtime", "-s", "link.command_time=100ms") as server:
        client, start = server.connect(), time.monotonic()
        for block in range(5):
            client.pread(4 * KIB, block * 400 * KIB)
        elapsed_ms = 1000 * (time.monotonic() - start)
        assert elapsed_ms >= 5 * server.stop()["read_ms"]["mean"] >= 500


def test_tcp_is_on_loopback(platter, image):
    with Server(platter, image, "--listen", "0") as server:
        assert server.uri.startswith("nbd://127.0.0.1:")
        assert server.connect().pread(SECTOR, 0) == image.read_bytes()[:SECTOR]


def test_the_plugin_runs_under_plain_nbdkit(platter, image):
    plugin, copy = platter.path.parent / "nbdkit-platter-plugin.so", image.parent / "copy.img"
    words = ["-U-", plugin, image, "preset=conventional", "engine=model", "json=on"]
    output = tool("nbdkit", *words, "--run", 'nbdcopy "$uri" copy.img', cwd=image.parent)
    assert copy.read_bytes() == image.read_bytes()
    assert json.loads(output)["config"]["cache.organization"] == "segmented"


def test_the_plugin_does_not_record_over_its_image(platter, image):
    plugin, before = platter.path.parent / "nbdkit-platter-plugin.so", image.read_bytes()
    command = ["nbdkit", "-U-", plugin, image, f"record={image}", "--run", "true"]
    assert "would overwrite" in subprocess.run(command, capture_output=True, text=True).stderr
    assert image.read_bytes() == before


def test_the_image_and_the_socket_are_one_servers(platter, image):
    other, socket = image.parent / "other.img", image.parent / "my socket&"
    shutil.copy(image, other)
    with Server(platter, image, "--socket", socket) as server:
        assert "locked" in platter.error("serve", image, cwd=image.parent)
        assert "is listening" in platter.error("serve", other, "--socket", socket)
        for lock in fcntl.flock, fcntl.lockf:
            with image.open("r+b") as file, pytest.raises(OSError):
                lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        assert server.connect().get_size() == 2 * MIB


@pytest.mark.parametrize(
    ("size", "words", "message"),
    [
        (MIB, "absent.img", "absent.img: No such file"),
        (MIB, ".", "Is a directory"),
        (0, "disk.img", "it is empty"),
        (1000, "disk.img", "not a whole number of sectors"),
        (1 << 41, "disk.img --drive server-15k", "choose a larger --drive"),
        (MIB, "disk.img --socket disk.img", "is no socket"),
        (MIB, "disk.img --socket absent/socket", "cannot listen there"),
        (MIB, f"disk.img --socket {'s' * 200}", "1 to 107 bytes"),
        (MIB, "disk.img --record ./disk.img", "would overwrite"),
        (MIB, "disk.img --record absent/trace.csv", "No such file"),
        (MIB, "disk.img --listen 70000", "is not [HOST:]PORT"),
        (MIB, "disk.img --listen 0 --socket s", "not both"),
        (MIB, "disk.img -s cache.pagez=1", "cache.pages"),
        (MIB, "disk.img -s array.disks=6", "an image is a single drive"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_input_is_exit_2_and_harms_nothing(platter, tmp_path, size, words, message):
    image = tmp_path / "disk.img"
    image.touch()
    os.truncate(image, size)
    assert message in platter.error("serve", *words.split(), cwd=tmp_path)
    assert list(tmp_path.iterdir()) == [image] and image.stat().st_size == size
    image.unlink()
