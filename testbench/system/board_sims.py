"""Starts simulated boards, and uses one as a drive."""

import subprocess
from contextlib import contextmanager

from conftest import ROOT

QUICK_DRIVE = ("-c", ROOT / "scripts" / "board" / "quick-drive.ini")


@contextmanager
def simulation(name, *options):
    """The process, with its pseudo-terminal as `port`. It must not stop by itself."""
    command = [ROOT / "build" / "board" / f"{name}-sim", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
        try:
            board.port = board.stdout.readline().split()[-1]
            yield board
            assert board.poll() is None, board.stdout.read()
        finally:
            board.terminate()


@contextmanager
def simulated(name, *options):
    with simulation(name, *options) as board:
        yield board.port


class Drive:
    def __init__(self, platter, port, folder):
        self.platter, self.port, self.folder = platter, port, folder

    def __call__(self, *args):
        return self.platter.json("board", *args, "--port", self.port)

    def fails(self, status, *args):
        """Returns the message."""
        return self.platter("board", *args, "--port", self.port, status=status).stderr

    def file(self, data):
        (self.folder / "in").write_bytes(data)
        return self.folder / "in"

    def write(self, lba, data):
        self("write", lba, self.file(data))

    def read(self, lba, data):
        self("read", lba, len(data) // 512, self.folder / "out")
        return (self.folder / "out").read_bytes()

    def trace(self, *rows):
        lines = [f"{time_s},{op},{lba * 512},{sectors * 512}" for time_s, op, lba, sectors in rows]
        path = self.folder / "t.csv"
        path.write_text("\n".join(["time_s,op,offset_bytes,size_bytes", *lines]))
        return path
