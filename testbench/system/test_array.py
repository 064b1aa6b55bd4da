"""The array and the tiers, from their example files."""

import collections
import re
import subprocess
from pathlib import Path

import pytest
from conftest import set_options

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
ARRAY = ["-c", EXAMPLES / "array.ini", "--engine", "model"]
TIERS = ["-c", EXAMPLES / "tiers.ini", "--engine", "model"]
KIB = 1024


@pytest.mark.parametrize("name", ["websearch-ns.trace", "tpcc-ns.trace"])
def test_a_traces_devices_become_luns(platter, data, name):
    path = data(f"traces/{name}")
    devices = collections.Counter(int(line.split()[1]) for line in path.read_text().splitlines())
    options = ["--time-unit", "ns", "--replay", "paced"]
    result = platter.json("run", path, *ARRAY, *options)
    luns = {row["lun"]: row["reads"] + row["writes"] for row in result["array"]["luns"]}
    assert {lun: count for lun, count in luns.items() if count} == devices
    assert all(disk["reads"] > 0 for disk in result["array"]["disks"])


def test_more_devices_than_luns(platter):
    text = "time_s,op,offset_bytes,size_bytes,device\n0,read,0,512,a\n1,read,0,512,b\n"
    message = platter.error("run", "-", *ARRAY, "-s", "array.luns=1", input=text)
    assert ":3: device b needs a LUN" in message


def test_luns(platter):
    sizes = ["-s", "array.luns=2", "-s", "array.lun_sizes=1GiB", "-s", "array.block_sizes=8KiB,512"]
    first, second = platter.json("luns", *ARRAY, *sizes)["luns"]
    assert (first["blocks"], first["block_bytes"], second["block_bytes"]) == (2**17, 8192, 512)

    place = platter.json("luns", *ARRAY, "--block", 21)
    assert (place["disk"], place["mirror"], place["disk_block"]) == (2, 5, 5)

    read = platter.json("luns", *ARRAY, "--cdb", "28 00 000003e8 00 0003 00")
    assert (read["status"], read["bytes"]) == ("good", 24 * KIB)

    assert platter.json("luns", *ARRAY, *sizes, "--lun", 1)["luns"] == [second]
    assert "from 0 to 1" in platter.error("luns", *ARRAY, *sizes, "--lun", 2)


INQUIRY = "sg_inq --inhex=-"
VITAL_DATA = "sg_vpd --inhex=-"
SENSE = "sg_decode_sense --file=-"
MODES_6 = "sdparm --inhex=- --six --all --pdt=0"
MODES_10 = "sdparm --inhex=- --all --pdt=0"


@pytest.mark.parametrize(
    ("options", "cdb", "decoder", "patterns"),
    [
        ("", "12 00 00 00ff", INQUIRY, ["SPC-3", "CmdQue=1", "type: disk", "Vendor.*: PLATTER"]),
        ("--lun 99", "12 00 00 00ff", INQUIRY, ["PQual=3"]),
        ("", "12 01 00 00ff", VITAL_DATA, ["Supported VPD pages", "Device identification"]),
        ("--lun 7", "12 01 83 00ff", VITAL_DATA, ["logical unit:", "id: PLATTER", "LUN 0007"]),
        ("", "1a 00 08 00 ff", MODES_6, ["WCE +1", "RCD +0", "DRA +0", "DPTL +-1"]),
        ("-s prefetch.lookahead=40KiB", "5a 00 3f ff 000000 00ff", MODES_10, [r"MAPF +5\b"]),
        ("-s cache.enabled=off", "5a 08 08 00 000000 00ff", MODES_10, ["WCE +0", "RCD +1"]),
        ("-s prefetch.enabled=off", "1a 08 08 00 ff", MODES_6, ["DRA +1", "DPTL +0"]),
        ("", "03 00 00 00 ff", SENSE, ["Fixed format, current", "No Sense"]),
        ("--lun 99", "03 00 00 00 ff", SENSE, ["Logical unit not supported"]),
        ("", "04", SENSE, ["Illegal Request", "Invalid command operation code"]),
        ("", "12 00 01 00ff", SENSE, ["Illegal Request", "Invalid field in cdb"]),
        ("", "1a 00 c8 00 ff", SENSE, ["Illegal Request", "Saving parameters not supported"]),
        ("", "28 00 ffffffff 00 0001", SENSE, ["Illegal Request", "address out of range"]),
        ("-s array.failures=0@0,3@0", "08 000000 01", SENSE, ["Medium Error", "Unrecovered read"]),
        ("-s array.failures=0@0,3@0", "2a 08 00000000 00 0001", SENSE, ["Write error"]),
    ],
)
def test_independent_decoders_read_the_scsi_replies(platter, options, cdb, decoder, patterns):
    reply = platter.json("luns", *ARRAY, *options.split(), "--cdb", cdb)
    hexadecimal = reply.get("data") or reply["sense"]
    decoded = subprocess.check_output(decoder.split(), input=hexadecimal + "\n", text=True)
    assert [pattern for pattern in patterns if not re.search(pattern, decoded)] == [], decoded


