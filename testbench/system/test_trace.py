"""platter trace: totals of published traces, files and pipes, and conversion."""

import bz2
import csv
import functools
import gzip
import json
import lzma
import resource
import shlex
import struct
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest
from conftest import EXPECTED

PUBLISHED = [
    "win11-boot.csv.bz2",
    "cloudphysics.csv",
    "msr-hm0.csv",
    "systor17.csv",
    "websearch.spc",
    "fiu-mail.blkparse",
    "flush-fua.blkparse.txt",
    "reads.blktrace.bin",
    "pcmark.trace",
    "financial1.trace",
    "websearch-ns.trace",
    "tpcc-ns.trace",
]

CASES = Path(__file__).with_name("traces")  # small made-up files, with their totals
TOTALS = ["requests", "reads", "writes", "bytes_read", "bytes_written", "end_sector", "duration_s"]

ROWS = "".join(f"{10 * i}.5 {i % 3} {8 * i + 1} 8 {i % 2}\n" for i in range(3000)).encode()

EVERYTHING = """time_s,op,offset_bytes,size_bytes,device,fua,hint
0.000000000,read,4096,8192,sda,0,
0.050000001,write,12288,4096,"b,c",1,metadata
0.100000000,flush,0,0,sda,0,
0.150000000,read,12288,512,sda,0,streaming
0.200000000,read,1023,2,sda,0,
0.250000000,discard,65536,65536,sda,0,
0.300000000,write,0,512,sda,0,
"""


def totals(result):
    return {key: value for key, value in result.items() if key not in ("trace", "format")}


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_totals(platter, data, name):
    with (EXPECTED / "traces.tsv").open() as table:
        (row,) = (r for r in csv.DictReader(table, delimiter="\t") if r["file"] == name)
    done = platter("trace", data("traces/" + row.pop("file")), *row.pop("flags").split(), "--json")
    result = json.loads(done.stdout)
    result["duration_s"] = f"{result['duration_s']:.6f}"
    assert {key: str(result[key]) for key in row} == row
    assert "warning" not in done.stderr


def awkward_cases():
    with (CASES / "expected.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("case", awkward_cases(), ids=lambda case: case["file"])
def test_awkward_files_are_read_rightly_or_refused(platter, case):
    refused = case["expect"] == "refuse"
    flags = shlex.split(case["flags"])
    done = platter("trace", CASES / case["file"], *flags, "--json", status=2 * refused)
    assert case["mention"] in done.stderr.replace(case["file"], "")
    if not refused:
        result = json.loads(done.stdout)
        assert [result[key] for key in TOTALS] == [float(case[key]) for key in TOTALS]


def test_description(platter, tmp_path):
    result = platter.json("trace", write(tmp_path, "t", EVERYTHING))
    expected = {"requests": 5, "flushes": 1, "discards": 1, "fua_writes": 1, "devices": 2}
    assert {key: result[key] for key in expected} == expected
    assert (result["bytes_read"], result["bytes_written"]) == (8706, 4608)
    assert (result["duration_s"], result["end_sector"]) == (0.3, 32)
    assert (result["sequential_ratio"], result["footprint_bytes"]) == (0.2, 5 * 4096)
    assert [list(row.values()) for row in result["sizes"]] == [
        [512, 2, 1],
        [4096, 0, 1],
        [8192, 1, 0],
    ]
    assert [(row["device"], row["requests"]) for row in result["by_device"]] == [
        ("sda", 4),
        ("b,c", 1),
    ]


def zstd(content):
    return subprocess.run(["zstd", "-q"], input=content, capture_output=True, check=True).stdout


def in_two_members(content):
    return gzip.compress(content[:1000]) + gzip.compress(content[1000:])


def as_utf16(content):
    return gzip.compress(content.decode().replace("\n", "\r\n").encode("utf-16"))


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, zstd, in_two_members, as_utf16]
)
def test_compressed_from_a_file_or_a_pipe(platter, tmp_path, pack):
    plain = totals(platter.json("trace", write(tmp_path, "plain", ROWS)))
    assert plain["requests"] == 3000
    packed = write(tmp_path, "misleading.csv", pack(ROWS))
    assert totals(platter.json("trace", packed)) == plain
    with subprocess.Popen(["cat", packed], stdout=subprocess.PIPE) as cat:
        assert totals(platter.json("trace", "-", stdin=cat.stdout)) == plain
    assert "cut short" in platter.error("trace", write(tmp_path, "cut", pack(ROWS)[:-30]))


