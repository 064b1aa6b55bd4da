"""Core and mover together, through all their buses, with a few lines standing in for firmware."""

import random
import tomllib
from pathlib import Path

import cocotb
from bench import SECTOR_BYTES, Bench, pack, receive
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp

MAP = tomllib.loads((Path(__file__).parents[3] / "rtl" / "core" / "registers.toml").read_text())
READ, WRITE = 0, 1
GOOD, BUS_ERROR = 0, 2
PAGES_USED = 4
test = cocotb.test(timeout_time=1, timeout_unit="ms")


def offset(register: str) -> int:
    return int(MAP["registers"][register]["offset"])


def code(enum: str, name: str) -> int:
    return [value[0] for value in MAP["enums"][enum]["values"]].index(name)


def encode(register: str, **values: int) -> int:
    shifts = {field[0]: field[1] for field in MAP["registers"][register]["fields"]}
    return pack(*((value, shifts[name]) for name, value in values.items()))


def decode(register: str, word: int) -> dict[str, int]:
    fields = MAP["registers"][register]["fields"]
    return {name: word >> shift & (1 << width) - 1 for name, shift, width, _ in fields}


class ControllerBench(Bench):
    def __init__(self, dut) -> None:
        super().__init__(dut, int(dut.PAGES.value))
        dut.s_axis_probe_tvalid.value = 0
        dut.s_axis_probe_tdata.value = 0
        self.registers = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), dut.clk_i, dut.rst_i)
        self.add_memory_mapped(self.registers)
        self.watch("s_axil_b", "resp")
        self.watch("s_axil_r", "data", "resp")
        self.cmd = self.source("s_axis_cmd", byte_lanes=1)
        self.cpl = self.sink("m_axis_cpl", "data", byte_lanes=1)
        self.unsent: dict[int, bytes] = {}  # by command id, as is `received`
        self.received: dict[int, bytes] = {}

    async def read(self, register: str) -> int:
        answer = await self.registers.read(offset(register), 4)
        assert answer.resp == AxiResp.OKAY
        return int.from_bytes(answer.data, "little")

    async def write(self, register: str, word: int) -> None:
        answer = await self.registers.write(offset(register), word.to_bytes(4, "little"))
        assert answer.resp == AxiResp.OKAY

    async def enable(self) -> None:
        for page in range(PAGES_USED):
            await self.write("FREE", page)
        await self.write("LIMIT_LOW", 1 << 20)
        await self.write("CONTROL", encode("CONTROL", READS=1, WRITES=1))
        cocotb.start_soon(self.send_what_is_wanted())

    async def next_event(self) -> dict[str, int]:
        while not self.dut.irq_o.value:
            await RisingEdge(self.dut.clk_i)
        event = decode("EVENT", await self.read("EVENT"))
        await self.read("EVENT_SECTORS")
        return event

    async def drain_events(self) -> None:
        while True:
            assert (await self.next_event())["KIND"] != code("KIND", "HANDOVER")

    async def send_what_is_wanted(self) -> None:
        while True:
            want = await receive(self.want)
            tag, length = want & 31, (want >> 8) * SECTOR_BYTES
            assert len(self.unsent[tag]) >= length
            self.wdata.send_nowait(self.unsent[tag][:length])
            self.unsent[tag] = self.unsent[tag][length:]

    def submit(self, tag: int, lba: int, sectors: int, data: bytes | None = None) -> None:
        self.unsent[tag], self.received[tag] = data or b"", b""
        op = WRITE if data else READ
        self.cmd.send_nowait([pack((lba, 0), (sectors, 48), (tag, 72), (op, 80))])

    async def completion(self) -> tuple[int, int, bool]:
        """The id, the status, and whether hardware served it all."""
        beat = await receive(self.cpl)
        while not self.rdata.empty():
            packet = self.rdata.recv_nowait()
            self.received[packet.tid] += packet.tdata
        return beat & 31, beat >> 8 & 3, bool(beat >> 10 & 1)


async def started(dut) -> ControllerBench:
    bench = ControllerBench(dut)
    await bench.start(stalling=True)
    return bench


