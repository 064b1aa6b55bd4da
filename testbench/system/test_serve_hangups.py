"""Clients that break their connections to `platter serve`, beside one that behaves."""

import contextlib
import os
import random
import signal
import socket
import struct
import time
from urllib.parse import urlsplit

import pytest
from serving import KIB, MIB, NO_IDLE_DESTAGE, Server, make_image

READ, WRITE, DISCONNECT = 0, 1, 2
BLOCK = 4 * KIB
UNTOUCHED = 3 * MIB  # only writes that are never sent in full aim here
ROUNDS = 60


def request(kind, offset, length):
    return struct.pack(">IHHQQI", 0x25609513, 0, kind, offset, offset, length)


ENDINGS = {
    "nothing": b"",
    "disconnect": request(DISCONNECT, 0, 0),
    "half a header": request(WRITE, UNTOUCHED, BLOCK)[:13],
    "half a write": request(WRITE, UNTOUCHED, BLOCK) + bytes(BLOCK // 2),
    "a huge write": request(WRITE, UNTOUCHED, 1 << 31) + bytes(BLOCK),
    "no request": b"this is not the NBD protocol at all",
    "a late option": b"IHAVEOPT" + struct.pack(">II", 3, 12) + bytes(12),
}


def connect_by_hand(server):
    """A plain socket that has been through the handshake."""
    uri = urlsplit(server.uri)
    client = socket.socket(socket.AF_INET if uri.port else socket.AF_UNIX)
    client.connect((uri.hostname, uri.port) if uri.port else uri.query.removeprefix("socket="))
    assert client.recv(18, socket.MSG_WAITALL).startswith(b"NBDMAGIC")
    client.sendall(struct.pack(">I8sII", 3, b"IHAVEOPT", 1, 0))  # NBD_OPT_EXPORT_NAME
    assert len(client.recv(10, socket.MSG_WAITALL)) == 10
    return client


def hang_up(server, ending, chance):
    """Leaves with a queue of requests in flight, before or just after the first reply."""
    with connect_by_hand(server) as client:
        offsets = chance.sample(range(MIB, 2 * MIB, BLOCK), 24)
        writes = [request(WRITE, offset, BLOCK) + bytes(BLOCK) for offset in offsets[:16]]
        reads = [request(READ, offset, BLOCK) for offset in offsets[16:]]
        with contextlib.suppress(ConnectionError):  # the server may hang up first
            client.sendall(b"".join(writes + reads))
            if chance.random() < 0.5:
                client.recv(1)
            client.sendall(ending)


def descriptors(server):
    return len(os.listdir(f"/proc/{server.process.pid}/fd"))


@pytest.mark.parametrize(
    ("ending", "options"),
    [*((ending, ()) for ending in ENDINGS), ("half a write", ("--listen", "0"))],
)
def test_a_broken_connection_costs_other_clients_nothing(platter, tmp_path, ending, options):
    image = make_image(tmp_path, 4 * MIB)
    before, chance = image.read_bytes(), random.Random(1)
    written = chance.randbytes(ROUNDS * BLOCK)
    with Server(platter, image, "--engine", "model", *NO_IDLE_DESTAGE, *options) as server:
        steady = server.connect()
        steady.pread(BLOCK, 0)
        open_before = descriptors(server)
        for offset in range(0, len(written), BLOCK):
            steady.pwrite(written[offset : offset + BLOCK], offset)
            hang_up(server, ENDINGS[ending], chance)
        assert steady.pread(len(written), 0) == written
        deadline = time.monotonic() + 60
        while descriptors(server) > open_before:
            assert time.monotonic() < deadline, "the broken connections were never closed"
            time.sleep(0.01)
        server.stop()
    assert server.messages == ""  # nbdkit reports every break that it sees
    after = image.read_bytes()
    assert after[: len(written)] == written
    assert after[UNTOUCHED:] == before[UNTOUCHED:]


def test_an_abort_in_nbdkit_flushes_the_cache(platter, tmp_path):
    image = make_image(tmp_path, MIB)
    with Server(platter, image, "--engine", "model", *NO_IDLE_DESTAGE) as server:
        client = server.connect()
        client.pwrite(b"k" * BLOCK, 0)
        assert image.read_bytes()[:BLOCK] != b"k" * BLOCK
        server.stop(status=1, how=signal.SIGABRT)
    assert "every acknowledged write is in the image" in server.messages
    assert image.read_bytes()[:BLOCK] == b"k" * BLOCK


def test_only_the_relay_may_use_nbdkits_own_socket(platter, tmp_path):
    with Server(platter, make_image(tmp_path, MIB), "--engine", "model") as server:
        inode = os.readlink(f"/proc/{server.process.pid}/fd/3").strip("socket:[]")
        with open("/proc/net/unix", errors="replace") as table:
            (name,) = (row[7] for row in map(str.split, table) if row[6] == inode)
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(name.replace("@", "\0", 1))
            assert client.recv(18) == b""
