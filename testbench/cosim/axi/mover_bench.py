"""The mover alone, against a plain copy of memory that is updated in descriptor order."""

import random
from dataclasses import dataclass

import cocotb
from bench import CLOCK_NS, SECTOR_BYTES, Bench, pack, receive
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles

PAGES = 3
test = cocotb.test(timeout_time=1, timeout_unit="ms")


@dataclass
class Transfer:
    page: int
    first: int
    count: int
    write: bool
    id: int = 0

    def beat(self) -> int:
        return pack(
            (self.page, 0), (self.first, 16), (self.count, 24), (self.id, 32), (self.write, 37)
        )


class MoverBench(Bench):
    def __init__(self, dut) -> None:
        super().__init__(dut, PAGES)
        self.xfer = self.source("s_axis_xfer", byte_lanes=1)
        self.done = self.sink("m_axis_done", "data", byte_lanes=1)

    def random_transfers(self, beats: int, write: bool | None = None) -> list[Transfer]:
        """Descriptors that add up to about `beats`, in runs of one direction."""
        transfers = []
        writing = bool(write)
        while beats > 0:
            if write is None and random.random() < 0.3:
                writing = not writing
            first = random.randrange(self.page_sectors)
            count = min(self.page_sectors - first, random.choice([0, 1, 1, 1, 2, 3, 32]))
            page, tag = random.randrange(PAGES), random.randrange(32)
            transfers.append(Transfer(page, first, count, writing, tag))
            beats -= count * SECTOR_BYTES // self.beat_bytes
        return transfers

    def span(self, transfer: Transfer) -> slice:
        start = (transfer.page * self.page_sectors + transfer.first) * SECTOR_BYTES
        return slice(start, start + transfer.count * SECTOR_BYTES)

    async def run(self, transfers: list[Transfer]) -> list[int]:
        """Offers everything at once, checks all that comes out, and returns the done beats."""
        expected = bytearray(self.memory.bytes)
        reads = []
        for transfer in transfers:
            self.xfer.send_nowait([transfer.beat()])
            if transfer.write and transfer.count:
                data = random.randbytes(transfer.count * SECTOR_BYTES)
                expected[self.span(transfer)] = data
                self.wdata.send_nowait(data)
            reads.append(expected[self.span(transfer)])

        done = []
        for transfer, data in zip(transfers, reads, strict=True):
            done.append(await receive(self.done))
            if transfer.count and transfer.write:
                assert await receive(self.want) == pack((transfer.id, 0), (transfer.count, 8))
            elif transfer.count:
                packet = self.rdata.recv_nowait()  # the data is out before the done beat
                assert (packet.tid, len(packet.tdata)) == (transfer.id, len(data))
                assert done[-1] or packet.tdata == data
        await ClockCycles(self.dut.clk_i, 2)
        assert self.dut.idle_o.value
        assert self.rdata.empty() and self.want.empty() and self.done.empty()
        assert any(done) or self.memory.bytes == expected
        return done


async def started(dut, stalling: bool) -> MoverBench:
    bench = MoverBench(dut)
    await bench.start(stalling)
    return bench


@test
async def moves_in_order_under_stalls(dut):
    bench = await started(dut, stalling=True)
    assert not any(await bench.run(bench.random_transfers(beats=1500)))


@test
async def a_read_sees_the_write_before_it_and_not_the_one_after(dut):
    bench = await started(dut, stalling=True)
    assert not any(await bench.run([Transfer(1, 1, 1, write) for write in (True, False, True)]))


@test
async def descriptors_of_no_sectors_are_only_answered(dut):
    bench = await started(dut, stalling=True)
    transfers = [Transfer(0, 0, 0, random.random() < 0.2) for _ in range(40)]
    assert await bench.run(transfers) == [0] * 40


@test
@cocotb.parametrize(write=[False, True])
async def moves_a_beat_every_clock(dut, write):
    bench = await started(dut, stalling=False)
    count = max(3, bench.beat_bytes // 2)
    start_ns = get_sim_time("ns")
    await bench.run([Transfer(n % PAGES, n % 2, 1, write, n % 32) for n in range(count)])
    spare = (get_sim_time("ns") - start_ns) / CLOCK_NS - count * SECTOR_BYTES // bench.beat_bytes
    assert spare < 10  # to fill and drain the pipeline; a gap between descriptors would exceed it


@test
@cocotb.parametrize(write=[False, True])
async def a_bus_error_marks_only_its_own_descriptor(dut, write):
    bench = await started(dut, stalling=True)
    first, last = Transfer(0, 0, 2, write), Transfer(2, 1, 1, write)
    bench.memory.bad = {bench.span(first).start, bench.span(last).stop - 1}
    transfers = [first, Transfer(1, 0, 1, write), last, Transfer(2, 1, 0, write)]
    assert await bench.run(transfers) == [1, 0, 1, 0]


@test
@cocotb.parametrize(write=[False, True])
async def works_after_a_reset_in_mid_burst(dut, write):
    bench = await started(dut, stalling=False)
    bench.xfer.send_nowait([Transfer(0, 0, 2, write).beat()])
    bench.wdata.send_nowait(bytes(2 * SECTOR_BYTES))
    await ClockCycles(dut.clk_i, 7)
    assert not dut.idle_o.value
    await bench.reset()
    bench.want.clear()
    assert dut.idle_o.value
    assert await bench.run([Transfer(1, 0, 1, True), Transfer(1, 0, 1, False)]) == [0, 0]