@test
async def registers_keep_their_values_when_reads_and_writes_overlap(dut):
    bench = await started(dut)

    async def exercise(register: str) -> None:
        for _ in range(15):
            word = random.getrandbits(32)
            await bench.write(register, word)
            assert await bench.read(register) == word
            assert decode("ID", await bench.read("ID"))["MAGIC"] == 0x504C

    names = ("TAG_LOW", "LIMIT_LOW", "GUARD_READS", "GUARD_WRITES")
    for task in [cocotb.start_soon(exercise(name)) for name in names]:
        await task


@test
async def a_wrong_access_gets_slverr_and_changes_nothing(dut):
    bench = await started(dut)
    await bench.write("TAG_LOW", 0x1234)
    assert (await bench.registers.read(0x7C, 4)).resp == AxiResp.SLVERR
    for address, length in (0x7C, 4), (offset("ID"), 4), (offset("TAG_LOW"), 2):
        assert (await bench.registers.write(address, bytes(length))).resp == AxiResp.SLVERR
    assert await bench.read("TAG_LOW") == 0x1234


@test
async def queued_reads_return_the_newest_writes(dut):
    bench = await started(dut)
    await bench.enable()
    cocotb.start_soon(bench.drain_events())
    start, span = 1000 * bench.page_sectors, PAGES_USED * bench.page_sectors
    disk = bytearray(random.randbytes(span * SECTOR_BYTES))
    bench.submit(0, start, span, bytes(disk))
    expected = {0: b""}
    for tag in range(1, 32):
        first = random.randrange(span)
        sectors = random.randint(1, min(span - first, 5))
        where = slice(first * SECTOR_BYTES, (first + sectors) * SECTOR_BYTES)
        data = random.randbytes(sectors * SECTOR_BYTES) if random.random() < 0.4 else None
        bench.submit(tag, start + first, sectors, data)
        disk[where] = data or disk[where]
        expected[tag] = b"" if data else bytes(disk[where])
    for tag in expected:
        assert await bench.completion() == (tag, GOOD, True)
        assert (bench.received[tag], bench.unsent[tag]) == (expected[tag], b"")
    await ClockCycles(dut.clk_i, 400)
    assert dut.idle_o.value


@test
async def a_hit_comes_between_the_descriptors_of_a_miss(dut):
    bench = await started(dut)
    await bench.enable()
    data = random.randbytes(SECTOR_BYTES)
    bench.submit(1, 0, 1, data)
    assert await bench.completion() == (1, GOOD, True)
    bench.submit(2, 1 << 12, 2)
    kinds = [(await bench.next_event())["KIND"] for _ in range(2)]
    assert kinds == [code("KIND", "TAKEN"), code("KIND", "HANDOVER")]

    async def transfer(sector: int, last: bool) -> None:
        await bench.write("TRANSFER", encode("TRANSFER", ID=2, LAST=last))
        op = encode("OP", CODE=code("OP", "TRANSFER"), PAGE=PAGES_USED, FIRST=sector, COUNT=1)
        await bench.write("OP", op)

    await transfer(0, last=False)
    bench.submit(3, 0, 1)
    assert await bench.completion() == (3, GOOD, True)
    await transfer(1, last=True)
    assert await bench.completion() == (2, GOOD, False)
    filled = bench.memory.bytes[PAGES_USED * bench.page_sectors * SECTOR_BYTES :]
    assert bench.received == {1: b"", 2: filled[: 2 * SECTOR_BYTES], 3: data}


@test
async def a_bus_error_in_any_page_reaches_the_status(dut):
    bench = await started(dut)
    await bench.enable()
    cocotb.start_soon(bench.drain_events())
    lba = bench.page_sectors - 1
    bench.memory.bad = {lba * SECTOR_BYTES + 100}  # in the first of the command's two pages
    bench.submit(4, lba, 2, bytes(2 * SECTOR_BYTES))
    bench.submit(5, lba + 1, 1)
    bench.submit(6, lba, 2)
    statuses = [(await bench.completion())[:2] for _ in range(3)]
    assert statuses == [(4, BUS_ERROR), (5, GOOD), (6, BUS_ERROR)]
