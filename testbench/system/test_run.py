"""platter run: replay modes, addresses, the request log and the engines' agreement."""

import csv
import itertools
import json
import math
import os

import pytest

MODEL = ["--engine", "model"]
HEADER = "time_s,op,offset_bytes,size_bytes,device\n"
PARTS = ["host_queue", "controller", "wait", "seek", "rotation", "medium", "link"]
GIB = 2**30

# Set by `make check-full`.
WHOLE_TRACES = bool(os.environ.get("PLATTER_WHOLE_TRACES"))


@pytest.fixture
def trace(tmp_path):
    def write(*rows):
        path = tmp_path / "trace.csv"
        path.write_text(HEADER + "".join(",".join(map(str, [*row, 0][:5])) + "\n" for row in rows))
        return path

    return write


@pytest.fixture
def logged(platter, tmp_path):
    """Runs on the model, and returns the result and the rows of --requests."""

    def run(*args, **options):
        log = tmp_path / "requests.csv"
        result = platter.json("run", *args, *MODEL, "--requests", log, **options)
        with log.open() as file:
            rows = [
                {name: int(cell) if cell.isdigit() else cell for name, cell in row.items()}
                for row in csv.DictReader(file)
            ]
        return result, rows

    return run


def scattered_reads(count, gap_s):
    return [(f"{i * gap_s:.6f}", "read", i * 7919 % 1000 * GIB, 4096) for i in range(count)]


def deepest_queue(rows):
    steps = [(row["completion_ns"], -1) for row in rows] + [(row["arrival_ns"], 1) for row in rows]
    return max(itertools.accumulate(step for _, step in sorted(steps)))


def test_the_result_sums_the_rows(logged):
    result, rows = logged("synthetic:desktop,requests=3000")
    assert [row["request"] for row in rows] == list(range(1, result["requests"] + 1))
    for row in rows:
        assert row["completion_ns"] - row["arrival_ns"] == row["response_ns"]
        assert sum(row[f"{part}_ns"] for part in PARTS) == row["response_ns"]

    outcomes = [row["outcome"] for row in rows if row["op"] == "read"]
    counts = [result[key] for key in ("read_hits", "read_partial", "read_misses")]
    assert counts == [outcomes.count(outcome) for outcome in ("hit", "partial", "miss")]
    assert sum(result["detail"]["series"]["read_hits"]) == result["read_hits"] > 0
    assert sum(result["detail"]["response"]["count"]) == result["requests"]

    times = sorted(row["response_ns"] / 1e6 for row in rows)
    exact = {"mean": sum(times) / len(times), "max": times[-1]}
    exact |= {f"p{p}": times[math.ceil(len(times) * p / 100) - 1] for p in (50, 90, 99)}
    assert result["response_ms"] == pytest.approx(exact, rel=0.001)
    assert sum(result["time_ms"].values()) == pytest.approx(sum(times))


def test_a_hit_takes_its_cycles_and_the_link(logged, trace):
    path = trace((0, "read", 0, 4096), (1, "read", 0, 4096))
    result, (_, hit) = logged(path, "-s", "link.rate=100MB/s", "-s", "core.clock=50MHz")
    assert hit["response_ns"] == (hit["cycles"] + 1) * 20 + 40960  # the completion takes a cycle
    assert result["hit_cycles"] == dict.fromkeys(("min", "mean", "max"), hit["cycles"])


def test_timed_keeps_the_clock_and_warns_of_a_backlog(platter, logged, trace):
    path = trace(*scattered_reads(500, 0.001))
    _, rows = logged(path)
    assert [row["arrival_ns"] for row in rows] == [i * 10**6 for i in range(500)]
    assert rows[-1]["host_queue_ns"] > 10**9
    assert "cannot keep up" in platter("run", path, *MODEL).stderr
    assert "cannot keep up" not in platter("run", trace(*scattered_reads(50, 0.1)), *MODEL).stderr


def test_paced_stops_the_clock_while_the_queue_is_full(logged, trace):
    path = trace(*scattered_reads(50, 0.001))
    result, rows = logged(path, "--replay", "paced", "--queue-depth", 1)
    for earlier, later in itertools.pairwise(rows):
        assert later["arrival_ns"] == earlier["completion_ns"] + 10**6
    assert result["service_total_ms"] == pytest.approx(sum(r["response_ns"] for r in rows) / 1e6)
    assert deepest_queue(logged(path, "--replay", "paced", "--queue-depth", 4)[1]) == 4


@pytest.mark.parametrize("depth", [1, 7, 50])
def test_closed_keeps_the_queue_full(logged, trace, depth):
    _, rows = logged(trace(*scattered_reads(200, 10)), "--replay", "closed", "--queue-depth", depth)
    completions = sorted(row["completion_ns"] for row in rows)
    assert [row["arrival_ns"] for row in rows] == [0] * depth + completions[:-depth]


