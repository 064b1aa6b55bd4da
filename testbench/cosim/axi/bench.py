"""What the benches share: a clock, a memory and a host's data ports.

Every bus is driven by cocotbext-axi, which is an independent reading of the AXI specifications.
"""

import logging
import random
from collections.abc import Iterator

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiBus, AxiSlave, AxiStreamBus, AxiStreamSink, AxiStreamSource

SECTOR_BYTES = 512
CLOCK_NS = 10


def pack(*fields: tuple[int, int]) -> int:
    """Joins (value, lowest bit) pairs into a beat."""
    return sum(int(value) << shift for value, shift in fields)


def stalls() -> Iterator[bool]:
    """Mostly short gaps, with a long one now and then so that queues fill."""
    while True:
        yield from [False] * random.randint(1, 12)
        yield from [True] * random.randint(1, 80 if random.random() < 0.04 else 3)


class Memory:
    """Cache memory. Accesses to the `bad` bytes get SLVERR; one outside it fails the test."""

    def __init__(self, base: int, size: int) -> None:
        self.base = base
        self.bytes = bytearray(random.randbytes(size))
        self.bad: set[int] = set()
        self.strays: list[int] = []

    def span(self, address: int, length: int) -> slice:
        start = address - self.base
        if not 0 <= start <= len(self.bytes) - length:
            self.strays.append(address)
        if any(start <= bad < start + length for bad in self.bad):
            raise OSError("bad memory")
        return slice(start, start + length)

    async def read(self, address: int, length: int) -> bytes:
        return bytes(self.bytes[self.span(address, length)])

    async def write(self, address: int, data: bytes) -> None:
        self.bytes[self.span(address, len(data))] = data


class Bench:
    def __init__(self, dut, pages: int) -> None:
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
        self.dut = dut
        self.page_sectors = 1 << int(dut.INDEX_BITS.value)
        self.beat_bytes = len(dut.m_axi_rdata) // 8
        self.memory = Memory(int(dut.BASE_ADDRESS.value), pages * self.page_sectors * SECTOR_BYTES)
        self.channels = []  # all that can stall
        self.outputs = []  # (valid, ready, payload) of each channel that the design drives

        self.add_memory_port("m_axi")
        if hasattr(dut, "m_axis_rdata_tdata"):
            self.rdata = self.sink("m_axis_rdata", "data", "id", "last")
            self.wdata = self.source("s_axis_wdata")
            self.want = self.sink("m_axis_want", "data", byte_lanes=1)

    def add_memory_port(self, prefix: str) -> None:
        bus = AxiBus.from_prefix(self.dut, prefix)
        self.add_memory_mapped(AxiSlave(bus, self.dut.clk_i, self.dut.rst_i, self.memory))
        self.watch(f"{prefix}_aw", "addr")
        self.watch(f"{prefix}_ar", "addr")
        self.watch(f"{prefix}_w", "data", "last")

    def add_memory_mapped(self, port) -> None:
        write, read = port.write_if, port.read_if
        self.channels += [write.aw_channel, write.w_channel, write.b_channel]
        self.channels += [read.ar_channel, read.r_channel]

    def stream(self, kind, prefix: str, **options):
        bus = AxiStreamBus.from_prefix(self.dut, prefix)
        self.channels.append(kind(bus, self.dut.clk_i, self.dut.rst_i, **options))
        return self.channels[-1]

    def source(self, prefix: str, **options) -> AxiStreamSource:
        return self.stream(AxiStreamSource, prefix, **options)

    def sink(self, prefix: str, *payload: str, **options) -> AxiStreamSink:
        self.watch(f"{prefix}_t", *payload)
        return self.stream(AxiStreamSink, prefix, **options)

    def watch(self, prefix: str, *payload: str) -> None:
        valid, ready, *rest = (self.dut[prefix + name] for name in ("valid", "ready", *payload))
        self.outputs.append((valid, ready, rest))

    async def check_handshakes(self) -> None:
        """The bus models sample only on a handshake; this checks the cycles in between."""
        held = {}
        while True:
            await RisingEdge(self.dut.clk_i)
            if self.dut.rst_i.value:
                held.clear()
                continue
            assert not self.memory.strays
            for valid, ready, payload in self.outputs:
                offer = [signal.value for signal in payload] if valid.value else None
                assert held.pop(valid, offer) == offer, f"{valid._name}: changed while stalled"
                if offer and not ready.value:
                    held[valid] = offer

    async def reset(self) -> None:
        self.dut.rst_i.value = 1
        await ClockCycles(self.dut.clk_i, 2)
        self.dut.rst_i.value = 0
        await RisingEdge(self.dut.clk_i)

    async def start(self, stalling: bool) -> None:
        Clock(self.dut.clk_i, CLOCK_NS, "ns").start(start_high=False)
        await self.reset()
        cocotb.start_soon(self.check_handshakes())
        for channel in self.channels if stalling else []:
            channel.set_pause_generator(stalls())


async def receive(sink: AxiStreamSink) -> int:
    """The next beat of a stream that has one lane."""
    return (await sink.recv()).tdata[0]
