"""The medium channel alone, between a memory and a medium whose every byte is known."""

import random

import cocotb
from bench import CLOCK_NS, SECTOR_BYTES, Bench, receive
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles
from medium import Medium, Request, descriptor

PAGES = 3
test = cocotb.test(timeout_time=2, timeout_unit="ms")


class ChannelBench(Bench):
    def __init__(self, dut) -> None:
        super().__init__(dut, PAGES)
        self.descriptors = self.source("s_axis_medium", byte_lanes=1)
        self.moved = self.sink("m_axis_moved", "data", byte_lanes=1)
        self.medium = Medium(self)
        self.top = 1 << self.page_sectors - 1

    def span(self, page: int, sector: int) -> slice:
        start = (page * self.page_sectors + sector) * SECTOR_BYTES
        return slice(start, start + SECTOR_BYTES)

    async def move(self, lba: int, page: int, bitmap: int, write: bool, last: bool = False) -> int:
        """Returns the answer. If that is good, just the bitmap's sectors have moved."""
        memory = bytearray(self.memory.bytes)
        medium = {lba + n: self.medium.sectors[lba + n] for n in range(self.page_sectors)}
        for sector in (n for n in range(self.page_sectors) if bitmap >> n & 1):
            if write:
                medium[lba + sector] = memory[self.span(page, sector)]
            else:
                memory[self.span(page, sector)] = medium[lba + sector]
        self.medium.requests.clear()
        await self.descriptors.send([descriptor(lba, page, bitmap, write, last)])
        failed = await receive(self.moved)
        assert failed or self.memory.bytes == memory
        assert failed or all(self.medium.sectors[lba] == data for lba, data in medium.items())
        return failed


async def started(dut, stalling: bool) -> ChannelBench:
    bench = ChannelBench(dut)
    await bench.start(stalling)
    bench.serving = cocotb.start_soon(bench.medium.serve())
    return bench


@test
async def moves_any_pattern_under_stalls(dut):
    bench = await started(dut, stalling=True)
    beats = 600
    while beats > 0:
        bitmap = random.getrandbits(bench.page_sectors) & random.getrandbits(32) or bench.top
        lba, write = random.getrandbits(47), random.random() < 0.5
        assert not await bench.move(lba, random.randrange(PAGES), bitmap, write)
        assert len(bench.medium.requests) == (bitmap & ~(bitmap << 1)).bit_count()
        beats -= bitmap.bit_count() * SECTOR_BYTES // bench.beat_bytes


@test
@cocotb.parametrize(last=[False, True])
async def only_a_request_that_the_next_page_may_continue_says_more(dut, last):
    bench = await started(dut, stalling=False)
    lba, end = (1 << 32) - 1, bench.page_sectors - 1
    for bitmap, request in (1, (lba, 1, True, False)), (bench.top, (lba + end, 1, True, not last)):
        assert not await bench.move(lba, 1, bitmap, True, last)
        assert bench.medium.requests == [Request(*request)]


@test
@cocotb.parametrize(write=[False, True])
async def moves_a_beat_every_clock(dut, write):
    bench = await started(dut, stalling=False)
    start_ns = get_sim_time("ns")
    assert not await bench.move(64, 2, 2 * bench.top - 1, write)
    beats = bench.page_sectors * SECTOR_BYTES // bench.beat_bytes
    assert (get_sim_time("ns") - start_ns) / CLOCK_NS - beats < bench.page_sectors + 20


@test
@cocotb.parametrize(write=[False, True], where=["medium", "memory"])
async def a_failure_marks_only_its_own_descriptor(dut, write, where):
    bench = await started(dut, stalling=True)
    if where == "medium":
        bench.medium.bad = {64}
    else:
        bench.memory.bad = {bench.span(0, 0).stop - 1}
    assert await bench.move(64, 0, bench.top | 1, write) == 1
    assert len(bench.medium.requests) == 1
    assert await bench.move(64, 0, bench.top, write) == 0


@test
async def works_after_a_reset_in_mid_request(dut):
    bench = await started(dut, stalling=False)
    bench.descriptors.send_nowait([descriptor(0, 0, 3, True)])
    await ClockCycles(dut.clk_i, 12)
    assert bench.medium.requests and not dut.idle_o.value
    bench.serving.cancel()
    await bench.reset()
    bench.medium.store.clear()
    cocotb.start_soon(bench.medium.serve())
    assert dut.idle_o.value
    assert not await bench.move(0, 1, 1, False)