def test_a_wrong_checksum_is_an_error(platter, tmp_path):
    stored = gzip.compress(ROWS, compresslevel=0).replace(b"10.5 1 9 8", b"10.5 1 7 8")
    assert "damaged" in platter.error("trace", write(tmp_path, "t.gz", stored))


def test_an_archive_must_hold_one_file(platter, tmp_path):
    path = write(tmp_path, "t", ROWS)
    with tarfile.open(tmp_path / "one.tgz", "w:gz") as archive:
        archive.add(path)
    assert platter.json("trace", tmp_path / "one.tgz")["requests"] == 3000
    with zipfile.ZipFile(tmp_path / "two.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, "a")
        archive.write(path, "b")
    assert "several files" in platter.error("trace", tmp_path / "two.zip")


def test_what_cannot_be_opened(platter, tmp_path):
    assert "No such file" in platter.error("trace", tmp_path / "absent")
    assert "folder" in platter.error("trace", tmp_path)


def test_skipped_lines_are_counted(platter, tmp_path):
    path = write(tmp_path, "t", ROWS + b"oops\n30000 0 8 8\n")
    assert f"{path}:3001: " in platter.error("trace", path)
    result = platter.json("trace", path, "--skip-bad")
    assert (result["requests"], result["skipped"]) == (3000, 2)


def blktrace_issue(order, ns):
    return struct.pack(order + "2I2Q5I2H", 0x65617407, 0, ns, ns, 512, 0x410007, 1, 8, 0, 0, 0)


@pytest.mark.parametrize(("order", "named"), [("<", 2), (">", 12)])
def test_blktrace_files_are_merged_by_time(platter, tmp_path, order, named):
    issue = functools.partial(blktrace_issue, order)
    for cpu, times in {0: [1, 4], 2: [2, 6], 11: [3, 5], 12: []}.items():
        write(tmp_path, f"sda.blktrace.{cpu}", b"".join(map(issue, times)))
    write(tmp_path, "sdb.blktrace.1", issue(7))
    rows = platter("trace", tmp_path / f"sda.blktrace.{named}", "--to", "csv").stdout.splitlines()
    assert [int(row["offset_bytes"]) // 512 for row in csv.DictReader(rows)] == [1, 2, 3, 4, 5, 6]


def test_blktrace_files_are_found_by_their_stem_and_a_gap_is_named(platter, tmp_path):
    for cpu in 1, 2, 4:
        write(tmp_path, f"sda.blktrace.{cpu}.gz", gzip.compress(blktrace_issue("<", cpu)))
    done = platter("trace", tmp_path / "sda", "--json")
    assert json.loads(done.stdout)["requests"] == 3
    assert "sda.blktrace.0.gz is missing" in done.stderr
    assert "whose requests are lost: 2" in done.stderr
    for cpu in 0, 3:
        write(tmp_path, f"sda.blktrace.{cpu}.gz", b"")
    assert "missing" not in platter("trace", tmp_path / "sda").stderr


CODED = "8 8 a 0 0.0\n16 8 b 4 0.1\n24 8 c 5 0.2\n32 8 a 5 0.3\n"
CHOICE = ["--columns", "lba,sectors,-,op,time", "--reads", "0,4", "--writes", "5"]
CHOICE += ["--where", "3=a", "--where", "3=b"]


@pytest.mark.parametrize(
    "command",
    [["trace"], ["run", "--engine", "model"], ["misses"], ["predict", "--engine", "model"]],
)
def test_every_command_takes_the_flags_that_choose_rows(platter, tmp_path, command):
    coded = platter.json(*command, write(tmp_path, "t", CODED), *CHOICE)
    clean = "time,op,lba,sectors\n0.0,R,8,8\n0.1,R,16,8\n0.3,W,32,8\n"
    assert coded == platter.json(*command, write(tmp_path, "t", clean))


def test_a_sweep_gives_those_flags_to_its_points(platter, tmp_path):
    table = tmp_path / "sweep.csv"
    platter("sweep", write(tmp_path, "t", CODED), *CHOICE, "--engine", "model", "-o", table)
    (row,) = csv.DictReader(table.read_text().splitlines())
    assert (row["reads"], row["writes"]) == ("2", "1")


def test_an_absurd_discard_does_not_fill_the_disk_with_a_fio_log(platter, tmp_path):
    rows = "op,lba,sectors\nR,0,8\ndiscard,0,{}\n"
    log = platter("trace", write(tmp_path, "t", rows.format(1 << 31)), "--to", "fio").stdout
    assert log.count(" trim ") == 1024
    absurd = write(tmp_path, "t", rows.format(1 << 48))
    assert "t:3: a discard of" in platter.error("trace", absurd, "--to", "fio")
    assert platter.json("trace", absurd)["discards"] == 1


def test_csv_keeps_everything(platter, tmp_path):
    converted = platter("trace", write(tmp_path, "t", EVERYTHING), "--to", "csv").stdout
    assert list(csv.reader(converted.splitlines())) == list(csv.reader(EVERYTHING.splitlines()))


def test_a_name_stays_text_in_csv(platter, tmp_path):
    path = write(tmp_path, "t", "fio version 2 iolog\n=SUM(A1) read 0 512\n")
    (row,) = csv.DictReader(platter("trace", path, "--to", "csv").stdout.splitlines())
    assert row["file"] == "'=SUM(A1)"


def test_a_failed_conversion_loses_nothing(platter, tmp_path):
    broken, kept = write(tmp_path, "broken", ROWS + b"oops\n"), write(tmp_path, "kept", "old")
    platter.error("trace", broken, "-o", kept)
    assert "being read" in platter.error("trace", broken, "--skip-bad", "-o", broken)
    assert (kept.read_text(), broken.read_bytes()) == ("old", ROWS + b"oops\n")
    assert sorted(tmp_path.iterdir()) == [broken, kept]
    limit = functools.partial(resource.setrlimit, resource.RLIMIT_FSIZE, (1000, 1000))
    options = {"preexec_fn": limit, "restore_signals": False}  # Python ignores SIGXFSZ
    assert "too large" in platter.error("trace", "synthetic:zipf", "-o", kept, **options)
    assert kept.read_text() == "old"


def fio(folder, *arguments):
    command = ["fio", "--name=job", "--output-format=json", "--output=fio.json", *arguments]
    subprocess.run(command, cwd=folder, check=True, timeout=60)
    return json.loads((folder / "fio.json").read_text())["jobs"][0]


def test_real_fio_replays_the_log_on_time(platter, tmp_path):
    path = write(tmp_path, "t", EVERYTHING.replace("discard", "read"))
    result = platter.json("trace", path, "--to", "fio", "-o", tmp_path / "log")
    image = write(tmp_path, "platter.img", bytes(2 << 20))
    job = fio(tmp_path, "--read_iolog=log", "--buffer_pattern=0xff")
    assert (job["read"]["io_bytes"], job["write"]["io_bytes"]) == (result["bytes_read"], 4608)
    assert job["job_runtime"] >= 290
    second_device = (1 << 20) + 12288
    assert image.read_bytes()[second_device - 1 : second_device + 1] == b"\x00\xff"


def test_a_log_that_real_fio_wrote(platter, tmp_path):
    workload = ["--size=1m", "--nrfiles=2", "--rw=randrw", "--fsync=8", "--number_ios=20"]
    job = fio(tmp_path, *workload, "--thinktime=10ms", "--write_iolog=log")
    result = platter.json("trace", tmp_path / "log")
    assert (result["reads"], result["writes"]) == (
        job["read"]["total_ios"],
        job["write"]["total_ios"],
    )
    assert result["devices"] == 2
    assert 0.15 < result["duration_s"] <= job["job_runtime"] / 1000 + 0.01


def test_latency_logs_that_real_fio_wrote(platter, tmp_path):
    workload = ["--size=1m", "--rw=randrw", "--number_ios=20"]
    job = fio(tmp_path, *workload, "--write_lat_log=with", "--log_offset=1")
    result = platter.json("trace", tmp_path / "with_lat.1.log")
    assert (result["format"], result["bytes_read"], result["bytes_written"]) == (
        "fio-lat",
        job["read"]["io_bytes"],
        job["write"]["io_bytes"],
    )
    fio(tmp_path, *workload, "--write_lat_log=without")
    assert "log_offset=1" in platter.error("trace", tmp_path / "without_lat.1.log")


def test_a_file_that_begins_with_zeros_is_not_taken_for_an_empty_one(platter, tmp_path):
    (tmp_path / "t").write_bytes(bytes(4096) + b"0.1 0 8 8 1\n")
    assert "begins with NUL bytes" in platter.error("trace", tmp_path / "t")


@pytest.mark.parametrize("name", ["sda", "sda.blktrace.0"])
def test_no_cpus_file_of_a_trace_is_overwritten(platter, tmp_path, name):
    for cpu in "01":
        (tmp_path / f"sda.blktrace.{cpu}").write_text("events")
    other = tmp_path / "sda.blktrace.1"
    assert "would overwrite" in platter.error("trace", tmp_path / name, "-o", other)
    assert other.read_text() == "events"