def test_adaptive_flushing_counts_every_pair_unless_told(platter):
    def aggressiveness(*options):
        config = platter.json("config", "-s", "array.disks=8", *options)["config"]
        return config["flush.aggressiveness"]

    assert (aggressiveness(), aggressiveness("-s", "flush.aggressiveness=1")) == ("4", "1")


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        ("array.disks=5", "array.disks array.level"),
        ("array.disks=4 array.stripe=12KiB", "array.stripe array.block_sizes"),
        ("array.disks=4 array.failures=4@1s", "array.failures array.disks"),
        ("array.disks=2 array.lun_sizes=9TB", "array.lun_sizes array.disks"),
        ("array.disks=2 array.luns=1 array.lun_sizes=1GB,1GB", "array.lun_sizes array.luns"),
        ("array.disks=2 flush.mode=fixed flush.high=10% flush.low=20%", "flush.high flush.low"),
        ("array.disks=2 tiers.nodes=2", "array.disks tiers.nodes"),
        ("tiers.nodes=2 tiers.stripe=40", "tiers.stripe cache.page_size"),
        ("tiers.nodes=2 tiers.fronts=3", "tiers.fronts tiers.nodes"),
        ("tiers.nodes=2 tiers.l2_time=1ms", "tiers.l2_time tiers.l3_time"),
        ("tiers.nodes=2 tiers.file_hints=*.a=fast", "tiers.file_hints"),
    ],
)
def test_contradictions_name_both_keys(platter, settings, keys):
    options = set_options(*settings.split())
    message = platter.error("run", "synthetic:random", "--engine", "model", *options)
    assert all(key in message for key in keys.split())


def fio_log(reads, gap_us=20000):
    """A version 3 log of (file, offset, size) reads."""
    names = dict.fromkeys(name for name, _, _ in reads)
    lines = ["fio version 3 iolog"]
    lines += [f"0 {name} {action}" for name in names for action in ("add", "open")]
    lines += [f"{i * gap_us} {name} read {at} {size}" for i, (name, at, size) in enumerate(reads)]
    return "\n".join(lines) + "\n"


def run_tiers(platter, log, *settings):
    return platter.json("run", "-", *TIERS, *set_options(*settings), input=log)["tiers"]


def frames(order):
    return [(f"frame{n:04}.exr", i * 64 * KIB, 64 * KIB) for n in order for i in range(4)]


def test_name_prefetch_fetches_the_next_numbered_file(platter):
    log = fio_log(frames(range(7, 27)))
    on = run_tiers(platter, log, "prefetch.enabled=off")
    off = run_tiers(platter, log, "prefetch.enabled=off", "tiers.name_prefetch=off")
    assert on["name_prefetch"]["files"] == 18
    assert (on["reads"]["disk"], off["reads"]["disk"]) == (2 * 4, 20 * 4)
    assert run_tiers(platter, fio_log(frames(range(26, 6, -1))))["name_prefetch"]["files"] == 0


def test_handle_affinity_keeps_a_file_on_one_front(platter):
    log = fio_log([(f"frame{n}.exr", 0, 8 * KIB) for _ in range(2) for n in (1, 3, 5)], 50000)
    on, off = (run_tiers(platter, log, f"tiers.affinity={switch}") for switch in ("on", "off"))
    assert (on["affinity"]["kept"], on["reads"]["l1"]) == (3, 3)
    assert (off["reads"]["l1"], off["reads"]["l2"]) == (0, 3)


def test_a_slow_worker_is_passed_over(platter):
    log = fio_log([("frame1.exr", i * 7 % 50 * 64 * KIB, 8 * KIB) for i in range(50)], 1000)
    assert run_tiers(platter, log, "tiers.affinity_limit=2ms")["affinity"]["spilled"] > 0
    assert run_tiers(platter, log, "tiers.affinity_limit=1s")["affinity"]["spilled"] == 0


@pytest.mark.parametrize(
    ("name", "admitted", "bypassed"), [("a.idx", 48, 0), ("backup/a.idx", 0, 48), ("a.dat", 0, 0)]
)
def test_a_files_name_decides_what_l3_does_with_a_run(platter, name, admitted, bypassed):
    flood = [("flood", i * 128 * KIB, 128 * KIB) for i in range(60)]
    log = fio_log([(name, 0, 384 * KIB), *flood])
    l3 = run_tiers(platter, log, "cache.pages=64")["l3"]
    assert (l3["admitted_metadata"], l3["bypassed"], l3["admitted_data"]) == (admitted, bypassed, 0)
