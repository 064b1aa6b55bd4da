"""The controller with its medium port: runs and direct descriptors, from the medium to the host."""

import random

import cocotb
from bench import SECTOR_BYTES, receive
from controller_bench import GOOD, PAGES_USED, ControllerBench, code, decode, encode
from medium import Medium, descriptor

TAG = 1000
test = cocotb.test(timeout_time=2, timeout_unit="ms")


class DiskBench(ControllerBench):
    def __init__(self, dut) -> None:
        super().__init__(dut)
        self.add_memory_port("m_axi_medium")
        self.direct = self.source("s_axis_direct", byte_lanes=1)
        self.direct_moved = self.sink("m_axis_direct_moved", "data", byte_lanes=1)
        self.medium = Medium(self)
        self.lba = TAG * self.page_sectors

    def on_medium(self, lba: int, sectors: int) -> bytes:
        return b"".join(self.medium.sectors[lba + n] for n in range(sectors))

    async def run(self, op: str, pages: int) -> list[int]:
        """Orders a run of whole pages, and returns the sectors that each has moved."""
        await self.write("TAG_LOW", TAG)
        order = encode("OP", CODE=code("OP", op), PAGE=pages - 1, COUNT=self.page_sectors)
        await self.write("OP", order)
        moved = []
        while True:
            event = decode("EVENT", await self.read("EVENT"))
            if event["KIND"] == code("KIND", "MOVED"):
                moved.append(await self.read("EVENT_MOVED"))
                if event["LAST"]:
                    return moved
            elif event["KIND"] not in (code("KIND", "NONE"), code("KIND", "MARKED")):
                await self.read("EVENT_SECTORS")


async def started(dut) -> DiskBench:
    bench = DiskBench(dut)
    await bench.start(stalling=True)
    cocotb.start_soon(bench.medium.serve())
    await bench.enable()
    await bench.write("CONTROL", encode("CONTROL", READS=1, WRITES=1, RUNS=1))
    return bench


@test
async def the_host_reads_what_a_run_filled_and_a_run_destages_what_it_wrote(dut):
    bench = await started(dut)
    sectors, whole = 2 * bench.page_sectors, (1 << bench.page_sectors) - 1
    assert await bench.run("FILL_RUN", 2) == [whole, whole]
    before, data = bench.on_medium(bench.lba, sectors), random.randbytes(2 * SECTOR_BYTES)
    bench.submit(1, bench.lba, sectors)
    bench.submit(2, bench.lba + bench.page_sectors - 1, 2, data)
    assert [await bench.completion() for _ in range(2)] == [(1, GOOD, True), (2, GOOD, True)]
    assert bench.received[1] == before

    assert await bench.run("DESTAGE_RUN", 2) == [1 << bench.page_sectors - 1, 1]
    kept = (bench.page_sectors - 1) * SECTOR_BYTES
    assert bench.on_medium(bench.lba, sectors) == before[:kept] + data + before[-kept:]


@test
async def direct_descriptors_and_a_run_each_get_their_own_answers(dut):
    bench = await started(dut)
    bench.medium.bad = {7}
    run = cocotb.start_soon(bench.run("FILL_RUN", 3))
    answers = []
    while not run.done():
        await bench.direct.send([descriptor(6 + len(answers) % 2, PAGES_USED, 1, True)])
        answers.append(await receive(bench.direct_moved))
    assert len(answers) > 2 and answers == [n % 2 for n in range(len(answers))]
    assert run.result() == [(1 << bench.page_sectors) - 1] * 3
    start = PAGES_USED * bench.page_sectors * SECTOR_BYTES
    assert bench.medium.sectors[6] == bench.memory.bytes[start : start + SECTOR_BYTES]
