"""Starts `platter serve` on a socket of the test's own, and connects libnbd to it."""

import json
import random
import signal
import subprocess
import sys
from pathlib import Path

sys.path.append("/usr/lib/python3/dist-packages")  # libnbd's binding comes from Debian
import nbd  # noqa: E402

sys.path.pop()

KIB, MIB, SECTOR = 1 << 10, 1 << 20, 512
ORGANIZATIONS = ("paged", "segmented", "circular")

# 160 KiB, so that a little traffic turns the cache over many times.
SMALL_CACHE = ("-s", "cache.pages=40", "-s", "cache.page_size=4KiB", "-s", "cache.hash_bits=3")
# Data stays dirty until it is flushed or its room is needed.
NO_IDLE_DESTAGE = ("--preset", "textbook", "-s", "destage.idle_time=1000s")


def make_image(folder: Path, size: int) -> Path:
    """Of random bytes, so that a read that returns zeros or a neighbour is noticed."""
    image = folder / "disk.img"
    image.write_bytes(random.Random(size).randbytes(size))
    return image


class Server:
    def __init__(self, platter, image: Path, *options) -> None:
        """For a board's own drive, `image` is the folder in which to put the socket."""
        folder, operand = (image, "--socket=disk.sock") if image.is_dir() else (image.parent, image)
        self.process = subprocess.Popen(
            [platter.path, "serve", operand, "--json", *map(str, options)],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.messages = ""
        for line in self.process.stderr:
            if line.startswith("platter: serving"):
                self.uri = line.split()[-1].replace("socket=d", f"socket={folder}/d")
                return
            self.messages += line
        raise AssertionError(self.messages)

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *exception) -> None:
        self.process.kill()
        self.process.communicate()

    def connect(self) -> nbd.NBD:
        client = nbd.NBD()
        client.connect_uri(self.uri)
        return client

    def stop(self, status: int = 0, how: int = signal.SIGTERM) -> dict:
        """Returns the statistics."""
        self.process.send_signal(how)
        output, self.messages = self.process.communicate(timeout=300)
        assert self.process.returncode == status, self.messages
        return json.loads(output)