def test_an_address_past_the_end_names_its_line_or_is_fitted(platter, logged, trace):
    far = 10**13
    path = trace((0, "read", 0, 4096), (1, "read", far, 4096), (2, "read", far + 4096, 4096))
    message = platter.error("run", path, *MODEL)
    assert f"{path}:3:" in message
    assert "--fit wrap" in message

    capacity = ["-s", "drive.capacity=1TB", "--drive", "flash"]
    assert [row["lba"] for row in logged(path, *capacity, "--fit", "wrap")[1]] == [0, 0, 8]
    first, second, third = (row["lba"] for row in logged(path, *capacity, "--fit", "scale")[1])
    assert (first, third - second) == (0, 8)
    assert second * 512 == pytest.approx(10**12, rel=0.001)


def test_devices_lie_end_to_end_also_from_a_pipe(logged, trace):
    path = trace((0, "read", 0, 4096, 0), (1, "read", 0, 4096, 1), (2, "read", GIB, 4096, 0))
    result, rows = logged(path)
    assert result["read_misses"] == 3
    assert rows[1]["lba"] > rows[2]["lba"]
    assert logged("-", input=path.read_text())[1] == rows


@pytest.mark.parametrize("preset", ["conventional", "default"])
def test_huge_requests_and_discards(platter, trace, preset):
    path = trace(
        (0, "write", 0, 44 * 2**20),
        (1, "read", 512, 44 * 2**20),
        (2, "discard", 0, 2**50),
        (2, "flush", 0, 0),
        (9, "read", 43 * 2**20, 4096),
    )
    done = platter("run", path, *MODEL, "--preset", preset, "--json")
    result = json.loads(done.stdout)
    assert [result[key] for key in ("requests", "discards", "flushes", "errors")] == [3, 1, 1, 0]
    assert result["read_hits"] == 0
    assert "cut there" in done.stderr


def test_what_has_no_samples_is_null(platter, trace):
    path = trace((0, "write", 0, 4096))
    result = platter.json("run", path, *MODEL)
    assert result["read_hit_ratio"] is None
    assert result["hit_cycles"]["mean"] is None
    assert "nan" not in platter("run", path, *MODEL).stdout.lower()


def test_years_of_idleness_are_skipped(platter, trace):
    path = trace((0, "write", 0, 4096), (10**9, "read", 0, 4096))
    settings = ["-s", "flush.mode=adaptive", "-s", "cleaning.enabled=on"]
    assert platter.json("run", path, *settings)["duration_s"] == pytest.approx(10**9)


def test_a_broken_line_is_named(platter, trace):
    path = trace(*scattered_reads(30, 0.1), (9, "read", "many", 4096))
    assert f"{path}:32:" in platter.error("run", path, *MODEL)
    assert platter.json("run", path, *MODEL, "--skip-bad")["skipped_lines"] == 1


def test_outputs_do_not_overwrite_the_trace(platter, trace):
    path = trace((0, "read", 0, 4096))
    before = path.read_text()
    assert "overwrite" in platter.error("run", path, "--requests", path)
    assert path.read_text() == before


def test_a_log_that_cannot_be_written_is_an_error(platter, tmp_path):
    log = tmp_path / "missing" / "requests.csv"
    assert "cannot write" in platter.error("run", "synthetic:random", *MODEL, "--requests", log)


def test_the_waveform_holds_only_its_range(platter, tmp_path):
    sizes = []
    for requests, extent in [(300, "201-210"), (600, "201-210"), (600, "1-600")]:
        wave = tmp_path / "run.fst"
        workload = f"synthetic:random,requests={requests}"
        platter("run", workload, "--wave", wave, "--wave-requests", extent)
        sizes.append(wave.stat().st_size)
    assert sizes[1] == pytest.approx(sizes[0], rel=0.05)
    assert sizes[2] > 3 * sizes[1]


TRACES = [
    "cloudphysics.csv",
    "pcmark.trace",
    "financial1.trace",
    "websearch-ns.trace",
    "tpcc-ns.trace",
    "msr-hm0.csv",
    "systor17.csv",
    "flush-fua.blkparse.txt",
]


@pytest.mark.parametrize("preset", ["textbook", "default"])
@pytest.mark.parametrize("name", TRACES)
def test_rtl_and_model_log_the_same_bytes(platter, data, tmp_path, name, preset):
    with data(f"traces/{name}").open() as file:
        text = "".join(itertools.islice(file, None if WHOLE_TRACES else 2500))
    options = ["--preset", preset, "--fit", "wrap", "--replay", "paced"]
    options += ["--time-unit", "ns"] if "-ns" in name else []
    logs = []
    for engine in ("rtl", "model"):
        log = tmp_path / f"{engine}.csv"
        platter("run", "-", *options, "--engine", engine, "--requests", log, input=text)
        logs.append(log.read_bytes())
    assert logs[0].count(b"\n") > 100
    assert logs[0] == logs[1]


@pytest.mark.parametrize("preset", ["conventional", "textbook", "default"])
def test_check_agrees_with_the_model(platter, preset):
    options = ["synthetic:desktop,requests=2000", "--preset", preset]
    checked = platter.json("run", *options, "--engine", "check")
    assert checked == platter.json("run", *options, *MODEL) | {"engine": "check"}
