"""A medium on a bench's medium port, which checks the port's rules and remembers each request."""

import random
from collections import defaultdict
from typing import NamedTuple

from bench import SECTOR_BYTES, Bench, pack, receive


def descriptor(lba: int, page: int, bitmap: int, write: bool, last: bool = False) -> int:
    return pack((lba, 0), (page, 48), (bitmap, 64), (write, 96), (last, 97))


class Request(NamedTuple):
    lba: int
    sectors: int
    write: bool
    more: bool


class Medium:
    def __init__(self, bench: Bench) -> None:
        self.request = bench.sink("m_axis_request", "data", byte_lanes=1)
        self.store = bench.sink("m_axis_store", "data")
        self.load = bench.source("s_axis_load")
        self.status = bench.source("s_axis_status", byte_lanes=1)
        self.sectors = defaultdict(lambda: random.randbytes(SECTOR_BYTES))
        self.bad: set[int] = set()
        self.requests: list[Request] = []

    async def stored_sector(self) -> bytes:
        data = b""
        while len(data) < SECTOR_BYTES:
            data += (await self.store.recv()).tdata
        return data

    async def serve(self) -> None:
        while True:
            beat = await receive(self.request)
            lba, sectors = beat & (1 << 48) - 1, beat >> 48 & 63
            self.requests.append(Request(lba, sectors, bool(beat >> 56 & 1), bool(beat >> 57)))
            lbas = range(lba, lba + sectors)
            for lba in lbas:
                if self.requests[-1].write:
                    self.sectors[lba] = await self.stored_sector()
                else:
                    await self.load.send(self.sectors[lba])
            await self.load.wait()
            assert self.request.empty() and self.store.empty()
            await self.status.send([int(not self.bad.isdisjoint(lbas))])
