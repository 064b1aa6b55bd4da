"""Both ends of a serial line, for the board tests. The framing follows docs/reference/serial.md."""

import os
import select
import struct
import threading
import tty
import zlib

FLAG = b"\x7e"


def frame(*words):
    body = struct.pack(f"<{len(words)}I", *words)
    body += struct.pack("<I", zlib.crc32(body))
    return FLAG + body.replace(b"\x7d", b"\x7d\x5d").replace(FLAG, b"\x7d\x5e") + FLAG


def unframe(line):
    body = line.strip(FLAG).replace(b"\x7d\x5e", FLAG).replace(b"\x7d\x5d", b"\x7d")
    *words, crc = struct.unpack(f"<{len(body) // 4}I", body)
    assert crc == zlib.crc32(body[:-4])
    return words


def header(kind, sequence, version=1, verdict=0):
    return ord(kind) | version << 8 | sequence << 16 | verdict << 24


class Frames:
    """Cuts a stream of bytes into frames."""

    def __init__(self):
        self.rest = b""

    def add(self, data):
        *whole, self.rest = (self.rest + data).split(FLAG)
        return [FLAG + body + FLAG for body in whole if body]


class Client:
    """Talks to a board frame by frame."""

    def __init__(self, port):
        self.fd = os.open(port, os.O_RDWR | os.O_NOCTTY)
        self.frames = Frames()

    def send(self, line):
        os.write(self.fd, line)

    def answers(self, wait_s):
        if not select.select([self.fd], [], [], wait_s)[0]:
            return None
        return self.frames.add(os.read(self.fd, 4096))

    def ask(self, line):
        """Returns the frame that comes back."""
        self.send(line)
        while (answers := self.answers(30)) == []:
            pass
        assert answers, "the board is silent"
        return b"".join(answers)

    def close(self):
        os.close(self.fd)


class Device:
    """A pseudo-terminal that answers each frame with `answer(frame)`, or hangs up on None."""

    def __init__(self, answer):
        self.near, self.far = os.openpty()
        tty.setraw(self.far)
        self.port = os.ttyname(self.far)
        self.stopped = threading.Event()
        self.thread = threading.Thread(target=self.serve, args=(answer,))

    def serve(self, answer):
        frames = Frames()
        with open(self.near, "r+b", buffering=0) as terminal:
            while not self.stopped.is_set():
                if select.select([terminal], [], [], 0.05)[0]:
                    for line in frames.add(terminal.read(4096)):
                        if (reply := answer(line)) is None:
                            return
                        terminal.write(reply)

    def __enter__(self):
        self.thread.start()
        return self.port

    def __exit__(self, *_):
        self.stopped.set()
        self.thread.join()
        os.close(self.far)
