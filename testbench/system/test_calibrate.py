"""`platter calibrate`, on made-up and on real results of fio's."""

import json
import re

import pytest

DRIVE = ("--capacity", "1TB", "--rpm", 7200)


def job(pattern, depth, iops, kib=4, group=0, **options):
    """What fio 3 writes for a minute's run, less what Platter ignores."""
    requests = max(round(60 * iops), 0)
    figures = {"io_kbytes": kib * requests, "iops": iops, "total_ios": requests}
    given = {"rw": pattern, "iodepth": str(depth), "direct": "1", "filename": "disk", **options}
    side = "read" if pattern.endswith("read") else "write"
    return {"jobname": pattern, "groupid": group, "error": 0, "job options": given, side: figures}


def report(*jobs, **more):
    return json.dumps({"fio version": "fio-3.33", "jobs": jobs, **more}, indent=2)


def basic(read=75, deep=140, write=160):
    return [job("randread", 1, read), job("randread", 32, deep), job("randwrite", 1, write)]


@pytest.fixture
def arguments(tmp_path):
    """Writes each job, or text, to a file, and returns the command that calibrates from them."""

    def make(*contents):
        paths = [tmp_path / f"{number}.json" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content if isinstance(content, str) else report(content))
        return ["calibrate", *paths, *DRIVE, "-o", tmp_path / "drive.ini"]

    return make


def simulated_iops(platter, drive, span, reads, depth, requests=6000):
    workload = f"synthetic:random,requests={requests},size=4KiB,reads={reads},span={span},seed=7"
    closed = ("--replay", "closed", "--queue-depth", depth, "--engine", "model")
    result = platter.json("run", workload, "--drive", drive, *closed)
    return result["requests"] / result["duration_s"]


def figures(result):
    return {row["key"]: (row["value"], row["basis"]) for row in result["figures"]}


@pytest.mark.parametrize(
    ("name", "capacity", "rpm"), [("samsung-f1", "1TB", 7200), ("raptor-74g", "74GB", 10000)]
)
def test_three_files_predict_the_other_depths(platter, data, tmp_path, name, capacity, rpm):
    folder, drive = data(f"measured/{name}"), tmp_path / "drive.ini"
    given = [folder / f"rand{test}-1.json" for test in ("read-1", "read-32", "write-1")]
    platter("calibrate", *given, "--capacity", capacity, "--rpm", rpm, "-o", drive)
    errors = []
    for side, reads, depths in ("read", 100, (1, 2, 4, 8, 16, 32)), ("write", 0, (4, 32)):
        for depth in depths:
            real = json.loads((folder / f"rand{side}-{depth}-1.json").read_text())["jobs"][0][side]
            iops = simulated_iops(platter, drive, capacity, reads, depth, real["total_ios"])
            errors.append(abs(iops / real["iops"] - 1))
    print(name, [f"{error:.1%}" for error in errors])
    assert sum(errors) / len(errors) <= 0.08 and max(errors) <= 0.20


@pytest.mark.parametrize(
    ("read", "deep", "write", "cache"),
    [(75, 140, 160, "back"), (60, 61, 90, "back"), (80, 170, 72, "through")],
)
def test_the_file_gives_the_rates(platter, arguments, read, deep, write, cache):
    command = arguments(*basic(read, deep, write))
    result = platter.json(*command)
    assert figures(result)["cache.write"] == (cache, "fitted")
    tests = ((100, 1, read), (100, 32, deep), (0, 1, write))
    for (reads, depth, iops), row in zip(tests, result["tests"], strict=True):
        assert simulated_iops(platter, command[-1], "1TB", reads, depth) == pytest.approx(
            iops, 0.04
        )
        assert (row["measured_iops"], row["fitted"]) == (iops, True)
        assert row["simulated_iops"] == pytest.approx(iops, 0.04)
    lines = [line for line in command[-1].read_text().splitlines() if "=" in line]
    assert len(lines) == len(result["figures"])
    assert all(re.search(r"; (measured|fitted|assumed)", line) for line in lines)


def test_more_tests_are_used(platter, arguments):
    more = [job("randread", 2, 78), job("randread", 4, 78), job("read", 1, 150, kib=1024)]
    result = platter.json(*arguments(*basic(), *more, job("randwrite", 32, 160)))
    found = figures(result)
    assert found["drive.outer_rate"] == ("157MB/s", "measured")
    assert found["link.command_time"] == ("510us", "fitted")
    assert int(found["queue.plan_ahead"][0]) >= 2
    assert [row["fitted"] for row in result["tests"]] == [True] * 6 + [False]
    assert all(abs(row["error_percent"]) < 5 for row in result["tests"])


def test_it_reads_jobs_however_fio_was_run(platter, arguments):
    synchronous = {**job("randread", 8, 75), "iodepth_level": {"1": 100.0}}
    copies = [job("randread", 8, 35, group=1, numjobs="4")] * 4
    old = job("randwrite", 1, 160, group=2)
    old["write"]["io_bytes"] = old["write"].pop("io_kbytes")
    del old["job options"]["rw"]
    grouped = job("randread", 1, 100, group=3, numjobs="2", size="10g")
    mixed = {**job("randread", 1, 40, group=4), "write": {"iops": 40}}
    jobs = report(
        synchronous, *copies, old, grouped, mixed, **{"global options": {"rw": "randwrite"}}
    )
    done = platter(*arguments(f"note: a warning\n{jobs}\n".replace("\n", "\r\n")), "--json")
    tests = json.loads(done.stdout)["tests"]
    assert [(row["test"], row["measured_iops"]) for row in tests] == [
        ("random 4KiB reads at depth 1", 75),
        ("random 4KiB reads at depth 32", 140),
        ("random 4KiB writes at depth 1", 160),
        ("random 4KiB reads at depth 2", 100),
    ]
    assert tests[3]["simulated_iops"] > 120  # over so little of the drive, seeks are short
    assert "job 8 mixes reads and writes, and is left out" in done.stderr


@pytest.mark.parametrize(
    ("contents", "reason"),
    [
        (["read: IOPS=75, BW=300KiB/s\n"], "--output-format=json"),
        ([""], "not fio's JSON"),
        (['{"format_version": 1}'], 'no "fio version"'),
        ([report()], "no jobs"),
        ([report(*basic())[:200]], "cut short"),
        ([report(*basic()) + "\n" + report(*basic())], "several reports"),
        ([{**job("randread", 1, 75), "error": 5}], "ended with an error"),
        ([job("randread", 1, -75)], "no reads and no writes"),
        ([job("randread", "many", 75)], "iodepth=many"),
        ([job("randread", 1, 75, size="big")], "size=big"),
        ([job("Randread", 1, 75)], "rw=Randread"),
        (basic()[1:], "no file has random reads at depth 1"),
        (basic()[::2], "no file has random reads at depth 32"),
        (basic()[:2], "no file has random writes at depth 1"),
        (basic(read=9000, deep=90000), "less than half a revolution"),
        (basic(read=2), "slower than any sound disk"),
        (basic(deep=30), "far slower than at depth 1"),
        (basic(deep=2000), "depth 32 ran at 2000.0 IOPS, far quicker"),
        (basic(write=20000), "writes at depth 1 ran at 20000.0 IOPS, far quicker"),
        (basic(write=10), "shingled"),
        ([*basic(), job("read", 1, 3000, kib=1024)], "no disk streams"),
    ],
)
def test_bad_results_are_refused_with_the_reason(platter, arguments, contents, reason):
    command = arguments(*contents)
    command[-1].write_text("kept")
    assert reason in platter.error(*command)
    assert command[-1].read_text() == "kept"


def test_it_needs_its_options_and_spares_its_inputs(platter, arguments):
    command = arguments(*basic())
    assert "needs --rpm" in platter.error(*command[:4], "--capacity", "1TB", *command[-2:])
    assert "needs -o" in platter.error(*command[:-2])
    assert "would overwrite" in platter.error(*command[:-1], command[1])
